// A condition as Python hands it over, for a whole batch. src/orthoset/_engine/clauses.py has the forms.
#pragma once

#include "basics.hpp"
#include "measure.hpp"
#include "rulebook.hpp"

namespace orthoset {

enum class Scope { inside, outside, box, similar, size, within, after, rules };

// One condition for each query of a batch. Its operands are lists of columns, packed bits, or boxes.
struct Clause {
    Scope scope = Scope::inside;
    u32 low = 0, high = kNone;  // A `low` of kNone asks for every listed column.
    Span<const u32> offsets;    // Empty if `columns` is the only list.
    Span<const u32> columns;
    Span<const u8> packed;
    Span<const i64> numbers;  // A box's low corner and its high one; a least and a most size; or a position.
    size_t stride = 0;        // Of `packed` or `numbers`.
    Span<const u64> bitmap;   // For `within`: `low` positions, the same for every query.
    Measure measure;
    Rulebook rulebook;  // For `rules`, whose events are in `columns`.

    Span<const u8> bits(size_t query) const { return {packed.data + query * stride, stride}; }
    Span<const u32> list(size_t query) const {
        return offsets.empty() ? columns : columns.slice(offsets[query], offsets[query + 1]);
    }
};

}  // namespace orthoset
