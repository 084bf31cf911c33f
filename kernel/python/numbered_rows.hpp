// Looks up labels that are whole numbers, in a table that Python keeps beside the dict. Nothing here changes
// a Python object or runs Python code, so several threads may do it while their caller holds the GIL.
#pragma once

#include <array>

#include "arrays.hpp"
#include "parallel.hpp"

namespace orthoset {

using Columns = std::vector<u32>;

inline bool is_sequence(PyObject* items) { return PyList_CheckExact(items) || PyTuple_CheckExact(items); }

// Of an `int`; all ones if it does not fit. Most have one digit, which is read with no call.
ORTHOSET_INLINE u64 value_of(PyObject* number) {
    auto* const digits = reinterpret_cast<PyLongObject*>(number);
#if PY_VERSION_HEX >= 0x030C0000
    if (PyUnstable_Long_IsCompact(digits)) return PyUnstable_Long_CompactValue(digits);
#else
    if (Py_SIZE(number) == 1) return digits->ob_digit[0];
#endif
    int overflow;
    return PyLong_AsLongLongAndOverflow(number, &overflow);
}

// The column of a label that is a whole number, if the table has it; or else kNone. The table has a number
// and its column in each of its slots, which are a power of two. A number is in its own slot or in the twin.
ORTHOSET_INLINE u32 column_of_number(Span<const u32> by_number, PyObject* label) {
    if (by_number.empty() || !PyLong_CheckExact(label)) return kNone;
    const u64 number = value_of(label);
    size_t slot = 2 * number & (by_number.size - 1);
    slot ^= 2 * (by_number[slot] != number);
    return by_number[slot] == number ? by_number[slot + 1] : kNone;
}

// A row, its array and its items are three cache misses in a chain. Each is fetched some rows before the
// next.
inline void fetch_later_rows(PyObject* rows, Py_ssize_t number) {
    constexpr Py_ssize_t kStep = 4, kMostItems = 32;
    if (!PyList_CheckExact(rows) || number + 3 * kStep >= PyList_GET_SIZE(rows)) return;
    prefetch(PyList_GET_ITEM(rows, number + 3 * kStep));
    if (PyObject* row = PyList_GET_ITEM(rows, number + 2 * kStep); is_sequence(row)) {
        prefetch(PySequence_Fast_ITEMS(row));
        prefetch(PySequence_Fast_ITEMS(row) + PySequence_Fast_GET_SIZE(row));
    }
    if (PyObject* row = PyList_GET_ITEM(rows, number + kStep); is_sequence(row)) {
        PyObject** const items = PySequence_Fast_ITEMS(row);
        for (Py_ssize_t i = 0, end = std::min(PySequence_Fast_GET_SIZE(row), kMostItems); i < end; ++i)
            prefetch(items[i]);
    }
}

// The columns of a long list of rows, looked up ahead of their turn on several threads.
class NumberedRows {
  public:
    NumberedRows(PyObject* rows, Span<const u32> by_number, size_t threads)
        : rows_(rows), by_number_(by_number), threads_(threads) {
        pays_ = threads > 1 && !by_number.empty() && PyList_CheckExact(rows) &&
                PyList_GET_SIZE(rows) >= kFewestRows;
    }

    // For each row in turn. False, with nothing appended, if the table lacks one of its labels.
    bool append(size_t number, Columns& columns) {
        if (!pays_) return false;
        if (number == end_) look_ahead();
        const Part& part = parts_[(number - first_) / kPartRows];
        const size_t own = (number - first_) % kPartRows;
        const u32* const found = part.columns.data();
        columns.insert(columns.end(), found + part.offsets[own], found + part.offsets[own + 1]);
        return part.is_whole[own];
    }

  private:
    static constexpr size_t kPartRows = 256, kRowsAhead = 128 * kPartRows;
    static constexpr Py_ssize_t kFewestRows = 2048;

    struct alignas(64) Part {
        Numbers columns;
        std::array<size_t, kPartRows + 1> offsets;
        std::array<bool, kPartRows> is_whole;
    };

    PyObject* rows_;
    Span<const u32> by_number_;
    size_t threads_, first_ = 0, end_ = 0;
    bool pays_;
    std::vector<Part> parts_;

    void look_ahead() {
        first_ = end_;
        end_ = std::min<size_t>(first_ + kRowsAhead, PyList_GET_SIZE(rows_));
        parts_.resize(ceil_div(end_ - first_, kPartRows));
        const auto fill = [&](size_t, size_t part) { fill_part(parts_[part], first_ + part * kPartRows); };
        run_parallel(parts_.size(), threads_, Start::together, fill, [] {});
    }

    void fill_part(Part& part, size_t first) const {
        part.columns.clear();
        part.offsets[0] = 0;
        for (size_t own = 0; own < std::min(kPartRows, end_ - first); ++own) {
            fetch_later_rows(rows_, first + own);
            part.is_whole[own] = append_numbers(PyList_GET_ITEM(rows_, first + own), part.columns);
            if (!part.is_whole[own]) part.columns.resize(part.offsets[own]);
            part.offsets[own + 1] = part.columns.size();
        }
    }

    bool append_numbers(PyObject* row, Numbers& columns) const {
        if (!is_sequence(row)) return false;
        const Span<PyObject*> labels{PySequence_Fast_ITEMS(row),
                                     static_cast<size_t>(PySequence_Fast_GET_SIZE(row))};
        u32* out = columns.extend(labels.size);
        for (PyObject* label : labels) {
            if ((*out++ = column_of_number(by_number_, label)) == kNone) return false;
        }
        return true;
    }
};

}  // namespace orthoset
