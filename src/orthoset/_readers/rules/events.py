"""Events from a file or the command line. Text becomes whatever the rules test its field for."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from ..._inputs.quantities import parse_time
from ..._kinds.rules.events import absent_fields
from ..._kinds.rules.values import (
    ADDRESS,
    LOCAL_TIME,
    NUMBER,
    ORDERED,
    PLURALS,
    TEXT,
    TIME_OF_DAY,
    ZONED_TIME,
)
from ..._kinds.rules.vocabulary import Vocabulary
from ..._kinds.sets.spelling import clean
from ..._quoting import shorten
from ..options import Options
from ..parsers import records
from ..parsers.columnar import is_parquet, parquet_table
from ..parsers.workbook import read_workbook
from ..source import ZIP_MAGICS, Source
from ..tables.dates import is_date
from ..tables.grid import Grid
from ..tables.numbers import is_missing_cell, is_number, with_one_decimal_mark
from ..tables.table import Table
from ..text import Text
from .cells import is_code
from .files import grid_of, is_json
from .literals import TRUTH_VALUES, dates_of, number_in, time_of_day
from .tables import field_names, named_table

Event = dict[Any, Any]


def event_table(source: Source, text: Text | None, vocabulary: Vocabulary) -> Table:
    options = Options()
    if text is not None and is_json(text, options):
        values, places, origin = records.json_values(text)
        if origin.findings.format == "JSON" and isinstance(values[0], list):
            values, places = values[0], range(1, len(values[0]) + 1)
        return records.record_table(origin, values, places)
    if text is not None:
        return _event_rows(vocabulary, grid_of(text, options), options)
    if is_parquet(source.data):
        return parquet_table(source)
    if not source.data.startswith(ZIP_MAGICS):
        raise source.origin.error("expected events as a table or in JSON, found an array")
    return read_workbook(source, options, partial(_event_rows, vocabulary))


def _event_rows(vocabulary: Vocabulary, grid: Grid, options: Options) -> Table:
    """The header is the row that names the most fields."""
    named = (tuple(filter(vocabulary.fields.__contains__, cells)) for _, cells in grid.head())
    table = named_table(grid, replace(options, column=max(named, key=len, default=())))
    table.use("an event in each row", _tested(table, vocabulary), ())
    return table


def read_events(table: Table, vocabulary: Vocabulary, options: Options) -> list[Event]:
    """Each has every field that the rules test."""
    positions = _tested(table, vocabulary)
    names = field_names(table, positions)
    if table.places and (message := absent_fields(vocabulary, table.names)):
        table.origin.note(message)
    events = [dict.fromkeys(vocabulary.fields) for _ in table.places]
    for name, values in zip(names, typed_columns(table, positions, vocabulary, options), strict=True):
        for event, value in zip(events, values, strict=True):
            event[name] = value
    return events


def _tested(table: Table, vocabulary: Vocabulary) -> list[int]:
    return [position for position, name in enumerate(table.names) if name in vocabulary.fields]


def typed_columns(
    table: Table, positions: list[int], vocabulary: Vocabulary, options: Options
) -> list[list[Any]]:
    families = {position: vocabulary.families(table.names[position]) for position in positions}
    columns = {position: table.cells(position) for position in positions}
    if not table.from_text:
        return [_with_times(table, position, columns[position], families[position]) for position in positions]
    numeric = {position: cells for position, cells in columns.items() if NUMBER in families[position]}
    texts, mark = with_one_decimal_mark(table, numeric, options.decimal)
    return [
        _from_text(
            table,
            position,
            texts.get(position) or list(map(str.strip, columns[position])),
            families[position],
            mark,
            options,
            partial(vocabulary.names_text, table.names[position]),
        )
        for position in positions
    ]


def _with_times(table: Table, position: int, cells: list[Any], families: set[str]) -> list[Any]:
    """JSON has times only as text."""
    for row, cell in enumerate(cells):
        if isinstance(cell, list | dict):
            raise table.error(
                f"expected a single value, since events are flat, found {shorten(cell)}", position, row
            )
    if TEXT in families or families.isdisjoint({LOCAL_TIME, ZONED_TIME, TIME_OF_DAY}):
        return cells
    return [
        time_of_day(cell) or parse_time(cell) or cell if isinstance(cell, str) else cell for cell in cells
    ]


def _from_text(
    table: Table,
    position: int,
    cells: list[str],
    families: set[str],
    mark: str,
    options: Options,
    is_named: Callable[[str], bool],
) -> list[Any]:
    rows = {text: row for row, text in reversed(list(enumerate(cells)))}
    values: dict[str, Any] = {text: text for text in rows if text and is_named(text)}
    takes_text = TEXT in families
    if not families.isdisjoint({LOCAL_TIME, ZONED_TIME}):
        dated = {
            text: row
            for text, row in reversed(rows.items())
            if text not in values and is_date(text) and not is_number(text)
        }
        values |= dates_of(dated, table, position, options)
    for text, row in reversed(rows.items()):
        if text in values:
            continue
        value: Any = time_of_day(text) if TIME_OF_DAY in families else None
        if (
            value is None
            and not families.isdisjoint({NUMBER, ADDRESS})
            and not (takes_text and is_code(text))
        ):
            value = TRUTH_VALUES.get(text.lower(), number_in(text, mark))
        if value is None and not (text.lower() in ("", "null") if takes_text else is_missing_cell(text)):
            if families and families <= ORDERED:
                expected = " or ".join(sorted(PLURALS[family] for family in families))
                raise table.error(f"the rules test for {expected}, found {shorten(text)}", position, row)
            value = clean(text)
        values[text] = value
    return list(map(values.__getitem__, cells))
