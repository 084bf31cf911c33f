// One segment of an index, as views of flat arrays that Python owns. docs/architecture.md explains each.
//
// A column's rank is its place by falling count. Ranks below `common` are stored in blocks and the rest as
// posting lists. The kernel checks the arrays' sizes but trusts their values.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "basics.hpp"

namespace orthoset {

constexpr size_t kBlockRows = 512;  // One column of a block is one cache line.
constexpr size_t kLineWords = kBlockRows / 64;
constexpr size_t kMostCopies = 16;
constexpr size_t kPackRows = 32;  // Rows on the shelves are tested a pack at a time.

// The length of a bitmap of whole lines.
constexpr size_t bitmap_words(size_t bits) { return ceil_div(bits, kBlockRows) * kLineWords; }

// The number of one row of a block, from a line for each of its digits, the lowest first.
ORTHOSET_INLINE size_t number_at(const u64* lines, size_t digits, size_t place) {
    size_t number = 0;
    for (size_t digit = digits; digit-- > 0;)
        number = 2 * number + test_bit(lines + digit * kLineWords, place);
    return number;
}

// A row's signature has a bit for each of its columns. The commonest columns share theirs with no other.
constexpr u32 kExactRanks = 16;
ORTHOSET_INLINE u64 signature_bit(u32 rank) {
    return u64{1} << (rank < kExactRanks ? rank : kExactRanks + rank % (64 - kExactRanks));
}

// A shelved row lists its rarest columns as one-byte tags, and fills up with a tag that every query has.
constexpr size_t kTags = 256;
constexpr u8 kFillerTag = kTags - 1;
ORTHOSET_INLINE u8 tag_of(u32 rank) { return rank % kFillerTag; }

// The common columns of all rows, bit-sliced in some order of the rows.
struct Copy {
    Span<const u32> order;  // The row at each position; empty for input order.
    Span<const u64> lines;
    size_t block_stride = 0, column_stride = 0;  // In words.
    Span<const u64> summaries;                   // Ends with a spare line, so any word can start a load.
    size_t summary_words = 0;
    Span<const u8> halvings;      // Per summary: how often it halves the blocks, in sixteenths.
    std::vector<u64> pruning[2];  // Per value, a bit for each rank whose summary rules out some block.

    const u64* column(u32 rank) const { return lines.data + rank * column_stride; }
    const u64* summary(size_t number) const { return summaries.data + number * summary_words; }
    const u64* blocks_holding(u32 rank, bool value) const { return summary(size_t{2} * rank + value); }
    bool prunes(size_t summary) const { return halvings[summary]; }
    bool prunes(u32 rank, bool value) const { return prunes(size_t{2} * rank + value); }
};

struct Postings {
    Span<const u32> offsets;  // By rank, counted from `common`.
    Span<const u32> rows;
    Span<const u64> signatures;  // Beside `rows`, or empty.
    Span<const u64> lines;       // The first few lists again, as in the copy in input order.
    size_t lists_with_lines = 0;
};

// The distinct rows, each filed under its rarest column.
struct Shelves {
    Span<const u32> offsets;  // Shelf 0 holds the empty row, shelf rank + 1 the others.
    Span<const u8> tags;      // `depth` runs: every entry's rarest column, then its next rarest...
    size_t depth = 0, run_bytes = 0, longest_row = kNone;
    Span<const u32> starts;  // Where in `rows` the equals of each distinct row begin.
    Span<const u32> rows;
    Span<const u32> second_offsets, second_entries;  // The entries again, by next rarest column; or empty.
    Span<const u32> pair_offsets;  // For each shelf, where the entries with each second tag start; or empty.
    Span<const u32> crowds;  // Some entries with many equals, ascending, and a bitmap of those for each.
    Span<const u64> crowd_bitmaps;
    Span<const u8>
        repeated;  // A bit for each entry of several rows. Beside `pair_offsets`, from the first query on.
};

// How many columns each row holds, bit-sliced in input order.
constexpr size_t kBandDigits = 3, kBands = 1 << kBandDigits;
struct Sizes {
    Span<const u64> lines;  // For each block, `digits` lines.
    size_t digits = 0;
    Span<const u64> band_lines;   // The same for the number of each row's band of sizes.
    Span<const u32> band_starts;  // The least size in each band. Empty until a query needs the sizes.

    const u64* of_block(size_t block) const { return lines.data + block * digits * kLineWords; }
    const u64* bands_of_block(size_t block) const {
        return band_lines.data + block * kBandDigits * kLineWords;
    }
    size_t of_row(size_t row) const {
        return number_at(of_block(row / kBlockRows), digits, row % kBlockRows);
    }
};

struct Table {
    size_t rows = 0, width = 0;
    size_t base = 0;  // The position of its first row.

    // The rows themselves, packed or sparse. Both are empty if the columns stand in.
    Span<const u8> packed;
    Span<const u32> item_offsets, items;

    Span<const i64> keys;  // For box conditions, `axes` to a row.
    size_t axes = 0;

    Span<const i64> blob_offsets;  // The first blob of each row, which for a rule is its nodes.
    Span<const u8> blobs;

    Span<const u32> columns;  // The columns that `ranks` covers, ascending; empty for all.
    Span<const u32> ranks;    // Empty if the segment is rows alone.
    Span<const u32> common_counts;
    std::vector<float> shares;  // For each common rank, that of the rows with a zero, then with a one.
    std::vector<Copy> copies;   // The first is in input order.
    std::vector<std::array<u8, kMostCopies>> halvings;  // Those of all copies, side by side.
    Span<const u64> implications;  // For each common rank, the lower ones that all its rows hold; or empty.
    Postings postings;
    Shelves shelves;
    Sizes sizes;

    Span<const u64> removed;  // A bit per row, in whole blocks; or empty.

    size_t blocks() const { return ceil_div(rows, kBlockRows); }
    size_t rows_in(size_t block) const { return std::min(kBlockRows, rows - block * kBlockRows); }
    size_t words() const { return bitmap_words(rows); }
    size_t row_bytes() const { return ceil_div(width, 8); }
    u32 common() const { return static_cast<u32>(common_counts.size); }
    size_t rank_words() const { return bitmap_words(common()); }
    size_t rank_count() const {
        return common() + (postings.offsets.empty() ? 0 : postings.offsets.size - 1);
    }
    bool has_exact_tags() const { return rank_count() <= kFillerTag; }
    bool has_rows() const { return !packed.empty() || !item_offsets.empty(); }
    bool has_rare_columns() const { return !postings.rows.empty(); }

    bool is_removed(size_t row) const { return !removed.empty() && test_bit(removed.data, row); }
    Span<const u32> items_of(size_t row) const {
        return items.slice(item_offsets[row], item_offsets[row + 1]);
    }

    // kNone for a column that no row holds.
    u32 rank_of(u32 column) const {
        if (columns.empty()) return column < ranks.size ? ranks[column] : kNone;
        const u32* found = std::lower_bound(columns.begin(), columns.end(), column);
        return found != columns.end() && *found == column ? ranks[found - columns.begin()] : kNone;
    }
    size_t ranks_with_bitmaps() const { return common() + postings.lists_with_lines; }
    const u64* bitmap_of(u32 rank) const {
        return rank < common() ? copies[0].column(rank)
                               : &postings.lines[(rank - common()) * copies[0].column_stride];
    }
    Span<const u64> implied_by(u32 rank) const {
        return {&implications[rank * rank_words()], bitmap_words(rank)};
    }
    u32 column_at(size_t place) const { return columns.empty() ? place : columns[place]; }
    // Null unless the entry is a crowd.
    const u64* bitmap_of_entry(u32 entry) const {
        const auto later = from_row(shelves.crowds, entry);
        if (later.empty() || later[0] != entry) return nullptr;
        return &shelves.crowd_bitmaps[(shelves.crowds.size - later.size) * words()];
    }
    Span<const u32> rows_holding(u32 rare_rank) const {
        const u32* offset = &postings.offsets[rare_rank - common()];
        return postings.rows.slice(offset[0], offset[1]);
    }
    size_t count_of(u32 rank) const {
        return rank < common() ? common_counts[rank] : rows_holding(rank).size;
    }
};

inline size_t positions_in(const std::vector<Table>& tables) {
    return tables.back().base + tables.back().rows;
}

// Of a bitmap over all positions.
inline size_t words_over(const std::vector<Table>& tables) { return bitmap_words(positions_in(tables)); }

inline size_t widest(const std::vector<Table>& tables) {
    size_t width = 0;
    for (const Table& table : tables) width = std::max(width, table.width);
    return width;
}

}  // namespace orthoset
