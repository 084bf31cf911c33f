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


def is_missing(cell: object) -> bool:
    return cell.strip().lower() in _MISSING if isinstance(cell, str) else is_empty(cell)


def is_number(cell: object) -> bool:
    if isinstance(cell, str):
        return any(pattern.fullmatch(cell.strip()) for pattern in _PATTERNS.values())
    return isinstance(cell, int | float | Decimal) and not isinstance(cell, bool)


def holds_numbers(table: Table, position: int) -> bool:
    values = [cell for cell in table.sample(position) if not is_missing(cell)]
    return bool(values) and sum(map(is_number, values)) >= len(values) / 2


def holds_times(table: Table, position: int) -> bool:
    return _are_times([str(cell).strip() for cell in table.sample(position) if not is_missing(cell)])


def _are_times(texts: list[str]) -> bool:
    """By most of the first few, so that a bad cell is reported as a bad date."""
    return sum(is_date(text) and not is_number(text) for text in texts[:9]) >= max(1, len(texts[:9]) / 2)


def parse_number(text: str) -> int | float:
    """Whole numbers stay ints, because a float cannot hold every int64."""
    try:
        return int(text)
    except ValueError:
        return float(text)


def number_with(text: str, decimal: str) -> int | float | None:
    """None if the text is no number with this decimal mark."""
    return parse_number(text.translate(_TO_PLAIN[decimal])) if _PATTERNS[decimal].fullmatch(text) else None


def number_columns(table: Table, positions: list[int], options: Options) -> list[Any]:
    """Columns that have a numeric type already are passed on as they are."""
    ready = {position: table.ready_numbers(position) for position in positions}
    texts = {
        position: ["" if cell is None else str(cell).strip() for cell in table.cells(position)]
        for position, column in ready.items()
        if column is None
    }
    decimal = options.decimal or find_decimal_mark(table, texts)
    return [
        _parse_column(table, position, texts[position], decimal, options.date_order)
        if column is None
        else table.columns[position]
        for position, column in ready.items()
    ]


def find_decimal_mark(table: Table, texts: dict[int, list[str]]) -> str:
    """The mark shown by the first number that only one mark can explain."""
    if not any("," in cell for cells in texts.values() for cell in cells):
        return "."
    doubt = None
    for position, cells in texts.items():
        for row, cell in enumerate(cells):
            marks = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(cell)]
            if len(marks) == 1:
                return marks[0]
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
            values.append(parse_number(cell.translate(to_plain)))
        except (ValueError, OverflowError):
            message = f"expected a number with the decimal mark {decimal!r}, found {shorten(cell)}"
            raise table.error(message, position, row) from None
    dtype = "i8" if all(type(value) is int for value in values) else "f8"
    exact = range(-(2**63), 2**63) if dtype == "i8" else range(-(2**53), 2**53 + 1)
    for row, value in zip(rows, values, strict=True):
        if type(value) is int and value not in exact:
            raise table.error(f"{shorten(cells[row])} is too large to hold exactly", position, row)
    return values, dtype
