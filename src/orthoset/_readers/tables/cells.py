"""Columns whose cells are truth values or lists of items."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._inputs.items import number_rows
from ..._inputs.label_rows import LabelRows
from ..._quoting import shorten
from ..labels import tidy_rows
from ..markup import point_out_markup
from ..options import Options
from .lists import are_lists, split_cells
from .table import Table, is_empty

LETTER_FLAGS = {"n": False, "y": True}  # These are also common as names of columns.
_FLAGS = {
    **dict.fromkeys(("0", "0.0", "false", "no"), False),
    **dict.fromkeys(("1", "1.0", "true", "yes"), True),
    **LETTER_FLAGS,
}
_COLLECTIONS = (list, tuple, set, frozenset, np.ndarray)


def is_flag(cell: object) -> bool:
    return isinstance(cell, str | int | float) and str(cell).strip().lower() in _FLAGS


def flag_column(table: Table, position: int) -> NDArray[np.bool_]:
    """An empty cell is false."""
    ready = table.ready_numbers(position)
    if ready is not None and ready.dtype.kind in "biuf" and np.isin(ready, (0, 1)).all():
        return np.ma.filled(ready, 0).astype(bool)
    cells = table.cells(position) if table.from_text else table.labels(position)
    meaning = {}
    for cell in dict.fromkeys(cells):
        if not (is_empty(cell) or is_flag(cell)):
            raise table.error(
                f"expected 0, 1, true or false, found {shorten(cell)}", position, cells.index(cell)
            )
        meaning[cell] = _FLAGS.get(str(cell).strip().lower(), False)
    return np.fromiter(map(meaning.__getitem__, cells), bool, len(cells))


def holds_lists(sample: list[Any]) -> bool:
    """Whether cells are real lists, or text that a program printed for lists."""
    real = sum(isinstance(cell, _COLLECTIONS) for cell in sample)
    return real >= len(sample) / 2 if real else are_lists([str(cell).strip() for cell in sample])


def list_column(table: Table, position: int, options: Options) -> LabelRows:
    if (rows := table.ready_lists(position)) is not None:
        return tidy_rows(rows, from_text=False, ignore_case=options.ignore_case)
    cells = table.cells(position)
    texts = [cell.strip() if isinstance(cell, str) else "" for cell in cells]
    rows = split_cells(table, position, texts, options.item_sep) if any(texts) else None
    is_text = rows is not None and (
        table.from_text or all(isinstance(cell, str) or is_empty(cell) for cell in cells)
    )
    if rows is None or not is_text:
        rows = number_rows(_items_of_cells(cells, rows, table, position))
    from_text = is_text or not any(isinstance(cell, _COLLECTIONS) for cell in cells)
    rows = tidy_rows(rows, from_text=from_text, ignore_case=options.ignore_case)
    if is_text:
        point_out_markup(rows, table.origin)
    return rows


def _items_of_cells(
    cells: list[Any], of_texts: LabelRows | None, table: Table, position: int
) -> Iterator[Any]:
    """For a column of lists or lone values, among which some text may stand."""
    items: Any
    for row, cell in enumerate(cells):
        if is_empty(cell):
            items = []
        elif isinstance(cell, str) and of_texts is not None:
            start, end = of_texts.offsets[row : row + 2]
            items = [of_texts.labels[code] for code in of_texts.codes[start:end]]
        else:
            items = cell.tolist() if isinstance(cell, np.ndarray) else cell
            items = items if isinstance(items, _COLLECTIONS) else [items]
        if any(item.__hash__ is None for item in items):
            raise table.error(f"expected a flat list of items, found {shorten(cell)}", position, row)
        yield items
