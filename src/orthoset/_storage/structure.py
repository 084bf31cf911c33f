"""Checks a segment from a file, so that neither a search nor a later merge can leave its arrays.

The kernel compares the arrays' sizes itself (kernel/python/tables.hpp) but trusts their values. Every value
that it uses as a place in another array is bounded here. Lines, summaries, signatures, tags and keys are only
ever compared, so wrong ones give wrong answers and nothing worse; it is the checksum that vouches for those.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._engine.arrays import CACHED, NONE, U64, ascends, ceil_div, chunks, unpack
from .._engine.ranking import Ranking
from .._engine.rows import PackedRows, SparseRows
from .._engine.segment import Segment
from .._engine.shelves import Shelves
from .._limits import MAX_ITEMS
from .faults import require


def check_shapes(segment: Segment, removed: U64 | None) -> None:
    """What Python relies on and the kernel does not look at. Reads none of the arrays."""
    rows, ranking = segment.rows, segment.ranking
    require(segment.keys.ndim == 2 and len(segment.keys) == segment.size, "keys for each row")
    require(rows is None or rows.width == segment.width, "rows as wide as their segment")
    if isinstance(rows, PackedRows):
        require(rows.bits.shape == (segment.size, ceil_div(segment.width, 8)), "packed bits for each row")
    searching = segment.copies or segment.postings or segment.shelves
    require(ranking is not None or not searching, "a ranking beside the search arrays")

    flat: list[NDArray[Any]] = [copy.order for copy in segment.copies]
    if isinstance(rows, SparseRows):
        flat += rows.offsets, rows.items
    if ranking is not None:
        flat += ranking.columns, ranking.ranks, ranking.common_counts
    if (postings := segment.postings) is not None:
        flat += postings.offsets, postings.rows, postings.signatures
    if (shelves := segment.shelves) is not None:
        flat += shelves.offsets, shelves.starts, shelves.rows, shelves.second_offsets, shelves.second_entries
        flat += (part for part in (shelves.pair_offsets, shelves.crowds) if part is not None)
    require(all(array.ndim == 1 for array in flat) and (removed is None or removed.ndim == 1), "flat lists")
    if ranking is not None and segment.copies:
        require(len(segment.copies[0].lines) == len(ranking.common_counts), "lines for each common column")
        require(segment.copies[0].lines.ndim == 3, "lines by column and block")
    for blobs in segment.blobs:
        require(blobs.offsets.shape == (segment.size + 1,) and blobs.data.ndim == 1, "a blob for each row")
    if (second := segment.second) is not None:
        is_plain = second.second is None and not second.blobs and not second.keys.size
        require(second.size == segment.size and is_plain, "a second row for each row, and nothing beside it")
        check_shapes(second, removed)


def check_values(segment: Segment, removed: U64 | None) -> None:
    """For a segment whose shapes and sizes have been checked."""
    size, rows = segment.size, segment.rows
    if isinstance(rows, SparseRows):
        _check_sparse(rows)
    elif rows is not None and (used := rows.width % 8):
        require(_below(rows.bits[:, -1], 1 << used), "no bits past a row's width")
    if removed is not None:
        require(_end_clear(removed, size), "no removals past the last row")
    for copy in segment.copies:
        require(_below(copy.order, size), "sorted copies of rows that exist")
    rare = 0
    if (postings := segment.postings) is not None:
        require(_divides(postings.offsets, len(postings.rows), empty=False), "postings for each rare column")
        require(_below(postings.rows, size), "postings of rows that exist")
        rare = len(postings.offsets) - 1
    if (shelves := segment.shelves) is not None:
        _check_shelves(shelves, size)
    if segment.ranking is not None:
        _check_ranking(segment.ranking, segment, rare)
    for blobs in segment.blobs:
        require(_divides(blobs.offsets, len(blobs.data), empty=True), "blobs that follow in turn")
    if segment.second is not None:
        check_values(segment.second, removed)


def _check_shelves(shelves: Shelves, size: int) -> None:
    require(_divides(shelves.offsets, len(shelves.starts) - 1, empty=True), "shelves that follow in turn")
    require(_divides(shelves.starts, size, empty=False), "rows for each entry on the shelves")
    require(_below(shelves.rows, size), "shelves of rows that exist")
    offsets, entries = shelves.second_offsets, shelves.second_entries
    require(not len(offsets) or _divides(offsets, len(entries), empty=True), "second shelves in turn")
    require(_below(entries, len(shelves.starts) - 1), "second shelves of entries that exist")
    if (pairs := shelves.pair_offsets) is not None:
        require(_divides(pairs, len(shelves.starts) - 1, empty=True), "parts of shelves that follow in turn")
    if (crowds := shelves.crowds) is not None and (bitmaps := shelves.crowd_bitmaps) is not None:
        require(ascends(crowds, strictly=True) and _below(crowds, len(shelves.starts) - 1), "crowds in order")
        require(bitmaps.ndim == 2 and len(bitmaps) == len(crowds), "a bitmap for each crowd")
        equals = shelves.starts[crowds + 1] - shelves.starts[crowds]
        is_exact = (np.bitwise_count(bitmaps).sum(axis=1) == equals).all()
        require(is_exact and _end_clear(bitmaps, size), "a bit for each row of a crowd")


def _end_clear(bitmaps: U64, size: int) -> bool:
    return not unpack(np.ascontiguousarray(bitmaps[..., size // 64 :]))[..., size % 64 :].any()


def _check_sparse(rows: SparseRows) -> None:
    offsets, items = rows.offsets, rows.items
    require(len(items) <= MAX_ITEMS and _divides(offsets, len(items), empty=True), "rows that follow in turn")
    for part in chunks(len(items), CACHED):
        start = max(part.start - 1, 0)
        run = items[start : part.stop]
        require(_below(run, rows.width), "items below the width")
        falls = run[1:] <= run[:-1]
        first, end = offsets.searchsorted(np.array([start + 1, part.stop], np.uint32))
        falls[np.subtract(offsets[first:end], start + 1, dtype=np.intp)] = False  # Where a row begins.
        require(not falls.any(), "items that ascend in each row")


def _check_ranking(ranking: Ranking, segment: Segment, rare: int) -> None:
    columns, counts = ranking.columns, ranking.common_counts
    require(ascends(columns, strictly=True) and _below(columns, segment.width), "ranked columns in order")
    require(ascends(counts[::-1], strictly=False) and _below(counts, segment.size + 1), "counts that fall")
    ranks = ranking.ranks[ranking.ranks != NONE]
    require(
        0 < len(ranks) == len(counts) + rare and _below(ranks, len(ranks)), "a rank for each stored column"
    )
    seen = np.zeros(len(ranks), np.bool_)
    seen[ranks] = True
    require(seen.all(), "each rank once")


def _below(values: NDArray[Any], end: int) -> bool:
    return values.size == 0 or int(values.max()) < end


def _divides(offsets: NDArray[Any], total: int, *, empty: bool) -> bool:
    """Whether the offsets cut `total` things into runs, which may or may not be `empty`."""
    ends_fit = len(offsets) > 0 and offsets.item(0) == 0 and offsets.item(-1) == total
    return ends_fit and ascends(offsets, strictly=not empty)
