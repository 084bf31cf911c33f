"""Sets C of coordinates: how many there are, their order, and the rows that are zero on one."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from .._engine.arrays import ceil_div
from ._arguments import Bits, Integers


def binomial_up_to(d: int, t: int) -> int:
    """The paper's C(d, ≤t)."""
    if t >= d:
        return 1 << d
    total, term = 0, 1
    for size in range(t + 1):
        total += term
        term = term * (d - size) // (size + 1)
    return total


def rank(C: Sequence[int], d: int) -> int:
    """The place of the sorted set C in `itertools.combinations(range(d), len(C))`."""
    later = sum(math.comb(d - 1 - c, len(C) - place) for place, c in enumerate(C))
    return math.comb(d, len(C)) - 1 - later


def zero_counts(X: Bits) -> dict[int, int]:
    """For each number of zeros, how many rows of X have it."""
    zeros, rows = np.unique(X.shape[1] - X.sum(axis=1), return_counts=True)
    return dict(zip(zeros.tolist(), rows.tolist(), strict=True))


def total_list_length(zeros: dict[int, int], t: int) -> int:
    """The sum of |Y_C| over all t-sets C. A row with z zeros is in C(z, t) of the lists."""
    return sum(rows * math.comb(z, t) for z, rows in zeros.items())


class ZeroSets:
    """Computes {x in X : x|_C = 0}. A set of rows is an integer with one bit for each row of X."""

    def __init__(self, X: Bits) -> None:
        self._n = len(X)
        self.everything = (1 << self._n) - 1
        columns = np.packbits(~X.T, axis=1, bitorder="little")
        self._zero_at = [int.from_bytes(column.tobytes(), "little") for column in columns]

    def zero_on(self, C: Iterable[int]) -> int:
        rows = self.everything
        for c in C:
            rows &= self._zero_at[c]
        return rows

    def row_numbers(self, rows: int) -> Integers:
        packed = np.frombuffer(rows.to_bytes(ceil_div(self._n, 8), "little"), np.uint8)
        return np.unpackbits(packed, bitorder="little").view(np.bool_).nonzero()[0]
