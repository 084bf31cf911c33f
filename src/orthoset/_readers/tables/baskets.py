"""Rows in which every cell is an item."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator

from ..._inputs.items import number_rows
from ..._quoting import shorten
from ..contents import Sets
from ..labels import tidy_rows
from ..options import Options
from ..origin import Origin
from .numbers import is_number
from .table import Row, Table

_HEADING = re.compile(
    r"((item|product|basket|transaction|order|tag|ingredient|column|col|name|tid)(s|\(s\))?[ _.]?)?(id|\d*)",
    re.IGNORECASE,
)


def read_baskets(origin: Origin, head: list[Row], rows: Iterator[Row], options: Options) -> Sets:
    """`head` is a cleaned copy of the first of `rows`."""
    if options.kind is None and not options.sep:
        _question_lone_cells(origin, [row for _, row in head])
    if options.header is None and not options.column_names:
        if options.kind is None:
            _question_header(origin, head)
            point_out_title(origin, head)
        elif _may_have_header(head):
            origin.note("read as a basket; give --header if it names the columns", head[0][0])
    if options.kind is None and not options.id_column:
        _point_out_ids(origin, [row for _, row in head])
    names = (
        next(rows)[1] if options.header or options.column_names else [""] * max(len(row) for _, row in head)
    )
    heading = Table(origin, [name.strip() for name in names], [], [], from_text=True)
    positions = [heading.position(selector) for selector in options.id_column]
    heading.use("baskets", [], positions)
    origin.findings.header = head[0][0] if options.header or options.column_names else 0
    lines: list[int] = []
    id_columns: list[list[str]] = [[] for _ in positions]

    def items() -> Iterator[list[str]]:
        for line, cells in rows:
            if positions:
                lines.append(line)
                cells += [""] * (max(positions) + 1 - len(cells))
                for position, column in zip(positions, id_columns, strict=True):
                    column.append(cells[position])
                    cells[position] = ""
            yield cells

    coded = tidy_rows(number_rows(items()), from_text=True, ignore_case=options.ignore_case)
    ids = Table(
        origin, [heading.names[position] for position in positions], id_columns, lines, from_text=True
    )
    return Sets(coded, ids.ids(range(len(positions))))


def _question_lone_cells(origin: Origin, rows: list[list[str]]) -> None:
    """With one cell to a row, the cells are more likely lists than items."""
    cells = [cell for row in rows for cell in row if cell]
    if len(cells) > len(rows):
        return
    if sum(bool(re.search("[,;|]", cell)) for cell in cells) >= len(cells) / 2:
        raise origin.error(
            "each row is a single cell; give --column 1 if it lists items, or --kind baskets if it is one"
        )
    if origin.unit == "line" and any(" " in cell for cell in cells):
        origin.note("each line is read as one item; to split at spaces, give a space as --sep")


def _question_header(origin: Origin, head: list[Row]) -> None:
    if _may_have_header(head):
        line, cells = head[0]
        top = shorten(",".join(filter(None, cells)))
        raise origin.error(f"cannot tell whether {top} is a header; give --header or --no-header", line)


def _may_have_header(head: list[Row]) -> bool:
    top = list(filter(None, head[0][1]))
    below = {cell for _, row in head[1:] for cell in row if cell}
    if not below.isdisjoint(top):
        return False
    words = [cell for cell in top if not is_number(cell)]
    is_counted_off = len(top) > 2 and top == [str(number) for number in range(len(top))]
    return any(map(_HEADING.fullmatch, words)) or (is_counted_off and not all(map(is_number, below)))


def point_out_title(origin: Origin, head: list[Row]) -> None:
    """A title cannot be told from a basket, but one that stands apart and shares no item gets a note."""
    counts = Counter(cell for _, row in head for cell in set(row))
    for place, ((line, cells), (next_line, _)) in enumerate(itertools.pairwise(head[:5])):
        words = [cell for cell in cells if cell and not is_number(cell)]
        # Among few rows, one that shares no item is no surprise, unless it is a lone word.
        is_odd_first = place == 0 and len(head) > (3 if sum(map(bool, cells)) == 1 else 20)
        stands_apart = next_line > line + 1 or cells[0].startswith("#") or is_odd_first
        if words and stands_apart and all(counts[cell] == 1 for cell in cells if cell):
            origin.note("read as a basket, though it may be a title or header; --skip leaves it out", line)
            return


def _point_out_ids(origin: Origin, rows: list[list[str]]) -> None:
    others = {cell for row in rows for cell in row[1:] if cell}
    is_numbered = all(is_number(row[0]) for row in rows) and not any(map(is_number, others))
    if others and len({row[0] for row in rows} - others) == len(rows) > (1 if is_numbered else 5):
        origin.note("the first cell of each line is read as an item; if it is an id, give --id-column 1")
