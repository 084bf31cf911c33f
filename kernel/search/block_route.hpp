// Reads the candidate blocks of one copy, a column's cache line at a time.
#pragma once

#include "block_sieve.hpp"
#include "block_turns.hpp"
#include "tiled_counts.hpp"

namespace orthoset::ORTHOSET_ISA {

class BlockRoute {
  public:
    double plan(const Table& table, const Query& query, const Hits& hits, double to_beat) {
        return plan_.make(table, query, hits, to_beat);
    }

    // It may leave a count for `later`, if that is given.
    void run(const Table& table, Hits& hits, Step& step, TiledCounts* later) {
        step = {"blocks", plan_.copy};
        const bool sifted = !hits.is_limited() && hits.admitted.at_most() > table.blocks() &&
                            sieve_.run(table, plan_, step.rows_checked);
        if (!plan_.candidate_count) return;
        if (!table.implications.empty() && plan_.candidate_count >= kWorthImplications)
            plan_.drop_implied(table);
        reader_.bind(table, plan_, hits);
        const bool few_tests = reader_.counters.empty() && reader_.tests.size <= kFewTests;
        if (plan_.copy != 0) {
            few_tests ? read_in_step() : BlockTurns(reader_).run(sifted);
        } else if (later && is_one_count()) {
            later->add(table, reader_.counters[0], plan_.candidates);
        } else {
            few_tests || reader_.tests.empty() ? stream() : BlockTurns(reader_).run(sifted);
        }
        step.rows_checked += reader_.rows_read;
    }

  private:
    static constexpr size_t kWorthImplications = 12;  // Blocks.
    static constexpr size_t kTileBlocks = 32;
    // The processor's own fetching stops at each page.
    static constexpr size_t kWordsAhead = 12 * kLineWords;
    using Test = BlockReader::Test;

    BlockPlan plan_;
    BlockSieve sieve_;
    BlockReader reader_;

    // Is the answer the number of rows that one counter passes, on lines that outlast the query?
    bool is_one_count() const {
        return reader_.tests.empty() && reader_.counters.size == 1 && !reader_.counters[0].is_union() &&
               !reader_.has_temporaries() && plan_.exact && reader_.hits->takes_counts();
    }

    // For the copy in input order, where every block is read alike.
    void stream() {
        const bool many = reader_.counters.empty() && 64 * plan_.matches > reader_.table->rows;
        u64* const bitmap =
            plan_.exact && (many || reader_.hits->wants_bitmap()) ? reader_.hits->take_bitmap() : nullptr;
        if (bitmap) return stream_into(bitmap);
        for (size_t at = 0; at < plan_.candidates.size(); ++at) {
            for (u64 blocks = plan_.candidates[at]; blocks; blocks &= blocks - 1) {
                const size_t block = 64 * at + lowest_one(blocks);
                reader_.hand_over(block, matches_in(block));
                if (reader_.hits->full()) return;
            }
        }
    }

    __attribute__((flatten)) void stream_into(u64* bitmap) {
        const u64* const candidates = plan_.candidates.data();
        size_t count = 0;
        for (size_t block = 0, blocks = reader_.table->blocks(); block < blocks; ++block) {
            const Line rows = test_bit(candidates, block) ? matches_in(block) : Line::fill(0);
            prefetch(bitmap + block * kLineWords + kWordsAhead);
            rows.store(bitmap + block * kLineWords);
            count += rows.count();
        }
        reader_.hits->add_count(count);
    }

    ORTHOSET_INLINE Line matches_in(size_t block) {
        const size_t offset = block * kLineWords;
        Line rows = reader_.rows_of(block);
        if (!reader_.hits->admitted.everyone() && !rows.any()) return rows;
        for (const Test& test : reader_.tests) {
            prefetch(test.column + offset + kWordsAhead);
            rows = rows & test.passing(offset);
        }
        for (const Counter& counter : reader_.counters) {
            rows =
                counter.is_union()
                    ? rows & counter.any_at(
                                 offset, [=](const u64* bitmap) { prefetch(bitmap + offset + kWordsAhead); })
                    : count_in_tiles(counter, block, rows);
        }
        return rows;
    }

    // Memory is fastest read in runs. So the blocks of one tile fetch the next tile, column after column.
    __attribute__((noinline)) static Line count_in_tiles(const Counter& counter, size_t block, Line rows) {
        const size_t columns = lines_to_settle(counter.bitmaps.size(), counter.high),
                     turn = block % kTileBlocks;
        const size_t tile = (block - turn + kTileBlocks) * kLineWords, first = turn * columns;
        size_t column = first / kTileBlocks, left = kTileBlocks - first % kTileBlocks;
        const u64* line = counter.bitmaps[column] + tile + first % kTileBlocks * kLineWords;
        const auto fetch_ahead = [&](const u64*) {
            prefetch_far(line);
            line += kLineWords;
            if (__builtin_expect(--left > 0, true)) return;
            column = std::min(column + 1, columns - 1);
            line = counter.bitmaps[column] + tile;
            left = kTileBlocks;
        };
        return counter.filter(block * kLineWords, rows, fetch_ahead);
    }

    // For a few tests on a sorted copy. Every block takes them all, so that no loop's length is in doubt; one
    // that it need not take reads a line that passes.
    void read_in_step() {
        alignas(64) const Line uniform[] = {Line::fill(0), Line::fill(~u64{0})};
        const auto blocks = plan_.list_candidates();
        const Span<const Test> tests = reader_.tests;
        const void* lines[kInFlight][kFewTests];
        for (size_t i = 0; i < blocks.size + kInFlight && !reader_.hits->full(); ++i) {
            const void** const own = lines[i % kInFlight];
            if (i >= kInFlight) {
                const size_t block = blocks[i - kInFlight];
                Line rows = reader_.rows_of(block);
                for (size_t t = 0; t < tests.size; ++t)
                    rows = rows & (Line::load(own[t]) ^ Line::fill(tests[t].flip));
                reader_.hand_over(block, rows);
            }
            if (i >= blocks.size) continue;
            const size_t block = blocks[i], offset = block * reader_.copy->block_stride;
            for (size_t t = 0; t < tests.size; ++t) {
                const void* const choices[] = {&uniform[tests[t].flip == 0], tests[t].column + offset};
                prefetch(own[t] = choices[test_bit(tests[t].some_fail, block)]);
            }
        }
    }
};

}  // namespace orthoset::ORTHOSET_ISA
