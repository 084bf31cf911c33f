// Views the arrays of a Python `Program` as a Rulebook.
#pragma once

#include "arrays.hpp"
#include "rulebook.hpp"

namespace orthoset {

template <class Triple>
Span<const Triple> read_triples(nb::handle array, Loans& loans) {
    static_assert(sizeof(Triple) == 3 * sizeof(u32));
    const auto words = loans.read<u32>(array);
    return {reinterpret_cast<const Triple*>(words.data), words.size / 3};
}

inline Rulebook view_rulebook(nb::handle source, Loans& loans) {
    const auto arrays = nb::cast<nb::tuple>(source);
    require(arrays.size() == 3, "a program of three arrays");
    return {loans.read<u32>(arrays[0]), read_triples<Lane>(arrays[1], loans), loans.read<u16>(arrays[2])};
}

}  // namespace orthoset
