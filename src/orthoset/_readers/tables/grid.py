"""Rows of text cells, from CSV or a workbook, read as baskets or as a table."""

import itertools
import re
from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from ..._kinds.sets.spelling import clean
from ..contents import Contents, Sets
from ..labels import name_key
from ..markup import point_out_markup
from ..options import Options
from ..origin import Origin
from ..text import HEAD
from .baskets import read_baskets
from .header import filled_width, find_header, has_row_names, is_tabular, is_word, skips_units, usual_width
from .layouts import read_table
from .lists import are_lists, is_list
from .molecules import with_molecule_options
from .numbers import is_missing_cell
from .table import Row, Table


@dataclass(frozen=True)
class Grid:
    origin: Origin
    rows: Callable[[], Iterator[Row]]  # Each call starts again. Blank rows are left out.

    def head(self) -> list[Row]:
        return [(line, list(map(clean, cells))) for line, cells in itertools.islice(self.rows(), HEAD)]


def read_grid(grid: Grid, options: Options) -> Contents:
    head = grid.head()
    if not head:
        raise grid.origin.error("expected rows, found only empty cells")
    rows = [cells for _, cells in head]
    options = with_molecule_options(rows, options)
    if options.kind in (None, "baskets") and not options.selectors and _is_column_of_lists(rows):
        has_name = not are_lists(rows[0][:1]) and not is_missing_cell(rows[0][0])
        header = has_name if options.header is None else options.header
        options = replace(options, kind=None, column=(1,), header=header)
    if options.kind == "baskets" or not (options.wants_table or is_tabular(rows)):
        contents: Contents = read_baskets(grid.origin, head, grid.rows(), options)
    else:
        contents = read_table(as_table(grid, options), options)
    if (
        isinstance(contents, Sets)
        and not grid.origin.findings.lists
        and grid.origin.findings.layout != "one-hot"
    ):
        point_out_markup(contents.rows, grid.origin)
    return contents


def _is_column_of_lists(rows: list[list[str]]) -> bool:
    cells = [row[0] for row in rows]
    has_several = any(is_list(cell) and re.search(r"""[,'"]|\d \d|><""", cell) for cell in cells)
    return max(map(filled_width, rows)) == 1 and has_several and are_lists(cells)


def as_table(grid: Grid, options: Options) -> Table:
    head = grid.head()
    rows = [cells for _, cells in head]
    top = find_header(grid.origin, head, options)
    grid.origin.findings.header = 0 if top is None else head[top][0]
    if top is None:
        names, start, width = None, 0, max(usual_width(rows)[0], 1)
    else:
        names, start, width = rows[top], top + 1, len(rows[top])
        if has_row_names(names, rows[start:]):
            names, width = ["", *names], width + 1
        if top:
            grid.origin.note("this is the header; the text above it is skipped", head[top][0])
        # A decision table's dashes and brackets look like units.
        start += options.kind != "rules" and skips_units(grid.origin, head[start:], options)
    # Files that were joined with `cat` repeat their header.
    repeat = next(itertools.islice(grid.rows(), top, None))[1] if sum(map(is_word, names or ())) > 1 else None
    needed = filled_width(names) if names else width
    lines, cells = array("q"), []
    for line, row in itertools.islice(grid.rows(), start, None):
        if row == repeat:
            grid.origin.note("this repeats the header, and is skipped", line)
            continue
        if len(row) != width:
            if len(row) < needed or "".join(row[width:]).strip():
                hint = "; a cell that holds the separator needs quotes" if len(row) > width else ""
                raise grid.origin.error(f"expected {width} cells, found {len(row)}{hint}", line)
            row = (row + [""] * width)[:width]
        lines.append(line)
        cells += row
    # Padding on either side has neither a name nor a value. On the left it still counts in column numbers.
    columns = [cells[position::width] for position in range(width)]
    while columns and not (names and names[len(columns) - 1]) and not "".join(columns[-1]).strip():
        columns.pop()
    if lines and re.fullmatch(r"(grand )?totals?:?", name_key(next(filter(None, cells[-width:]), ""))):
        grid.origin.note("this looks like a line of totals, and is read as a row like the others", lines[-1])
    names = names[: len(columns)] if names else [""] * len(columns)
    return Table(grid.origin, names, columns, lines, from_text=True)
