"""The search for one pair of rows with no 1-bit in common."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from .._engine.arrays import I64
from .._engine.rows import PackedRows, Rows
from .._engine.slices import SLICE_QUERIES, slices_sharing_ones
from .._index.batches import count_batch
from .._inputs.arguments import thread_count
from .._public import public
from .inputs import Queries, Side, read_sides
from .join import relation_clauses

_MOST_SLICES = 64


@public
def orthogonal_pair(A: Any, B: Any, *, threads: int | None = None) -> tuple[Any, Any] | None:
    """The ids `(i, j)` of a row of `A` and a row of `B` with no 1-bit in common: the first found, or None.

    Each side is a BitIndex or what one is built from. Sets serve as well.

    >>> orthogonal_pair([[1, 1, 0], [0, 1, 1]], [[1, 1, 1], [1, 0, 0]])
    (1, 1)
    """
    threads = thread_count(threads)
    a, b = read_sides({"A": A, "B": B}, lists_are_bits=True)
    # An index is searched if there is one. Otherwise the more queries there are, the more a slice can share.
    if (a.is_index, -len(a)) <= (b.is_index, -len(b)):
        return _first_pair(a, b, threads)
    pair = _first_pair(b, a, threads)
    return pair and (pair[1], pair[0])


def _first_pair(asking: Side, asked: Side, threads: int) -> tuple[Any, Any] | None:
    """Packed rows need no index: the kernel tests each against 1,024 queries at once."""
    queries = Queries(asking, asked)
    index = asked.now if isinstance(asked.now.segments[0].rows, PackedRows) else asked.indexed()
    for numbers, rows in _batches(queries.rows(slice(None))):
        counts = count_batch(index, relation_clauses("disjoint", rows), 1, threads)
        if counts.any():
            first = int(numbers[counts.argmax()])
            row = slice(first, first + 1)
            partner = index.searcher.find(relation_clauses("disjoint", queries.rows(row)), 1)
            return queries.ids(row).item(), index.ids_at(partner).item()
    return None


def _batches(rows: Rows) -> Iterator[tuple[I64, Rows]]:
    """Growing batches, with their rows' numbers."""
    if isinstance(rows, PackedRows) and rows.width and len(rows) > SLICE_QUERIES:
        slices = slices_sharing_ones(rows)
    else:
        slices = iter(np.split(np.arange(len(rows)), range(SLICE_QUERIES, len(rows), SLICE_QUERIES)))
    size = 1
    while batch := list(islice(slices, size)):
        numbers = np.concatenate(batch)
        yield numbers, rows.take(numbers)
        size = min(4 * size, _MOST_SLICES)
