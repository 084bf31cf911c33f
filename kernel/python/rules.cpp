// Gives rules their columns, and the values of events their places.
#include <array>
#include <bitset>

#include "rulebooks.hpp"

namespace orthoset {
namespace {

constexpr size_t kMostBuckets = 512;
using Buckets = std::bitset<kMostBuckets>;

// Empty unless `first` is below `end`.
Buckets buckets_in(size_t first, size_t end) {
    return first < end ? ~Buckets() >> (kMostBuckets - (end - first)) << first : Buckets();
}

// The buckets in which a test may pass, and those in which it is sure to.
struct Verdict {
    Buckets may, must;
};

Verdict judge(const Rulebook& book, const Node& node, u32 slot) {
    const Lane& lane = book.lanes[slot];
    if (node.kind() == Node::between) {
        if (node.slot() != slot) return {buckets_in(0, lane.columns), {}};
        const u32 first = book.first_place(node), last = book.last_place(node);
        if (first > last) return {};
        const u16* const bucket = &book.buckets[lane.start];
        const bool cuts_first = first > 0 && bucket[first - 1] == bucket[first];
        const bool cuts_last = bucket[last + 1] == bucket[last];
        return {buckets_in(bucket[first], bucket[last] + 1),
                buckets_in(bucket[first] + cuts_first, bucket[last] + 1 - cuts_last)};
    }
    const bool all = node.kind() == Node::all;
    const Buckets start = buckets_in(0, all ? lane.columns : 0);
    Verdict verdict{start, start};
    for (const Node* child = &node + 1; child != node.next(); child = child->next()) {
        const auto [may, must] = judge(book, *child, slot);
        verdict = all ? Verdict{verdict.may & may, verdict.must & must}
                      : Verdict{verdict.may | may, verdict.must | must};
    }
    if (node.kind() != Node::negation) return verdict;
    const Buckets present = buckets_in(1, lane.columns);
    return {present & ~verdict.must, present & ~verdict.may};
}

// Clears the columns in which the test must fail, and sets its doubts.
void screen_test(const Rulebook& book, const Node& test, u8* row) {
    const auto set = [row](u32 column) { row[column / 8] |= 1 << column % 8; };
    const Lane& lane = book.lanes[test.slot()];
    if (!lane.columns) return set(kUnscreenedColumn);
    const Verdict verdict = judge(book, test, test.slot());
    u8 may[sizeof(Buckets)], must[sizeof(Buckets)];
    std::memcpy(may, &verdict.may, sizeof may);
    std::memcpy(must, &verdict.must, sizeof must);
    for (u32 i = 0; i < ceil_div(lane.columns, 8); ++i) {
        row[lane.first_column / 8 + i] &= may[i];
        if (may[i] != must[i]) set(lane.doubt_column(8 * i));
    }
}

void screen_rules(nb::handle program, nb::handle rule_nodes, nb::handle rule_starts, nb::handle rule_bits) {
    Loans loans;
    const Rulebook book = view_rulebook(program, loans);
    const auto nodes = read_triples<Node>(rule_nodes, loans);
    const auto starts = loans.read<i64>(rule_starts);
    const auto bits = loans.write<u8>(rule_bits);
    if (starts.empty()) return;
    const size_t bytes = bits.size / starts.size;
    require(bytes > 0, "a row for each rule");
    for (const Lane& lane : book.lanes) {
        require(lane.columns <= kMostBuckets &&
                    (!lane.columns || lane.doubt_column(lane.columns - 1) < 8 * bytes),
                "lanes that fit");
    }
    const WithoutGil released;
    for (size_t i = 0; i < starts.size; ++i) {
        const Node& rule = nodes[starts[i]];
        u8* const row = &bits[i * bytes];
        for (const Node* test = &rule + 1; test != rule.next(); test = test->next()) {
            screen_test(book, *test, row);
        }
    }
}

// Several searches go in step, with no branch to mispredict: five times as fast as NumPy's on unsorted keys.
template <size_t kKeys>
void search_together(Span<const i64> thresholds, const i64* keys, u32 first, u32* places) {
    std::array<size_t, kKeys> below{};
    for (size_t left = thresholds.size; left > 1; left -= left / 2) {
        const size_t half = left / 2;
#pragma GCC unroll 8
        for (size_t i = 0; i < kKeys; ++i) {
            const size_t middle = below[i] + half;
            below[i] = thresholds[middle] <= keys[i] ? middle : below[i];
        }
    }
    for (size_t i = 0; i < kKeys; ++i) {
        places[i] = first + below[i] + (!thresholds.empty() && thresholds[below[i]] <= keys[i]);
    }
}

void place_keys(nb::handle sorted, nb::handle wanted, u32 first, nb::handle result) {
    constexpr size_t kTogether = 8;
    Loans loans;
    const auto thresholds = loans.read<i64>(sorted), keys = loans.read<i64>(wanted);
    const auto places = loans.write<u32>(result);
    require(places.size == keys.size, "a place for each key");
    const WithoutGil released;
    size_t at = 0;
    for (; at + kTogether <= keys.size; at += kTogether) {
        search_together<kTogether>(thresholds, &keys[at], first, &places[at]);
    }
    for (; at < keys.size; ++at) search_together<1>(thresholds, &keys[at], first, &places[at]);
}

}  // namespace

void bind_rules(nb::module_& module) {
    module.def("screen_rules", screen_rules);
    module.def("place_keys", place_keys);
}

}  // namespace orthoset
