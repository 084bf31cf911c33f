"""What both structures are made of: bitmaps of answers and lists of vectors.

Each piece counts its own bits and steps, at the prices of the paper's proofs: a stored answer is 1 bit and a
stored vector d bits; a look-up is d + 1 steps, choosing C is d steps, and testing a candidate is d steps.

A piece also keeps `rows`, its vectors' row numbers in the caller's X. Only `find` and `count` read them.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, compress
from typing import Any

import numpy as np

from .._engine.arrays import ceil_div
from ._advice import Rows, Space, Work
from ._arguments import Bits
from ._subsets import ZeroSets, binomial_up_to, rank, total_list_length, zero_counts


class _Leaf:
    """A piece that holds the row numbers of all its vectors, and can be a whole σ."""

    _rows: Rows
    parts = ()

    @property
    def rows(self) -> Rows:
        return self._rows

    @property
    def pieces(self) -> Sequence[Any]:
        return [self]


class _Bitmap(_Leaf):
    def __init__(self, answers: Bits, rows: Rows) -> None:
        self._answers = answers
        self._rows = rows
        self.space = Space(len(answers), len(rows), answers.nbytes + rows.nbytes)

    def _position(self, q: Bits) -> int:
        raise NotImplementedError

    def decide(self, q: Bits, work: Work) -> bool:
        work.lookups += 1
        work.steps += len(q) + 1
        return work.answered(self, q, bool(self._answers[self._position(q)]))

    def candidates(self, q: Bits) -> Rows:
        # One bit says that there is a match, not where it is.
        return self._rows if self._answers[self._position(q)] else self._rows[:0]


class SparseBitmap(_Bitmap):
    """σ-hat: the answer to every query with fewer than t ones, by weight and then in lexicographic order."""

    _unlisted: int | None = None  # A pickle may lack it; then every row counts as unlisted.

    def __init__(self, X: Bits, rows: Rows, t: int) -> None:
        d = X.shape[1]
        unlisted = d - X.sum(axis=1) < t
        self._unlisted = int(unlisted.sum())
        rows = np.concatenate([rows[unlisted], rows[~unlisted]])
        sets = ZeroSets(X)
        answers = (sets.zero_on(ones) != 0 for weight in range(t) for ones in combinations(range(d), weight))
        super().__init__(np.fromiter(answers, np.bool_, binomial_up_to(d, t - 1)), rows)

    def _position(self, q: Bits) -> int:
        ones = np.flatnonzero(q).tolist()
        return binomial_up_to(len(q), len(ones) - 1) + rank(ones, len(q))

    @property
    def unlisted(self) -> Rows:
        """The rows with fewer than t zeros, which are in no list and no part."""
        return self._rows[: self._unlisted]


class FullBitmap(_Bitmap):
    """The answer to each of the 2^d queries."""

    def __init__(self, X: Bits, rows: Rows) -> None:
        d = X.shape[1]
        self._place_values = 1 << np.arange(d)
        answers = np.zeros(1 << d, np.bool_)
        # q is orthogonal to x when it lies within x's complement. So mark the complements, and pass each mark
        # down to subsets one coordinate at a time: d·2^d steps where trying every pair takes n·d·2^d.
        answers[~X @ self._place_values] = True
        for c in range(d):
            pairs = answers.reshape(-1, 2, 1 << c)
            np.logical_or(pairs[:, 0], pairs[:, 1], out=pairs[:, 0])
        super().__init__(answers, rows)

    def _position(self, q: Bits) -> int:
        return int(q @ self._place_values)


class CandidateLists:
    """σ': the list Y_C = {x in X : x|_C = 0} for every set C of t coordinates, one after another."""

    def __init__(self, X: Bits, rows: Rows, t: int) -> None:
        d = X.shape[1]
        self._t = t
        length = total_list_length(zero_counts(X), t)
        self._vectors = np.empty((length, ceil_div(d, 8)), np.uint8)
        self._rows = np.empty(length, rows.dtype)
        self._starts = np.zeros(math.comb(d, t) + 1, np.int64)

        sets, packed, end = ZeroSets(X), np.packbits(X, axis=1), 0
        for number, C in enumerate(combinations(range(d), t)):
            if members := sets.zero_on(C):
                Y_C = sets.row_numbers(members)
                start, end = end, end + len(Y_C)
                self._vectors[start:end] = packed.take(Y_C, axis=0)
                self._rows[start:end] = rows[Y_C]
            self._starts[number + 1] = end
        self.space = Space(end * d, end, self._vectors.nbytes + self._rows.nbytes + self._starts.nbytes)

    @staticmethod
    def nbytes_for(length: int, lists: int, d: int, row_bytes: int) -> int:
        return length * (ceil_div(d, 8) + row_bytes) + 8 * (lists + 1)

    @property
    def t(self) -> int:
        return self._t

    @property
    def filled_count(self) -> int:
        return int(np.count_nonzero(np.diff(self._starts)))

    def filled(self, d: int) -> Iterator[tuple[tuple[int, ...], Rows]]:
        """Each C whose list is not empty, and the rows in it."""
        for C in compress(combinations(range(d), self._t), np.diff(self._starts)):
            yield C, self._rows[self._list(C, d)]

    def _list(self, C: Sequence[int], d: int) -> slice:
        number = rank(C, d)
        return slice(self._starts[number], self._starts[number + 1])

    def _list_for(self, q: Bits) -> slice:
        return self._list(np.flatnonzero(q)[: self._t].tolist(), len(q))

    def decide(self, q: Bits, work: Work) -> bool:
        work.steps += len(q)
        Y = self._vectors[self._list_for(q)]
        packed_q = int.from_bytes(np.packbits(q).tobytes())
        for x in Y:
            work.rows_checked += 1
            work.steps += len(q)
            if not int.from_bytes(x.tobytes()) & packed_q:
                return work.answered(self, q, True)
        return work.answered(self, q, False)

    def candidates(self, q: Bits) -> Rows:
        return self._rows[self._list_for(q)]

    def extending(self, q: Bits, budget: int) -> list[Rows] | None:
        """The lists of all C that include the ones of a sparse q, or None if they cost over `budget` to read.

        Between them they hold every listed row that is orthogonal to q, and no other.
        """
        ones, zeros = np.flatnonzero(q).tolist(), np.flatnonzero(~q).tolist()
        budget -= math.comb(len(zeros), self._t - len(ones))
        lists = []
        for more in combinations(zeros, self._t - len(ones)):
            lists.append(self._rows[self._list(sorted([*ones, *more]), len(q))])
            budget -= len(lists[-1])
            if budget < 0:
                return None
        return lists


class SingleVector(_Leaf):
    """The base case n = 1, where σ is the vector itself. It also serves for n = 0."""

    def __init__(self, X: Bits, rows: Rows) -> None:
        self._X = X.copy()
        self._rows = rows
        self.space = Space(X.size, len(rows), X.nbytes + rows.nbytes)

    def decide(self, q: Bits, work: Work) -> bool:
        work.rows_checked += len(self._X)
        work.steps += 2 * self._X.size
        return work.answered(self, q, any(not (x & q).any() for x in self._X))

    def candidates(self, q: Bits) -> Rows:
        return self._rows
