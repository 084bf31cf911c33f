"""The graphs that `orthoset paper hampath` reads."""

import csv
import re
from collections.abc import Sequence
from typing import NamedTuple

from ..._quoting import shorten
from ..._readers.origin import Origin
from ..._readers.text import Text
from .dimacs import INTEGER, integer_in, read_header, without_comments

Row = tuple[int, list[str]]

_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_REMARK = re.compile(r"\s(#\s.*|\{.*\}\s*$)")  # A comment, or the attributes that NetworkX writes.
_COLUMN_NAMES = (
    ("source", "target"),
    ("source", "destination"),
    ("origin", "destination"),
    ("src", "dst"),
    ("from", "to"),
    ("node1", "node2"),
)


class Graph(NamedTuple):
    """`edges` are positions in `names`. `directed` is what the format means when the user does not say."""

    names: Sequence[object]
    edges: list[tuple[int, int]]
    directed: bool


def read_graph(text: Text) -> Graph:
    """A DIMACS graph, or else a list of edges."""
    if any(re.match(r"(?i)p\s+[a-z]+\s+\S+\s+\S|[ae]\s+[0-9]+\s+[0-9]+$", line) for _, line in text.lines()):
        return _read_dimacs_graph(text)
    return _read_edge_list(text)


def _read_dimacs_graph(text: Text) -> Graph:
    """Lines `e U V` are undirected edges, and lines `a U V` are arcs. Weights are ignored."""
    origin, lines = text.origin, without_comments(text)
    n, declared = read_header(lines, origin, ("edge", "edges", "col", "sp", "arc"), "p edge VERTICES EDGES")
    edges, kinds = [], set()
    for number, line in lines[1:]:
        kind, *words = line.lower().split()
        if kind == "n":  # A vertex's weight.
            continue
        if kind not in ("e", "a") or len(words) not in (2, 3):
            raise origin.error(f"expected 'e U V' or 'a U V', found {shorten(line)}", number)
        kinds.add(kind)
        if len(kinds) > 1:
            raise origin.error("expected edges ('e') or arcs ('a'), found both", number)
        u, v = (integer_in(word, 1, n, "a vertex", origin, number) for word in words[:2])
        edges.append((u - 1, v - 1))
    if len(edges) != declared:
        raise origin.error(f"expected {declared} edges, as the header says, found {len(edges)}")
    return Graph(range(1, n + 1), edges, directed=kinds == {"a"})


def _read_edge_list(text: Text) -> Graph:
    """Two vertex names to a line, and perhaps a weight; or a table whose header names the two columns."""
    origin, rows = text.origin, _split_lines(text)
    named = _named_columns(*rows[0], origin) if rows else None
    if named or _starts_with_words_above_numbers(rows):
        number, header = rows.pop(0)
        origin.note(f"took {shorten(' '.join(header))} for a header", number)
    if not rows:
        raise origin.error("expected a DIMACS graph or a list of edges, found no edge")
    positions: dict[str, int] = {}
    edges = []
    for number, fields in rows:
        ends = [fields[column] for column in named or (0, 1) if column < len(fields) and fields[column]]
        # Without a header, a third vertex could mean a list of neighbours, which must not pass for one edge.
        if len(ends) != 2 or (not named and len(fields) != 2 + _has_weight(fields)):
            raise origin.error(f"expected two vertices and perhaps a weight, found {shorten(fields)}", number)
        if not named and len(fields) != len(rows[0][1]):
            raise origin.error(f"expected {len(rows[0][1])} fields, as before, found {len(fields)}", number)
        u, v = (positions.setdefault(name, len(positions)) for name in ends)
        edges.append((u, v))
    return Graph(list(positions), edges, directed=True)


def _split_lines(text: Text) -> list[Row]:
    """The fields of each line that has any. The first line decides what separates them."""
    rows: list[Row] = []
    delimiter = None
    for number, line in enumerate(text.every_line(), 1):
        if not line.strip() or line.lstrip().startswith(("#", "%", "sep=")):
            continue
        line = _REMARK.sub("", line)
        delimiter = delimiter or next((mark for mark in ("->", *"\t;,|") if mark in line.strip()), " ")
        if delimiter == "->":
            fields = line.split(delimiter)
        else:
            line = " ".join(line.split()) if delimiter == " " else line
            try:
                fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            except csv.Error as error:
                raise text.origin.error(str(error), number) from None
        if line.count('"') % 2:
            raise text.origin.error(f"expected a closing quote, found {shorten(line)}", number)
        fields = [field.strip() for field in fields]
        while fields and not fields[-1]:
            fields.pop()
        if fields:
            rows.append((number, fields))
    return rows


def _named_columns(number: int, fields: list[str], origin: Origin) -> tuple[int, int] | None:
    names = [field.lower() for field in fields]
    for source, target in _COLUMN_NAMES:
        if source in names and target in names:
            return names.index(source), names.index(target)
    if "weight" in names[:2]:
        raise origin.error(f"expected the columns source and target, found {shorten(fields)}", number)
    return None


def _has_weight(fields: list[str]) -> bool:
    return len(fields) == 3 and bool(_NUMBER.fullmatch(fields[2]))


def _starts_with_words_above_numbers(rows: list[Row]) -> bool:
    numbered = [[bool(INTEGER.fullmatch(name)) for name in fields[:2]] for _, fields in rows]
    return len(rows) > 1 and not any(numbered[0]) and all(map(all, numbered[1:]))
