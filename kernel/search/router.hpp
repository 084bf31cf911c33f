// Sends one query through one segment, by the route that is estimated to be cheapest.
#pragma once

#include "block_route.hpp"
#include "posting_route.hpp"
#include "rule_search.hpp"
#include "scorer.hpp"
#include "shelf_route.hpp"

namespace orthoset::ORTHOSET_ISA {

constexpr size_t kNoLimit = ~size_t{0};

// What becomes of a segment's matches. With no answers, marks or best, they are counted.
struct Goal {
    size_t limit;
    Answers* answers = nullptr;
    u64* marks = nullptr;
    Best* best = nullptr;
    TiledCounts* later = nullptr;  // Where a count with no limit may be left.
};

class Router {
  public:
    Query query;  // Whoever starts a search loads this first.
    Hits hits;
    RuleSearch rules;
    Step step;

    // Scores come last. The other conditions first narrow down the rows that are admitted.
    void search(const Table& table, const Goal& goal) {
        step = {};
        hits.admitted.start(table, query);
        if (table.has_rare_columns() && !table.has_rows()) admit_subsets(table);
        const size_t scorings = table.rows ? query.scorings.size : 0;
        if (scorings && !(query.tallies.empty() && query.box.empty())) {
            narrow(table, [&] { match(table, nullptr); });
        }
        for (size_t i = 0; i + 1 < scorings; ++i) {
            narrow(table, [&] { score(table, query.scorings[i], nullptr); });
        }
        hits.start(table, query, goal.limit, goal.answers, goal.marks);
        scorings ? score(table, query.scorings[scorings - 1], goal.best) : match(table, goal.later);
    }

  private:
    BlockRoute blocks_;
    PostingRoute postings_;
    ShelfRoute shelves_;
    Scorer scorer_;
    Scoring surplus_;
    std::vector<u64> narrowed_;

    template <class Search>
    void narrow(const Table& table, Search&& search) {
        narrowed_.resize(table.words());
        hits.start(table, query, kNoLimit, nullptr, narrowed_.data());
        search();
        hits.admitted.narrow_to(narrowed_.data(), hits.finish_marks());
    }

    void match(const Table& table, TiledCounts* later) {
        take_cheapest_route(table, later);
        hits.settle();
    }

    void take_cheapest_route(const Table& table, TiledCounts* later) {
        if (query.rulebook) return rules.run_one(table, query, hits, step);
        if (table.ranks.empty()) return scan(table);
        for (Tally& tally : query.tallies) {
            if (rank_columns(table, tally) < tally.low) return;
        }
        if (count_one_column(table)) return;

        const double by_postings = postings_.plan(table, query), by_shelves = shelves_.plan(table, query);
        const double by_rows = table.blocks() + (hits.admitted.at_most() + 1) * cost_of_row(table);
        const double by_others = std::min({by_postings, by_shelves, by_rows});
        // Blocks cannot settle a subset query alone if it leaves out many rare columns.
        const bool shelves_alone =
            by_shelves < kNever && query.tallies.size == 1 && needs_rows(table, query.tallies[0]);
        const bool worth_planning =
            !shelves_alone && by_others > cost::kPlan + cost::kPlanByColumn * table.common();
        const double by_blocks = worth_planning ? blocks_.plan(table, query, hits, by_others) : kNever;
        const double least = std::min(by_blocks, by_others);
        if (least > cost::kWorthAGuess && guess_any(table)) return;
        if (least == by_postings) {
            postings_.run(table, query, hits, step);
        } else if (least == by_shelves) {
            shelves_.run(table, query, hits, step);
        } else if (least == by_rows) {
            scan(table);
        } else {
            blocks_.run(table, hits, step, later);
        }
        step.cost = least;
    }

    void score(const Table& table, Scoring& scoring, Best* best) {
        scorer_.run({table, scoring, hits.admitted, &hits, best}, step);
    }

    static bool needs_rows(const Table& table, const Tally& tally) {
        return tally.kind == Tally::Kind::outside && table.has_rare_columns() &&
               !Complement::is_short(table, tally);
    }

    // With no rows to check, a row's ones outside a set are its size less those inside, which is a score.
    void admit_subsets(const Table& table) {
        for (Tally& tally : query.tallies) {
            if (rank_columns(table, tally); !needs_rows(table, tally)) continue;
            surplus_.measure = {Metric::surplus, 0, 0, -1.0 * tally.high};
            surplus_.tally.columns = tally.columns;
            surplus_.tally.width = tally.width;
            narrow(table, [&] { score(table, surplus_, nullptr); });
        }
    }

    // Where matches abound, one of the first rows settles `exists` sooner than a route could get going.
    bool guess_any(const Table& table) {
        if (!hits.wants_only_one() || !table.has_rows()) return false;
        for (u32 row = 0; row < std::min<size_t>(8, table.rows) && !hits.full(); ++row) hits.add(row, false);
        return hits.full();
    }

    // True if the count was asked of one column, and so is known already.
    bool count_one_column(const Table& table) {
        if (!hits.takes_counts() || query.tallies.size != 1) return false;
        const Tally& tally = query.tallies[0];
        if (tally.kind == Tally::Kind::outside || tally.ranks.size() != 1) return false;
        const size_t ones = table.count_of(tally.ranks[0]);
        hits.add_count((tally.high > 0 ? ones : 0) + (tally.low == 0 ? table.rows - ones : 0));
        return true;
    }

    void scan(const Table& table) {
        const size_t checked = hits.admitted.for_each([&](u32 row) {
            if (meets_tallies(table, query, row)) hits.add(row, true);
            return !hits.full();
        });
        step = {"rows", 0, checked, 0, cost::kRowInTurn * checked};
    }
};

}  // namespace orthoset::ORTHOSET_ISA
