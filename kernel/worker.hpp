// What the search, compiled once per instruction set, offers to the bindings.
#pragma once

#include <memory>
#include <vector>

#include "answers.hpp"
#include "best.hpp"
#include "clause.hpp"
#include "costs.hpp"
#include "table.hpp"

namespace orthoset {

using cost::kNever;

constexpr size_t kSliceQueries = 2 * kBlockRows, kLongestRun = 32;

// What a query did in one segment.
struct Step {
    const char* route = "counts";
    size_t copy = 0, rows_checked = 0, matches = 0;
    double cost = 0;  // As estimated.
};

enum class Operator { both, either, just_one, first_only };

class Ranker {
  public:
    virtual ~Ranker() = default;

    // For each query from `first` on, offers its `Best` the rows that meet all clauses, scored by the last.
    // Gives up, and returns false, once they hold more than `most` between them.
    virtual bool rank(const std::vector<Table>& tables, const std::vector<Clause>& clauses, size_t first,
                      Span<Best> bests, size_t most) = 0;
};

// Holds one thread's scratch space.
class Worker : public Ranker {
  public:
    // The number of rows that match, up to `limit`. Records the rows and the steps where given a place to.
    virtual size_t search(const std::vector<Table>& tables, const std::vector<Clause>& clauses, size_t query,
                          size_t limit, Answers* answers, std::vector<Step>* steps) = 0;

    // The same for up to kLongestRun queries from `first` on.
    virtual void search_run(const std::vector<Table>& tables, const std::vector<Clause>& clauses,
                            size_t first, Span<i64> counts, size_t limit, Answers* answers) = 0;

    // The same for up to kSliceQueries queries from `first` on, whose one clause allows no ones. May decline.
    virtual bool search_slice(const std::vector<Table>& tables, const Clause& clause, size_t first,
                              Span<i64> counts, size_t limit, Answers* answers) = 0;

    // The same for events, whose first clause is of rules and whose others serve them all. May decline.
    virtual bool search_rules(const std::vector<Table>& tables, const std::vector<Clause>& clauses,
                              size_t first, Span<i64> counts, size_t limit, Answers* answers) = 0;

    // Marks the positions that match in a bitmap of whole lines, and returns their number.
    virtual size_t select(const std::vector<Table>& tables, const std::vector<Clause>& clauses,
                          Span<u64> bitmap) = 0;

    // Adds to each column's count the rows that hold it, of those that a clause `within` admits, if there is
    // one.
    virtual void count_items(const std::vector<Table>& tables, const std::vector<Clause>& clauses,
                             i64* counts) = 0;

    // Returns the number of ones that it writes.
    virtual size_t combine(Operator how, const u64* first, const u64* second, Span<u64> result) const = 0;

    // Writes the `piece.count` positions in ascending order, and touches nothing after them.
    virtual void expand(const Piece& piece, i64* positions) = 0;
};

// A tile ranker is the quicker, but takes no other condition on columns.
namespace portable {
std::unique_ptr<Worker> make_worker();
std::unique_ptr<Ranker> make_tile_ranker();
}  // namespace portable
#ifdef __x86_64__
namespace avx2 {
std::unique_ptr<Worker> make_worker();
std::unique_ptr<Ranker> make_tile_ranker();
}  // namespace avx2
namespace avx512 {
std::unique_ptr<Ranker> make_tile_ranker();
}
#endif

}  // namespace orthoset
