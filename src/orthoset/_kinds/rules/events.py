"""Events as places: one on the line of each slot."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Mapping, Sized
from difflib import get_close_matches
from typing import Any

import numpy as np

from ..._engine.arrays import U32
from ..._errors import BadTypeError, BadValueError
from ..._inputs.arguments import describe
from ..._inputs.columns import named_columns
from ..._inputs.frames import column_cells, frame_columns
from ..._inputs.libraries import is_frame, is_instance_from
from ..._inputs.lists import as_list
from ..._inputs.warning import warn
from ..._quoting import quoted
from .columns import FieldColumn, not_flat
from .values import MISSING, NESTED, PLAIN_TYPES, classified
from .vocabulary import Vocabulary

_NAME = "satisfied_by"
_MOST_NAMED = 5


def place_event(vocabulary: Vocabulary, event: Any) -> U32:
    if type(event) is not dict and is_frame(event) and getattr(event, "shape", (0,))[0] == 1:
        event = {name: column_cells(column)[0] for name, column in frame_columns(event)}
    get = (event if type(event) is dict else _as_mapping(event, _NAME)).get
    places = []
    for slot in vocabulary.slots:
        value = get(slot.field)
        if type(value) in PLAIN_TYPES and (place := slot.known_places.get(value)):
            places.append(place)
            continue
        family, amount = (MISSING, None) if value is None else classified(value)
        if family == NESTED:
            raise not_flat(f"{_NAME}, field {quoted(slot.field)}", value)
        places.append(slot.place(family, amount))
    return np.array(places, np.uint32, ndmin=2)


def place_events(vocabulary: Vocabulary, events: Any) -> U32:
    named = named_columns(events)
    size, names, columns = _of_rows(vocabulary, events) if named is None else _of_columns(vocabulary, named)
    if named == [] and hasattr(events, "iloc"):  # pandas keeps the rows of a frame without columns.
        size = len(events)
    places = np.zeros((size, len(vocabulary.slots)), np.uint32)
    for name, source in columns.items():
        where = f"{_NAME}, field {quoted(name)}"
        column = FieldColumn.read(source, where)
        if len(column) != size:
            raise BadValueError(
                f"{where}: expected {size:,} values, as in the first column, found {len(column):,}"
            )
        numbers, slots = zip(*vocabulary.fields[name], strict=True)
        for number, own in zip(numbers, column.places(slots), strict=True):
            places[:, number] = own
    if size and (message := absent_fields(vocabulary, names)):
        warn(message)
    return places


def _as_mapping(event: Any, where: str) -> Mapping[Any, Any]:
    if isinstance(event, Mapping):
        return event
    if is_instance_from(event, "pandas", "Series"):
        return dict(event.items())
    if isinstance(event, tuple) and hasattr(event, "_fields"):
        return dict(zip(event._fields, event, strict=True))
    if isinstance(event, np.void) and event.dtype.names:
        return {name: event[name] for name in event.dtype.names}
    is_batch = where == _NAME and (is_frame(event) or isinstance(event, list))
    advice = "; a batch goes to find_many or first_many" if is_batch else ""
    raise BadTypeError(
        f"{where}: expected an event, a dict of values by field, found {describe(event)}{advice}"
    )


def _of_rows(vocabulary: Vocabulary, source: Any) -> tuple[int, set[Hashable], dict[Hashable, Any]]:
    """The number of events, their fields, and a column for each of those that rules test."""
    events = as_list(source, _NAME, "a frame, a dict of columns or a list of dicts")
    if not {dict}.issuperset(map(type, events)):
        events = [_as_mapping(event, f"{_NAME}, event {number}") for number, event in enumerate(events)]
    names = set().union(*events)
    columns = {name: [event.get(name) for event in events] for name in vocabulary.fields if name in names}
    return len(events), names, columns


def _of_columns(
    vocabulary: Vocabulary, named: list[tuple[Hashable, Any]]
) -> tuple[int, set[Hashable], dict[Hashable, Any]]:
    columns = {}
    for name, column in named:
        if (
            not isinstance(column, Sized)
            or isinstance(column, str | bytes | Mapping | set | frozenset)
            or getattr(column, "ndim", 1) == 0
        ):
            raise BadTypeError(
                f"{_NAME}, field {quoted(name)}: expected a column with a value for each event, found "
                f"{describe(column)}; one event goes to find or first"
            )
        if name in columns:
            raise BadValueError(f"{_NAME}: expected each column name once, found {quoted(name)} twice")
        if name in vocabulary.fields:
            columns[name] = column
    return len(named[0][1]) if named else 0, {name for name, _ in named}, columns


def absent_fields(vocabulary: Vocabulary, names: Collection[Hashable]) -> str | None:
    """What to say if rules test a field that is not among the names."""
    if not (absent := [name for name in vocabulary.fields if name not in names]):
        return None
    spellings = {
        str(name).casefold(): name for name in sorted(names, key=str) if name not in vocabulary.fields
    }
    parts = []
    for name in absent[:_MOST_NAMED]:
        near = get_close_matches(str(name).casefold(), spellings, n=1)
        parts.append(quoted(name) + (f" (did you mean {quoted(spellings[near[0]])}?)" if near else ""))
    more = f" and {len(absent) - _MOST_NAMED:,} more" if len(absent) > _MOST_NAMED else ""
    return f"rules test what the events lack, so it counts as missing: {', '.join(parts)}{more}"
