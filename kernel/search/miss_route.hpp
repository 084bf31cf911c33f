// Scores a block at a time, by counting how many of the query's columns each row misses, the rarest first.
//
// A row's size says how many it can afford to miss. Its counter starts with just that much room, so a block
// is dropped as soon as all its counters have overflowed.
#pragma once

#include "counter.hpp"
#include "scoreboard.hpp"

namespace orthoset::ORTHOSET_ISA {

class MissRoute {
  public:
    // The query's ranks must fall, and the first `rare` have no bitmap. `least` is the fewest that any row
    // must share.
    static double plan(const Scoreboard& board, size_t rare, size_t least) {
        const Table& table = board.table;
        const auto& ranks = board.scoring.tally.ranks;
        const Admitted& admitted = board.admitted;
        const size_t blocks = std::min(table.blocks() - admitted.first() / kBlockRows, admitted.at_most());
        double total =
            blocks * (cost::kBlockScored +
                      cost::kLineScored * lines_to_settle(ranks.size() - rare, ranks.size() - least));
        for (size_t i = 0; i < rare; ++i) total += cost::kPostingScattered * table.count_of(ranks[i]);
        return total;
    }

    // For each block of a tile, how many of a query's rare columns each row holds; a plane for each digit.
    static constexpr size_t kLongestTile = 64;
    static constexpr size_t kPlaneWords =
        (kLongestTile + 1) * kLineWords;  // Odd lines spread over the cache.
    struct Scratch {
        std::vector<u64> rare_hits;
        std::vector<const u64*> ahead;  // For each column, what to fetch while it is read.
    };

    void start(const Scoreboard& board, size_t rare, size_t least) {
        first_block_ = board.admitted.first() / kBlockRows;
        bind(board, rare, first_block_ * kBlockRows);
        needed_.fill(least);
        raise_bar(board);
    }

    // For one tile of blocks after another. Returns the number of rows that it checked. `next` is the query
    // whose turn on this tile comes next, if there is one.
    size_t score_tile(const Scoreboard& board, size_t first, size_t length, const MissRoute* next,
                      Scratch& scratch) {
        const size_t end = std::min(first + length, board.table.blocks());
        first = std::max(first, first_block_);
        if (first >= end || !open_bands_ || board.full()) return 0;
        std::vector<u64>& hits = scratch.rare_hits;
        count_rare_hits(first, end, hits);
        scratch.ahead.resize(columns_.size());
        for (size_t i = 0; i < columns_.size(); ++i) {
            scratch.ahead[i] = next && i < next->columns_.size() ? next->columns_[i]
                                                                 : columns_[i] + kBlocksAhead * kLineWords;
        }
        size_t checked = 0;
        for (size_t block = first; block < end && open_bands_ && !board.full(); ++block) {
            if (score_block(board, block, hit_digits_ ? &hits[(block - first) * kLineWords] : nullptr,
                            scratch.ahead.data()))
                checked += board.table.rows_in(block);
        }
        return checked;
    }

  private:
    static constexpr size_t kBlocksAhead = 6, kRowsWorthACount = 16;

    size_t first_block_ = 0;
    std::vector<const u64*> columns_;
    std::vector<Span<const u32>> lists_;  // What is left of each rare column's postings.
    size_t hit_digits_ = 0;

    double bar_ = 0;
    std::array<size_t, kBands> needed_;  // The fewest columns that a row of each band must share.
    u8 open_bands_ = 0;                  // A bit for each band that can still reach the bar.
    std::array<u8, 32> starts_;          // For each digit of the counters, the bands that start with a one.
    size_t digits_ = 0;

    void bind(const Scoreboard& board, size_t rare, size_t first_row) {
        const auto& ranks = board.scoring.tally.ranks;
        lists_.clear();
        columns_.clear();
        for (size_t i = 0; i < rare; ++i)
            lists_.push_back(from_row(board.table.rows_holding(ranks[i]), first_row));
        for (size_t i = rare; i < ranks.size(); ++i) columns_.push_back(board.table.bitmap_of(ranks[i]));
        hit_digits_ = bit_width(rare);
    }

    void raise_bar(const Scoreboard& board) {
        bar_ = board.bar();
        const size_t held = lists_.size() + columns_.size();
        // Rare misses are added as the complement of the hits, which is this much too high.
        const size_t excess = (size_t{1} << hit_digits_) - 1 - lists_.size();
        open_bands_ = 0;
        for (size_t band = 0; band < kBands; ++band) {
            needed_[band] = board.needed(needed_[band], board.table.sizes.band_starts[band]);
            open_bands_ |= (needed_[band] <= held) << band;
        }
        if (!open_bands_) return;
        digits_ = std::max(hit_digits_, Counts::digits_for(held - needed_[0] + excess));
        for (size_t digit = 0; digit < digits_; ++digit) {
            starts_[digit] = 0;
            for (size_t band = 0; band < kBands; ++band) {
                starts_[digit] |= (~(held - needed_[band] + excess) >> digit & 1) << band;
            }
        }
    }

    void count_rare_hits(size_t first_block, size_t end_block, std::vector<u64>& hits) {
        if (hits.size() < hit_digits_ * kPlaneWords) hits.resize(hit_digits_ * kPlaneWords);
        u64* const planes = hits.data();
        const size_t digits = hit_digits_, start = first_block * kBlockRows,
                     rows = (end_block - first_block) * kBlockRows;
        for (size_t digit = 0; digit < digits; ++digit)
            std::memset(planes + digit * kPlaneWords, 0, rows / 8);
        for (Span<const u32>& list : lists_) {
            const u32 *row = list.begin(), *const last = list.end();
            // A row out of order, as only a forged file has, ends its list.
            for (size_t place; row != last && (place = *row - start) < rows; ++row) {
                const u64 bit = u64{1} << place % 64, before = planes[place / 64];
                planes[place / 64] = before ^ bit;
                if (__builtin_expect(!(before & bit), true)) continue;
                for (size_t digit = 1;
                     digit < digits && !((planes[digit * kPlaneWords + place / 64] ^= bit) & bit);)
                    ++digit;
            }
            for (size_t line = 1; line <= 3; ++line) prefetch_far(row + 16 * line);  // For the next tile.
            list = list.slice(row - list.data, list.size);
        }
    }

    // False if the block needed no reading.
    __attribute__((flatten)) bool score_block(const Scoreboard& board, size_t block, const u64* hits,
                                              const u64* const* ahead) {
        Line rows = board.admitted.of_block(block);
        if (needed_[0] > columns_.size()) {
            Line some_hit = Line::fill(0);
            for (size_t digit = 0; digit < hit_digits_; ++digit)
                some_hit = some_hit | Line::load(hits + digit * kPlaneWords);
            rows = rows & some_hit;
        }
        if (!rows.any()) return false;

        do {
            Counts counts;
            rows = start_counts(board.table.sizes.bands_of_block(block), hits, rows, counts);
            const u64 *const *column = columns_.data(), *const *later = ahead;
            rows = counts.add_lines<8>(columns_.size(), rows, [&, offset = block * kLineWords] {
                prefetch_far(*later++ + offset);
                return Line::load(*column++ + offset) ^ Line::fill(~u64{0});
            });
            if (!rows.any()) break;
            rows = rows.without(first_bits(score_survivors(board, block, rows, counts)));
        } while (rows.any() && open_bands_);
        return true;
    }

    Line start_counts(const u64* bands, const u64* hits, Line rows, Counts& counts) const {
        // For each set of four bands, the rows whose two low digits pick one of them.
        const Line low = Line::load(bands), middle = Line::load(bands + kLineWords),
                   high = Line::load(bands + 2 * kLineWords);
        const Line picking[4] = {Line::fill(~u64{0}).without(low | middle), low.without(middle),
                                 middle.without(low), low & middle};
        Line among[16];
        among[0] = Line::fill(0);
#pragma GCC unroll 15
        for (size_t set = 1; set < 16; ++set) among[set] = among[set & (set - 1)] | picking[lowest_one(set)];
        const auto rows_in = [&](u8 set) { return among[set % 16].without(high) | (among[set / 16] & high); };

        counts.digits = digits_;
        Line carry = Line::fill(0);
        for (size_t digit = 0; digit < counts.digits; ++digit) {
            Line sum = rows_in(starts_[digit]);
            carry = digit < hit_digits_
                        ? add(sum, carry, Line::load(hits + digit * kPlaneWords) ^ Line::fill(~u64{0}))
                        : add(sum, carry);
            counts.digit[digit] = sum;
        }
        return (rows & rows_in(open_bands_)).without(carry);
    }

    // Returns the place up to which it got. It stops once the bar has risen, if enough rows are left to repay
    // counting them again.
    __attribute__((noinline)) size_t score_survivors(const Scoreboard& board, size_t block, Line rows,
                                                     const Counts& counts) {
        const Sizes& sizes = board.table.sizes;
        const size_t worth_a_count = kRowsWorthACount + columns_.size() / 8;
        u64 words[kLineWords];
        rows.store(words);
        size_t scored = 0, end = kBlockRows;
        for (u32 filled = rows.filled_words(); filled; filled &= filled - 1) {
            const size_t at = lowest_one(filled);
            if (scored >= worth_a_count && board.bar() != bar_ && rows.count() >= scored + worth_a_count) {
                end = 64 * at;
                break;
            }
            for_each_one(words[at], 64 * at, [&](u32 place) {
                const size_t band = number_at(sizes.bands_of_block(block), kBandDigits, place);
                const size_t shared = needed_[band] + counts.room_at(place), row = block * kBlockRows + place;
                board.offer(row, board.scoring.score(shared, size_of_row(board.table, row)));
                ++scored;
            });
        }
        if (board.bar() != bar_) raise_bar(board);
        return end;
    }
};

}  // namespace orthoset::ORTHOSET_ISA
