"""Keys as bits that let the engine rule rows out.

Each axis has ascending cuts, and a row has a one for each cut that its key reaches. So a box needs a one at
the last cut up to its low edge, and a zero at the first cut past its high edge. The first cut is the least of
all keys: its bit says that the value is not missing.
"""

from __future__ import annotations

from array import array
from bisect import bisect_right
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..._engine.arrays import I64, chunks, offsets_of, pack, zero_lines
from ..._engine.clauses import ANY, BOX, EVERY, INSIDE, Clause
from ..._engine.rows import PackedRows, SparseRows
from ..._engine.segment import Encoded
from ..axes import MAX_KEY, MIN_KEY
from .boxes import HIGH, LOW, Edges
from .keys import Keyed

_CUTS = 64  # A multiple of 8.
_MOST_SAMPLED = 2**16


def cuts_for(columns: Sequence[Keyed]) -> I64:
    """Quantiles, with shape (axes, cuts)."""
    cuts = np.full((len(columns), _CUTS), MIN_KEY)
    for own, column in zip(cuts, columns, strict=True):
        keys = column.keys[column.present]
        if len(keys) > _MOST_SAMPLED:
            # Steps of the golden ratio fall in with no period of the data.
            keys = keys[(np.arange(_MOST_SAMPLED) * (5**0.5 - 1) / 2 % 1 * len(keys)).astype(np.int64)]
        if len(keys):
            own[1:] = _quantiles(np.sort(keys), _CUTS - 1)
    return cuts


def _quantiles(keys: I64, count: int) -> I64:
    """Even shares of the sorted keys. One value that would take several gets a cut on either side."""
    cuts = np.empty(count, np.int64)
    start = 0
    for number in range(count):
        cut = keys[min(start + (len(keys) - start) // (count - number + 1), len(keys) - 1)]
        if number and cut <= cuts[number - 1]:
            cut = min(int(cuts[number - 1]) + 1, MAX_KEY)
        cuts[number] = cut
        start = int(keys.searchsorted(cut))
    return cuts


class Thermometers:
    def __init__(self, cuts: I64) -> None:
        self._cuts = cuts
        self._lists: list[list[int]] = cuts.tolist()
        self._each = cuts.shape[1]
        self._readings = pack(np.tri(self._each + 1, self._each, -1, np.bool_))

    def encode(self, columns: Sequence[Keyed]) -> Encoded:
        count = len(columns[0].keys)
        keys = zero_lines(count * len(columns)).view(np.int64).reshape(count, len(columns))
        bits = np.empty((count, len(columns), self._each // 8), np.uint8)
        for part in chunks(count, 64 * len(columns)):
            for place, column in enumerate(columns):
                keys[part, place] = column.keys[part]
                reached = self._cuts[place].searchsorted(column.keys[part], side="right")
                bits[part, place] = self._readings.take(reached * column.present[part], axis=0)
        return Encoded(PackedRows(bits.reshape(count, self._cuts.size // 8), self._cuts.size), keys)

    def present(self, encoded: Encoded) -> NDArray[np.bool_]:
        """With shape (rows, axes)."""
        return encoded.rows.packed(self._cuts.size).bits[:, :: self._each // 8].astype(np.bool_)

    def clauses(self, box: Sequence[Edges]) -> list[Clause]:
        corners = [MIN_KEY] * len(box) + [MAX_KEY] * len(box)
        ones, zeros = array("I"), array("I")
        for place, edges in enumerate(box):
            if edges is None:
                continue
            low, high = edges
            low, high = low if low > MIN_KEY else MIN_KEY, high if high < MAX_KEY else MAX_KEY
            if low > high:
                return [(INSIDE, b"", 1, ANY)]  # No row has a one among no columns.
            corners[place], corners[len(box) + place] = low, high
            cuts, first = self._lists[place], place * self._each
            ones.append(first + bisect_right(cuts, low) - 1)
            if high < cuts[-1]:
                zeros.append(first + bisect_right(cuts, high))
        if not ones:
            return []
        return _clauses(ones.tobytes(), zeros.tobytes(), np.array(corners, np.int64).reshape(1, 2, -1))

    def batch_clauses(self, corners: I64, bounded: NDArray[np.bool_]) -> list[Clause]:
        reached = np.empty(corners.shape, np.uint32)
        for place, cuts in enumerate(self._cuts):
            reached[..., place] = cuts.searchsorted(corners[..., place], side="right")
        firsts = np.arange(0, self._cuts.size, self._each, dtype=np.uint32)
        ones = self._chosen(firsts + reached[:, LOW] - 1, bounded)
        zeros = self._chosen(firsts + reached[:, HIGH], reached[:, HIGH] < self._each, bounded)
        return _clauses(ones, zeros, corners)

    def _chosen(self, columns: NDArray[np.uint32], *masks: NDArray[np.bool_]) -> SparseRows:
        chosen = np.logical_and.reduce(masks)
        return SparseRows(offsets_of(chosen.sum(axis=1)), columns[chosen], self._cuts.size)


def _clauses(ones: bytes | SparseRows, zeros: bytes | SparseRows, corners: I64) -> list[Clause]:
    return [(INSIDE, ones, EVERY, ANY), (INSIDE, zeros, 0, 0), (BOX, corners, 0, 0)]
