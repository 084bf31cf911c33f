"""Results as a table for people, or as lines, CSV or JSON Lines for programs."""

import csv
import io
import itertools
import json
import math
import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import click
import numpy as np

from .terminal import UNSAFE, harmless

Record = Sequence[Any]
_RECORDS_AT_ONCE, _PAIRS_AT_ONCE = 1000, 2**15
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")  # A spreadsheet would run a cell that starts so.

format_option = click.option(
    "--format",
    "format_",
    type=click.Choice(["table", "lines", "csv", "jsonl"]),
    help="By default a table on a terminal, and tab-separated lines in a pipe.",
)


def chosen_format(format_: str | None) -> str:
    return format_ or ("table" if sys.stdout.isatty() else "lines")


def write_records(header: Sequence[str], records: Iterable[Record], format_: str | None) -> int:
    """Streams records to standard output and returns their number. A list in a record is a row's items."""
    render = _RENDERERS[chosen_format(format_)](header)
    written, records = 0, iter(records)
    while chunk := list(itertools.islice(records, _RECORDS_AT_ONCE)):
        sys.stdout.write(render(chunk, not written))
        written += len(chunk)
    if not written and format_ == "csv":
        sys.stdout.write(render([], True))
    return written


def write_answer(name: str, value: int | bool, format_: str | None) -> None:
    """A lone value needs no table around it."""
    write_records((name,), [(value,)], "lines" if chosen_format(format_) == "table" else format_)


def write_pairs(header: Sequence[str], chunks: Iterable[Sequence[Any]], format_: str | None) -> int:
    """`write_records` for chunks of arrays. Pairs come by the million, so lines of numbers go in bulk."""
    parts = (
        [column[start : start + _PAIRS_AT_ONCE] for column in chunk]
        for chunk in chunks
        for start in range(0, len(chunk[0]), _PAIRS_AT_ONCE)
    )
    if chosen_format(format_) != "lines":
        return write_records(header, itertools.chain.from_iterable(map(_records_of, parts)), format_)
    written, line = 0, "\t".join(["%s"] * len(header)) + "\n"
    for part in parts:
        if all(column.dtype.kind in "if" for column in part):
            values: list[Any] = [None] * (len(part) * len(part[0]))
            for place, column in enumerate(part):
                values[place :: len(part)] = column.tolist()
            sys.stdout.write(line * len(part[0]) % tuple(values))
        else:
            write_records(header, _records_of(part), "lines")
        written += len(part[0])
    return written


def _records_of(columns: list[Any]) -> Iterator[Record]:
    return zip(*(column.tolist() for column in columns), strict=True)


def shown_scores(scores: Any, metric: Any, format_: str | None) -> Any:
    """Counts as whole numbers. Fractions are rounded for people, and exact for programs."""
    if metric in ("shared", "hamming"):
        return scores.astype(np.int64)
    return scores.round(4) if chosen_format(format_) == "table" else scores


def as_text(value: Any, separator: str = ",") -> str:
    """Items are quoted as on the command line, so that a printed row can be pasted into a query."""
    if isinstance(value, list | tuple):
        return separator.join([quoted_item(str(item)) for item in value])
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value)


def quoted_item(item: str) -> str:
    return '"' + item.replace('"', '""') + '"' if "," in item or item.startswith('"') else item


Renderer = Callable[[list[Record], bool], str]  # From records, and whether they are the first, to text.


def _lines(header: Sequence[str]) -> Renderer:
    def texts(column: Sequence[Any]) -> Iterable[str]:
        """A column at a time, because most need no look at their single values."""
        is_plain = set(map(type, column)) <= {int, str}
        cells = list(map(str, column) if is_plain else map(as_text, column))
        return cells if "".join(cells).isprintable() else map(harmless, cells)

    def render(records: list[Record], is_first: bool) -> str:
        columns = map(texts, zip(*records, strict=True))
        return "\n".join(map("\t".join, zip(*columns, strict=True))) + "\n"

    return render


def _csv(header: Sequence[str]) -> Renderer:
    def cell(value: Any) -> str:
        text = harmless(as_text(value))
        return "'" + text if not isinstance(value, int | float) and _FORMULA.match(text) else text

    def render(records: list[Record], is_first: bool) -> str:
        out = io.StringIO()
        # Some spreadsheets split at semicolons, and a formula could start after an unquoted one.
        writer = csv.writer(out, lineterminator="\n")
        careful = csv.writer(out, lineterminator="\n", quoting=csv.QUOTE_ALL)
        for record in [header, *records] if is_first else records:
            cells = list(map(cell, record))
            (careful if any(";" in text for text in cells) else writer).writerow(cells)
        return out.getvalue()

    return render


def _jsonl(header: Sequence[str]) -> Renderer:
    def plain(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return list(map(plain, value))
        return str(value) if isinstance(value, float) and not math.isfinite(value) else value

    def line(record: Record) -> str:
        text = json.dumps(dict(zip(header, map(plain, record), strict=True)), ensure_ascii=False, default=str)
        return UNSAFE.sub(lambda match: f"\\u{ord(match[0]):04x}", text) + "\n"

    return lambda records, _: "".join(map(line, records))


def _table(header: Sequence[str]) -> Renderer:
    """Columns take their width from the first records, so that a million rows start to show at once."""
    from rich.cells import cell_len

    widths = [0] * len(header)

    def lay_out(cells: list[str]) -> Iterator[str]:
        start = "".join(
            cell + " " * (width - cell_len(cell) + 2) for cell, width in zip(cells, widths[:-1], strict=False)
        )
        room = shutil.get_terminal_size().columns - cell_len(start)
        pieces = (
            textwrap.wrap(cells[-1], room, break_on_hyphens=False)
            if len(cells[-1]) > room >= 20
            else cells[-1:]
        )
        for number, piece in enumerate(pieces):
            yield ((" " * cell_len(start) if number else start) + piece).rstrip()

    def render(records: list[Record], is_first: bool) -> str:
        rows = [[harmless(as_text(value, ", ")) for value in record] for record in records]
        names = list(map(harmless, header))
        columns = zip(widths, names, *rows, strict=True)
        widths[:] = [max(width, *map(cell_len, cells)) for width, *cells in columns]
        lines = [line for row in rows for line in lay_out(row)]
        if is_first:
            title = "\n".join(lay_out(names))
            lines.insert(0, click.style(title, bold=True) if sys.stdout.isatty() else title)
        return "\n".join(lines) + "\n"

    return render


_RENDERERS = {"table": _table, "lines": _lines, "csv": _csv, "jsonl": _jsonl}
