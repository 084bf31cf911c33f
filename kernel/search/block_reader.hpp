// A plan's tests and sums, bound to the lines of its copy. Each way to go through the blocks reads with it.
#pragma once

#include "block_plan.hpp"

namespace orthoset::ORTHOSET_ISA {

constexpr size_t kInFlight = 8;  // Blocks whose lines are on their way from memory.

class BlockReader {
  public:
    static constexpr size_t kTestsAtOnce = 24;

    struct Test {
        const u64* column;
        u64 flip;              // Turns the rows that pass into ones.
        const u64* some_fail;  // The blocks where the test is needed.

        Line passing(size_t offset) const { return Line::load(column + offset) ^ Line::fill(flip); }
    };

    const Table* table = nullptr;
    const BlockPlan* plan = nullptr;
    const Copy* copy = nullptr;
    Hits* hits = nullptr;
    Span<Test> tests;  // Those bound so far.
    Span<Counter> counters;
    size_t rows_read = 0;

    void bind(const Table& searched, const BlockPlan& planned, Hits& found) {
        table = &searched;
        plan = &planned;
        copy = &table->copies[plan->copy];
        hits = &found;
        if (const size_t most = plan->tests.size + plan->sums.size; test_pool_.size() < most)
            test_pool_.resize(most);
        tests = {test_pool_.data(), 0};
        unbound_ = plan->tests;
        rows_read = 0;
        bind_sums();
        bind_more_tests();
    }

    // Most blocks are empty after a few tests, so the later ones wait until they are needed.
    bool bind_more_tests() {
        const auto more = unbound_.slice(0, std::min(unbound_.size, kTestsAtOnce));
        const Copy& from = *copy;
        const u64* const candidates = plan->candidates.data();
        Test* next = tests.end();
        for (const auto test : more) {
            // The candidates stand in for a summary that marks every block, since they are in the cache.
            const u32 failing = test.summary ^ 1;
            *next++ = {from.column(test.rank()), u64{test.value()} - 1,
                       from.prunes(failing) ? from.summary(failing) : candidates};
        }
        unbound_ = unbound_.slice(more.size, unbound_.size);
        tests.size += more.size;
        return !more.empty();
    }

    size_t tests_from(size_t next) const { return tests.size - next + unbound_.size; }
    bool has_temporaries() const { return !rare_bitmaps_.empty(); }

    Line rows_of(size_t block) {
        const size_t count = table->rows_in(block);
        if (hits->admitted.everyone() || !copy->order.empty()) {
            rows_read += count;
            return first_bits(count);
        }
        const Line rows = hits->admitted.of_block(block);
        rows_read += rows.any() ? count : 0;
        return rows;
    }

    // For rows that have passed all tests and counters.
    void hand_over(size_t block, const Line& rows) const {
        if (rows.any()) hits->add_block(*copy, block, rows, plan->exact);
    }

  private:
    std::vector<Test> test_pool_;
    Span<const BlockPlan::Test> unbound_;
    std::vector<Counter> pool_;
    std::vector<u64> rare_bitmaps_;

    // A sum's rare columns become a few temporary ones: the rows that hold at least one, at least two...
    void bind_sums() {
        const size_t words = table->words();
        size_t temporaries = 0;
        for (const auto& sum : plan->sums) temporaries += sum.rare_cap();
        rare_bitmaps_.assign(temporaries * words, 0);
        u64* levels = rare_bitmaps_.data();

        if (pool_.size() < plan->sums.size) pool_.resize(plan->sums.size);
        counters = {pool_.data(), 0};
        for (const auto& sum : plan->sums) {
            const size_t cap = sum.rare_cap();
            for (u32 rank : sum.rare) {
                for (u32 row : table->rows_holding(rank)) {
                    size_t level = 0;
                    while (level + 1 < cap && test_bit(levels + level * words, row)) ++level;
                    set_bit(levels + level * words, row);
                }
            }
            if (sum.high == 0) {
                tests[tests.size++] = {levels, ~u64{0}, plan->candidates.data()};
            } else {
                Counter& counter = pool_[counters.size++];
                counter.low = sum.low;
                counter.high = sum.high;
                counter.bitmaps.clear();
                for (u32 rank : sum.common) counter.bitmaps.push_back(copy->column(rank));
                for (size_t level = 0; level < cap; ++level)
                    counter.bitmaps.push_back(levels + level * words);
            }
            levels += cap * words;
        }
    }
};

}  // namespace orthoset::ORTHOSET_ISA
