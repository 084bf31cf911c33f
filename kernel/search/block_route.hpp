// Reads the candidate blocks of one copy, a column's cache line at a time.
#pragma once

#include "block_sieve.hpp"
#include "hits.hpp"

namespace orthoset::ORTHOSET_ISA {

class BlockRoute {
  public:
    double plan(const Table& table, const Query& query, const Hits& hits, double to_beat) {
        return plan_.make(table, query, hits, to_beat);
    }

    void run(const Table& table, Hits& hits, Step& step) {
        table_ = &table;
        copy_ = &table.copies[plan_.copy];
        hits_ = &hits;
        rows_read_ = 0;
        sifted_ = !hits.is_limited() && hits.admitted.at_most() > table.blocks() &&
                  sieve_.run(table, plan_, rows_read_);
        step = {"blocks", plan_.copy, rows_read_};
        if (!plan_.candidate_count) return;
        if (test_pool_.size() < plan_.tests.size + plan_.sums.size)
            test_pool_.resize(plan_.tests.size + plan_.sums.size);
        tests_ = {test_pool_.data(), 0};
        tests_bound_ = 0;
        bind_sums();
        bind_more_tests();
        if (copy_->order.empty() && (counters_.empty() ? tests_.size <= kFewTests : tests_.empty())) {
            stream();
        } else if (counters_.empty() && tests_.size <= kFewTests && !copy_->order.empty()) {
            read_in_step();
        } else {
            interleave();
        }
        step.rows_checked = rows_read_;
    }

  private:
    static constexpr size_t kLongestStride = 16, kInFlight = 8, kTileBlocks = 64, kTestsAtOnce = 24,
                            kTestsInStep = 4;
    static constexpr size_t kWordsAhead =
        12 * kLineWords;  // The processor's own fetching stops at each page.

    struct Test {
        const u64* column;
        u64 flip;              // Turns the rows that pass into ones.
        const u64* some_fail;  // The blocks where the test is needed.
    };

    // A block that is being read.
    struct Visit {
        Line rows;
        size_t block, next_test, lines_read, fetched;
        std::array<const Test*, kLongestStride + kTestsInStep>
            tests;  // The first `fetched` are on their way from memory.
    };

    BlockPlan plan_;
    BlockSieve sieve_;
    const Table* table_ = nullptr;
    const Copy* copy_ = nullptr;
    Hits* hits_ = nullptr;
    bool sifted_ = false;  // Then the blocks that are left are likely to pass many more tests.
    size_t rows_read_ = 0;
    std::vector<Test> test_pool_;
    Span<Test> tests_;
    size_t tests_bound_ = 0;  // Of the plan's.
    std::vector<Counter> pool_;
    Span<Counter> counters_;
    std::vector<u64> rare_bitmaps_;
    Numbers blocks_;

    // Most blocks are empty after a few tests, so the later ones wait until they are needed.
    bool bind_more_tests() {
        const auto more =
            plan_.tests.slice(tests_bound_, std::min(plan_.tests.size, tests_bound_ + kTestsAtOnce));
        const Copy& copy = *copy_;
        const auto* const halvings = table_->halvings.data();
        const u64* const candidates = plan_.candidates.data();
        const size_t number = plan_.copy;
        Test* next = tests_.end();
        for (const auto test : more) {
            // The candidates stand in for a summary that marks every block, since they are in the cache.
            const u32 failing = test.summary ^ 1;
            *next++ = {copy.column(test.rank()), u64{test.value()} - 1,
                       halvings[failing][number] ? copy.summary(failing) : candidates};
        }
        tests_bound_ += more.size;
        tests_.size += more.size;
        return !more.empty();
    }

    // A sum's rare columns become a few temporary ones: the rows that hold at least one, at least two...
    void bind_sums() {
        const size_t words = table_->words();
        size_t temporaries = 0;
        for (const auto& sum : plan_.sums) temporaries += sum.rare_cap();
        rare_bitmaps_.assign(temporaries * words, 0);
        u64* levels = rare_bitmaps_.data();

        if (pool_.size() < plan_.sums.size) pool_.resize(plan_.sums.size);
        counters_ = {pool_.data(), 0};
        for (const auto& sum : plan_.sums) {
            const size_t cap = sum.rare_cap();
            for (u32 rank : sum.rare) {
                for (u32 row : table_->rows_holding(rank)) {
                    size_t level = 0;
                    while (level + 1 < cap && test_bit(levels + level * words, row)) ++level;
                    set_bit(levels + level * words, row);
                }
            }
            if (sum.high == 0) {
                tests_[tests_.size++] = {levels, ~u64{0}, plan_.candidates.data()};
            } else {
                Counter& counter = pool_[counters_.size++];
                counter.low = sum.low;
                counter.high = sum.high;
                counter.bitmaps.clear();
                for (u32 rank : sum.common) counter.bitmaps.push_back(copy_->column(rank));
                for (size_t level = 0; level < cap; ++level)
                    counter.bitmaps.push_back(levels + level * words);
            }
            levels += cap * words;
        }
    }

    Line rows_of(size_t block) {
        const size_t count = table_->rows_in(block);
        if (hits_->admitted.everyone() || !copy_->order.empty()) {
            rows_read_ += count;
            return first_bits(count);
        }
        const Line rows = hits_->admitted.of_block(block);
        rows_read_ += rows.any() ? count : 0;
        return rows;
    }

    // For the copy in input order, where every block is read alike.
    void stream() {
        const bool many = counters_.empty() && 64 * plan_.matches > table_->rows;
        u64* const bitmap = plan_.exact && (many || hits_->wants_bitmap()) ? hits_->take_bitmap() : nullptr;
        if (bitmap) return stream_into(bitmap);
        for (size_t at = 0; at < plan_.candidates.size(); ++at) {
            for (u64 blocks = plan_.candidates[at]; blocks; blocks &= blocks - 1) {
                const size_t block = 64 * at + lowest_one(blocks);
                const Line rows = matches_in(block);
                if (rows.any()) hits_->add_block(*copy_, block, rows, plan_.exact);
                if (hits_->full()) return;
            }
        }
    }

    __attribute__((flatten)) void stream_into(u64* bitmap) {
        const u64* const candidates = plan_.candidates.data();
        size_t count = 0;
        for (size_t block = 0, blocks = table_->blocks(); block < blocks; ++block) {
            const Line rows = test_bit(candidates, block) ? matches_in(block) : Line::fill(0);
            prefetch(bitmap + block * kLineWords + kWordsAhead);
            rows.store(bitmap + block * kLineWords);
            count += rows.count();
        }
        hits_->add_count(count);
    }

    ORTHOSET_INLINE Line matches_in(size_t block) {
        const size_t offset = block * kLineWords;
        Line rows = rows_of(block);
        if (!hits_->admitted.everyone() && !rows.any()) return rows;
        for (const Test& test : tests_) {
            prefetch(test.column + offset + kWordsAhead);
            rows = rows & passing(test, offset);
        }
        for (const Counter& counter : counters_) {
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
        list_ones(span_of(plan_.candidates), blocks_);
        const auto blocks = span_of(blocks_);
        const Span<const Test> tests = tests_;
        const void* lines[kInFlight][kFewTests];
        for (size_t i = 0; i < blocks.size + kInFlight && !hits_->full(); ++i) {
            const void** const own = lines[i % kInFlight];
            if (i >= kInFlight) {
                const size_t block = blocks[i - kInFlight];
                Line rows = rows_of(block);
                for (size_t t = 0; t < tests.size; ++t)
                    rows = rows & (Line::load(own[t]) ^ Line::fill(tests[t].flip));
                if (rows.any()) hits_->add_block(*copy_, block, rows, plan_.exact);
            }
            if (i >= blocks.size) continue;
            const size_t block = blocks[i], offset = block * copy_->block_stride;
            for (size_t t = 0; t < tests.size; ++t) {
                const void* const choices[] = {&uniform[tests[t].flip == 0], tests[t].column + offset};
                prefetch(own[t] = choices[test_bit(tests[t].some_fail, block)]);
            }
        }
    }

    // Several blocks take turns, so that each finds its next lines in the cache.
    void interleave() {
        std::array<Visit, kInFlight> visits;
        for (Visit& visit : visits) visit.block = 0;
        std::array<Visit*, kInFlight> active;
        size_t at = 0, in_flight = 0;
        u64 blocks = plan_.candidates[0];
        const auto start_next = [&](Visit& visit) {
            do {
                while (!blocks) {
                    if (at + 1 == plan_.candidates.size()) return false;
                    blocks = plan_.candidates[++at];
                }
                visit.block = 64 * at + lowest_one(blocks);
                blocks &= blocks - 1;
                visit.rows = rows_of(visit.block);
            } while (!visit.rows.any());
            visit.next_test = visit.lines_read = visit.fetched = 0;
            if (!tests_.empty())
                fetch(visit, sifted_ ? kLongestStride : std::clamp<size_t>(plan_.stride, 4, kLongestStride));
            return true;
        };
        for (; in_flight < kInFlight && start_next(visits[in_flight]); ++in_flight) {
            active[in_flight] = &visits[in_flight];
        }
        while (in_flight) {
            size_t kept = 0;
            for (size_t i = 0; i < in_flight; ++i) {
                const bool goes_on = advance(*active[i], visits[(active[i] - visits.data() + 2) % kInFlight]);
                if (hits_->full()) return;
                if (goes_on || start_next(*active[i])) active[kept++] = active[i];
            }
            in_flight = kept;
        }
    }

    // Picks the block's next tests, about `wanted` of them, passing over those that all its rows are known to
    // pass.
    void fetch(Visit& visit, size_t wanted) {
        const size_t block = visit.block, offset = block * copy_->block_stride;
        const Test* test = tests_.data + visit.next_test;
        size_t fetched = 0;
        // Of many tests most are passed over, and then a few lines too many cost less than a branch on each.
        const bool in_steps = plan_.tests.size > kTestsAtOnce;
        const auto consider = [&] {
            visit.tests[fetched] = test;
            fetched += test_bit(test++->some_fail, block);
        };
        do {
            const Test* const end = tests_.end();
            while (in_steps && fetched < wanted && test + kTestsInStep <= end) {
                for (size_t i = 0; i < kTestsInStep; ++i) consider();
            }
            while (fetched < wanted && test != end) consider();
        } while (test == tests_.end() && bind_more_tests());
        for (size_t i = 0; i < fetched; ++i) prefetch(visit.tests[i]->column + offset);
        visit.next_test = test - tests_.data;
        visit.fetched = fetched;
    }

    // False once the block is done with.
    bool advance(Visit& visit, const Visit& upcoming) {
        const size_t offset = visit.block * copy_->block_stride;
        Line rows = visit.rows;
        for (size_t i = 0; i < visit.fetched; ++i) rows = rows & passing(*visit.tests[i], offset);
        if (!rows.any()) return false;
        visit.lines_read += visit.fetched;

        const size_t tests_left = tests_.size - visit.next_test + plan_.tests.size - tests_bound_;
        if (tests_left == 0) {
            // Tests stop most blocks short of the counters, so then there is no telling which is next.
            const size_t next = tests_.empty() ? upcoming.block * copy_->block_stride : offset;
            for (const Counter& counter : counters_) {
                rows = counter.filter(offset, rows, [=](const u64* bitmap) { prefetch_far(bitmap + next); });
            }
            if (rows.any()) hits_->add_block(*copy_, visit.block, rows, plan_.exact);
            return false;
        }
        // A few survivors of many tests are likely matches, and cheaper to confirm by row.
        const size_t lines_by_row = rows.count() * (1 + ceil_div(table_->row_bytes(), 64));
        if (!table_->packed.empty() && lines_by_row <= std::min(visit.lines_read, tests_left)) {
            hits_->add_block(*copy_, visit.block, rows, false);
            return false;
        }
        visit.rows = rows;
        fetch(visit, sifted_ ? kLongestStride : std::clamp<size_t>(visit.lines_read / 3, 3, kLongestStride));
        return true;
    }

    static Line passing(const Test& test, size_t offset) {
        return Line::load(test.column + offset) ^ Line::fill(test.flip);
    }
};

}  // namespace orthoset::ORTHOSET_ISA
