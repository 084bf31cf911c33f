// Takes one event, or a run of a batch's events, along the rule route.
#pragma once

#include "hits.hpp"
#include "rule_route.hpp"

namespace orthoset::ORTHOSET_ISA {

class RuleSearch {
  public:
    void run_one(const Table& table, const Query& query, Hits& hits, Step& step) {
        OneEvent sink{table, hits, hits.is_limited()};
        step.route = table.ranks.empty() ? "rows" : "screen";
        step.rows_checked = one_.run(table, hits.admitted, *query.rulebook, query.event, 1, sink);
    }

    // For the events from that of `query` on, which is number `first`. Declines if they match too many rules
    // to hold before the batch has counted them.
    bool run_many(const std::vector<Table>& tables, const Query& query, size_t first, Span<i64> counts,
                  size_t limit, Answers* answers) {
        std::fill(counts.begin(), counts.end(), 0);
        matches_.clear();
        Run sink{counts.data, answers ? &matches_ : nullptr, limit};
        for (const Table& table : tables) {
            admitted_.start(table, query);
            sink.base = static_cast<u32>(table.base);
            many_.run(table, admitted_, *query.rulebook, query.event, counts.size, sink);
        }
        const bool complete = matches_.size() <= kMostHeld;
        if (answers && complete) sort_by_event(first, counts, *answers);
        if (matches_.capacity() > kMostKept) matches_ = std::vector<Match>();
        for (i64& count : counts) count = std::min<size_t>(count, limit);
        return complete;
    }

  private:
    static constexpr size_t kMostHeld = 1 << 23, kMostKept = 1 << 21;

    struct Match {
        u32 event, position;
    };

    struct OneEvent {
        const Table& table;
        Hits& hits;
        bool limited;

        bool full(u32) const { return hits.full(); }
        bool wants_one() const { return hits.wants_only_one(); }
        bool takes_blocks() const { return !limited && !table.ranks.empty(); }
        void accept(u32, u32 row) { hits.accept(row); }
        size_t accept_block(u32, size_t block, const Line& rows) {
            hits.add_block(table.copies[0], block, rows, true);
            return rows.count();
        }
    };

    struct Run {
        i64* counts;
        std::vector<Match>* matches;  // Null to count only.
        size_t limit;
        bool overflows = false;
        u32 base = 0;

        bool full(u32 event) const { return static_cast<size_t>(counts[event]) >= limit || overflows; }
        bool wants_one() const { return limit == 1; }
        bool takes_blocks() const { return !matches && limit > 1; }
        void accept(u32 event, u32 row) {
            ++counts[event];
            if (!matches) return;
            matches->push_back({event, base + row});
            overflows = matches->size() > kMostHeld;
        }
        size_t accept_block(u32 event, size_t, const Line& rows) {
            const size_t count = rows.count();
            counts[event] += count;
            return count;
        }
    };

    RuleRoute<OneEvent> one_;
    RuleRoute<Run> many_;
    Admitted admitted_;
    std::vector<Match> matches_;
    std::vector<u32*> ends_;

    // Each event's matches are in order already.
    void sort_by_event(size_t first, Span<i64> counts, Answers& answers) {
        u32* next = answers.allocate<u32>(matches_.size());
        ends_.resize(counts.size);
        for (size_t event = 0; event < counts.size; ++event) {
            const auto count = static_cast<size_t>(counts[event]);
            if (count) answers.pieces.push_back({first + event, 0, 0, count, {next, count}});
            ends_[event] = std::exchange(next, next + count);
        }
        u32** const ends = ends_.data();
        for (const auto [event, position] : matches_) *ends[event]++ = position;
    }
};

}  // namespace orthoset::ORTHOSET_ISA
