"""What a kind of index must say about its problem."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, Self, TypeAlias

import numpy as np

from .._engine.clauses import Clause
from .._engine.segment import Encoded
from .._inputs.frames import collected

Single: TypeAlias = tuple[bytes, int]  # One row's columns, in the form of a query's, and the codec's width.


class Codec(ABC):
    """Translates users' rows and conditions to the engine's, and rows back.

    Queries use a codec while `encode` runs, so it may only grow: what a column means never changes.
    """

    @abstractmethod
    def state(self) -> tuple[Any, ...]:
        """For pickles, which must outlast any move of the source: values of no class of ours."""

    @classmethod
    def from_state(cls, *state: Any) -> Self:
        return cls(*state)

    def gather(self, rows: Any) -> Any:
        """Runs a user's iterator to its end, and gives what `encode` takes. Changes nothing."""
        rows = collected(rows)
        return list(rows) if isinstance(rows, Iterator) else rows

    @abstractmethod
    def encode(self, rows: Any) -> Encoded:
        """Checks the rows and copies them."""

    def encode_one(self, row: Any) -> Single | None:
        """A short cut for one row that is a plain collection. None leaves it, and any fault, to `encode`."""
        return None

    @abstractmethod
    def decode(self, row: Encoded) -> Any:
        """The user's form of a single row."""

    def decode_many(self, rows: Encoded) -> list[Any]:
        return [self.decode(rows.take(np.array([number]))) for number in range(len(rows))]

    @abstractmethod
    def clauses(self, batch: bool, conditions: dict[str, Any], threads: int = 1) -> list[Clause]:
        """The conditions of one query, or of a batch, which several threads may read."""

    def quick_clauses(self, conditions: dict[str, Any]) -> list[Clause] | None:
        """A short cut for one plain query. None leaves it, and any fault, to `clauses`."""
        return None

    def compact_bytes(self, encoded: Encoded) -> int:
        """The size of the rows in their own compact form, which sets the default budget. Here, as lists."""
        return 4 * encoded.rows.item_count + 8 * len(encoded)

    @abstractmethod
    def describe(self) -> str:
        """The columns in a few words, such as '128 bits'."""

    def refit(self, encoded: Encoded) -> tuple[Self, Encoded]:
        """Before a full rebuild: maybe a new codec that suits all the rows better, and their form in it."""
        return self, encoded

    def mark(self) -> int:
        """Before an update: how far the codec has grown, for `rewind`."""
        return 0

    def rewind(self, mark: int) -> None:  # noqa: B027
        """Forgets what a failed update taught it."""
