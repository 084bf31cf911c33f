"""How events are typed, and rules are shown."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any, ClassVar

import click

from ..._errors import BadValueError
from ..._quoting import shorten
from ..._readers.options import Kind, Options
from ..._readers.origin import Origin
from ..._readers.source import Source
from ..output import Record
from ..queries import Conditions
from ..reports import Rows
from ..terminal import note
from .options import Option
from .syntax import QueryRows, Report, Syntax

if TYPE_CHECKING:
    from ..._readers.contents import Ids
    from ..._readers.text import Text

# A pair may stand in quotes as a whole, as an item does, or its value alone may.
_PAIR = re.compile(r'\s*+(?:"((?:[^"]|"")*+)"|([^=,]*+)=\s*+"((?:[^"]|"")*+)"|([^,]*+))\s*+(?:,|\Z)')


class First(Rows):
    """The earliest rule. In a batch every event gets a record, with no id if it satisfies none."""

    takes_limit = False

    def limit(self, conditions: Collection[str]) -> int:
        return 1

    def records(self, queries: list[Any], conditions: Conditions) -> Iterable[Record]:
        return zip(queries, self.index.first_many(**conditions).tolist(), strict=True)

    def is_match(self, record: Record) -> bool:
        return record[1] is not None


class RuleSyntax(Syntax):
    kind = "rules"
    noun = "rules"
    conditions: ClassVar = {"satisfied_by": Option("EVENT", "Rules that this event satisfies.")}
    settings: ClassVar = {"first": Option(None, "Only the earliest such rule.", goes_with=("satisfied_by",))}
    reports: ClassVar[dict[str, type[Report]]] = {"first": First}
    legend = "An EVENT is country=DE,amount=120, or a JSON object."
    takes_repeats = True
    columns = ("rule",)

    @property
    def width(self) -> int:
        return len(self._codec.vocabulary.fields)

    @classmethod
    def implied_kind(cls, typed: Mapping[str, Sequence[str]], settings: Collection[str]) -> Kind | None:
        are_events = any("=" in text or "{" in text for text in typed.get("satisfied_by", ()))
        return "rules" if are_events or "first" in settings else None

    def read_queries(
        self, condition: str | None, source: Source, text: Text | None, options: Options
    ) -> tuple[Ids, QueryRows]:
        """A column named id that no rule tests names the events."""
        from ..._readers.rules.events import event_table, read_events

        if condition not in (None, "satisfied_by"):
            raise click.UsageError("the queries for rules are events, which need no --as")
        table = event_table(source, text, vocabulary := self._codec.vocabulary)
        events = read_events(table, vocabulary, options)
        has_ids = "id" in table.names and "id" not in vocabulary.fields
        rows: QueryRows = [(None, {"satisfied_by": event}) for event in events]
        return table.cells(table.names.index("id")) if has_ids else None, rows

    def note_no_match(self, conditions: Conditions) -> None:
        """Unless `--column` leaves them out, a decision table's outputs are tests that no event passes."""
        fields = self._codec.vocabulary.fields
        if absent := [name for name in fields if name not in conditions.get("satisfied_by", fields)]:
            note(
                f"rules test what the event lacks: {shorten(absent, 80)}; "
                "if a table's column is an output, pick the others with --column"
            )

    def _parse(self, condition: str, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        from ..._readers.rules.events import typed_columns
        from ..._readers.tables.table import Table

        is_json, vocabulary = value.lstrip().startswith("{"), self._codec.vocabulary
        event, literal = (_json_event(value), {}) if is_json else _typed_event(value)
        for name in (event | literal).keys() - vocabulary.fields.keys():
            if near := get_close_matches(name.lower(), map(str, vocabulary.fields), n=1):
                note(f"no rule tests {shorten(name)}; did you mean {shorten(near[0])}?")
        names = [name for name in event if name in vocabulary.fields]
        table = Table(Origin("the event"), names, [[event[name]] for name in names], [None], not is_json)  # type: ignore[list-item]
        columns = typed_columns(table, list(range(len(names))), vocabulary, Options(decimal="."))
        return literal | {name: column[0] for name, column in zip(names, columns, strict=True)}

    def _cells(self, encoded: Any) -> list[list[Any]]:
        return [list(map(_plain, self._codec.decode_many(encoded)))]

    def _texts(self, encoded: Any) -> list[list[Any]]:
        return [[json.dumps(rule, ensure_ascii=False) for rule in self._cells(encoded)[0]]]


def _typed_event(text: str) -> tuple[dict[str, Any], dict[str, str]]:
    """The values whose type the rules decide, and those in quotes of their own, which are text."""
    bare: dict[str, Any] = {}
    literal: dict[str, str] = {}
    for found in _PAIR.finditer(text):
        if found[2] is not None:
            name, equals, value = found[2], "=", found[3].replace('""', '"')
        elif pair := found[4] or (found[1] or "").replace('""', '"'):
            name, equals, value = pair.partition("=")
        else:
            continue
        if not equals or name.strip() in bare.keys() | literal.keys():
            raise BadValueError(
                f"expected NAME=VALUE once for each field, found {shorten(found[0].rstrip(','))}"
            )
        (bare if found[2] is None else literal)[name.strip()] = value
    return bare, literal


def _json_event(text: str) -> dict[str, Any]:
    try:
        return dict(json.loads(text))
    except (ValueError, RecursionError) as error:
        raise BadValueError(f"expected a JSON object, found {shorten(text)} ({error})") from None


def _plain(test: Any) -> Any:
    """As JSON can hold it."""
    if isinstance(test, dict):
        return {str(name): _plain(each) for name, each in test.items()}
    if isinstance(test, list):
        return list(map(_plain, test))
    if isinstance(test, str | int | None) or (isinstance(test, float) and math.isfinite(test)):
        return test
    return test.isoformat() if hasattr(test, "isoformat") else str(test)
