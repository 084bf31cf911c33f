// Rules as trees of tests, and the definition of an event that satisfies one.
//
// An event is a place on each slot's line of values. src/orthoset/_kinds/rules/nodes.py has the forms.
#pragma once

#include "basics.hpp"

namespace orthoset {

// A branch is followed by the nodes beneath it.
struct Node {
    enum Kind : u32 { between, all, any, one_of, negation };

    u32 head;
    u32 low, high;  // A leaf's two constants. A branch has the number of nodes beneath it in `low`.

    Kind kind() const { return static_cast<Kind>(head & 7); }
    u32 slot() const { return head >> 8; }
    const Node* next() const { return this + 1 + (kind() == between ? 0 : low); }
};

// The columns that screen one slot. A rule holds that of each bucket of places in which it may pass. After
// those come the doubts, one for every eight buckets: it holds these where it may also fail.
struct Lane {
    u32 start;  // In `buckets`.
    u32 first_column, columns;

    u32 doubt_column(u32 bucket) const { return first_column + 8 * ceil_div(columns, 8) + bucket / 8; }
};

constexpr u32 kMissing = 0;           // The place of a missing value, which has the first bucket to itself.
constexpr u32 kUnscreenedColumn = 0;  // Held by the rules that test a slot without columns.

// What the numbers in nodes stand for.
struct Rulebook {
    Span<const u32> places;  // Of each constant.
    Span<const Lane> lanes;  // One for each slot.
    Span<const u16> buckets;

    u32 first_place(const Node& leaf) const { return places[leaf.low] + (leaf.head >> 3 & 1); }
    u32 last_place(const Node& leaf) const { return places[leaf.high] - (leaf.head >> 4 & 1); }

    ORTHOSET_INLINE bool passes(const Node& node, const u32* event) const {
        if (node.kind() != Node::between) return passes_branch(node, event);
        const u32 place = event[node.slot()];
        return int{first_place(node) <= place} & int{place <= last_place(node)};  // With no branch.
    }

  private:
    bool passes_branch(const Node& node, const u32* event) const {
        const Node *child = &node + 1, *const end = child + node.low;
        switch (node.kind()) {
            case Node::all:
                while (child != end && passes(*child, event)) child = child->next();
                return child == end;
            case Node::one_of:
                return is_among({child, node.low}, event[node.slot()]);
            default:
                while (child != end && !passes(*child, event)) child = child->next();
                return node.kind() == Node::any ? child != end
                                                : child == end && event[node.slot()] != kMissing;
        }
    }

    // The leaves ascend, and there is at least one.
    bool is_among(Span<const Node> leaves, u32 place) const {
        const Node* leaf = leaves.data;
        for (size_t left = leaves.size; left > 1; left -= left / 2) {
            leaf += first_place(leaf[left / 2]) <= place ? left / 2 : 0;
        }
        return first_place(*leaf) <= place && place <= last_place(*leaf);
    }
};

}  // namespace orthoset
