"""What the first rows of a grid show: whether they are a table, and which of them is its header."""

import itertools
import re
from collections import Counter
from collections.abc import Callable, Sequence

from ..._quoting import shorten
from ..labels import name_key
from ..options import Options
from ..origin import Origin
from .cells import LETTER_FLAGS, is_flag
from .lists import is_list
from .numbers import is_missing_cell, is_number
from .table import Row

_MAX_TITLE_ROWS = 30
_UNIT = re.compile(r"\(.*\)|\[.*\]|[-–#%$€£¥]+|:?-+:?|units?:?", re.IGNORECASE)
_LIST_MARK = re.compile(r"\w\s*\|\s*\w|^[\[{].*[\]}]$|^<.*>$|^\w*\([\[{'\"].*\)$", re.DOTALL)


def is_tabular(rows: list[list[str]]) -> bool:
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
    words_on_top = set(filter(is_word, itertools.chain(*rows[: top + 1])))
    if not words_on_top or not words_on_top.isdisjoint(itertools.chain(*body)):
        return _share_of_one_length(rows) >= 0.9 and not _words_change_column(rows)
    if share > 0.5 and _header_votes(rows[top], body) == {True}:
        return True
    if share >= 0.8 and sum(_has_gap(row, rows[top]) for row in body) >= len(body) / 4:
        return True
    has_gaps_only = len(body) > 10 and share >= 0.8 and not _words_change_column(body)
    return has_gaps_only or _share_of_one_length(rows[top:]) >= 0.8


def find_header(origin: Origin, head: list[Row], options: Options) -> int | None:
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
    words = {cell for cell in rows[0] if is_word(cell) and not is_list(cell)}
    if words - set(itertools.chain(*rows[1:])) and len(rows) > 1:
        origin.note("read as data; give --header if it names the columns", head[0][0])
    return None


def skips_units(origin: Origin, body: list[Row], options: Options) -> bool:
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
    if is_sure or (tops_numbers and all(is_word(cell) for cell, _ in filled)):
        origin.note("this looks like a row of units, and is read as a row like the others", body[0][0])
    return False


def has_row_names(names: list[str], body: list[list[str]]) -> bool:
    """R numbers the rows in a first column, and leaves that column out of the header."""
    rows = enumerate(body, 1)
    is_numbered = all(
        len(row) == len(names) + 1 and row[0] == str(number) and row[-1] for number, row in rows
    )
    # Below 'id,tags', the same rows are more likely lists that lack their quotes.
    return is_numbered and len(body) > 1 and len(names) > 1 and any(is_list(cell) for cell in body[0])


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


def filled_width(row: Sequence[str]) -> int:
    return max((position for position, cell in enumerate(row, 1) if cell), default=0)


def is_word(cell: str) -> bool:
    return cell.lower() in LETTER_FLAGS or not (is_missing_cell(cell) or is_number(cell) or is_flag(cell))


def _first_full_row(rows: list[list[str]]) -> int:
    """The row that is the header, if any is. Titles and export details are narrower."""
    widths = list(map(filled_width, rows))
    full = min(sorted(widths)[len(widths) * 9 // 10], usual_width(rows)[0])
    for number, row in enumerate(rows[:_MAX_TITLE_ROWS]):
        lacks_last_name = len(row) == full and sum(map(bool, row)) == full - 1 > 2
        if widths[number] >= full or lacks_last_name:
            return number
    return 0


def _header_votes(top: list[str], body: list[list[str]]) -> set[bool]:
    """What the columns say: True if the top cell is unlike those below, False if it is one of them."""
    if len(top) > 1 and top == [str(position) for position in range(len(top))]:
        return {True, False}  # What pandas writes for unnamed columns.
    votes, has_number = set(), False
    for position, (cell, *below) in enumerate(itertools.zip_longest(top, *body, fillvalue="")):
        values = [value for value in below if not is_missing_cell(value)]
        if not values:
            continue
        if not cell and position == 0 and len(set(values)) == len(below):
            votes.add(True)  # An unnamed index.
        elif is_missing_cell(cell):
            continue
        elif {cell.lower(), *map(str.lower, values)} <= LETTER_FLAGS.keys():
            has_number = True
        elif _mostly(is_number, values) or _mostly(is_flag, values):
            if is_word(cell) or (len(values) > 8 and all(map(is_flag, values)) and not is_flag(cell)):
                votes.add(True)
            else:
                has_number = True
        elif cell in values or _LIST_MARK.search(cell):
            votes.add(False)
        elif _mostly(_LIST_MARK.search, values) and not any(cell in value for value in values):
            votes.add(True)
    return votes or ({False} if has_number else set())


def _has_gap(row: list[str], names: list[str]) -> bool:
    """Baskets are padded only at their ends."""
    return any(name and not cell for name, cell in zip(names, row[: filled_width(row)], strict=False))


def _share_of_one_length(rows: list[list[str]]) -> float:
    return max(Counter(map(filled_width, rows)).values()) / len(rows)


def _words_change_column(rows: list[list[str]]) -> bool:
    placed = {(cell, position) for row in rows for position, cell in enumerate(row)}
    return any(count > 1 and is_word(cell) for cell, count in Counter(cell for cell, _ in placed).items())


def _mostly(test: Callable[[str], object], values: list[str]) -> bool:
    return sum(map(bool, map(test, values))) > len(values) / 2
