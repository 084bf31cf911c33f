// What is done to the bitmaps of selections.
#include "arrays.hpp"
#include "scratch.hpp"

namespace orthoset {
namespace {

// The buffer protocol would take longer than the work on a small bitmap.
Span<const u64> lines_of(nb::handle bitmap) {
    PyArrayObject* const array = as_array(bitmap);
    require(PyArray_CheckExact(bitmap.ptr()) && PyArray_ISCARRAY_RO(array) && PyArray_ITEMSIZE(array) == 8 &&
                PyArray_SIZE(array) % kLineWords == 0,
            "a bitmap of whole lines");
    return {static_cast<const u64*>(PyArray_DATA(array)), static_cast<size_t>(PyArray_SIZE(array))};
}

nb::tuple combine(int how, nb::handle first, nb::handle second) {
    const auto a = lines_of(first), b = lines_of(second);
    require(a.size == b.size, "bitmaps of one length");
    const NewArray<u64> result(a.size);
    return nb::make_tuple(
        result.array, Lease()->worker->combine(static_cast<Operator>(how), a.data, b.data, result.values));
}

void list_marked(nb::handle bitmap, nb::handle position_array) {
    Loans loans;
    const auto positions = loans.write<i64>(position_array);
    const auto marked = lines_of(bitmap);
    Lease()->worker->expand({0, 0, 0, positions.size, {}, marked.size, {&marked.data, 1}}, positions.data);
}

}  // namespace

void bind_selections(nb::module_& module) {
    module.def("combine", combine);
    module.def("list_marked", list_marked);
}

}  // namespace orthoset
