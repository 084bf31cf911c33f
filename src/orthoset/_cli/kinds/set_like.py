"""What sets and bit vectors have in common: conditions that count, and `--item-counts`."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from typing import Any, ClassVar

import click

from ..._errors import BadValueError
from ..._quoting import shorten
from ..output import Record, write_records
from ..queries import Conditions, Request
from ..reports import Rows
from .options import Option, flag
from .similarity import SIMILARITY_SETTINGS, SimilaritySyntax
from .syntax import Report, Syntax

_BOUNDS = ("exactly", "at_least", "at_most")
_SIZE = re.compile(r"(\d{1,18})|(\d{0,18}) *\.\. *(\d{0,18})|(\d{1,18}) *- *(\d{1,18})")


class ItemCounts(Rows):
    """For each item, the matching rows that hold it: the commonest first."""

    takes_limit = False  # It could mean rows or items.

    def __init__(self, syntax: Syntax, request: Request, conditions: Collection[str]) -> None:
        super().__init__(syntax, request, conditions)
        self.header = ("item" if syntax.kind == "sets" else "bit", "count")

    def write(self, conditions: Conditions) -> bool:
        return write_records(self.header, self._counts(conditions), self.request.format_) > 0

    def records(self, queries: list[Any], conditions: Conditions) -> Iterable[Record]:
        for number, query in enumerate(queries):
            own = {name: values[number] for name, values in conditions.items()}
            yield from ((query, *record) for record in self._counts(own))

    def _counts(self, conditions: Conditions) -> list[tuple[Any, int]]:
        if "similar_to" in conditions:
            counts = self.syntax.by_position.item_counts(within=set(self.matches(conditions)[0].tolist()))
        else:
            counts = self.index.item_counts(**self.keywords(conditions))
        if not isinstance(counts, Counter):
            counts = Counter({bit: count for bit, count in enumerate(counts.tolist()) if count})
        return list(counts.most_common())


def set_like_settings(counted: str, unit: str) -> dict[str, Option]:
    number, with_counted = click.IntRange(0), (counted,)
    return {
        "extra": Option("N", f"With --subset-of: allow up to N {unit} outside.", number, ("subset_of",)),
        "exactly": Option("N", f"The number for {flag(counted)}.", number, with_counted),
        "at_least": Option("N", "Its lower bound.", number, with_counted),
        "at_most": Option("N", "Its upper bound.", number, with_counted),
        **SIMILARITY_SETTINGS,
        "item_counts": Option(None, f"Print how many matches have each of the {unit}."),
    }


class SetLikeSyntax(SimilaritySyntax):
    counted: ClassVar[str]  # The condition that takes `--exactly`, `--at-least` and `--at-most`.
    reports: ClassVar[dict[str, type[Report]]] = {"item_counts": ItemCounts}

    @classmethod
    def check(cls, conditions: Collection[str], settings: Mapping[str, Any]) -> None:
        super().check(conditions, settings)
        bounds = [name for name in _BOUNDS if name in settings]
        if "exactly" in bounds and len(bounds) > 1:
            raise click.UsageError("--exactly goes with neither --at-least nor --at-most")
        if cls.counted in conditions and not bounds:
            raise click.UsageError(f"{flag(cls.counted)} goes with --exactly, --at-least or --at-most")

    def takes_row(self, condition: str) -> bool:
        return condition != "size"

    def keywords(self, conditions: Conditions, settings: Mapping[str, Any]) -> Conditions:
        keywords = super().keywords(conditions, settings)
        if self.counted in keywords:
            exactly, low, high = (keywords.pop(name, None) for name in _BOUNDS)
            keywords[self.counted] = keywords[self.counted], *((low, high) if exactly is None else (exactly,))
        return keywords


def typed_size(value: Any) -> tuple[int, int | None]:
    """From `3`, `2..5`, `2..` or `..5`; or, in a file of queries, a list of both bounds."""
    is_list = isinstance(value, list)
    text = "..".join("" if bound is None else str(bound) for bound in value) if is_list else str(value)
    if not (match := _SIZE.fullmatch(text.strip())) or not any(match.groups()):
        raise BadValueError(f"expected a number, or a range such as 2..5, 2.. or ..5; found {shorten(value)}")
    bounds = [bound for bound in match.groups() if bound is not None]
    low, high = int(bounds[0] or 0), int(bounds[-1]) if bounds[-1] else None
    if high is not None and low > high:
        raise BadValueError(f"expected the lower bound first, found {shorten(value)}")
    return low, high
