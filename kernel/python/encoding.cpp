// Turns users' labels and bits into column numbers. In Python these loops cost more than the search.
#include <algorithm>
#include <cmath>
#include <vector>

#include "numbered_rows.hpp"

namespace orthoset {
namespace {

nb::bytes to_bytes(const Columns& columns) { return nb::bytes(columns.data(), columns.size() * sizeof(u32)); }

// The items are borrowed: `visit` must take a reference of its own before it lets any Python code run.
template <class Visit>
ORTHOSET_INLINE void for_each_item(nb::handle items, Visit&& visit) {
    if (is_sequence(items.ptr())) {
        // A label's own __hash__ or __eq__ could shrink the list.
        for (Py_ssize_t i = 0; i < PySequence_Fast_GET_SIZE(items.ptr()); ++i) {
            visit(nb::handle(PySequence_Fast_GET_ITEM(items.ptr(), i)));
        }
    } else {
        const nb::object iterator = owned(entering_python([&] { return PyObject_GetIter(items.ptr()); }));
        while (PyObject* item = entering_python([&] { return PyIter_Next(iterator.ptr()); })) {
            visit(nb::steal(item));
        }
        if (PyErr_Occurred()) throw nb::python_error();
    }
}

bool is_plain_collection(PyObject* items) { return is_sequence(items) || PyAnySet_CheckExact(items); }

// Neither a missing value, such as NaN, nor another library's box around a label.
bool is_surely_label(PyObject* item) {
    if (PyUnicode_Check(item) || PyLong_Check(item) || PyTuple_Check(item) || PyBytes_Check(item))
        return true;
    if (PyFloat_Check(item)) return !std::isnan(PyFloat_AS_DOUBLE(item));
    return item == Py_None || (PyArray_IsScalar(item, Integer) && !PyArray_IsScalar(item, Timedelta));
}

// With `grow`, a new label gets the next column; without, kNone.
u32 column_in_dict(nb::handle labels, const nb::object& label, bool grow) {
    // A label's hash and equality may be Python code.
    if (PyObject* known = entering_python([&] { return PyDict_GetItemWithError(labels.ptr(), label.ptr()); }))
        return static_cast<u32>(value_of(known));
    if (PyErr_Occurred()) throw nb::python_error();
    if (!grow) return kNone;
    const auto column = static_cast<u32>(PyDict_GET_SIZE(labels.ptr()));
    const nb::int_ number(column);
    if (entering_python([&] { return PyDict_SetItem(labels.ptr(), label.ptr(), number.ptr()); }) != 0)
        throw nb::python_error();
    return column;
}

// False if a label that got kNone may be no item, which Python must then decide.
template <class Visit>
bool visit_columns(nb::handle labels, nb::handle items, bool grow, Span<const u32> by_number, Visit&& visit) {
    bool sure = true;
    for_each_item(items, [&](nb::handle item) __attribute__((always_inline)) {
        u32 column = column_of_number(by_number, item.ptr());
        if (column == kNone) {
            const nb::object label = nb::borrow(item);
            column = column_in_dict(labels, label, grow);
            sure = sure && (column != kNone || is_surely_label(label.ptr()));
        }
        visit(column);
    });
    return sure;
}

nb::object columns_of_labels(nb::dict labels, nb::handle items) {
    if (!is_plain_collection(items.ptr())) return nb::none();
    const size_t length = nb::len(items);
    if (is_sequence(items.ptr())) {
        for (size_t i = 0; i < std::min<size_t>(length, 64); ++i)
            prefetch(PySequence_Fast_GET_ITEM(items.ptr(), i));
    }
    const nb::object bytes = owned(PyBytes_FromStringAndSize(nullptr, length * sizeof(u32)));
    auto* const columns = reinterpret_cast<u32*>(PyBytes_AS_STRING(bytes.ptr()));
    size_t count = 0;  // A label's own __hash__ could change the length.
    const bool sure = visit_columns(labels, items, false, {}, [&](u32 column) {
        if (count++ < length) columns[count - 1] = column;
    });
    return sure && count == length ? bytes : nb::none();
}

nb::object columns_of_known_labels(nb::handle labels, nb::handle items) {
    try {
        const nb::object columns = columns_of_labels(nb::borrow<nb::dict>(labels), items);
        if (columns.is_none()) return columns;
        const auto* first = reinterpret_cast<const u32*>(PyBytes_AS_STRING(columns.ptr()));
        const u32* const end = first + PyBytes_GET_SIZE(columns.ptr()) / sizeof(u32);
        return std::find(first, end, kNone) == end ? columns : nb::none();
    } catch (const nb::python_error& error) {
        if (!error.matches(PyExc_TypeError)) throw;
        return nb::none();
    }
}

nb::tuple encode_rows(nb::dict labels, nb::handle number_array, nb::handle rows, bool grow, size_t threads,
                      nb::callable as_items, nb::callable blame) {
    Loans loans;
    const auto by_number = loans.read_if_any<u32>(number_array);
    NumberedRows numbered(rows.ptr(), by_number, threads);
    Columns offsets{0}, columns;
    const auto add = [&](u32 column) { columns.push_back(column); };
    const auto append_row = [&](const nb::object& row, size_t number) {
        fetch_later_rows(rows.ptr(), number);
        const nb::object items =
            is_plain_collection(row.ptr()) ? row : call_python(as_items, row, nb::int_(number));
        try {
            if (!visit_columns(labels, items, grow, by_number, add) && items.is(row)) {
                columns.resize(offsets.back());
                visit_columns(labels, call_python(as_items, row, nb::int_(number)), grow, {}, add);
            }
        } catch (nb::python_error& error) {
            if (error.matches(PyExc_TypeError)) call_python(blame, items, nb::int_(number));
            throw;
        }
    };
    for_each_item(rows, [&](nb::handle row) {
        const size_t number = offsets.size() - 1;
        if (!numbered.append(number, columns)) append_row(nb::borrow(row), number);
        if (columns.size() >= kNone) throw std::overflow_error("too many items");
        offsets.push_back(static_cast<u32>(columns.size()));
        if (number % 4096 == 0 && PyErr_CheckSignals() != 0) throw nb::python_error();
    });
    return nb::make_tuple(to_bytes(offsets), to_bytes(columns));
}

void fill_counter(nb::dict counter, nb::list labels, nb::handle count_array) {
    constexpr size_t kAhead = 16;
    Loans loans;
    const auto counts = loans.read<i64>(count_array);
    // A label's own __hash__ could shrink the list.
    for (size_t column = 0; column < std::min(counts.size, labels.size()); ++column) {
        if (column + kAhead < labels.size()) prefetch(PyList_GET_ITEM(labels.ptr(), column + kAhead));
        if (!counts[column]) continue;
        const nb::object label = nb::borrow(PyList_GET_ITEM(labels.ptr(), column)),
                         count = nb::int_(counts[column]);
        if (entering_python([&] { return PyDict_SetItem(counter.ptr(), label.ptr(), count.ptr()); }) != 0)
            throw nb::python_error();
    }
}

template <class Bit>
nb::object columns_of(size_t width, Bit&& bit_at) {
    Columns columns(width + 1);
    size_t ones = 0;
    u64 seen = 0;
    for (size_t i = 0; i < width; ++i) {
        const u64 bit = bit_at(i);
        columns[ones] = static_cast<u32>(i);
        ones += bit & 1;
        seen |= bit;
    }
    if (seen > 1) return nb::none();
    columns.resize(ones);
    return to_bytes(columns);
}

// Gathers 64 bytes into a word of bits, so that only the ones cost a step.
nb::object columns_of_bytes(const u8* bytes, size_t width) {
    Columns columns;
    columns.reserve(width);
    for (size_t first = 0; first < width; first += 64) {
        u64 bits = 0, seen = 0;
        for (size_t at = first; at < std::min(first + 64, width); at += 8) {
            const u64 eight = load_word(bytes + at, width - at);
            bits |= (eight * 0x0102040810204080 >> 56) << (at - first);
            seen |= eight;
        }
        if (seen & ~u64{0x0101010101010101}) return nb::none();
        for_each_one(bits, first, [&](u32 column) { columns.push_back(column); });
    }
    return to_bytes(columns);
}

nb::object columns_of_bits(nb::handle bits, size_t width) {
    PyObject* object = bits.ptr();
    if (is_sequence(object)) {
        if (nb::len(bits) != width) return nb::none();
        const nb::int_ zero(0), one(1);  // Python keeps a single object for each small integer.
        return columns_of(width, [&](size_t i) -> u64 {
            const PyObject* item = PySequence_Fast_GET_ITEM(object, i);
            return item == one.ptr() || item == Py_True ? 1 : item == zero.ptr() || item == Py_False ? 0 : 2;
        });
    }
    if (!PyArray_CheckExact(object)) return nb::none();
    PyArrayObject* const array = as_array(bits);
    const bool whole_numbers =
        (PyArray_ISBOOL(array) || PyArray_ISINTEGER(array)) && PyArray_ISNOTSWAPPED(array);
    if (!whole_numbers || PyArray_NDIM(array) != 1 || size_t(PyArray_DIM(array, 0)) != width)
        return nb::none();
    const auto* data = static_cast<const u8*>(PyArray_DATA(array));
    const npy_intp stride = PyArray_STRIDE(array, 0), size = PyArray_ITEMSIZE(array);
    if (size == 1 && stride == 1) return columns_of_bytes(data, width);
    return columns_of(width, [=](npy_intp i) { return load_word(data + i * stride, size); });
}

nb::object columns_of_spread_bits(nb::bytes bits, size_t width) {
    return bits.size() == width ? columns_of_bytes(static_cast<const u8*>(bits.data()), width) : nb::none();
}

// Most single queries need nothing but this, and it takes half the time of the general way in Python.
nb::object plain_clauses(nb::dict bounds, nb::handle labels_or_width, nb::dict conditions) {
    nb::list clauses;
    for (const auto [name, operand] : conditions) {
        PyObject* const bound = PyDict_GetItem(bounds.ptr(), name.ptr());
        if (!bound) return nb::none();
        const nb::object columns = PyDict_Check(labels_or_width.ptr())
                                       ? columns_of_known_labels(labels_or_width, operand)
                                       : columns_of_bits(operand, nb::cast<size_t>(labels_or_width));
        if (columns.is_none()) return columns;
        const auto fields = nb::borrow<nb::tuple>(bound);
        clauses.append(nb::make_tuple(fields[0], columns, fields[1], fields[2]));
    }
    return clauses;
}

}  // namespace

void bind_encoding(nb::module_& module) {
    module.def("columns_of_labels", columns_of_labels, nb::arg(), nb::arg().none());
    module.def("columns_of_bits", columns_of_bits, nb::arg().none(), nb::arg());
    module.def("columns_of_bytes", columns_of_spread_bits);
    module.def("plain_clauses", plain_clauses);
    module.def("encode_rows", encode_rows, nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg(),
               nb::arg(), nb::arg());
    module.def("fill_counter", fill_counter);
}

}  // namespace orthoset
