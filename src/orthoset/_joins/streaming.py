"""Runs one side's rows as queries against the other, and hands out the pairs in chunks of bounded size."""

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._index.snapshot import Snapshot
from .._progress import stream_progress
from .inputs import Queries

_CHUNK_PAIRS = 2**20
_FIRST_ROWS, _MOST_ROWS = 64, 2**14  # Of a batch of queries.

Found: TypeAlias = tuple[NDArray[Any], ...]  # Offsets, positions, and whatever else runs beside those.
Search: TypeAlias = Callable[[slice, int], Found | None]  # None if these rows have more matches than that.


def stream_pairs(queries: Queries, index: Snapshot, search: Search, progress: bool) -> Iterator[Found]:
    """Chunks of left ids, right ids, and the rest of what `search` finds."""
    with stream_progress("joining", len(queries), shown=progress) as advance:
        for rows, (offsets, positions, *rest) in _runs(len(queries), index.positions, search):
            ids = queries.ids(rows)
            for start in range(0, len(positions), _CHUNK_PAIRS):
                part = slice(start, start + _CHUNK_PAIRS)
                left = ids.repeat(np.diff(offsets.clip(part.start, part.stop)))
                yield left, index.ids_at(positions[part]), *(values[part] for values in rest)
            advance(len(ids))


def _runs(left_rows: int, right_rows: int, search: Search) -> Iterator[tuple[slice, Found]]:
    """Runs of left rows with their matches: no more than two chunks of them, or those of a single row."""
    start, size = 0, _FIRST_ROWS
    while start < left_rows:
        rows = slice(start, min(start + size, left_rows))
        size = rows.stop - start
        if (found := search(rows, 2 * _CHUNK_PAIRS if size > 1 else right_rows)) is None:
            size = max(1, size // 4)
            continue
        yield rows, found
        start = rows.stop
        size = max(1, min(4 * size, _MOST_ROWS, size * _CHUNK_PAIRS // (2 * len(found[1]) + 1)))
