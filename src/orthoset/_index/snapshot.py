"""An index at one moment: all that a query needs, and all that is saved."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _kernel
from .._engine.arrays import I64, U64, bitmap_words, mark, unpack
from .._engine.clauses import WITHIN, Clause
from .._engine.segment import Encoded, Segment
from .._lazy import lazy
from .codec import Codec
from .ids import SavedIds
from .roster import Roster
from .selection import within_clause


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Rows have positions, which count through the segments in the order the rows were added.

    A removed row keeps its position, and its id's place, until the next full rebuild.
    """

    codec: Codec
    segments: tuple[Segment, ...]  # At least one.
    removed: tuple[U64 | None, ...]  # For each segment a bit per row, in whole blocks, if it has lost any.
    ids: NDArray[Any] | SavedIds | None  # By position; None if every id is its position.
    next_id: int  # The next default id.
    memory: int | None
    searcher: _kernel.Searcher = field(init=False)
    positions: int = field(init=False)
    removed_count: int = field(init=False)

    def __post_init__(self) -> None:
        # Not through `vars`: Python reads attributes more slowly once an object's dict has been asked for.
        object.__setattr__(self, "searcher", _kernel.Searcher(self.segments, self.removed))
        object.__setattr__(self, "positions", sum(segment.size for segment in self.segments))
        object.__setattr__(self, "removed_count", count_removed(self.removed))

    @property
    def nbytes(self) -> int:
        return sum(part.nbytes for part in (*self.segments, *self.removed, self.ids) if part is not None)

    @lazy
    def roster(self) -> Roster:
        return Roster(self.ids, self.positions, self.removed_positions())

    @lazy
    def second(self) -> Snapshot:
        """The same positions with the segments' second rows, for a kind that has them."""
        return replace(self, segments=tuple(each.second for each in self.segments if each.second is not None))

    def clauses(self, batch: bool, conditions: dict[str, Any], threads: int = 1) -> list[Clause]:
        """The codec's clauses and that of `within`, which every kind has. Takes `conditions` over."""
        if "within" not in conditions:
            return self.codec.clauses(batch, conditions, threads)
        within = conditions.pop("within")
        quick = None if batch else self.codec.quick_clauses(conditions)
        clauses = quick or self.codec.clauses(batch, conditions, threads)
        return clauses if within is None else [*clauses, within_clause(self.roster, within)]

    def as_bitmap(self, clauses: list[Clause]) -> Clause:
        """Runs one query's clauses, and gives a single clause that admits just their matches."""
        return WITHIN, *self.searcher.select(clauses), 0

    def spans(self) -> list[tuple[int, Segment, U64 | None]]:
        """Each segment with its first position and its removals."""
        starts = accumulate((segment.size for segment in self.segments), initial=0)
        return list(zip(starts, self.segments, self.removed, strict=False))

    def ids_at(self, positions: I64) -> NDArray[Any]:
        return positions if self.ids is None else self.ids.take(positions)

    def live_positions(self) -> I64:
        return self.searcher.find([], self.positions)

    def removed_positions(self, first_segment: int = 0) -> I64:
        spans = self.spans()[first_segment:]
        parts = [start + np.flatnonzero(unpack(bits)) for start, _, bits in spans if bits is not None]
        return np.concatenate([np.empty(0, np.int64), *parts])

    def is_removed(self, position: int) -> bool:
        for segment, removed in zip(self.segments, self.removed, strict=True):
            if position < segment.size:
                return removed is not None and bool(removed.item(position // 64) >> position % 64 & 1)
            position -= segment.size
        return False

    def take(self, positions: I64) -> Encoded:
        """The rows at these positions, which ascend."""
        parts = []
        for start, segment, _ in self.spans():
            first, end = positions.searchsorted([start, start + segment.size])
            if end - first == segment.size:
                parts.append(segment.whole())
            elif first < end or not len(positions):
                parts.append(segment.take(positions[first:end] - start))
        return Encoded.joined(parts)


def count_removed(removed: tuple[U64 | None, ...]) -> int:
    return sum(int(np.bitwise_count(bits).sum()) for bits in removed if bits is not None)


def with_removals(removed: U64 | None, rows: int, more: I64) -> U64 | None:
    """A segment's removals and `more` of its rows, leaving the old bitmap to the queries that use it."""
    if not len(more):
        return removed
    bits = np.zeros(bitmap_words(rows), np.uint64) if removed is None else removed.copy()
    mark(bits, more)
    return bits
