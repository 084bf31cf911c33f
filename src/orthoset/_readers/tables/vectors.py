"""A column with a whole bit vector in each cell."""

import ast
import re
from typing import Any

import numpy as np

from ..._engine.rows import Rows
from ..._errors import Error
from ..._inputs.bit_text import bit_digits, is_bit_text
from ..._inputs.bits import bit_rows
from ..._inputs.libraries import is_bit_container
from ..._inputs.matrices import as_array, cells_or_matrix
from ..._inputs.packed import BYTES, Packed, exact_words
from ..._inputs.sniffing import binary_lists, is_vector_form
from .cells import is_flag
from .roles import holds_flags, is_key
from .table import Table, is_empty

_LEAST_BITS = 8  # In a bare string. A shorter one could well be a code or a number.
_PRINTED_BYTES = re.compile(r"""b'(?:[^'\\]|\\[^0-9]){0,65536}'|b"(?:[^"\\]|\\[^0-9]){0,65536}\"""", re.ASCII)
_WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,19}")
_ROW = re.compile(r",? (?:in )?row (\d+)")


def is_evident(table: Table, position: int) -> bool:
    """Whether the cells can only be bit vectors. No set repeats its items as a row of bits does."""
    sample = table.sample(position)
    if not sample or not _is_vector(sample[0]):
        return False
    if all(map(is_bit_container, sample)):
        return True
    if all(isinstance(cell, str) for cell in sample):
        are_numbers = all(_WHOLE_NUMBER.fullmatch(cell) and len(cell) < 2 * _LEAST_BITS for cell in sample)
        return not are_numbers and len({len(bit_digits(cell) or "") for cell in sample}) == 1
    return binary_lists(sample) is not None


def _is_vector(cell: Any) -> bool:
    if isinstance(cell, str):
        digits = bit_digits(cell) or ""
        return len(digits) >= (_LEAST_BITS if digits == cell.strip() else 3)
    return is_bit_container(cell) or (isinstance(cell, list | tuple | np.ndarray) and len(cell) > 2)


def evident_rows(table: Table, position: int) -> Rows | None:
    """The vectors, unless the rest of the column shows that they were sets after all."""
    try:
        return vector_column(table, position)
    except Error:
        for cell in table.cells(position):
            if isinstance(cell, str) and not is_empty(cell) and bit_digits(cell) is None:
                return None
            if isinstance(cell, list | tuple | np.ndarray) and binary_lists([cell]) is None:
                return None
        raise


def column_of_vectors(table: Table, columns: list[int], chosen: list[int]) -> int | None:
    """None if there is a column for each bit instead."""
    if chosen:
        return chosen[0] if len(chosen) == 1 and _may_hold_vectors(table, chosen[0]) else None
    found = [position for position in columns if is_evident(table, position)]
    if not found and sum(holds_flags(table, position) for position in columns) < 2:
        found = [
            position
            for position in columns
            if _may_hold_vectors(table, position) and not is_key(table, position)
        ]
    if len(found) > 1:
        names = ", ".join(map(table.title, found[:3]))
        raise table.origin.error(f"cannot tell which of {names} holds the bit vectors; give --column")
    return found[0] if found else None


def _may_hold_vectors(table: Table, position: int) -> bool:
    """Whether the cells can be read as vectors of more than one bit, if the user asks for bits."""
    sample = table.sample(position)
    if not sample or 2 * sum(map(is_flag, sample)) > len(sample):
        return False
    if isinstance(cell := sample[0], str):
        if is_bit_text(cell) or _PRINTED_BYTES.fullmatch(cell):
            return True
    elif hasattr(cell, "__len__") or is_bit_container(cell):
        return True
    return _are_words(table.ready_numbers(position)) or _are_words(_as_words(sample))


def point_out_packed(table: Table, position: int) -> None:
    """Bytes and hex may be items, such as hashes."""
    sample = table.sample(position)
    if all(isinstance(cell, (str, *BYTES)) and is_vector_form(cell) for cell in sample) and (
        len(set(map(len, sample))) == 1
    ):
        table.origin.note(
            f"{table.title(position)} is read as items; if it holds bit vectors, --kind bits gives a BitIndex"
        )


def vector_column(table: Table, position: int) -> Rows:
    source = table.ready_column(position)
    if source is None or isinstance(table.sample(position)[0], str):
        source = [_as_vector(cell) for cell in table.cells(position)]
    try:
        opened = cells_or_matrix(source, "")
        if isinstance(opened, list):
            opened = _as_words(opened)
        if _are_words(opened):
            assert isinstance(opened, np.ndarray)
            opened = opened.reshape(len(opened), -1)
            return bit_rows(Packed(opened, 64 * opened.shape[1]), "")
        return bit_rows(opened, "")
    except Error as error:
        message = str(error).removeprefix(": ")
        if row := _ROW.search(message):
            message = _ROW.sub("", message, count=1).removeprefix(": ").replace(", column ", " at bit ")
            raise table.error(message, position, int(row[1])) from None
        raise table.origin.error(f"{table.title(position)}: {message}") from None


def _as_vector(cell: Any) -> Any:
    if is_empty(cell):
        return None
    if isinstance(cell, str) and _PRINTED_BYTES.fullmatch(cell):  # As pandas writes bytes to CSV.
        try:
            return ast.literal_eval(cell)
        except (SyntaxError, ValueError):
            pass
    return cell


def _as_words(cells: list[Any]) -> Any:
    """The cells as an array if they are words, and otherwise as they are."""
    first, words = cells[0], None
    if isinstance(first, str):
        # Sixteen digits in every cell are a word in hex.
        if all(isinstance(cell, str) and _WHOLE_NUMBER.fullmatch(cell) for cell in cells):
            words = None if set(map(len, cells)) == {16} else exact_words(list(map(int, cells)))
    elif isinstance(first, np.ndarray):
        words = as_array(cells, "") if first.dtype.itemsize == 8 else None
    elif isinstance(first, int | list) and binary_lists(cells) is None:
        words = exact_words(cells)
    return words if _are_words(words) else cells


def _are_words(values: object) -> bool:
    """64-bit integers that are no bits, counts or positions, nor strings of bits taken for numbers."""
    if not isinstance(values, np.ndarray) or values.dtype.kind not in "iu" or values.itemsize != 8:
        return False
    if values.dtype.kind == "i" and (values >> 32 == values >> 63).all():
        return False
    return any(str(value).strip("01") for value in values[values >> 1 != 0][:1000].tolist())
