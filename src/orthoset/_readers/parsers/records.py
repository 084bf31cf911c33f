"""JSON and JSON Lines: lists of items, records, or an object that maps ids to either."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..._inputs.bit_text import is_bit_text
from ..._quoting import shorten
from ..contents import Bits, Contents, Sets
from ..labels import name_key
from ..options import Options
from ..origin import Origin
from ..tables.cells import list_column
from ..tables.layouts import read_table
from ..tables.lists import is_list
from ..tables.table import Table, listed
from ..text import HEAD, Text

MAX_DEPTH = 100
_START = 1 << 16  # A JSON document may be one line of any length.
_LINE_SUFFIXES = (".jsonl", ".ndjson")
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"\n'))


class _RecordTable(Table):
    """`columns` holds the records, since most of their fields are never asked for."""

    def cells(self, position: int, limit: int | None = None) -> list[Any]:
        name = self.names[position]
        return [record.get(name) for record in self.columns[:limit]]


def is_json(text: Text) -> bool:
    return text.suffix in (".json", *_LINE_SUFFIXES) or text.content[:4096].lstrip()[:1] in ("[", "{")


def has_other_lists(text: Text) -> bool:
    """Whether the lines are lists that start as JSON does, but that Python or PostgreSQL printed."""
    if text.suffix in (".json", *_LINE_SUFFIXES):
        return False
    lines = text.content[:_START].strip().split("\n")[: HEAD if len(text.content) <= _START else -1]
    first, _, other_cells = lines[0].strip().partition("\t") if lines else ("", "", "")
    if not is_list(first):
        return False
    if other_cells:
        return True
    return any(is_list(line) and not _is_complete(line) for line in map(str.strip, lines[:HEAD]))


def read_json(text: Text, options: Options) -> Contents:
    values, places, origin = json_values(text)
    keys = None
    if origin.findings.format == "JSON":
        values, keys = _rows_of(values[0], origin, options)
        places = range(1, len(values) + 1)
    if any(isinstance(value, dict) for value in values):
        contents = read_table(record_table(origin, values, places), options)
    else:
        contents = _read_lists(origin, values, places, options)
    if keys and contents.ids is None:
        return replace(contents, ids=Table(origin, ["key"], [keys], places).ids([0]))
    return contents


def json_values(text: Text) -> tuple[list[Any], Sequence[int], Origin]:
    """The value on each line, or the one document; their places; and an origin that counts those."""
    _refuse_deep_nesting(text)
    if _has_a_value_per_line(text):
        text.origin.findings.format = "JSON Lines"
        return *_parse_lines(text), text.origin
    text.origin.findings.format = "JSON"
    return [_parse(text.content, text.origin, 1)], [1], replace(text.origin, unit="record")


def json_lines_table(text: Text) -> Table:
    _refuse_deep_nesting(text)
    return record_table(text.origin, *_parse_lines(text))


def _has_a_value_per_line(text: Text) -> bool:
    first, _, others = text.content.strip().partition("\n")
    return _is_complete(first) if others else text.suffix in _LINE_SUFFIXES


def _parse_lines(text: Text) -> tuple[list[Any], list[int]]:
    lines = list(text.lines())
    return [_parse(line, text.origin, number) for number, line in lines], [number for number, _ in lines]


def record_table(origin: Origin, records: list[Any], places: Sequence[int]) -> Table:
    _require(dict, "an object", origin, records, places)
    counts = Counter(name for record in records for name in record)
    for name, count in counts.items():
        example = next(record[name] for record in records if name in record) if len(counts) < 100 else None
        if count < len(records) and isinstance(example, list):
            place = next(place for place, record in zip(places, records, strict=True) if name not in record)
            origin.note(f"no {shorten(name)} here ({len(records) - count} in all); it counts as empty", place)
    return _RecordTable(origin, list(counts), records, places)


def _read_lists(origin: Origin, lists: list[Any], places: Sequence[int], options: Options) -> Contents:
    lists = [[] if row is None else row for row in lists]
    _require(list, "a list or an object", origin, lists, places)
    width = len(lists[0]) if lists else 0
    if options.kind != "baskets" and (options.wants_table or options.id_column):
        for row, place in zip(lists, places, strict=True):
            if len(row) != width:
                raise origin.error(f"expected {width} values, found {len(row)}", place)
        return read_table(Table(origin, [""] * width, list(zip(*lists, strict=True)), places), options)
    if (
        options.kind is None
        and width > 2
        and all(len(row) == width and all(v in (0, 1) for v in row) for row in lists)
    ):
        return Bits(np.array(lists, bool))
    return Sets(list_column(Table(origin, ["items"], [lists], places), 0, options))


def _rows_of(document: Any, origin: Origin, options: Options) -> tuple[list[Any], list[str] | None]:
    """The rows in a document, and its keys if they are the rows' ids."""
    if options.kind == "bits" and not options.selectors and isinstance(document, list | dict):
        texts = list(document.values()) if isinstance(document, dict) else document
        if all(isinstance(text, str) and len(text) > 1 and is_bit_text(text) for text in texts):
            return [[text] for text in texts], list(document) if isinstance(document, dict) else None
    if isinstance(document, list):
        return (document if _holds_rows(document) or not document else [document]), None
    if not isinstance(document, dict):
        return [document], None
    if _is_split_frame(document):
        return [dict(zip(document["columns"], row, strict=True)) for row in document["data"]], None
    if set(map(name_key, options.column_names)) & set(map(name_key, document)):
        return _records_of_columns(document, options) or [document], None
    if nested := [key for key, value in document.items() if _holds_rows(value)]:
        if len(nested) > 1:
            raise origin.error(f"expected one list of records, found {listed(nested)}")
        if len(document) > 1:
            origin.note(f"the records are read from {shorten(nested[0])}")
        return document[nested[0]], None
    if all(isinstance(value, list | dict | None) for value in document.values()):
        return list(document.values()), list(document)
    return [document], None


def _is_split_frame(document: dict[str, Any]) -> bool:
    """What pandas writes for orient='split'."""
    names, rows = document.get("columns"), document.get("data")
    if not (isinstance(names, list) and isinstance(rows, list) and not _holds_rows(names)):
        return False
    return len(set(names)) == len(names) and all(
        isinstance(row, list) and len(row) == len(names) for row in rows
    )


def _records_of_columns(document: dict[str, Any], options: Options) -> list[dict[str, Any]] | None:
    """A table that is stored by column, as pandas does by default. A lone record has only flat lists."""
    columns = list(document.values())
    if all(isinstance(column, dict) and column.keys() == columns[0].keys() for column in columns):
        return [{name: column[key] for name, column in document.items()} for key in columns[0]]
    are_lists = all(isinstance(column, list) and len(column) == len(columns[0]) for column in columns)
    if are_lists and (options.id_column or len(options.column) > 1 or any(map(_holds_rows, columns))):
        return [dict(zip(document, row, strict=True)) for row in zip(*columns, strict=True)]
    return None


def _holds_rows(value: object) -> bool:
    return isinstance(value, list) and any(isinstance(row, list | dict) for row in value)


def _require(kind: type, expected: str, origin: Origin, values: list[Any], places: Sequence[int]) -> None:
    for value, place in zip(values, places, strict=True):
        if not isinstance(value, kind):
            raise origin.error(f"expected {expected}, found {shorten(value)}", place)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """json would keep the last of two equal keys, and so lose a row."""
    fields = dict(pairs)
    if len(fields) < len(pairs):
        raise ValueError(f"the key {shorten(Counter(key for key, _ in pairs).most_common(1)[0][0])} repeats")
    return fields


_decode = json.JSONDecoder(object_pairs_hook=_object).decode


def _parse(content: str, origin: Origin, first_line: int) -> Any:
    try:
        return _decode(content)
    except json.JSONDecodeError as error:
        message = f"not valid JSON: {error.msg.removesuffix(' at')} at character {error.colno}"
        raise origin.error(message, first_line + error.lineno - 1) from None
    except ValueError as error:
        raise origin.error(str(error), None if "\n" in content else first_line) from None


def _is_complete(line: str) -> bool:
    try:
        json.loads(line)
    except (ValueError, RecursionError):
        return False
    return True


def _refuse_deep_nesting(text: Text) -> None:
    unescaped = text.content.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(unescaped.translate(None, _NOT_STRUCTURE), np.uint8)
    steps = np.isin(marks, list(b"[{")).astype(np.int8) - np.isin(marks, list(b"]}"))
    steps[np.logical_xor.accumulate(marks == ord('"'))] = 0
    too_deep = np.cumsum(steps, dtype=np.int32) > MAX_DEPTH
    if too_deep.any():
        line = int(np.count_nonzero(marks[: too_deep.argmax()] == ord("\n"))) + 1
        raise text.origin.error(f"JSON is nested deeper than the limit of {MAX_DEPTH} levels", line)
