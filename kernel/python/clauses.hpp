// Reads the clauses that src/orthoset/_engine/clauses.py describes.
#pragma once

#include "arrays.hpp"
#include "clause.hpp"
#include "rulebooks.hpp"
#include "table.hpp"

namespace orthoset {

// Each of these three returns the number of operands.

inline size_t read_numbers(nb::handle source, Loans& loans, Clause& clause) {
    clause.numbers = loans.read<i64>(source);
    const size_t count = loans.last_length();
    clause.stride = count ? clause.numbers.size / count : 0;
    return count;
}

inline size_t read_columns(nb::handle source, Loans& loans, Clause& clause) {
    if (PyBytes_Check(source.ptr())) {
        clause.columns = {reinterpret_cast<const u32*>(PyBytes_AS_STRING(source.ptr())),
                          PyBytes_GET_SIZE(source.ptr()) / sizeof(u32)};
        return 1;
    }
    if (nb::hasattr(source, "bits")) {
        clause.packed = loans.read<u8>(source.attr("bits"));
        const size_t count = loans.last_length();
        clause.stride = count ? clause.packed.size / count : 0;
        return count;
    }
    clause.offsets = loans.read<u32>(source.attr("offsets"));
    clause.columns = loans.read<u32>(source.attr("items"));
    return clause.offsets.size - 1;
}

inline size_t read_events(nb::handle source, Loans& loans, Clause& clause) {
    clause.columns = loans.read<u32>(source);
    const size_t count = loans.last_length();
    require(clause.columns.size == count * clause.rulebook.lanes.size, "a place for each slot");
    return count;
}

inline Measure read_measure(nb::handle source) {
    const auto fields = nb::cast<nb::tuple>(source);
    require(fields.size() == 4, "a measure of four fields");
    return {static_cast<Metric>(nb::cast<int>(fields[0])), nb::cast<double>(fields[1]),
            nb::cast<double>(fields[2]), nb::cast<double>(fields[3])};
}

inline void read_clause(nb::handle source, size_t queries, const std::vector<Table>& tables, Loans& loans,
                        Clause& clause) {
    const auto fields = nb::cast<nb::tuple>(source);
    require(fields.size() == 4, "clauses of four fields");
    clause.scope = static_cast<Scope>(nb::cast<int>(fields[0]));
    if (clause.scope == Scope::similar) {
        clause.measure = read_measure(fields[2]);
    } else if (clause.scope == Scope::rules) {
        clause.rulebook = view_rulebook(fields[2], loans);
    } else {
        clause.low = nb::cast<u32>(fields[2]);
        clause.high = nb::cast<u32>(fields[3]);
    }
    const nb::handle operand = fields[1];
    size_t operands = queries;
    switch (clause.scope) {
        case Scope::within:
            clause.bitmap = loans.read<u64>(operand);
            require(clause.bitmap.size == words_over(tables), "a bit for each position, in whole lines");
            break;
        case Scope::size:
            if (PyBytes_Check(operand.ptr())) break;
            operands = read_numbers(operand, loans, clause);
            require(!operands || clause.stride == 2, "two sizes for each query");
            break;
        case Scope::after:
            operands = read_numbers(operand, loans, clause);
            require(!operands || clause.stride == 1, "a position for each query");
            break;
        case Scope::rules:
            operands = read_events(operand, loans, clause);
            for (const Table& table : tables) {
                const bool aligned = reinterpret_cast<std::uintptr_t>(table.blobs.data) % alignof(Node) == 0;
                require(aligned && table.blob_offsets.size == table.rows + 1, "the nodes of each rule");
            }
            break;
        case Scope::box:
            operands = read_numbers(operand, loans, clause);
            for (const Table& table : tables) {
                require(!operands || !table.rows || clause.stride == 2 * table.axes, "two bounds per axis");
            }
            break;
        default:
            require(clause.scope != Scope::outside || clause.low == 0, "no lower bound outside a set");
            operands = read_columns(operand, loans, clause);
    }
    require(operands == queries, "an operand for each query");
}

}  // namespace orthoset
