// For many tests. Several blocks take turns, so that each finds its next lines in the cache.
#pragma once

#include "block_reader.hpp"

namespace orthoset::ORTHOSET_ISA {

class BlockTurns {
  public:
    explicit BlockTurns(BlockReader& reader) : reader_(reader) {}

    // If the blocks were `sifted`, those that are left are likely to pass many more tests.
    void run(bool sifted) {
        sifted_ = sifted;
        std::array<Visit, kInFlight> visits;
        for (Visit& visit : visits) visit.block = 0;
        std::array<Visit*, kInFlight> active;
        size_t at = 0, in_flight = 0;
        u64 blocks = reader_.plan->candidates[0];
        const auto start_next = [&](Visit& visit) {
            do {
                while (!blocks) {
                    if (at + 1 == reader_.plan->candidates.size()) return false;
                    blocks = reader_.plan->candidates[++at];
                }
                visit.block = 64 * at + lowest_one(blocks);
                blocks &= blocks - 1;
                visit.rows = reader_.rows_of(visit.block);
            } while (!visit.rows.any());
            visit.next_test = visit.lines_read = visit.fetched = 0;
            if (!reader_.tests.empty())
                fetch(visit,
                      sifted_ ? kLongestStride : std::clamp<size_t>(reader_.plan->stride, 4, kLongestStride));
            return true;
        };
        for (; in_flight < kInFlight && start_next(visits[in_flight]); ++in_flight) {
            active[in_flight] = &visits[in_flight];
        }
        while (in_flight) {
            size_t kept = 0;
            for (size_t i = 0; i < in_flight; ++i) {
                const bool goes_on = advance(*active[i], visits[(active[i] - visits.data() + 2) % kInFlight]);
                if (reader_.hits->full()) return;
                if (goes_on || start_next(*active[i])) active[kept++] = active[i];
            }
            in_flight = kept;
        }
    }

  private:
    static constexpr size_t kLongestStride = 16, kTestsInStep = 4;
    using Test = BlockReader::Test;

    // A block that is being read.
    struct Visit {
        Line rows;
        size_t block, next_test, lines_read, fetched;
        // The first `fetched` are on their way from memory.
        std::array<const Test*, kLongestStride + kTestsInStep> tests;
    };

    BlockReader& reader_;
    bool sifted_ = false;

    // Picks the block's next tests, about `wanted` of them, passing over those that all its rows are known to
    // pass.
    void fetch(Visit& visit, size_t wanted) {
        const size_t block = visit.block, offset = block * reader_.copy->block_stride;
        const Test* test = reader_.tests.data + visit.next_test;
        size_t fetched = 0;
        // Of many tests most are passed over, and then a few lines too many cost less than a branch on each.
        const bool in_steps = reader_.plan->tests.size > BlockReader::kTestsAtOnce;
        const auto consider = [&] {
            visit.tests[fetched] = test;
            fetched += test_bit(test++->some_fail, block);
        };
        do {
            const Test* const end = reader_.tests.end();
            while (in_steps && fetched < wanted && test + kTestsInStep <= end) {
                for (size_t i = 0; i < kTestsInStep; ++i) consider();
            }
            while (fetched < wanted && test != end) consider();
        } while (test == reader_.tests.end() && reader_.bind_more_tests());
        for (size_t i = 0; i < fetched; ++i) prefetch(visit.tests[i]->column + offset);
        visit.next_test = test - reader_.tests.data;
        visit.fetched = fetched;
    }

    // False once the block is done with.
    bool advance(Visit& visit, const Visit& upcoming) {
        const size_t offset = visit.block * reader_.copy->block_stride;
        Line rows = visit.rows;
        for (size_t i = 0; i < visit.fetched; ++i) rows = rows & visit.tests[i]->passing(offset);
        if (!rows.any()) return false;
        visit.lines_read += visit.fetched;

        const size_t tests_left = reader_.tests_from(visit.next_test);
        if (tests_left == 0) {
            // Tests stop most blocks short of the counters, so then there is no telling which is next.
            const size_t next = reader_.tests.empty() ? upcoming.block * reader_.copy->block_stride : offset;
            for (const Counter& counter : reader_.counters) {
                rows = counter.filter(offset, rows, [=](const u64* bitmap) { prefetch_far(bitmap + next); });
            }
            reader_.hand_over(visit.block, rows);
            return false;
        }
        // A few survivors of many tests are likely matches, and cheaper to confirm by row.
        const size_t lines_by_row = rows.count() * (1 + ceil_div(reader_.table->row_bytes(), 64));
        if (!reader_.table->packed.empty() && lines_by_row <= std::min(visit.lines_read, tests_left)) {
            reader_.hits->add_block(*reader_.copy, visit.block, rows, false);
            return false;
        }
        visit.rows = rows;
        fetch(visit, sifted_ ? kLongestStride : std::clamp<size_t>(visit.lines_read / 3, 3, kLongestStride));
        return true;
    }
};

}  // namespace orthoset::ORTHOSET_ISA
