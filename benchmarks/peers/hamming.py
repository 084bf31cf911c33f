"""faiss's exact search of binary codes, on one thread. It ranks by Hamming distance alone."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import faiss
import numpy as np
from numpy.typing import NDArray

from benchmarks.peers import Call, Contender
from benchmarks.shapes import Answers, Bits, Scored, Task

BLOCK_BYTES = 1 << 18  # Of rows that a batch scans together. faiss's default outgrows the cache.

faiss.omp_set_num_threads(1)


class Flat(Contender):
    def __init__(self, rows: Bits) -> None:
        codes = _codes(rows)
        self._index = faiss.IndexBinaryFlat(8 * codes.shape[1])
        self._index.add(codes)
        self._index.query_batch_size = 1024
        self._index.use_heap = codes.shape[1] > 32  # Counting is faster for short codes.
        faiss.cvar.hamming_batch_size = BLOCK_BYTES // codes.shape[1]

    @property
    def nbytes(self) -> int:
        return int(self._index.ntotal * self._index.code_size)

    def substitute(self, task: Task[Bits]) -> Task[Bits]:
        return task if task.condition == "hamming" else replace(task, condition="hamming")

    def batch(self, task: Task[Bits]) -> Callable[[], Answers]:
        return partial(self._search, _codes(task.queries), task)

    def singles(self, task: Task[Bits]) -> list[Call]:
        return [partial(self._search_one, query[None], task) for query in _codes(task.queries)]

    def _search(self, queries: NDArray[np.uint8], task: Task[Bits]) -> Scored:
        if task.threshold is None:
            distances, ids = self._index.search(queries, task.k)
            return Scored(ids.ravel(), distances.ravel(), np.full(len(queries), task.k))
        offsets, distances, ids = self._index.range_search(queries, int(task.threshold) + 1)
        return Scored(ids, distances, np.diff(offsets))

    def _search_one(self, query: NDArray[np.uint8], task: Task[Bits]) -> tuple[Any, Any]:
        found = self._search(query, task)
        return found.ids, found.scores


def _codes(bits: Bits) -> NDArray[np.uint8]:
    """Padded to a power of two bytes, since faiss has a special loop for each short one."""
    width = bits.packed.shape[1]
    return np.pad(bits.packed, [(0, 0), (0, (1 << (width - 1).bit_length()) - width)])
