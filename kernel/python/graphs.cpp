// Compares one graph with many stored ones.
#include "arrays.hpp"
#include "parallel.hpp"
#include "subgraph.hpp"

namespace orthoset {
namespace {

void compare_graphs(nb::handle blobs, nb::handle row_array, nb::handle query_bytes, bool query_is_pattern,
                    size_t threads, nb::handle verdict_array) {
    constexpr size_t kLongestRun = 256;  // So that threads seldom meet at the counter.
    Loans loans;
    const auto offsets = loans.read<i64>(blobs.attr("offsets")), rows = loans.read<i64>(row_array);
    const auto data = loans.read<u8>(blobs.attr("data")), query = loans.read<u8>(query_bytes);
    const auto verdicts = loans.write<Verdict>(verdict_array);
    require(verdicts.size == rows.size && threads, "a verdict for each row, and a thread");

    Pattern wanted;
    Graph whole;
    const bool is_graph = query_is_pattern ? wanted.read(query) : whole.read(query);
    const auto judge = [&](i64 row) {
        const auto stored = data.slice(offsets[row], offsets[row + 1]);
        if (query_is_pattern) {
            Graph target;
            return target.read(stored) ? wanted.search(target) : Verdict::undecided;
        }
        Pattern pattern;
        return pattern.read(stored) ? pattern.search(whole) : Verdict::undecided;
    };
    const auto judge_run = [&](size_t, size_t first, size_t end) {
        for (size_t i = first; i < end; ++i) verdicts[i] = is_graph ? judge(rows[i]) : Verdict::undecided;
    };
    WithoutGil released;
    share_runs(rows.size, run_length(rows.size, threads, kLongestRun), threads, Start::alone, judge_run,
               [&] { released.raise_on_signal(); });
}

}  // namespace

void bind_graphs(nb::module_& module) { module.def("compare_graphs", compare_graphs); }

}  // namespace orthoset
