"""A run of rows and the arrays that search them. A segment never changes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._lazy import lazy
from .arrays import I64, U8, U64, array_bytes, offsets_of, pack, stable_order
from .blobs import Blobs
from .blocks import Copy, read_rows, row_lengths
from .postings import Postings, rare_items
from .ranking import Ranking
from .rows import Rows, SparseRows, join_rows
from .shelves import Shelves
from .sizes import Sizes, slice_sizes


@dataclass(frozen=True, eq=False)
class Encoded:
    """Users' rows as the engine takes them."""

    rows: Rows
    keys: I64  # (rows, axes), for box conditions. Most kinds of index have no axes.
    second: Rows | None = None  # The same rows in other columns, which are searched apart from the first.
    blobs: tuple[Blobs, ...] = ()  # What else a kind must keep of each row.

    @classmethod
    def of(cls, rows: Rows) -> Encoded:
        return cls(rows, np.empty((len(rows), 0), np.int64))

    @classmethod
    def joined(cls, parts: Sequence[Encoded]) -> Encoded:
        keys = parts[0].keys if len(parts) == 1 else np.concatenate([part.keys for part in parts])
        seconds = [part.second for part in parts if part.second is not None]
        blobs = tuple(map(Blobs.joined, zip(*(part.blobs for part in parts), strict=True)))
        rows = join_rows([part.rows for part in parts])
        return cls(rows, keys, join_rows(seconds) if seconds else None, blobs)

    @property
    def bytes_beside_rows(self) -> int:
        parts = self.second, *self.blobs
        return self.keys.nbytes + sum(array_bytes(part) for part in parts if part is not None)

    def __len__(self) -> int:
        return len(self.keys)

    def take(self, rows: NDArray[Any]) -> Encoded:
        second = None if self.second is None else self.second.take(rows)
        blobs = tuple(blobs.take(rows) for blobs in self.blobs)
        return Encoded(self.rows.take(rows), self.keys[rows], second, blobs)


@dataclass(frozen=True, eq=False)
class Segment:
    size: int
    width: int
    keys: I64
    rows: Rows | None  # None where the copy in input order and the postings stand in.
    ranking: Ranking | None = None  # None in the smallest layout, which is the rows alone.
    copies: tuple[Copy, ...] = ()  # The first is in input order.
    postings: Postings | None = None
    shelves: Shelves | None = None
    second: Segment | None = field(default=None, metadata={"optional": True})
    blobs: tuple[Blobs, ...] = field(default=(), metadata={"optional": True})
    implications: U64 | None = field(default=None, metadata={"optional": True})

    @classmethod
    def bare(cls, encoded: Encoded) -> Segment:
        """With no search arrays."""
        rows, second = encoded.rows, None if encoded.second is None else cls.bare(Encoded.of(encoded.second))
        return cls(len(rows), rows.width, encoded.keys, rows, second=second, blobs=encoded.blobs)

    @lazy
    def nbytes(self) -> int:
        parts = (self, self.rows, self.ranking, *self.copies, self.postings, self.shelves, *self.blobs)
        own = sum(array_bytes(part) for part in parts if part is not None)
        return own if self.second is None else own + self.second.nbytes

    @lazy
    def sizes(self) -> Sizes:
        if self.rows is not None:
            return slice_sizes(self.rows.lengths())
        lengths = row_lengths(self.copies[0], self.size)
        if self.postings is not None:
            lengths += np.bincount(self.postings.rows, minlength=self.size).astype(np.uint32)
        return slice_sizes(lengths)

    @lazy
    def repeated_entries(self) -> U8:
        """A bit for each entry on the shelves that stands for several rows. Never saved."""
        assert self.shelves is not None
        spare = np.zeros(8, np.uint8)  # Any entry can start a load of 64 bits.
        return np.concatenate([pack(np.diff(self.shelves.starts) > 1), spare])

    def take(self, rows: NDArray[Any]) -> Encoded:
        second = None if self.second is None else self.second._columns(rows)
        blobs = tuple(blobs.take(rows) for blobs in self.blobs)
        return Encoded(self._columns(rows), self.keys[rows], second, blobs)

    def whole(self) -> Encoded:
        rows = self._columns(np.arange(self.size)) if self.rows is None else self.rows
        return Encoded(rows, self.keys, None if self.second is None else self.second.whole().rows, self.blobs)

    def _columns(self, rows: NDArray[Any]) -> Rows:
        if self.rows is not None:
            return self.rows.take(rows)
        assert self.ranking is not None
        if self.postings is None:
            return read_rows(self.copies[0], self.ranking.by_column(self.width), rows)
        distinct, places = np.unique(rows, return_inverse=True)
        common = len(self.ranking.common_counts)
        front = read_rows(self.copies[0], np.arange(common, dtype=np.uint32), distinct).sparse()
        rare_holders, rare_ranks = rare_items(self.postings, self.size, distinct)
        holders = np.concatenate([np.arange(len(distinct)).repeat(front.lengths()), rare_holders])
        ranks = np.concatenate([front.items, common + rare_ranks])[stable_order(holders)]
        offsets = offsets_of(np.bincount(holders, minlength=len(distinct)))
        return SparseRows.tidied(offsets, self.ranking.by_rank()[ranks], self.width).take(places)
