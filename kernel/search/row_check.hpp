// The definition of a match, row by row. Every route either implies it or ends with it.
#pragma once

#include "query.hpp"
#include "sifting.hpp"

namespace orthoset::ORTHOSET_ISA {

// With a `flip` of all ones, those outside the tally's columns.
inline size_t ones_of_packed(const u8* row, size_t bytes, const Tally& tally, u64 flip) {
    const u64* mask = tally.mask.data();
    size_t ones = 0, word = 0;
    for (; word < bytes / 8; ++word) ones += count_ones(load_word(row + 8 * word, 8) & (mask[word] ^ flip));
    if (bytes % 8) ones += count_ones(load_word(row + 8 * word, bytes % 8) & (mask[word] ^ flip));
    return ones;
}

inline size_t ones_of_sparse(Span<const u32> row, const Tally& tally) {
    size_t inside = 0;
    if (row.size > 16 * tally.columns.size()) {
        for (u32 column : tally.columns) inside += is_listed(row, row, column);
    } else {
        for (u32 column : row) inside += test_bit(tally.mask.data(), column);
    }
    return inside;
}

// For a row of whole lines.
inline bool packed_row_holds_all(const u8* row, size_t bytes, const Tally& tally) {
    Line lacking = Line::fill(0);
    for (size_t at = 0; at < bytes; at += sizeof(Line))
        lacking = lacking | Line::load(&tally.mask[at / 8]).without(Line::load(row + at));
    return !lacking.any();
}

inline bool packed_row_meets(const u8* row, size_t bytes, const Tally& tally) {
    if (tally.kind == Tally::Kind::all && bytes % sizeof(Line) == 0 && tally.width <= 8 * bytes)
        return packed_row_holds_all(row, bytes, tally);
    const size_t ones = ones_of_packed(row, bytes, tally, tally.kind == Tally::Kind::outside ? ~u64{0} : 0);
    return tally.low <= ones && ones <= tally.high;
}

inline bool sparse_row_meets(Span<const u32> row, const Tally& tally) {
    if (row.size < tally.low) return false;
    const size_t inside = ones_of_sparse(row, tally);
    const size_t ones = tally.kind == Tally::Kind::outside ? row.size - inside : inside;
    return tally.low <= ones && ones <= tally.high;
}

// The table must have fetched its sizes.
inline size_t size_of_row(const Table& table, size_t row) {
    return table.item_offsets.empty() ? table.sizes.of_row(row) : table.items_of(row).size;
}

// Sets the tally's ranks. Returns how many of its columns the table holds.
inline size_t rank_columns(const Table& table, Tally& tally) {
    tally.ranks.resize(tally.columns.size());
    u32* const ranks = tally.ranks.data();
    if (table.columns.empty() && table.rank_count() == table.width &&
        table.width >= tally.width) {  // It holds every column.
        const u32* const rank_of = table.ranks.data;
        u32* out = ranks;
#pragma GCC unroll 4
        for (u32 column : tally.columns) *out++ = rank_of[column];
        return tally.columns.size();
    }
    size_t held = 0;
    for (u32 column : tally.columns) {
        const u32 rank = table.rank_of(column);
        ranks[held] = rank;
        held += rank != kNone;
    }
    tally.ranks.resize(held);
    return held;
}

inline bool row_holds(const Table& table, size_t row, u32 rank) {
    if (rank < table.common()) return test_bit(table.copies[0].column(rank), row);
    const auto rows = table.rows_holding(rank);
    return is_listed(table.postings.rows, rows, row);
}

// Where no rows are stored. Most that fail do so within a few columns.
inline bool columns_of_row_meet(const Table& table, size_t row, const Tally& tally) {
    size_t ones = 0;
    if (tally.kind != Tally::Kind::outside) {
        size_t left = tally.ranks.size();
        for (u32 rank : tally.ranks) {
            ones += row_holds(table, row, rank);
            if (ones > tally.high || ones + --left < tally.low) return false;
        }
    } else if (table.has_rare_columns()) {
        ones = size_of_row(table, row);
        for (u32 rank : tally.ranks) ones -= row_holds(table, row, rank);
    } else {
        for (size_t place = 0; place < table.ranks.size && ones <= tally.high; ++place) {
            const u32 rank = table.ranks[place];
            if (rank != kNone && !test_bit(tally.mask.data(), table.column_at(place)))
                ones += row_holds(table, row, rank);
        }
    }
    return tally.low <= ones && ones <= tally.high;
}

inline double score_of_row(const Table& table, const Scoring& scoring, size_t row) {
    if (!table.item_offsets.empty()) {
        const auto items = table.items_of(row);
        return scoring.score(ones_of_sparse(items, scoring.tally), items.size);
    }
    const size_t bytes = table.row_bytes();
    const u8* const bits = table.packed.data + row * bytes;
    const size_t shared = ones_of_packed(bits, bytes, scoring.tally, 0);
    return scoring.score(shared, shared + ones_of_packed(bits, bytes, scoring.tally, ~u64{0}));
}

// For a row that is read in its turn.
inline double cost_of_row(const Table& table) {
    return table.has_rows() ? cost::kRowInTurn + cost::kByteOfRow * table.packed.size / table.rows : kNever;
}

inline bool meets_box(const Table& table, const Query& query, size_t row) {
    bool inside = true;
    for (const Bounds& bounds : query.box) inside &= bounds.hold(table.keys.data + row * table.axes);
    return inside;
}

inline void prefetch_keys(const Table& table, const Query& query, size_t row) {
    prefetch(&table.keys[row * table.axes + query.box.front().axis]);
    prefetch(&table.keys[row * table.axes + query.box.back().axis]);
}

inline bool meets_tallies(const Table& table, const Query& query, size_t row) {
    const size_t bytes = table.row_bytes();
    for (const Tally& tally : query.tallies) {
        const bool meets = !table.item_offsets.empty() ? sparse_row_meets(table.items_of(row), tally)
                           : table.packed.empty() && bytes
                               ? columns_of_row_meet(table, row, tally)
                               : packed_row_meets(table.packed.data + row * bytes, bytes, tally);
        if (!meets) return false;
    }
    return true;
}

inline void prefetch_row(const Table& table, size_t row) {
    if (!table.item_offsets.empty()) {
        const auto items = table.items_of(row);
        prefetch(items.data);
        return prefetch(items.data + std::min<size_t>(items.size, 16 + items.size / 4));
    }
    if (table.packed.empty()) return;
    const size_t fetched = std::min<size_t>(table.row_bytes(), 512);
    const u8* const bytes = &table.packed[row * table.row_bytes()];
    for (size_t at = 0; at < fetched; at += 64) prefetch(bytes + at);
    prefetch(bytes + fetched - 1);  // A row need not start on a line.
}

}  // namespace orthoset::ORTHOSET_ISA
