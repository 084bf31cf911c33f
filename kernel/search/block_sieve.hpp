// Drops the candidate blocks that a few columns empty, which on random-looking rows is nearly all.
//
// It reads only columns that no summary speaks of. So every block is read alike, and they can go in step,
// with no branch that could mispredict.
#pragma once

#include "block_plan.hpp"

namespace orthoset::ORTHOSET_ISA {

class BlockSieve {
  public:
    // False, with nothing done, if it does not suit the plan. Adds the rows of the blocks that it drops to
    // `dropped`.
    bool run(const Table& table, BlockPlan& plan, size_t& dropped) {
        if (plan.candidate_count < kFewestBlocks || !(pick_tests(table, plan) || pick_sum(table, plan)))
            return false;
        const Copy& copy = table.copies[plan.copy];
        dropped += candidate_rows(table, plan);
        const auto blocks = plan.list_candidates();
        std::fill(plan.candidates.begin(), plan.candidates.end(), 0);
        plan.candidate_count = 0;
        for (size_t first = 0; first < blocks.size; first += kBlocksAtOnce) {
            const auto some = blocks.slice(first, std::min(first + kBlocksAtOnce, blocks.size));
            for (u32 block : spare_ == 0   ? sift<0>(copy, some)
                             : spare_ == 1 ? sift<1>(copy, some)
                                           : sift<kMostSpare>(copy, some)) {
                set_bit(plan.candidates.data(), block);
                ++plan.candidate_count;
            }
        }
        dropped -= candidate_rows(table, plan);
        return true;
    }

  private:
    static constexpr size_t kLongestStride = 16, kLaterRounds = 3, kLaterTests = 3;
    static constexpr size_t kMostSpare = 2, kRoundsPerSpare = 2;
    static constexpr size_t kMostTests =
        kLongestStride + (kLaterRounds + kMostSpare * kRoundsPerSpare) * kLaterTests;
    static constexpr size_t kBlocksAtOnce = 128, kFewestBlocks = 3, kBlocksAhead = 6;

    std::array<const u64*, kMostTests> columns_;
    std::array<u64, kMostTests> flips_;   // Each turns the rows that pass its test into ones.
    size_t test_count_ = 0, stride_ = 0;  // The first round takes `stride_` tests.
    size_t spare_ = 0;                    // A row may fail so many,
    List<const u64*> some_pass_;          // and fails one for each of these summaries that lacks its block.
    // For each block, the rows that have failed no test, then those that have failed at most one...
    std::array<Line, kBlocksAtOnce*(kMostSpare + 1)> rows_;

    static size_t candidate_rows(const Table& table, const BlockPlan& plan) {
        const size_t last = table.blocks() - 1;
        const size_t lacking = test_bit(plan.candidates.data(), last) ? kBlockRows - table.rows_in(last) : 0;
        return plan.candidate_count * kBlockRows - lacking;
    }

    // False if the best tests are mostly ones that summaries speak of, or are too few.
    bool pick_tests(const Table& table, const BlockPlan& plan) {
        spare_ = 0;
        stride_ = plan.stride;
        test_count_ = stride_ + kLaterRounds * kLaterTests;
        if (plan.matches >= 1 || stride_ > kLongestStride || test_count_ > plan.tests.size) return false;
        const Copy& copy = table.copies[plan.copy];
        const u64* const lines = copy.lines.data;
        const size_t column_stride = copy.column_stride, wanted = test_count_;
        size_t count = 0;
        for (const auto test : plan.tests.slice(0, std::min(plan.tests.size, 3 * wanted / 2 + 4))) {
            columns_[count] = lines + test.rank() * column_stride;
            flips_[count] = u64{test.value()} - 1;
            count += !copy.prunes(test.summary ^ 1);
            if (count == wanted) return true;
        }
        return false;
    }

    // A sum that allows few ones is so many tests for a zero, of which a row may fail a few.
    bool pick_sum(const Table& table, const BlockPlan& plan) {
        if (plan.copy == 0 || plan.sums.empty() || plan.sums[0].high > kMostSpare) return false;
        const Copy& copy = table.copies[plan.copy];
        spare_ = plan.sums[0].high;
        stride_ = test_count_ = 0;
        some_pass_.clear();
        const size_t later = (kLaterRounds + spare_ * kRoundsPerSpare) * kLaterTests;
        double rows_left = kBlockRows;
        for (u32 rank : plan.sums[0].common) {
            if (copy.prunes(rank, false)) {
                some_pass_.push_back(copy.blocks_holding(rank, false));
            } else if (test_count_ < stride_ + later) {
                if (rows_left > 0.5 && ++stride_ > kLongestStride) return false;
                rows_left *= 1 - 1.0 * table.common_counts[rank] / table.rows;
                columns_[test_count_] = copy.column(rank);
                flips_[test_count_++] = ~u64{0};
            }
        }
        return test_count_ == stride_ + later;
    }

    template <size_t kSpare>
    Span<u32> sift(const Copy& copy, Span<u32> blocks) {
        for (size_t i = 0; i < blocks.size; ++i) {
            size_t failed = 0;
            if (kSpare) {
                for (const u64* summary : some_pass_) failed += !test_bit(summary, blocks[i]);
            }
            for (size_t most = 0; most <= kSpare; ++most)
                rows_[i * (kSpare + 1) + most] = Line::fill(failed <= most ? ~u64{0} : 0);
        }
        for (size_t first = 0, end = stride_; end <= test_count_ && blocks.size;
             first = end, end += kLaterTests) {
            blocks.size = sift_once<kSpare>(copy.block_stride, blocks, first, end);
        }
        return blocks;
    }

    template <size_t kSpare>
    size_t sift_once(size_t block_stride, Span<u32> blocks, size_t first, size_t end) {
        const Span<const u64* const> columns{&columns_[first], end - first};
        const u64* const flips = &flips_[first];
        const size_t ahead = columns.size > kLaterTests ? kBlocksAhead : 3 * kBlocksAhead;
        size_t kept = 0;
        for (size_t i = 0, fetched = 0; i < blocks.size; ++i) {
            for (; fetched < std::min(i + ahead, blocks.size); ++fetched) {
                const size_t later = blocks[fetched] * block_stride;
#pragma GCC unroll 4
                for (const u64* column : columns) prefetch(column + later);
            }
            const u32 block = blocks[i];
            const size_t offset = block * block_stride;
            Line rows[kSpare + 1];
            for (size_t most = 0; most <= kSpare; ++most) rows[most] = rows_[i * (kSpare + 1) + most];
#pragma GCC unroll 4
            for (size_t test = 0; test < columns.size; ++test) {
                const Line passing = Line::load(columns[test] + offset) ^ Line::fill(flips[test]);
                for (size_t most = kSpare; most > 0; --most)
                    rows[most] = rows[most - 1] | (rows[most] & passing);
                rows[0] = rows[0] & passing;
            }
            for (size_t most = 0; most <= kSpare; ++most) rows_[kept * (kSpare + 1) + most] = rows[most];
            blocks[kept] = block;
            kept += rows[kSpare].any();
        }
        return kept;
    }
};

}  // namespace orthoset::ORTHOSET_ISA
