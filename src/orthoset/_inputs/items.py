"""Plain collections of items, checked and numbered."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from .. import _kernel
from .._engine.arrays import U32
from .._errors import BadTypeError
from .._limits import MAX_ITEMS, check_limit
from .arguments import describe, iterate
from .frames import column_cells
from .label_rows import LabelRows, without_missing
from .libraries import is_bit_container, is_count_vector, is_frame, is_series, is_sparse
from .lists import plain_list
from .missing import is_missing, present
from .packed import Packed
from .sniffing import is_vector_form
from .warning import warn

PLAIN_COLLECTIONS = (list, tuple, set, frozenset)
AS_SET = "zeros and ones are read as a set of the items 0 and 1; BitIndex takes bit vectors"
_BITS = frozenset({0, 1})


def number_rows(rows: object, name: str = "rows", each: str = "row") -> LabelRows:
    codes: dict[Hashable, int] = {}
    offsets, numbers = look_up_rows(codes, rows, name, each, grow=True)
    return without_missing(LabelRows(offsets, numbers, list(codes)))


def look_up_rows(
    labels: dict[Hashable, int],
    rows: object,
    name: str,
    each: str,
    *,
    grow: bool,
    by_number: U32 | None = None,
    threads: int = 1,
) -> tuple[U32, U32]:
    """With `grow`, missing values are numbered too: they are quicker to find among the distinct labels."""
    if isinstance(rows, Packed):
        raise _not_items(name, "Packed bit vectors")
    try:
        offsets, columns = _kernel.encode_rows(
            labels,
            by_number,
            rows if isinstance(rows, list) else iterate(rows, name, f"a collection of items for each {each}"),
            grow,
            threads,
            lambda items, number: as_items(items, f"{name}, {each} {number}"),
            lambda items, number: refuse_unhashable(items, f"{name}, {each} {number}"),
        )
    except OverflowError as error:
        if str(error) == "too many items":
            check_limit(MAX_ITEMS + 1, MAX_ITEMS, "items")
        raise
    return np.frombuffer(offsets, np.uint32), np.frombuffer(columns, np.uint32)


def as_items(items: Any, where: str) -> list[Any]:
    """The items of one row or query. A missing value is no item, and a missing row has none."""
    if type(items) in PLAIN_COLLECTIONS:
        return present(list(items))
    if isinstance(items, np.ndarray) and items.ndim == 1:
        return _of_array(items, where)
    if is_series(items):
        cells = column_cells(items)
        is_row_of_frame = hasattr(items, "iloc") and items.index.dtype.kind not in "iu"
        if (len(cells) > 2 or is_row_of_frame) and set(map(type, cells)) - {type(None)} == {bool}:
            raise _not_items(where, "a mask of booleans")
        return [cell for cell in cells if cell is not None]
    if hasattr(items, "as_py"):  # One cell of an Arrow column.
        if (cell := items.as_py()) is None:
            return []
        return [item for item in as_items(cell, where) if item is not None]
    if is_missing(items):
        return []
    _refuse_other_forms(items, where)
    if isinstance(items, Mapping) and set(map(type, items.values())) == {bool} and not all(items.values()):
        warn("each key of a dict is read as an item, also where its value is False; pass only the items")
    if hasattr(items, "__dlpack__") and hasattr(items, "tolist"):  # A tensor's elements hash by identity.
        items = items.tolist()
    return present(list(iterate(items, where, "a collection of items")))


def _of_array(array: Any, where: str) -> list[Any]:
    kind = array.dtype.kind
    if kind in "iuU" and type(array) is np.ndarray:
        return array.tolist()  # type: ignore[no-any-return]
    if kind == "b" and len(array) > 2:
        raise _not_items(where, "a mask of booleans")
    return present(plain_list(array.compressed() if hasattr(array, "compressed") else array))


def _refuse_other_forms(items: Any, where: str) -> None:
    """Iterating over these would give bits or column names, and not what is marked."""
    if is_sparse(items):
        raise _not_items(where, "a sparse matrix")
    if is_bit_container(items) or isinstance(items, Packed):
        raise _not_items(where, f"a bit vector ({type(items).__name__})")
    if isinstance(items, memoryview) and items.format in "Bc":
        raise _not_items(where, "packed bytes")
    if isinstance(items, str) and len(items) > 2 and is_vector_form(items):
        raise _not_items(where, f"the bare {describe(items)}, which looks like bits")
    if isinstance(items, bytes | bytearray):
        raise BadTypeError(
            f"{where}: expected a collection of items, found the bare {describe(items)}; put it in a list, "
            "or give packed bits to BitIndex"
        )
    if is_count_vector(items):
        raise BadTypeError(
            f"{where}: expected a collection of items, found a vector of counts; pass its "
            "GetNonzeroElements(), or give a bit vector to BitIndex"
        )
    if is_frame(items):
        raise BadTypeError(f"{where}: expected a collection of items, found a data frame; pass one column")


def _not_items(where: str, found: str) -> BadTypeError:
    return BadTypeError(f"{where}: expected a collection of items, found {found}; BitIndex takes those")


def warn_of_bit_vector(items: Any, where: str) -> None:
    """For a query with items that the index lacks."""
    if _BITS.issuperset(items) and len(items) > 2:
        warn(f"{where}: {AS_SET}")


def refuse_unhashable(items: Any, where: str) -> None:
    for item in items:
        try:
            hash(item)
        except TypeError:
            raise BadTypeError(f"{where}: expected hashable items, found {describe(item)}") from None
