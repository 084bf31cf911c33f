"""The forms in which rows, queries and answers pass between workloads and contenders."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Generic, Literal, NamedTuple, Protocol, Self, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Sets: TypeAlias = list[list[Any]]
Points: TypeAlias = NDArray[np.float64]
Boxes: TypeAlias = NDArray[np.float64]  # Query, then low or high, then column.
Memory: TypeAlias = int | str | None
Ids: TypeAlias = NDArray[np.integer[Any]]


@dataclass(frozen=True)
class Bits:
    """A bit vector a row, eight bits a byte, the lowest bit first."""

    packed: NDArray[np.uint8]
    dim: int

    @classmethod
    def pack(cls, bits: NDArray[Any]) -> Self:
        return cls(np.packbits(bits, axis=1, bitorder="little"), bits.shape[1])

    @classmethod
    def of(cls, rows: "Bits | Sets", dim: int | None = None) -> "Bits":
        """The rows as bits; sets must hold small whole numbers."""
        if isinstance(rows, Bits):
            return rows
        row_numbers, items = pairs(rows)
        bits = np.zeros((len(rows), dim or int(items.max()) + 1), bool)
        bits[row_numbers, items] = True
        return cls.pack(bits)

    def __len__(self) -> int:
        return len(self.packed)

    def __getitem__(self, rows: slice | Ids) -> Self:
        return replace(self, packed=self.packed[rows])

    def unpack(self) -> NDArray[np.uint8]:
        return np.unpackbits(self.packed, axis=1, count=self.dim, bitorder="little")

    def words(self, size: int = 8) -> NDArray[np.unsignedinteger[Any]]:
        """Each row as words of `size` bytes, the last one padded with zeros."""
        return np.pad(self.packed, [(0, 0), (0, -self.packed.shape[1] % size)]).view(f"<u{size}")


@dataclass(frozen=True)
class Terms:
    """The terms of a DNF formula, as signed variable numbers from 1 to `dim`."""

    literals: Sets
    dim: int

    def __len__(self) -> int:
        return len(self.literals)


Rows: TypeAlias = Sets | Bits | Terms | Points
Queries = TypeVar("Queries", bound=Sets | Bits | Boxes)


@dataclass(frozen=True)
class Task(Generic[Queries]):
    """What to ask: one of orthoset's conditions, or "box". `k` is the inner product, or `extra`.

    For `most_similar` the condition is the metric, and either `k` or `threshold` is given. A query of
    "facets" is three groups of labels: any of the first, any of the second, and none of the third. One of
    "within" is row numbers. `select` is answered by the selection's size, and `mask` by its mask.
    """

    verb: Literal["find", "count", "most_similar", "select", "mask", "item_counts"]
    condition: str
    queries: Queries
    k: int = 0
    threshold: float | None = None

    def head(self, count: int) -> "Task[Any]":
        return replace(self, queries=self.queries[:count])

    def each_query(self) -> Any:
        """As a single call takes them: bits a byte each."""
        return self.queries.unpack() if isinstance(self.queries, Bits) else self.queries

    def matches(self, answer: Any) -> int:
        if self.verb == "most_similar":
            return len(answer[0])
        if self.verb == "mask":
            return int(np.count_nonzero(answer))
        if self.verb == "item_counts":
            return len(self.comparable(answer))
        return len(answer) if np.ndim(answer) else int(answer)

    def comparable(self, answer: Any) -> Any:
        """The part of an answer that every contender must agree on."""
        if self.verb == "item_counts":
            return sorted(answer.items() if isinstance(answer, dict) else zip(*answer, strict=True))
        if self.verb != "most_similar":
            return answer
        ids, scores = answer[0], np.asarray(answer[1], np.float32)  # As precise as FPSim2's.
        if self.threshold is not None:
            return np.concatenate([scores[np.argsort(ids)], np.sort(ids)])
        # Peers break a tie for the last place as they like, and a sparse product lists no score of 0.
        last = scores[-1] if len(scores) == self.k else 0
        return np.concatenate([scores[scores != 0], np.sort(ids[scores != last])])


class Job(NamedTuple):
    """A task, the rows that it is put to, and orthoset's memory budget."""

    rows: Rows
    task: Task[Any]
    memory: Memory = None


class Answers(Protocol):
    """For each query: a count, ascending ids, a mask, ids and their scores, or labels and their counts."""

    def __iter__(self) -> Iterator[Any]: ...


@dataclass(frozen=True)
class Ragged:
    """A batch's answers in one array, so that a peer does not pay for an array a query."""

    ids: Ids
    counts: Ids

    def __iter__(self) -> Iterator[Ids]:
        return iter(np.split(self.ids, np.cumsum(self.counts[:-1], dtype=np.int64)))


@dataclass(frozen=True)
class Scored:
    """A batch's ids and scores, each in one array."""

    ids: Ids
    scores: NDArray[Any]
    counts: Ids

    def __iter__(self) -> Iterator[tuple[Ids, NDArray[Any]]]:
        return zip(Ragged(self.ids, self.counts), Ragged(self.scores, self.counts), strict=True)


def pairs(rows: Sets) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Sets of whole numbers as a long table: row numbers and items."""
    lengths = np.fromiter(map(len, rows), np.int64, len(rows))
    items = np.fromiter((item for row in rows for item in row), np.int64, int(lengths.sum()))
    return np.repeat(np.arange(len(rows)), lengths), items


def compact_bytes(rows: Sets | Bits) -> int:
    """The input at its smallest: packed bits, or 4 bytes an item and 8 a row."""
    return rows.packed.nbytes if isinstance(rows, Bits) else 4 * sum(map(len, rows)) + 8 * len(rows)
