"""How boxes are typed, and points are shown."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, ClassVar

import click
import numpy as np

from ..._errors import BadValueError
from ..._kinds.ranges.index import RangeIndex
from ..._quoting import shorten
from ..._readers.labels import name_key
from ..._readers.options import Kind
from ..output import Record, write_records
from ..queries import Conditions
from .items import split_items
from .options import Option
from .syntax import Report, Syntax


class Nearest(Report):
    header = ("id", "distance")
    takes_limit = False

    def write(self, conditions: Conditions) -> bool:
        return (
            write_records(self.header, [self.index.nearest(conditions["nearest"])], self.request.format_) > 0
        )

    def records(self, queries: list[Any], conditions: Conditions) -> Iterable[Record]:
        points = zip(queries, conditions["nearest"], strict=True)
        return ((query, *self.index.nearest(point)) for query, point in points)


class PointSyntax(Syntax):
    kind = "ranges"
    noun = "points"
    conditions: ClassVar = {
        "low": Option("POINT", "Points at or above these values."),
        "high": Option("POINT", "Points at or below these values."),
        "nearest": Option("POINT", "The point nearest to this one, in the maximum norm."),
    }
    reports: ClassVar[dict[str, type[Report]]] = {"nearest": Nearest}
    legend = "A POINT is 1.5,,20 or, by name, price=1.5,weight=20."
    takes_repeats = True

    def __init__(self, index: RangeIndex) -> None:
        super().__init__(index)
        self.columns = list(map(str, self._codec.names or range(1, self.width + 1)))

    @property
    def width(self) -> int:
        return len(self._codec.types)

    @classmethod
    def implied_kind(cls, typed: Mapping[str, Sequence[str]], settings: Collection[str]) -> Kind | None:
        return "points" if typed.keys() & cls.conditions else None

    @classmethod
    def check(cls, conditions: Collection[str], settings: Mapping[str, Any]) -> None:
        if "nearest" in conditions and len(conditions) > 1:
            raise click.UsageError("--nearest goes with no other condition")

    def _parse(self, condition: str, value: Any) -> Any:
        if isinstance(value, str):
            value = _named_values(value) if "=" in value else value.split(",")
        if isinstance(value, dict):
            by_place = {self._place(name): each for name, each in value.items()}
            value = list(map(by_place.get, range(len(self.columns))))
        values = value if isinstance(value, list) else [value]
        if len(values) != len(self.columns):
            raise BadValueError(
                f"expected NAME=VALUE, or a value for each of {', '.join(self.columns)}; found {len(values)}"
            )
        return [_amount(each) if isinstance(each, str) else each for each in values]

    def _place(self, name: str) -> int:
        if name in self.columns:
            return self.columns.index(name)
        places = [place for place, column in enumerate(self.columns) if name_key(column) == name_key(name)]
        if len(places) != 1:
            raise BadValueError(
                f"expected one of the columns {', '.join(self.columns)}, found {shorten(name)}"
            )
        return places[0]

    def _cells(self, encoded: Any) -> list[list[Any]]:
        cells = []
        for keyed in self._codec.columns(encoded):
            values = keyed.column().values
            column = np.full(len(keyed.present), None)
            column[keyed.present] = _as_texts(values) if values.dtype.kind in "mM" else values
            cells.append(column.tolist())
        return cells


def _as_texts(times: Any) -> Any:
    return np.datetime_as_string(times, unit="auto") if times.dtype.kind == "M" else list(map(str, times))


def _named_values(text: str) -> dict[str, str]:
    named: dict[str, str] = {}
    for part in split_items(text):
        name, is_named, value = part.rpartition("=")
        if not is_named or name.strip() in named:
            raise BadValueError(f"expected NAME=VALUE once for each column, found {shorten(part)}")
        named[name.strip()] = value
    return named


def _amount(text: str) -> Any:
    """A number; None for an open side; or else the text, which a column of times may understand."""
    for number in int, float:
        try:
            return number(text)
        except ValueError:
            pass
    return text.strip() or None
