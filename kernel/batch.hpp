// Answers a batch on several threads: query by query, or a slice of queries at a time where that is cheaper.
#pragma once

#include <numeric>

#include "parallel.hpp"
#include "worker.hpp"

namespace orthoset {

struct TooManyMatches {};

struct Batch {
    // What one thread works with.
    struct Hand {
        Worker* worker;
        Answers* answers;  // Null to count only.
    };

    const std::vector<Table>& tables;
    const std::vector<Clause>& clauses;
    std::vector<Hand> hands;
    size_t limit, most;
    Span<i64> counts;  // One for each query.

    // Throws TooManyMatches as soon as there are more than `most`.
    template <class Poll>
    void run(Poll&& poll) const {
        std::atomic<size_t> total{0};
        const auto add_to_total = [&](Span<i64> own) {
            if (hands[0].answers && (total += std::accumulate(own.begin(), own.end(), size_t{0})) > most)
                throw TooManyMatches();
        };
        const bool of_rules = are_events();
        const size_t length = of_rules ? events_per_slice() : kSliceQueries;
        std::vector<u8> sliced(ceil_div(counts.size, length));
        const auto answer_slice = [&](size_t thread, size_t slice) {
            const size_t first = slice * length;
            const auto own = counts.slice(first, std::min(first + length, counts.size));
            const auto [worker, answers] = hands[thread];
            sliced[slice] = of_rules ? worker->search_rules(tables, clauses, first, own, limit, answers)
                                     : worker->search_slice(tables, clauses[0], first, own, limit, answers);
            if (sliced[slice]) add_to_total(own);
        };
        const auto answer_run = [&](size_t thread, size_t first, size_t end) {
            const auto [worker, answers] = hands[thread];
            for (size_t stop; first < end; first = stop) {
                stop = std::min(end, (first / length + 1) * length);
                if (sliced[first / length]) continue;
                const auto own = counts.slice(first, stop);
                worker->search_run(tables, clauses, first, own, limit, answers);
                add_to_total(own);
            }
        };
        if (of_rules || (can_slice() && slices_pay()))
            run_parallel(sliced.size(), hands.size(), Start::together, answer_slice, poll);
        if (std::count(sliced.begin(), sliced.end(), 0) == 0) return;
        share_runs(counts.size, queries_per_run(), hands.size(), Start::alone, answer_run, poll);
    }

  private:
    static constexpr size_t kFewestToSlice = 64, kWidestToSlice = 1 << 16, kProbes = 3;
    static constexpr size_t kItemsRead =
        24;  // About so many of a long row's items leave no query of a slice.

    bool are_events() const {
        const bool rest_serve_all =
            clauses.size() == 1 || (clauses.size() == 2 && clauses[1].scope == Scope::within);
        return rest_serve_all && clauses[0].scope == Scope::rules;
    }

    // Counts of ones share the lines that their run reads, and each takes about as long as the next.
    size_t queries_per_run() const {
        const bool share_lines = !hands[0].answers && clauses.size() == 1 && bounds_ones(clauses[0]) &&
                                 clauses[0].low != kNone && clauses[0].high > 0;
        return run_length(counts.size, hands.size(), kLongestRun, share_lines ? kRunsEach / 8 : kRunsEach);
    }

    static bool bounds_ones(const Clause& clause) {
        return clause.scope == Scope::inside || clause.scope == Scope::outside;
    }

    // Long slices share more lines. Short ones keep all threads busy, and Ctrl-C waits for the end of one.
    size_t events_per_slice() const {
        constexpr size_t kFewest = 64, kMost = 8192, kMostPairs = size_t{1} << 28;
        const size_t affordable = kMostPairs / (positions_in(tables) + 1);
        const size_t rounds =
            ceil_div(counts.size + 1, hands.size() * std::clamp(affordable, kFewest, kMost));
        return std::max(kFewest, ceil_div(counts.size, hands.size() * rounds));
    }

    bool can_slice() const {
        if (counts.size < kFewestToSlice || clauses.size() != 1 || widest(tables) > kWidestToSlice)
            return false;
        size_t rows = 0;
        for (const Table& table : tables) {
            if (!table.has_rows()) return false;
            rows += table.rows;
        }
        // Under a limit, the rows found must be the ones that a single query finds.
        const Clause& clause = clauses[0];
        return bounds_ones(clause) && clause.low == 0 && clause.high == 0 && limit > 0 &&
               (!hands[0].answers || limit >= rows);
    }

    // Weighs the cost of a slice against what a few of the queries cost alone.
    bool slices_pay() const {
        double slice = cost::kSliceByColumn * widest(tables), alone = 0, sliced = 0;
        for (const Table& table : tables) {
            slice += table.packed.empty()
                         ? cost::kSliceListedRow * table.rows +
                               cost::kSliceItem * std::min(table.items.size, kItemsRead * table.rows)
                         : std::max(cost::kSlicePackedRow * table.rows, cost::kSliceByte * table.packed.size);
        }
        for (size_t probe = 0; probe < kProbes && alone <= 10 * kProbes * sliced; ++probe) {
            std::vector<Step> steps;
            const size_t query = (2 * probe + 1) * counts.size / (2 * kProbes);
            const size_t matches = hands[0].worker->search(tables, clauses, query, limit, nullptr, &steps);
            for (const Step& step : steps) alone += matches < limit ? step.cost : 0;
            sliced += slice / std::min(counts.size, kSliceQueries) + cost::kSliceMatch * matches;
        }
        return sliced < alone;
    }
};

}  // namespace orthoset
