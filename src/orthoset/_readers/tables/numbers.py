"""Columns of numbers and times, with decimal points or decimal commas."""

import re
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._quoting import shorten
from ..options import DateOrder, Options
from ..text import HEAD
from .dates import date_column, is_date
from .table import Table, is_empty

_MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "nat", "<na>"})
_GROUP_MARKS = " \xa0\u202f'’"


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{thousands}{_GROUP_MARKS}]\d{{3}})+"
    return re.compile(
        rf"[-+−]?(?:(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[-+]?\d+)?|inf|infinity)", re.I
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PLAIN = {
    ".": str.maketrans("−", "-", "," + _GROUP_MARKS),
    ",": str.maketrans("−,", "-.", "." + _GROUP_MARKS),
}


class StoredNumber(str):
    """The text of a fraction that a workbook holds as a number, and that nobody typed a decimal mark for."""


_STORED = (StoredNumber, float, Decimal)


def is_missing_cell(cell: object) -> bool:
    """Among numbers, words such as NA stand for no value too."""
    return cell.strip().lower() in _MISSING if isinstance(cell, str) else is_empty(cell)


def is_number(cell: object) -> bool:
    if isinstance(cell, str):
        return any(pattern.fullmatch(cell.strip()) for pattern in _PATTERNS.values())
    return isinstance(cell, int | float | Decimal) and not isinstance(cell, bool)


def holds_numbers(table: Table, position: int) -> bool:
    values = [cell for cell in table.sample(position) if not is_missing_cell(cell)]
    return bool(values) and sum(map(is_number, values)) >= len(values) / 2


def holds_times(table: Table, position: int) -> bool:
    return _are_times([str(cell).strip() for cell in table.sample(position) if not is_missing_cell(cell)])


def _are_times(texts: list[str]) -> bool:
    """By most of the first few, so that a bad cell is reported as a bad date."""
    return sum(is_date(text) and not is_number(text) for text in texts[:9]) >= max(1, len(texts[:9]) / 2)


def marks_of(text: str) -> str:
    """The decimal marks with which it is a number."""
    return "".join(mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(text))


def _parse_number(text: str) -> int | float:
    """Whole numbers stay ints, because a float cannot hold every int64."""
    try:
        return int(text)
    except ValueError:
        return float(text)


def number_with(text: str, decimal: str) -> int | float | None:
    """None if the text is no number with this decimal mark."""
    return _parse_number(text.translate(_TO_PLAIN[decimal])) if _PATTERNS[decimal].fullmatch(text) else None


def number_columns(table: Table, positions: list[int], options: Options) -> list[Any]:
    """Columns that have a numeric type already are passed on as they are."""
    ready = {position: table.ready_numbers(position) for position in positions}
    cells = {position: table.cells(position) for position, column in ready.items() if column is None}
    texts, decimal = with_one_decimal_mark(table, cells, options.decimal)
    return [
        _parse_column(table, position, texts[position], decimal, options.date_order)
        if column is None
        else table.columns[position]
        for position, column in ready.items()
    ]


def with_one_decimal_mark(
    table: Table, columns: dict[int, list[Any]], decimal: str | None
) -> tuple[dict[int, list[str]], str]:
    """The cells as trimmed text, and its mark. A stored 1.234 must not pass for 1234 beside a typed 1,5."""
    texts = {
        position: ["" if cell is None else str(cell).strip() for cell in cells]
        for position, cells in columns.items()
    }
    decimal = decimal or _find_decimal_mark(table, columns, texts)
    if decimal == ",":
        for position, cells in columns.items():
            for row, cell in enumerate(cells):
                if isinstance(cell, _STORED):
                    texts[position][row] = str(cell).replace(".", ",")
    return texts, decimal


def _find_decimal_mark(table: Table, columns: dict[int, list[Any]], texts: dict[int, list[str]]) -> str:
    """The mark shown by the first typed number that only one mark can explain."""
    if not any("," in cell for cells in texts.values() for cell in cells):
        return "."
    doubt = None
    for position, cells in texts.items():
        for row, cell in enumerate(cells):
            if isinstance(columns[position][row], _STORED):
                continue
            marks = marks_of(cell)
            if len(marks) == 1:
                return marks
            if marks and "," in cell and not doubt:
                message = f"{shorten(cell)} has a decimal or a thousands comma; give --decimal ',' or '.'"
                doubt = table.error(message, position, row)
    if doubt:
        raise doubt
    return "."


def _parse_column(
    table: Table, position: int, cells: list[str], decimal: str, date_order: DateOrder | None
) -> NDArray[Any]:
    missing = np.array([cell.lower() in _MISSING for cell in cells], bool)
    present = np.flatnonzero(~missing).tolist()
    values: list[Any]
    if _are_times([cells[row] for row in present[:HEAD]]):
        values, dtype = date_column(table, position, cells, present, date_order), "O"
    else:
        values, dtype = _parse_numbers(table, position, cells, present, decimal)
    column = np.zeros(len(cells), dtype)
    column[present] = values
    return np.ma.masked_array(column, missing) if missing.any() else column


def _parse_numbers(
    table: Table, position: int, cells: list[str], rows: list[int], decimal: str
) -> tuple[list[int | float], str]:
    """The cells of `rows`, and a type that holds them all exactly."""
    is_valid, to_plain = _PATTERNS[decimal].fullmatch, _TO_PLAIN[decimal]
    values = []
    for row in rows:
        cell = cells[row]
        try:
            if not is_valid(cell):
                raise ValueError
            values.append(_parse_number(cell.translate(to_plain)))
        except (ValueError, OverflowError):
            message = f"expected a number with the decimal mark {decimal!r}, found {shorten(cell)}"
            raise table.error(message, position, row) from None
    dtype = "i8" if all(type(value) is int for value in values) else "f8"
    exact = range(-(2**63), 2**63) if dtype == "i8" else range(-(2**53), 2**53 + 1)
    for row, value in zip(rows, values, strict=True):
        if type(value) is int and value not in exact:
            raise table.error(f"{shorten(cells[row])} is too large to hold exactly", position, row)
    return values, dtype
