// Ways to keep some of a list of rows, in place and with no branch that could mispredict.
#pragma once

#include "lines.hpp"

namespace orthoset::ORTHOSET_ISA {

template <class Row, class Keep>
ORTHOSET_INLINE Span<Row> keep_if(Span<Row> rows, Keep&& keep) {
    size_t kept = 0;
    for (Row row : rows) {
        rows[kept] = row;
        kept += keep(row);
    }
    return rows.slice(0, kept);
}

// Calls `fetch` on each row some rows before `keep`, so that their cache misses overlap.
template <class Fetch, class Keep>
ORTHOSET_INLINE Span<u32> keep_if(Span<u32> rows, size_t ahead, Fetch&& fetch, Keep&& keep) {
    const u32* later = rows.data;
    while (later != rows.end() && later != rows.data + ahead) fetch(*later++);
    return keep_if(rows, [&](u32 row) {
        if (later != rows.end()) fetch(*later++);
        return keep(row);
    });
}

// Whether an ascending list, which is a part of `all`, holds `number`. The search takes the same steps for
// any number, so the processor overlaps several.
ORTHOSET_INLINE bool is_listed(Span<const u32> all, Span<const u32> list, u32 number) {
    constexpr size_t kRun = 16;
    if (all.size < kRun) return std::find(list.begin(), list.end(), number) != list.end();
    const u32* run = list.data;
    size_t left = list.size;
    for (; left > kRun; left -= left / 2) run += run[left / 2] <= number ? left / 2 : 0;
    const u32* const read = std::min(run, all.end() - kRun);
    return equal_of_sixteen(number, read) >> (run - read) & ((u32{1} << left) - 1);
}

// The rows ascend.
inline Span<u32> keep_listed(const Postings& postings, Span<const u32> list, Span<u32> rows) {
    constexpr size_t kWorthNarrowing = 2048, kEntriesPerRow = 64;
    if (list.size > kWorthNarrowing) {
        list = from_row(list, rows[0]);
        list.size -= from_row(list, size_t{rows[rows.size - 1]} + 1).size;
    }
    for (size_t at = 0; at < list.size && list.size < kEntriesPerRow * rows.size; at += 16)
        prefetch(&list[at]);
    return keep_if(rows, [list, all = postings.rows](u32 row) { return is_listed(all, list, row); });
}

// Copies to `passed` the rows of a posting list whose signatures have all of `wanted`.
inline Span<u32> keep_signed(const Postings& postings, Span<const u32> rows, u64 wanted, u32* passed) {
    if (postings.signatures.empty())
        return {passed, static_cast<size_t>(std::copy(rows.begin(), rows.end(), passed) - passed)};
    const u64* const signatures = postings.signatures.data + (rows.data - postings.rows.data);
    const size_t readable = postings.rows.end() - rows.data;
    size_t count = 0;
    for (size_t first = 0; first < rows.size; first += 64) {
        const size_t end = std::min(rows.size, first + 64);
        u64 lacking = end - first < 64 ? ~u64{0} << (end - first) : 0;
        size_t at = first;
        for (; at < end && at + kLineWords <= readable; at += kLineWords) {
            lacking |= u64{Line::fill(wanted).without(Line::load(signatures + at)).filled_words()}
                       << (at - first);
        }
        for (; at < end; ++at) lacking |= u64{(wanted & ~signatures[at]) != 0} << (at - first);
        for_each_one(~lacking, first, [&](u32 entry) { passed[count++] = rows[entry]; });
    }
    return {passed, count};
}

// Keeps the ascending rows that hold each of `ranks`, and takes those off it, the rarest first. Stops early
// where it is quicker to read the rows that are left.
inline Span<u32> keep_holding(const Table& table, Span<u32> rows, Span<u32>& ranks) {
    constexpr size_t kRowsWorthAList = 4;
    while (!ranks.empty() && !rows.empty()) {
        const bool all_mapped =
            ranks.size <= 2 && std::max(ranks[0], ranks[ranks.size - 1]) < table.ranks_with_bitmaps();
        if (table.has_rows() && !all_mapped && rows.size < kRowsWorthAList * std::min<size_t>(ranks.size, 3))
            break;
        std::swap(*std::max_element(ranks.begin(), ranks.end()), ranks[ranks.size - 1]);
        const u32 rank = ranks[--ranks.size];
        if (rank < table.ranks_with_bitmaps()) {
            rows = keep_if(rows, [bitmap = table.bitmap_of(rank)](u32 row) { return test_bit(bitmap, row); });
        } else {
            rows = keep_listed(table.postings, table.rows_holding(rank), rows);
        }
    }
    return rows;
}

// A row that has passed by its signature is sure to hold those of the query's ranks that are below this.
inline u32 vouched_ranks(const Table& table) { return table.postings.signatures.empty() ? 0 : kExactRanks; }

}  // namespace orthoset::ORTHOSET_ISA
