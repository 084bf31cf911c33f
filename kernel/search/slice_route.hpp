// Turns a batch on its side: each row is tested against a slice of 1,024 queries at once.
//
// It serves "no 1-bit in these columns" and "none outside them". Each column has a bitmap of the queries that
// allow a one there, so a row's matches are the AND of its columns' bitmaps.
#pragma once

#include "query.hpp"

namespace orthoset::ORTHOSET_ISA {

// A bit for each query of a slice.
struct alignas(64) Queries {
    Line early, late;

    static Queries first(size_t count) {
        return {first_bits(count), first_bits(count - std::min(count, kBlockRows))};
    }
    Queries operator&(const Queries& other) const { return {early & other.early, late & other.late}; }
    Queries operator^(const Queries& other) const { return {early ^ other.early, late ^ other.late}; }
    bool any() const { return (early | late).any(); }
    void flip(size_t query) { flip_word(query / 64, u64{1} << query % 64); }
    u32 filled_words() const { return early.filled_words() | late.filled_words() << kLineWords; }
    u64 word(size_t at) const { return load_word(reinterpret_cast<const u8*>(this) + 8 * at, 8); }
    void flip_word(size_t at, u64 bits) {
        bits ^= word(at);
        std::memcpy(reinterpret_cast<u8*>(this) + 8 * at, &bits, 8);
    }
};

class SliceRoute {
  public:
    // False, with nothing recorded, if the matches are too many to hold as pairs.
    bool run(const std::vector<Table>& tables, const Clause& clause, size_t first, Span<i64> counts,
             size_t limit, Answers* answers) {
        padded_ = std::any_of(tables.begin(), tables.end(),
                              [](const Table& table) { return !table.packed.empty(); });
        load(clause, first, counts.size, widest(tables));
        std::fill(counts.begin(), counts.end(), 0);
        counts_ = counts;
        limit_ = limit;
        keep_rows_ = answers != nullptr;
        pairs_.clear();
        ends_.clear();
        for (const Table& table : tables) {
            for (size_t row = 0; row < table.rows && open_.any(); row += kRunRows) {
                test_run(table, row, std::min(row + kRunRows, table.rows));
                if (pairs_.size() > kMostPairs) return false;
            }
            ends_.push_back(pairs_.size());
        }
        if (answers) sort_pairs(tables, first, *answers);
        return true;
    }

  private:
    static constexpr size_t kRunRows = 1024, kMostPairs = 1 << 22, kSteps = 5;

    struct Pair {
        u32 query, row;
    };

    Queries open_;  // Those that want more matches.
    std::vector<Queries> allowing_;
    // For packed rows: after every 64 columns comes one that all allow, to stand for no column.
    bool padded_ = false;
    std::vector<u64> barred_;  // The columns that no query allows.
    Tally tally_;
    Span<i64> counts_;
    size_t limit_ = 0;
    bool keep_rows_ = false;
    List<Pair> pairs_;
    std::vector<size_t> ends_;  // Of each table's pairs.

    size_t place_of(size_t column) const { return column + (padded_ ? column / 64 : 0); }

    void load(const Clause& clause, size_t first, size_t count, size_t width) {
        const size_t words = ceil_div(width, 64);
        open_ = Queries::first(count);
        allowing_.assign(place_of(64 * words), clause.scope == Scope::inside ? open_ : Queries::first(0));
        Queries* const allowing = allowing_.data();
        if (clause.stride) {
            flip_packed(clause.packed.data + first * clause.stride, clause.stride, count, words);
        } else {
            for (size_t query = 0; query < count; ++query) {
                tally_.load(clause, first + query, width);
                for (u32 column : tally_.columns) allowing[place_of(column)].flip(query);
            }
        }
        for (size_t word = 0; word < words && padded_; ++word) allowing[65 * word + 64] = open_;
        barred_.assign(words, 0);
        for (size_t column = 0; column < width; ++column) {
            if (!allowing[place_of(column)].any()) set_bit(barred_.data(), column);
        }
    }

    void flip_packed(const u8* bits, size_t bytes, size_t count, size_t words) {
        for (size_t word = 0; word < std::min(words, ceil_div(bytes, 8)); ++word) {
            for (size_t first = 0; first < count; first += 64) {
                std::array<u64, 64> tile{};
                for (size_t i = 0; i < std::min<size_t>(64, count - first); ++i) {
                    tile[i] = load_word(bits + (first + i) * bytes + 8 * word, bytes - 8 * word);
                }
                transpose(tile);
                for (size_t i = 0; i < 64; ++i)
                    allowing_[place_of(64 * word + i)].flip_word(first / 64, tile[i]);
            }
        }
    }

    void test_run(const Table& table, size_t first, size_t end) {
        if (!table.item_offsets.empty()) {
            const auto items = table.items;
            const auto offsets = table.item_offsets;
            for (size_t row = first; row < end; ++row) {
                const auto own = items.slice(offsets[row], offsets[row + 1]);
                const Queries queries = padded_ ? allowing_sparse<true>(own) : allowing_sparse<false>(own);
                if (queries.any()) record(table, row, queries);
            }
            return;
        }
        // Queries that are alike bar some columns between them, and most rows fall to that alone.
        const size_t bytes = table.row_bytes();
        const u8* const bits = table.packed.data;
        std::array<u32, kRunRows> rows;
        size_t count = end - first;
        bool listed = false;
        for (size_t word = 0; word < bytes / 8; ++word) {
            const u64 barred = barred_[word];
            if (!barred) continue;
            size_t kept = 0;
            const auto sift = [&](size_t row) {
                rows[kept] = static_cast<u32>(row);
                kept += !(load_word(bits + row * bytes + 8 * word, 8) & barred);
            };
            if (std::exchange(listed, true)) {
                for (size_t i = 0; i < count; ++i) sift(rows[i]);
            } else {
#pragma GCC unroll 8
                for (size_t row = first; row < end; ++row) sift(row);
            }
            count = kept;
        }
        for (size_t i = 0; i < count && !listed; ++i) rows[i] = static_cast<u32>(first + i);
        for (u32 row : Span<u32>{rows.data(), count}) {
            const Queries queries = allowing_packed(bits + row * bytes, bytes);
            if (queries.any()) record(table, row, queries);
        }
    }

    template <bool kPadded>
    Queries allowing_sparse(Span<const u32> items) const {
        Queries queries = open_;
        const auto allowing = [first = allowing_.data()](size_t column) -> const Queries& {
            return first[column + (kPadded ? column / 64 : 0)];
        };
        for (; items.size > 24; items = items.slice(16, items.size)) {
            for (size_t i = 0; i < 16; ++i) queries = queries & allowing(items[i]);
            if (!queries.any()) return queries;
        }
        for (u32 column : items) queries = queries & allowing(column);
        return queries;
    }

    // Takes a word's ones in fixed steps, since a loop over just those would mispredict.
    Queries allowing_packed(const u8* row, size_t bytes) const {
        Queries queries = open_;
        const Queries* allowing = allowing_.data();
        for (size_t at = 0; at < bytes; at += 8, allowing += 65) {
            u64 word = load_word(row + at, bytes - at);
            while (true) {
                for (size_t step = 0; step < kSteps; ++step, word &= word - 1) {
                    queries = queries & allowing[lowest_one_or_64(word)];
                }
                if (!word) break;
                if (!queries.any()) return queries;
            }
        }
        return queries;
    }

    ORTHOSET_INLINE void record(const Table& table, size_t row, const Queries& queries) {
        if (table.is_removed(row)) return;
        const auto add = [&](u32 query) {
            if (keep_rows_) pairs_.push_back({query, static_cast<u32>(row)});
            if (static_cast<size_t>(++counts_[query]) == limit_) open_.flip(query);
        };
        for_each_one(queries.filled_words(), 0,
                     [&](u32 at) { for_each_one(queries.word(at), 64 * at, add); });
    }

    // The pairs are in order of row, so dealing them out leaves each query's rows in order.
    void sort_pairs(const std::vector<Table>& tables, size_t first, Answers& answers) const {
        std::array<size_t, kSliceQueries> earlier{};
        for (size_t i = 0; i < tables.size(); ++i) {
            const auto pairs = span_of(pairs_).slice(i ? ends_[i - 1] : 0, ends_[i]);
            std::array<size_t, kSliceQueries> counts{};
            std::array<u32*, kSliceQueries> next;
            for (const Pair& pair : pairs) ++counts[pair.query];
            for (size_t query = 0; query < kSliceQueries; ++query) {
                if (!counts[query]) continue;
                next[query] = answers.allocate<u32>(counts[query]);
                answers.pieces.push_back({first + query,
                                          earlier[query],
                                          tables[i].base,
                                          counts[query],
                                          {next[query], counts[query]}});
                earlier[query] += counts[query];
            }
            for (const Pair& pair : pairs) {
                *next[pair.query] = pair.row;
                prefetch(next[pair.query]++ +
                         16);  // The next line of a thousand streams is more than the processor tracks.
            }
        }
    }
};

}  // namespace orthoset::ORTHOSET_ISA
