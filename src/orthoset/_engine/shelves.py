"""The distinct rows, each filed under its rarest column, for subset queries."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from .. import _kernel
from .arrays import U8, U32, U64, bitmap_words, ceil_div, mark, offsets_of, stable_order
from .rows import SparseRows

PACK_ROWS = 32
_MOST_TAGS = 12  # So many leave next to no false match, even for a query that holds half of all columns.
_TAGS = 256
_LONG_SHELF = 2 * _TAGS  # So many entries repay a table of where each second tag starts.
_CROWD_SHARE = 512  # Equal rows that are one in so many of all are merged sooner as a bitmap than one by one.
_MOST_CROWDS = 32


@dataclass(frozen=True, eq=False)
class Shelves:
    offsets: (
        U32  # Shelf 0 holds the empty row, and shelf rank + 1 the rows whose rarest column has that rank.
    )
    tags: U8  # (depth, distinct rows in whole packs): a byte for each of a row's rarest columns.
    starts: U32  # Where in `rows` the equals of each distinct row begin.
    rows: U32
    second_offsets: U32  # The same by next rarest column, for queries that allow one extra item; or empty.
    second_entries: U32  # Numbers of distinct rows.
    longest_row: int | None = field(default=None, metadata={"optional": True})
    # (shelves * 256 + 1): where on each shelf the entries with each second tag start.
    pair_offsets: U32 | None = field(default=None, metadata={"optional": True})
    # The entries with the most equals, ascending, and for each a bitmap of those.
    crowds: U32 | None = field(default=None, metadata={"optional": True})
    crowd_bitmaps: U64 | None = field(default=None, metadata={"optional": True})

    def without_extras(self) -> Self:
        none = np.empty(0, np.uint32)
        return type(self)(self.offsets, self.tags, self.starts, self.rows, none, none, self.longest_row)


def build_shelves(ranked: SparseRows, rank_count: int) -> Shelves:
    count = len(ranked)
    lengths = ranked.lengths()
    # Not np.percentile: in the plain np.unique that it calls, a daemon thread can abort the exit.
    rows_up_to = np.bincount(lengths).cumsum()
    usual, longest = int(rows_up_to.searchsorted(0.9 * count)), len(rows_up_to) - 1
    # Where no two columns share a tag, one more shows that a row has ended, which spares the look at it.
    depth = int(np.clip(usual + (rank_count < _TAGS and usual < longest), 4, _MOST_TAGS))
    both, hashes = np.empty((2, count), np.uint32), np.empty(count, np.uint32)
    tags = np.empty((count, depth), np.uint8)
    _kernel.tag_rows(ranked, depth, both, tags, hashes)
    shelves, seconds = both

    # By shelf, then by the next rarest column; the hash brings equal rows together.
    keys = shelves.astype(np.uint64) << 35 | tags[:, 1].astype(np.uint64) << 27 | hashes >> 5
    order = np.argsort(keys, kind="stable").astype(np.uint32)
    keys = keys[order]
    changed = np.append(True, keys[1:] != keys[:-1])
    _kernel.mark_changes(ranked, order, changed)
    distinct = order[changed]

    runs = np.zeros((depth, ceil_div(len(distinct), PACK_ROWS) * PACK_ROWS), np.uint8)
    runs[:, : len(distinct)] = tags[distinct].T
    starts = np.append(np.flatnonzero(changed), count).astype(np.uint32)
    crowds = _crowds(np.diff(starts), count)
    pairs = None
    if len(distinct) >= _LONG_SHELF * (rank_count + 1):
        parts = shelves[distinct] * _TAGS + tags[distinct, 1]
        pairs = offsets_of(np.bincount(parts, minlength=(rank_count + 1) * _TAGS))
    return Shelves(
        offsets=offsets_of(np.bincount(shelves[distinct], minlength=rank_count + 1)),
        tags=runs,
        starts=starts,
        rows=order,
        second_offsets=offsets_of(np.bincount(seconds[distinct], minlength=rank_count + 1)),
        second_entries=stable_order(seconds[distinct]),
        longest_row=longest,
        pair_offsets=pairs,
        crowds=crowds if len(crowds) else None,
        crowd_bitmaps=_bitmaps(crowds, starts, order) if len(crowds) else None,
    )


def _crowds(equals: U32, rows: int) -> U32:
    entries = np.flatnonzero(equals > max(PACK_ROWS, rows // _CROWD_SHARE))
    return np.sort(entries[np.argsort(equals[entries], kind="stable")[-_MOST_CROWDS:]]).astype(np.uint32)


def _bitmaps(entries: U32, starts: U32, rows: U32) -> U64:
    bitmaps = np.zeros((len(entries), bitmap_words(len(rows))), np.uint64)
    for entry, bitmap in zip(entries.tolist(), bitmaps, strict=True):
        mark(bitmap, rows[starts[entry] : starts[entry + 1]])
    return bitmaps
