// Takes queries, alone or several at a time, through all the segments of an index.
#pragma once

#include "bitmaps.hpp"
#include "expand.hpp"
#include "item_counts.hpp"
#include "posting_batch.hpp"
#include "router.hpp"
#include "slice_route.hpp"

namespace orthoset::ORTHOSET_ISA {

class SearchWorker final : public Worker {
  public:
    size_t search(const std::vector<Table>& tables, const std::vector<Clause>& clauses, size_t query,
                  size_t limit, Answers* answers, std::vector<Step>* steps) override {
        if (!router_.query.load(clauses, query, widest(tables))) return 0;
        return search_tables(span_of(tables), query, 0, {limit, answers}, steps);
    }

    void search_run(const std::vector<Table>& tables, const std::vector<Clause>& clauses, size_t first,
                    Span<i64> counts, size_t limit, Answers* answers) override {
        const u32 begun = posting_batch_.run(tables[0], clauses, first, counts, limit, answers);
        const size_t width = widest(tables);
        const Goal goal{limit, answers, nullptr, nullptr,
                        limit >= positions_in(tables) ? &tiled_counts_ : nullptr};
        for (size_t i = 0; i < counts.size; ++i) {
            const size_t done = begun >> i & 1;
            if (!done) counts[i] = 0;
            if (done == tables.size() || !router_.query.load(clauses, first + i, width)) continue;
            tiled_counts_.aim_at(counts[i]);
            counts[i] = search_tables(span_of(tables).slice(done, tables.size()), first + i, counts[i], goal);
        }
        tiled_counts_.finish();
    }

    bool search_slice(const std::vector<Table>& tables, const Clause& clause, size_t first, Span<i64> counts,
                      size_t limit, Answers* answers) override {
        return slices_.run(tables, clause, first, counts, limit, answers);
    }

    bool search_rules(const std::vector<Table>& tables, const std::vector<Clause>& clauses, size_t first,
                      Span<i64> counts, size_t limit, Answers* answers) override {
        return router_.query.load(clauses, first, widest(tables)) &&
               router_.rules.run_many(tables, router_.query, first, counts, limit, answers);
    }

    size_t select(const std::vector<Table>& tables, const std::vector<Clause>& clauses,
                  Span<u64> bitmap) override {
        const bool possible = router_.query.load(clauses, 0, widest(tables));
        size_t found = 0;
        std::fill(bitmap.begin() + (possible ? tables[0].words() : 0), bitmap.end(), 0);
        for (size_t i = 0; i < tables.size() && possible; ++i) {
            const Table& table = tables[i];
            if (!table.rows) continue;
            if (i) marks_.resize(table.words());
            router_.search(table, {kNoLimit, nullptr, i ? marks_.data() : bitmap.data});
            found += router_.hits.finish_marks();
            if (i) mark_from(table.base, span_of(marks_), bitmap);
        }
        return found;
    }

    bool rank(const std::vector<Table>& tables, const std::vector<Clause>& clauses, size_t first,
              Span<Best> bests, size_t most) override {
        size_t found = 0;
        for (size_t i = 0; i < bests.size && found <= most; ++i) {
            if (!router_.query.load(clauses, first + i, widest(tables))) continue;
            for (const Table& table : tables) router_.search(table, {kNoLimit, nullptr, nullptr, &bests[i]});
            found += bests[i].rows.size();
        }
        return found <= most;
    }

    void count_items(const std::vector<Table>& tables, const std::vector<Clause>& clauses,
                     i64* counts) override {
        if (!router_.query.load(clauses, 0, widest(tables))) return;
        for (const Table& table : tables) {
            router_.hits.admitted.start(table, router_.query);
            count_items_in(table, router_.hits.admitted, counts);
        }
    }

    size_t combine(Operator how, const u64* first, const u64* second, Span<u64> result) const override {
        return combine_bitmaps(how, first, second, result);
    }

    void expand(const Piece& piece, i64* positions) override { expander_.run(piece, positions); }

  private:
    Router router_;
    PostingBatch posting_batch_;
    TiledCounts tiled_counts_;
    SliceRoute slices_;
    Expander expander_;
    std::vector<u64> marks_;

    // For the query that is loaded, of which earlier segments had `found` matches.
    size_t search_tables(Span<const Table> tables, size_t query, size_t found, const Goal& goal,
                         std::vector<Step>* steps = nullptr) {
        for (const Table& table : tables) {
            if (found == goal.limit) break;
            router_.search(table, {goal.limit - found, goal.answers, nullptr, nullptr, goal.later});
            Step& step = router_.step;
            step.matches = router_.hits.count();
            if (goal.answers && step.matches) {
                Piece& piece =
                    goal.answers->pieces.emplace_back(Piece{query, found, table.base, step.matches, {}});
                router_.hits.finish(piece);
                step.matches = piece.count;
            }
            if (steps) steps->push_back(step);
            found += step.matches;
        }
        return found;
    }
};

std::unique_ptr<Worker> make_worker() { return std::unique_ptr<Worker>(new SearchWorker); }

}  // namespace orthoset::ORTHOSET_ISA
