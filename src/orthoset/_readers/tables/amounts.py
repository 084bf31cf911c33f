"""One-hot columns that say how many of an item a row has, as a pivot table does."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._inputs.columns import read_column
from ..options import Options
from .cells import flag_column, is_flag
from .numbers import holds_numbers, is_missing_cell, number_columns
from .roles import is_unique
from .table import Table, is_empty

_MOST_DISTINCT = 10  # More amounts than this, all different, are ids.


def with_amounts(table: Table, columns: list[int], flags: list[int]) -> list[int]:
    """`flags` and the columns of amounts. Beside flags, numbers that are never 0 are more likely prices."""
    skipped = {*flags, *table.index_columns}
    numbers = [position for position in columns if position not in skipped and holds_numbers(table, position)]
    amounts = [position for position in numbers if not _are_ids(table, position, position == columns[0])]
    is_counted = any(_has_gap(table, position) for position in amounts) or not flags
    if not is_counted and not any(_exceeds_flags(table, position) for position in flags):
        return flags
    for position in numbers:
        if position not in amounts:
            table.origin.note(f"{table.title(position)} is not read as amounts; --column picks the columns")
    return sorted(flags + amounts)


def _are_ids(table: Table, position: int, is_first: bool) -> bool:
    if not is_unique(table, position):
        return False
    if len(table.places) > _MOST_DISTINCT:
        return True
    counts_rows = list(map(str, table.cells(position))) == list(map(str, range(len(table.places))))
    return is_first and (counts_rows or not _has_gap(table, position))


def _has_gap(table: Table, position: int) -> bool:
    return any(is_missing_cell(cell) or not str(cell).strip(" 0.,") for cell in table.cells(position))


def amount_flags(table: Table, positions: list[int], options: Options) -> list[NDArray[np.bool_]]:
    """A row holds an item if it has more than none of it."""
    counted = [position for position in positions if _exceeds_flags(table, position)]
    if counted:
        others = f" and {len(counted) - 1} more" if len(counted) > 1 else ""
        table.origin.note(f"{table.title(counted[0])}{others}: an amount above 0 counts as true")
    amounts = dict(zip(counted, number_columns(table, counted, options), strict=True))
    return [
        _above_zero(table, position, amounts[position])
        if position in amounts
        else flag_column(table, position)
        for position in positions
    ]


def _exceeds_flags(table: Table, position: int) -> bool:
    if (ready := table.ready_numbers(position)) is not None:
        return ready.dtype.kind in "iuf" and not np.isin(ready, (0, 1)).all()
    return holds_numbers(table, position) and not all(
        is_empty(cell) or is_flag(cell) for cell in set(map(str, filter(None, table.cells(position))))
    )


def _above_zero(table: Table, position: int, amounts: Any) -> NDArray[np.bool_]:
    column = read_column(amounts, table.title(position))
    if len(negative := np.flatnonzero(column.values < 0)):
        found = column.values[negative[0]]
        raise table.error(
            f"expected an amount of 0 or more, found {found}", position, column.row_of(negative[0])
        )
    flags = np.zeros(len(column), np.bool_)
    flags[column.rows] = column.values > 0
    return flags
