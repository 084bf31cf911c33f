"""Rows of text cells, from CSV or a workbook: are they baskets or a table, and where is the header?"""

import itertools
import re
from array import array
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from ..._kinds.sets.spelling import clean
from ..._quoting import shorten
from ..contents import Contents, Sets
from ..labels import name_key
from ..markup import point_out_markup
from ..options import Options
from ..source import Origin
from ..text import HEAD
from .baskets import read_baskets
from .cells import LETTER_FLAGS, is_flag
from .layouts import read_table
from .lists import are_lists, is_list
from .molecules import with_molecule_options
from .numbers import is_missing, is_number
from .table import Table

Row = tuple[int, list[str]]  # A line number and the cells that start on it.
_MAX_TITLE_ROWS = 30
_UNIT = re.compile(r"\(.*\)|\[.*\]|[-–#%$€£¥]+|:?-+:?|units?:?", re.IGNORECASE)
_LIST_MARK = re.compile(r"\w\s*\|\s*\w|^[\[{].*[\]}]$|^<.*>$|^\w*\([\[{'\"].*\)$", re.DOTALL)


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
    options = with_molecule_options(rows, options, is_tabular=_is_tabular)
    if options.kind in (None, "baskets") and not options.selectors and _is_column_of_lists(rows):
        has_name = not are_lists(rows[0][:1]) and not is_missing(rows[0][0])
        header = has_name if options.header is None else options.header
        options = replace(options, kind=None, column=(1,), header=header)
    if options.kind == "baskets" or not (options.wants_table or _is_tabular(rows)):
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
    return max(map(_filled_width, rows)) == 1 and has_several and are_lists(cells)


def as_table(grid: Grid, options: Options) -> Table:
    head = grid.head()
    rows = [cells for _, cells in head]
    top = _find_header(grid.origin, head, options)
    grid.origin.findings.header = 0 if top is None else head[top][0]
    if top is None:
        names, start, width = None, 0, max(usual_width(rows)[0], 1)
    else:
        names, start, width = rows[top], top + 1, len(rows[top])
        if _has_row_names(names, rows[start:]):
            names, width = ["", *names], width + 1
        if top:
            grid.origin.note("this is the header; the text above it is skipped", head[top][0])
        # A decision table's dashes and brackets look like units.
        start += options.kind != "rules" and _skips_units(grid.origin, head[start:], options)
    # Files that were joined with `cat` repeat their header.
    repeat = (
        next(itertools.islice(grid.rows(), top, None))[1] if sum(map(_is_word, names or ())) > 1 else None
    )
    needed = _filled_width(names) if names else width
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


def _has_row_names(names: list[str], body: list[list[str]]) -> bool:
    """R numbers the rows in a first column, and leaves that column out of the header."""
    rows = enumerate(body, 1)
    is_numbered = all(
        len(row) == len(names) + 1 and row[0] == str(number) and row[-1] for number, row in rows
    )
    # Below 'id,tags', the same rows are more likely lists that lack their quotes.
    return is_numbered and len(body) > 1 and len(names) > 1 and any(is_list(cell) for cell in body[0])


def _skips_units(origin: Origin, body: list[Row], options: Options) -> bool:
    """Whether the row below the header is surely one of units. One that only may be is kept, with a note."""
    if len(body) < 2 or len(body[0][1]) < 2:
        return False
    columns = itertools.zip_longest(*(cells for _, cells in body), fillvalue="")
    filled = [(cell, list(filter(None, below))) for cell, *below in columns if cell]
    if any(is_list(cell) and _mostly(is_list, below[:20]) for cell, below in filled if cell[0] in "[("):
        return False
    is_sure = all(_UNIT.fullmatch(cell) and not any(map(_UNIT.fullmatch, below)) for cell, below in filled)
    if is_sure and not options.header:
        origin.note("this is taken for a row of units, and skipped; --header keeps it", body[0][0])
        return True
    tops_numbers = any(len(below) > 1 and all(map(is_number, below)) for _, below in filled)
    if is_sure or (tops_numbers and all(_is_word(cell) for cell, _ in filled)):
        origin.note("this looks like a row of units, and is read as a row like the others", body[0][0])
    return False


def usual_width(rows: Sequence[Sequence[str]]) -> tuple[int, float]:
    """The commonest number of cells, and the share of rows that have it once narrower top rows are past."""
    widths = [len(row) for row in rows]
    if not widths:
        return 0, 0.0
    count, width = max((count, width) for width, count in Counter(widths).items())
    title_rows = min(widths.index(width), _MAX_TITLE_ROWS) if count > 1 else 0
    return width, count / (len(widths) - title_rows)


def holds_names(row: Sequence[str], names: Sequence[str]) -> bool:
    return set(map(name_key, names)) <= set(map(name_key, row))


def _filled_width(row: Sequence[str]) -> int:
    return max((position for position, cell in enumerate(row, 1) if cell), default=0)


def _first_full_row(rows: list[list[str]]) -> int:
    """The row that is the header, if any is. Titles and export details are narrower."""
    widths = list(map(_filled_width, rows))
    full = min(sorted(widths)[len(widths) * 9 // 10], usual_width(rows)[0])
    for number, row in enumerate(rows[:_MAX_TITLE_ROWS]):
        lacks_last_name = len(row) == full and sum(map(bool, row)) == full - 1 > 2
        if widths[number] >= full or lacks_last_name:
            return number
    return 0


def _is_word(cell: str) -> bool:
    return cell.lower() in LETTER_FLAGS or not (is_missing(cell) or is_number(cell) or is_flag(cell))


def _is_tabular(rows: list[list[str]]) -> bool:
    """Baskets differ in length, or hold the same item in different columns, and have no header."""
    width, share = usual_width(rows)
    top = _first_full_row(rows)
    body = rows[top + 1 :]
    if width < 2 or not body:
        return False
    if share >= 0.8 and any(
        _mostly(is_list, list(filter(None, column[:20]))) for column in zip(*rows[top:], strict=False)
    ):
        return True
    if share >= 0.9 and _mostly(lambda cell: cell.lower() in LETTER_FLAGS, list(itertools.chain(*body))):
        return True
    words_on_top = set(filter(_is_word, itertools.chain(*rows[: top + 1])))
    if not words_on_top or not words_on_top.isdisjoint(itertools.chain(*body)):
        return _share_of_one_length(rows) >= 0.9 and not _words_change_column(rows)
    if share > 0.5 and _header_votes(rows[top], body) == {True}:
        return True
    if share >= 0.8 and sum(_has_gap(row, rows[top]) for row in body) >= len(body) / 4:
        return True
    has_gaps_only = len(body) > 10 and share >= 0.8 and not _words_change_column(body)
    return has_gaps_only or _share_of_one_length(rows[top:]) >= 0.8


def _has_gap(row: list[str], names: list[str]) -> bool:
    """Baskets are padded only at their ends."""
    return any(name and not cell for name, cell in zip(names, row[: _filled_width(row)], strict=False))


def _share_of_one_length(rows: list[list[str]]) -> float:
    return max(Counter(map(_filled_width, rows)).values()) / len(rows)


def _words_change_column(rows: list[list[str]]) -> bool:
    placed = {(cell, position) for row in rows for position, cell in enumerate(row)}
    return any(count > 1 and _is_word(cell) for cell, count in Counter(cell for cell, _ in placed).items())


def _find_header(origin: Origin, head: list[Row], options: Options) -> int | None:
    rows = [cells for _, cells in head]
    if options.header is False:
        return None
    top = _first_full_row(rows)
    if names := options.column_names:
        # A title may repeat a column's name, so the full row has the first claim.
        candidates = (top, *range(min(len(rows), _MAX_TITLE_ROWS)))
        return next((row for row in candidates if holds_names(rows[row], names)), top)
    if options.header:
        return top
    votes = _header_votes(rows[top], rows[top + 1 :])
    if len(votes) != 1:
        raise origin.error(
            f"cannot tell whether {shorten(','.join(rows[top]))} is a header; give --header or --no-header"
            + (
                "" if options.wants_table else ", or --kind baskets if every cell, this row's too, is an item"
            ),
            head[top][0],
        )
    if votes == {True}:
        return top
    words = {cell for cell in rows[0] if _is_word(cell) and not is_list(cell)}
    if words - set(itertools.chain(*rows[1:])) and len(rows) > 1:
        origin.note("read as data; give --header if it names the columns", head[0][0])
    return None


def _header_votes(top: list[str], body: list[list[str]]) -> set[bool]:
    """What the columns say: True if the top cell is unlike those below, False if it is one of them."""
    if len(top) > 1 and top == [str(position) for position in range(len(top))]:
        return {True, False}  # What pandas writes for unnamed columns.
    votes, has_number = set(), False
    for position, (cell, *below) in enumerate(itertools.zip_longest(top, *body, fillvalue="")):
        values = [value for value in below if not is_missing(value)]
        if not values:
            continue
        if not cell and position == 0 and len(set(values)) == len(below):
            votes.add(True)  # An unnamed index.
        elif is_missing(cell):
            continue
        elif {cell.lower(), *map(str.lower, values)} <= LETTER_FLAGS.keys():
            has_number = True
        elif _mostly(is_number, values) or _mostly(is_flag, values):
            if _is_word(cell) or (len(values) > 8 and all(map(is_flag, values)) and not is_flag(cell)):
                votes.add(True)
            else:
                has_number = True
        elif cell in values or _LIST_MARK.search(cell):
            votes.add(False)
        elif _mostly(_LIST_MARK.search, values) and not any(cell in value for value in values):
            votes.add(True)
    return votes or ({False} if has_number else set())


def _mostly(test: Callable[[str], object], values: list[str]) -> bool:
    return sum(map(bool, map(test, values))) > len(values) / 2
