"""A snapshot and the updates since. An update makes a new value, so that one assignment commits it."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._engine.arrays import LINE_BYTES, offsets_of
from .._engine.rows import SparseRows, packed_bytes, sparse_bytes
from .._engine.segment import Encoded
from .codec import Single
from .ids import IdFinder, IdTable
from .snapshot import Snapshot

_MOST_LOOSE = 256  # A small batch is mostly overhead, so every so many are joined.
_COLUMN_BYTES = 4  # In a `Single`.


class NewRows(NamedTuple):
    """The rows that wait, oldest first."""

    joined: tuple[Encoded, ...] = ()
    batches: tuple[Encoded, ...] = ()
    singles: tuple[bytes, ...] = ()
    size: int = 0
    items: int = 0
    width: int = 0
    other_bytes: int = 0

    def plus(self, more: Encoded | Single) -> NewRows:
        joined, batches, singles, size, items, width, other_bytes = self
        if isinstance(more, Encoded) or len(singles) == _MOST_LOOSE:
            batches, singles = self._all_batches(), ()
            if len(batches) >= _MOST_LOOSE:
                joined, batches = (*joined, Encoded.joined(batches)), ()
        if isinstance(more, Encoded):
            batches += (more,)
            size += len(more)
            items += more.rows.item_count
            width = max(width, more.rows.width)
            other_bytes += more.bytes_beside_rows
        else:
            columns, width = more
            singles += (columns,)
            size += 1
            items += len(columns) // _COLUMN_BYTES
        return NewRows(joined, batches, singles, size, items, width, other_bytes)

    def parts(self) -> tuple[Encoded, ...]:
        return self.joined + self._all_batches()

    def _all_batches(self) -> tuple[Encoded, ...]:
        if not self.singles:
            return self.batches
        offsets = offsets_of(np.fromiter(map(len, self.singles), np.int64) // _COLUMN_BYTES)
        columns = np.frombuffer(b"".join(self.singles), np.uint32).copy()
        return *self.batches, Encoded.joined([Encoded.of(SparseRows.tidied(offsets, columns, self.width))])

    @property
    def nbytes(self) -> int:
        """At most, as one segment of rows alone."""
        return (
            min(packed_bytes(self.size, self.width), sparse_bytes(self.size, self.items)) + self.other_bytes
        )


class Changes(NamedTuple):
    last: Snapshot
    added: NewRows
    removed: set[int]  # Positions. It grows in place, by one call that nothing can interrupt.
    ids: IdTable  # Of the added rows too.
    next_id: int
    finder: IdFinder

    @classmethod
    def none_since(cls, last: Snapshot) -> Changes:
        return cls(last, NewRows(), set(), IdTable(last.ids, last.positions), last.next_id, IdFinder())

    def with_rows(self, rows: Encoded | Single, ids: NDArray[Any], next_id: int) -> Changes:
        last, added, removed, table, _, finder = self
        return Changes(last, added.plus(rows), removed, table.extended(ids), next_id, finder)

    @property
    def dead(self) -> int:
        return self.last.removed_count + len(self.removed)

    def live_position(self, row_id: object) -> int | None:
        position = self.finder.position(self.ids, row_id)
        gone = position is None or position in self.removed or self.last.is_removed(position)
        return None if gone else position

    def live_mask(self) -> NDArray[np.bool_]:
        live = np.ones(self.ids.size, np.bool_)
        live[self.last.removed_positions()] = False
        live[list(self.removed)] = False
        return live

    def fit_memory(self, *, removing: bool = False) -> bool:
        """Whether these changes stay within `memory` with the segments left as they are."""
        last = self.last
        if last.memory is None:
            return True
        needed = sum(segment.nbytes for segment in last.segments) + self.added.nbytes + self.ids.nbytes
        if removing or self.dead:
            needed += self.ids.size // 8 + LINE_BYTES * (len(last.segments) + 1)
        return needed <= last.memory
