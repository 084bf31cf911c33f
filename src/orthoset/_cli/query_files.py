"""The file behind `--queries`."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, TypeVar

from .._engine.arrays import U8, unpack
from .._errors import BadValueError, Error
from .._inputs.bits import bit_rows
from .._quoting import shorten
from .._readers import formats
from .._readers.contents import Bits, Ids, Sets
from .._readers.labels import name_key
from .._readers.options import Options
from .._readers.origin import Origin
from .._readers.parsers import delimited, fps, records
from .._readers.source import Source, open_source
from .._readers.tables.grid import as_table
from .._readers.tables.header import holds_names
from .._readers.tables.table import is_empty
from .._readers.text import Text, decode
from .kinds.options import flag
from .kinds.sets import SetSyntax
from .kinds.syntax import QueryRows, Syntax, split_at
from .queries import Conditions, Query
from .terminal import note

T = TypeVar("T")


def read_queries(path: str, condition: str | None, syntax: Syntax, options: Options) -> list[Query]:
    """A value of `condition` in each row; or, without one, a table with a column for each condition."""
    source = open_source(path)
    text = None if formats.is_binary(source) else decode(source, options.encoding)
    if text is not None and not text.content.strip():
        return []
    if own := syntax.read_queries(condition, source, text, options):
        ids, rows = own
    elif condition is not None:
        ids, rows = _queries_for(condition, source, text, syntax, options)
    elif text is not None:
        ids, rows = _table_of_conditions(text, syntax)
    else:
        raise source.origin.error("give --as to say which condition these queries are for")
    note(*source.origin.notes)
    return [
        Query(number if ids is None else ids[number], _parsed(row, syntax, source.origin, line))
        for number, (line, row) in enumerate(rows)
    ]


def _parsed(row: Conditions, syntax: Syntax, origin: Origin, line: int | None) -> Conditions:
    try:
        if not row:
            raise BadValueError("expected a condition, found none")
        return {name: syntax.parse(name, value) for name, value in row.items()}
    except Error as error:
        raise origin.error(str(error), line) from None


def _queries_for(
    condition: str, source: Source, text: Text | None, syntax: Syntax, of_data: Options
) -> tuple[Ids, QueryRows]:
    values: Iterable[Any]
    if syntax.takes_row(condition) and isinstance(syntax, SetSyntax):
        ids, values = _sets(source, text, syntax, of_data)
    elif text is not None and _is_plain(text):
        return None, [(number, {condition: line}) for number, line in text.lines()]
    elif syntax.takes_row(condition):
        ids, values = _bit_vectors(source, text, syntax)
    elif text is not None and records.is_json(text):
        return None, [(line, {condition: value}) for line, value in _json_values(text)]
    else:
        raise source.origin.error(f"expected text with a value for {flag(condition)} on each line")
    return ids, [(None, {condition: value}) for value in values]


def _is_plain(text: Text) -> bool:
    return not records.is_json(text) and not fps.is_fps(text)


def _json_values(text: Text) -> Iterable[tuple[int | None, Any]]:
    """The value on each line, or the members of one array of lists or objects."""
    values, lines, _ = records.json_values(text)
    is_one_array = len(values) == 1 and isinstance(values[0], list)
    if is_one_array and all(isinstance(member, list | dict) for member in values[0]):
        return [(None, member) for member in values[0]]
    return zip(lines, values, strict=True)


def _sets(source: Source, text: Text | None, syntax: SetSyntax, of_data: Options) -> tuple[Ids, list[Any]]:
    options = Options()
    if _has_columns(text, of_data.column_names):
        options = replace(of_data, sep=None, skip=0, sheet=None)
    elif text is not None and _is_plain(text):
        # With no comma in the file, 'whole milk' on a line is one item if the data's items are like that.
        is_spaced = delimited.find_separator(text, options) == delimited.WHITESPACE
        options = Options(kind="baskets", sep="," if is_spaced and syntax.vocabulary.has_spaces() else None)
    sets = _read_as(Sets, source, text, syntax, options)
    items = [sets.rows.labels[code] for code in sets.rows.codes.tolist()]
    return sets.ids, split_at(items, sets.rows.offsets)


def _bit_vectors(source: Source, text: Text | None, syntax: Syntax) -> tuple[Ids, U8]:
    bits = _read_as(Bits, source, text, syntax, Options())
    rows = bit_rows(bits.rows, source.origin.name)
    return bits.ids, unpack(rows.packed(rows.width).bits, rows.width)


def _read_as(kind: type[T], source: Source, text: Text | None, syntax: Syntax, options: Options) -> T:
    contents = formats.read_source(source, options) if text is None else formats.read_decoded(text, options)
    if not isinstance(contents, kind):
        found = type(contents).__name__.lower()
        raise source.origin.error(f"expected queries for {syntax.noun}, found {found}")
    return contents


def _has_columns(text: Text | None, names: list[str]) -> bool:
    """Whether the queries are a table like the data. A binary file has to be, if columns were named."""
    if not names or text is None:
        return bool(names)
    return holds_names(re.split(r'[,;\t|"\n]', text.content[: 2**16]), names)


def _table_of_conditions(text: Text, syntax: Syntax) -> tuple[Ids, QueryRows]:
    if records.is_json(text):
        table = records.json_lines_table(text)
    else:
        first_name = text.head()[0][1].translate(str.maketrans(";\t", ",,", '"')).split(",")[0]
        _column_meaning(first_name, text.origin, syntax)
        options = Options(column=(first_name,), header=True)
        table = as_table(delimited.delimited_grid(text, delimited.find_separator(text, options)), options)
    names = [_column_meaning(name, text.origin, syntax) for name in table.names]
    columns = {name: table.cells(position) for position, name in enumerate(names) if name != "id"}
    if len(set(names)) < len(names):
        raise text.origin.error("expected each condition in one column, found one twice")
    rows: QueryRows = [
        (line, {name: cells[row] for name, cells in columns.items() if not is_empty(cells[row])})
        for row, line in enumerate(table.places)
    ]
    return table.ids([names.index("id")] if "id" in names else []), rows


def _column_meaning(name: str, origin: Origin, syntax: Syntax) -> str:
    meaning = name_key(name).replace("-", "_").replace(" ", "_")
    if meaning not in ("id", *syntax.conditions):
        raise origin.error(
            f"expected columns named id or after conditions, found {shorten(name)}; "
            "if each line is one query, give its condition with --as"
        )
    return meaning
