"""What the command line needs of each kind of index."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import click
import numpy as np

from ..._errors import BadValueError
from ..._index.base import Index
from ..._index.internals import index_over, snapshot_of
from ..._inputs.arguments import match_limit
from ..._readers.options import Kind, Options
from ..output import Record
from ..queries import Conditions, Request
from .items import from_argument
from .options import Option, flag

if TYPE_CHECKING:
    from ..._readers.contents import Ids
    from ..._readers.source import Source
    from ..._readers.text import Text

_ROWS_AT_ONCE = 4096

QueryRows = list[tuple[int | None, Conditions]]  # Each query's line, if it has one, and its unparsed values.


class Syntax(ABC):
    kind: ClassVar[str]  # As its schema names it.
    noun: ClassVar[str]
    conditions: ClassVar[dict[str, Option]]  # What may differ from query to query.
    settings: ClassVar[dict[str, Option]] = {}  # Its other options.
    reports: ClassVar[dict[str, type[Report]]] = {}  # By the option that prints it in place of the rows.
    legend: ClassVar[str] = ""  # How values are typed, for the help.
    takes_repeats: ClassVar[bool] = False  # Whether a repeated condition adds to the same list.
    columns: Sequence[str]  # Of a shown row.

    def __init__(self, index: Index) -> None:
        self.index = index
        self._codec: Any = snapshot_of(index).codec

    @property
    def width(self) -> int:
        """The number of labels, bits, variables or columns."""
        return int(self._codec.mark())

    @property
    def id_header(self) -> str:
        return "row_id" if "id" in self.columns else "id"

    @cached_property
    def by_position(self) -> Any:
        """The index with positions for ids, so that showing a few rows does not read every id."""
        now = snapshot_of(self.index)
        return index_over(type(self.index), replace(now, ids=None, next_id=now.positions))

    @classmethod
    def implied_kind(cls, typed: Mapping[str, Sequence[str]], settings: Collection[str]) -> Kind | None:
        """The `--kind` that these options imply, given the conditions as they were typed."""
        return None

    @classmethod
    def check(cls, conditions: Collection[str], settings: Mapping[str, Any]) -> None:
        """Refuses options that do not go together."""
        for name, option in cls.settings.items():
            if name in settings and not _is_in_use(option, conditions):
                raise click.UsageError(f"{flag(name)} goes with {' or '.join(map(flag, option.goes_with))}")

    def keywords(self, conditions: Conditions, settings: Mapping[str, Any]) -> Conditions:
        """For the index's verbs. A setting that picks no report is a keyword of the same name."""
        return conditions | {
            name: value
            for name, value in settings.items()
            if name in self.settings.keys() - self.reports.keys()
            and _is_in_use(self.settings[name], conditions)
        }

    def refuse_others(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self.conditions | self.settings:
                raise BadValueError(
                    f"{flag(name)} does not apply to {self.noun}, which take "
                    f"{', '.join(map(flag, self.conditions))}; --kind reads a file as something else"
                )

    def parse(self, condition: str, value: Any) -> Any:
        """The index's own form of a value, which is text as typed, or a list or dict from a file."""
        try:
            return self._parse(condition, value)
        except BadValueError as error:
            cause = str(error).removeprefix(f"{condition}: ")  # The library's name for the option.
            raise BadValueError(f"{flag(condition)}: {cause}") from None

    def parse_arguments(self, condition: str, values: Sequence[str]) -> Any:
        if len(values) > 1 and not self.takes_repeats:
            raise BadValueError(
                f"{flag(condition)}: expected it once for {self.noun}, found it {len(values)} times"
            )
        return self.parse(condition, from_argument(",".join(values)))

    def read_queries(
        self, condition: str | None, source: Source, text: Text | None, options: Options
    ) -> tuple[Ids, QueryRows] | None:
        """The file behind `--queries`, if the kind reads it in a way of its own. `condition` is `--as`."""
        return None

    def takes_row(self, condition: str) -> bool:
        """Whether the condition's value is a set or a bit vector, so that a data file can hold a batch."""
        return False

    def note_no_match(self, conditions: Conditions) -> None:
        """Points to a likely slip in a single query that matched nothing."""
        return

    def records(self, positions: Any, as_text: bool) -> Iterator[tuple[Any, ...]]:
        """The id and the cells of each row. Rows are fetched in bulk, which `index[id]` cannot do."""
        now, cells = snapshot_of(self.index), self._texts if as_text else self._cells
        for start in range(0, len(positions), _ROWS_AT_ONCE):
            part, places = np.unique(positions[start : start + _ROWS_AT_ONCE], return_inverse=True)
            ascending = list(zip(now.ids_at(part).tolist(), *cells(now.take(part)), strict=True))
            yield from map(ascending.__getitem__, places.tolist())

    @abstractmethod
    def _parse(self, condition: str, value: Any) -> Any: ...

    @abstractmethod
    def _cells(self, encoded: Any) -> list[list[Any]]:
        """A list for each of `columns`."""

    def _texts(self, encoded: Any) -> list[list[Any]]:
        """The same where only their text is wanted, which may be quicker to get."""
        return self._cells(encoded)


class Report(ABC):
    """What `find` prints."""

    header: tuple[str, ...] = ()  # Of a batch's records, after the query. Without one it takes no batch.
    takes_limit: ClassVar[bool] = True

    def __init__(self, syntax: Syntax, request: Request, conditions: Collection[str]) -> None:
        self.syntax, self.request = syntax, request
        self.index: Any = syntax.index

    @abstractmethod
    def write(self, conditions: Conditions) -> bool:
        """Answers one query, and says whether anything matched."""

    def records(self, queries: list[Any], conditions: Conditions) -> Iterable[Record]:
        """Answers a batch. Each record starts with one of `queries`."""
        raise NotImplementedError

    def most_records(self) -> int:
        """For each query, which decides how many go into a batch."""
        return 1

    def is_match(self, record: Record) -> bool:
        return True

    def keywords(self, conditions: Conditions) -> Conditions:
        return self.syntax.keywords(conditions, self.request.settings)

    def limit(self, conditions: Collection[str]) -> int:
        top = self.request.settings.get("top") if "similar_to" in conditions else None
        return min(match_limit(self.request.limit), match_limit(top))


def _is_in_use(setting: Option, conditions: Collection[str]) -> bool:
    return not setting.goes_with or any(name in conditions for name in setting.goes_with)


def split_at(values: list[Any], offsets: Any) -> list[list[Any]]:
    return [values[start:end] for start, end in zip(offsets[:-1].tolist(), offsets[1:].tolist(), strict=True)]
