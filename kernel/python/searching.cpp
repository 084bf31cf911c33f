// The Searcher: single queries and batches over the segments of one index.
#include <optional>
#include <string_view>
#include <utility>

#include "clauses.hpp"
#include "pages.hpp"
#include "ranking.hpp"
#include "scratch.hpp"
#include "tables.hpp"

namespace orthoset {
namespace {

// One for each thread of a batch.
using Team = std::vector<Lease>;

class Searcher {
  public:
    Searcher(nb::tuple segments, nb::tuple removed) : segments_(segments) {
        require(segments.size() == removed.size() && segments.size(), "segments, and removals for each");
        for (size_t i = 0; i < segments.size(); ++i) {
            tables_.push_back(view_table(segments[i], removed[i], loans_));
            lacks_rows_ |= tables_.back().has_rare_columns() && !tables_.back().has_rows();
            lacks_repeats_ |= !tables_.back().shelves.pair_offsets.empty();
            tables_.back().base = std::exchange(rows_, rows_ + tables_.back().rows);
        }
    }

    size_t count(nb::list clauses, size_t limit) {
        return search_one(Lease(), clauses, limit, nullptr, nullptr);
    }

    nb::object find(nb::list clauses, size_t limit) {
        const Lease lease;
        const NewArray<i64> positions(search_one(lease, clauses, limit, &lease->answers, nullptr));
        map_ahead(positions.values);
        for (const Piece& piece : lease->answers.pieces)
            lease->worker->expand(piece, positions.values.data + piece.skip);
        return positions.array;
    }

    nb::tuple select(nb::list clauses) {
        const Lease lease;
        const NewArray<u64> bitmap(words_over(tables_));
        const size_t count = run_one(
            lease, clauses, [&] { return lease->worker->select(tables_, lease->clauses, bitmap.values); });
        return nb::make_tuple(bitmap.array, count);
    }

    nb::object count_items(nb::list clauses) {
        const Lease lease;
        const NewArray<i64> counts(widest(tables_));
        std::fill(counts.values.begin(), counts.values.end(), 0);
        run_one(lease, clauses,
                [&] { lease->worker->count_items(tables_, lease->clauses, counts.values.data); });
        return counts.array;
    }

    nb::list explain(nb::list clauses) {
        const Lease lease;
        std::vector<Step> steps;
        search_one(lease, clauses, rows_ + 1, &lease->answers, &steps);
        nb::list result;
        for (const Step& step : steps) {
            result.append(nb::make_tuple(step.route, step.copy, step.rows_checked, step.matches, step.cost));
        }
        return result;
    }

    nb::object count_many(nb::list clauses, size_t queries, size_t limit, size_t threads) {
        const NewArray<i64> counts(queries);
        search_many(Team(threads), clauses, limit, std::nullopt, counts.values);
        return counts.array;
    }

    nb::object find_many(nb::list clauses, size_t queries, size_t limit, size_t threads, size_t most,
                         nb::callable allocate) {
        const NewArray<i64> result(queries + 1);
        const auto offsets = result.values;
        try {
            const Team team(threads);
            search_many(team, clauses, limit, most, offsets.slice(1, queries + 1));
            offsets[0] = 0;
            for (size_t query = 0; query < queries; ++query) offsets[query + 1] += offsets[query];
            return nb::make_tuple(result.array, expand_all(team, offsets, allocate));
        } catch (const TooManyMatches&) {
            return nb::none();
        }
    }

    nb::object rank_many(nb::list sources, size_t queries, size_t k, size_t threads, size_t most,
                         bool best_first) {
        const Team team(threads);
        Loans loans;
        const auto& clauses = read_clauses(sources, queries, loans, team.at(0));
        require(!clauses.empty() && clauses.back().scope == Scope::similar, "a clause to rank by");
        Ranking ranking{tables_, clauses, {}, k, most, best_first, {}};
        for (const Lease& lease : team)
            ranking.hands.push_back({lease->worker.get(), lease->tile_ranker.get(), &lease->answers});
        ranking.rows.resize(queries);
        try {
            WithoutGil released;
            ranking.run([&] { released.raise_on_signal(); });
        } catch (const TooManyMatches&) {
            return nb::none();
        }
        return as_arrays(ranking.rows);
    }

  private:
    // Below this a query ends sooner than another thread could make use of the GIL.
    static constexpr size_t kRowsWorthTheGil = 4096;

    nb::tuple segments_;
    Loans loans_;
    std::vector<Table> tables_;
    size_t rows_ = 0;
    bool lacks_rows_ = false;  // Some segment has postings in place of rows.
    bool lacks_repeats_ = false;

    template <class Work>
    std::invoke_result_t<Work> run_one(const Lease& lease, nb::list sources, Work&& work) {
        Loans loans;
        read_clauses(sources, 1, loans, lease);
        std::optional<WithoutGil> released;
        if (rows_ >= kRowsWorthTheGil) released.emplace();
        return work();
    }

    size_t search_one(const Lease& lease, nb::list sources, size_t limit, Answers* answers,
                      std::vector<Step>* steps) {
        return run_one(lease, sources, [&] {
            return lease->worker->search(tables_, lease->clauses, 0, limit, answers, steps);
        });
    }

    // Keeps the matches, up to `most` of them, if that is given.
    void search_many(const Team& team, nb::list sources, size_t limit, std::optional<size_t> most,
                     Span<i64> counts) {
        Loans loans;
        const auto& clauses = read_clauses(sources, counts.size, loans, team.at(0));
        Batch batch{tables_, clauses, {}, limit, most.value_or(0), counts};
        for (const Lease& lease : team)
            batch.hands.push_back({lease->worker.get(), most ? &lease->answers : nullptr});
        WithoutGil released;
        batch.run([&] { released.raise_on_signal(); });
    }

    static nb::object expand_all(const Team& team, Span<i64> offsets, nb::callable allocate) {
        Loans loans;
        const nb::object result = call_python(allocate, nb::int_(offsets[offsets.size - 1]));
        const auto positions = loans.write<i64>(result);
        std::vector<const Piece*> pieces;
        for (const Lease& lease : team) {
            for (const Piece& piece : lease->answers.pieces) pieces.push_back(&piece);
        }
        const auto expand = [&](size_t thread, size_t i) {
            team[thread]->worker->expand(*pieces[i],
                                         positions.data + offsets[pieces[i]->query] + pieces[i]->skip);
        };
        {
            WithoutGil released;
            run_parallel(pieces.size(), team.size(), Start::alone, expand,
                         [&] { released.raise_on_signal(); });
        }
        return result;
    }

    static nb::tuple as_arrays(const std::vector<Span<const Scored>>& rows) {
        const NewArray<i64> offsets(rows.size() + 1);
        size_t total = offsets.values[0] = 0;
        for (size_t query = 0; query < rows.size(); ++query)
            offsets.values[query + 1] = total += rows[query].size;
        const NewArray<i64> positions(total);
        const NewArray<double> scores(total);
        size_t at = 0;
        for (const auto& own : rows) {
            for (const Scored& row : own) {
                positions.values[at] = static_cast<i64>(row.position);
                scores.values[at++] = std::abs(row.score);  // Distances were negated.
            }
        }
        return nb::make_tuple(offsets.array, positions.array, scores.array);
    }

    const std::vector<Clause>& read_clauses(nb::list sources, size_t queries, Loans& loans,
                                            const Lease& lease) {
        if (lacks_repeats_) fetch_repeats();
        lease->clauses.clear();
        for (nb::handle source : sources) {
            Clause& clause = lease->clauses.emplace_back();
            read_clause(source, queries, tables_, loans, clause);
            const bool by_sizes = clause.scope == Scope::outside && lacks_rows_;
            if (by_sizes || clause.scope == Scope::similar || clause.scope == Scope::size) fetch_sizes();
        }
        return lease->clauses;
    }

    // Segments work these two out when first asked. No search reads them before they are set.

    void fetch_repeats() {
        for (size_t i = 0; i < tables_.size(); ++i) {
            Shelves& shelves = tables_[i].shelves;
            if (shelves.pair_offsets.empty()) continue;
            const nb::object repeated = computed_attribute(segments_[i], "repeated_entries");
            if (shelves.repeated.empty())
                shelves.repeated = loans_.read<u8>(repeated);  // Or another thread did.
        }
        lacks_repeats_ = false;
    }

    void fetch_sizes() {
        for (size_t i = 0; i < tables_.size(); ++i) {
            Table& table = tables_[i];
            if (!table.sizes.band_starts.empty()) continue;
            const nb::object sizes = computed_attribute(segments_[i], "sizes");
            if (table.sizes.band_starts.empty())
                table.sizes = view_sizes(sizes, table, loans_);  // Or another thread did.
        }
    }
};

}  // namespace

void bind_searching(nb::module_& module) {
    nb::class_<Searcher>(module, "Searcher")
        .def(nb::init<nb::tuple, nb::tuple>())
        .def("count", &Searcher::count)
        .def("find", &Searcher::find)
        .def("select", &Searcher::select)
        .def("count_items", &Searcher::count_items)
        .def("explain", &Searcher::explain)
        .def("count_many", &Searcher::count_many)
        .def("find_many", &Searcher::find_many)
        .def("rank_many", &Searcher::rank_many);

    module.def("simd_levels", [] {
        nb::list names;
        for (const Level& level : kLevels) names.append(level.name);
        return names;
    });
    module.def("simd_level", [] { return chosen_level->name; });
    module.def("use_simd_level", [](const char* name) {
        const auto found = std::find_if(kLevels.begin(), kLevels.end(), [&](const Level& level) {
            return std::string_view(name) == level.name;
        });
        require(found != kLevels.end(), "an instruction set that this processor has");
        chosen_level = &*found;
    });
}

}  // namespace orthoset
