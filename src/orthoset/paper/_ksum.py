"""k-SUM with preprocessing (def:3sum_pre)."""

import math
from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import count, islice

import numpy as np

from .._engine.arrays import run_places
from .._errors import BadValueError, TooLargeError
from .._public import public_in
from ._advice import Work
from ._arguments import Bits, Integers, integers, listed
from ._backend import Cost

Subsets = Iterable[Iterable[int]]

MAX_3SUM_SIZE = 10_000
MAX_HALF_SUMS = 2**24
_PRIMES_TRIED = 4
_MAX_FALSE_TRIPLES = 2**27


def _require_fit(sizes: list[int]) -> None:
    """Refuse sets of these sizes if they are past the limits that `KSum` states."""
    k = len(sizes)
    if k == 3 and max(sizes) > MAX_3SUM_SIZE:
        raise TooLargeError(f"3-SUM: expected sets of up to {MAX_3SUM_SIZE:,} integers, found {max(sizes):,}")
    if k > 3 and max(math.prod(sizes[: k // 2]), math.prod(sizes[k // 2 :])) > MAX_HALF_SUMS:
        raise TooLargeError(
            f"{k}-SUM: expected up to {MAX_HALF_SUMS:,} sums from either half of the sets, "
            f"found more, from sets of up to {max(sizes):,} integers"
        )


@public_in("orthoset.paper")
class KSum:
    """Preprocess k ≥ 3 sets of integers, then solve x_1 + ... + x_(k-1) = x_k within subsets of them.

    For k = 3 it takes about N^1.5 space and query time, and N may be up to 10,000. For larger k nothing is
    precomputed: each query meets in the middle, and N^⌈k/2⌉ may be up to 2^24. Integers may be up to 2^62/k
    in size.

    >>> KSum([[1, 2, 3], [10, 20], [12, 23]]).find([[1, 3], [10, 20], [12, 23]])
    (3, 20, 23)
    """

    def __init__(self, sets: Iterable[Iterable[int]]) -> None:
        given = listed(sets, "sets")
        self.k = len(given)
        if self.k < 3:
            raise BadValueError(f"sets: expected at least 3 sets, found {self.k}")
        self._sets = self._distinct(given, "sets")
        _require_fit([len(X) for X in self._sets])
        self._three_sum = _ThreeSum(*self._sets) if self.k == 3 else None

    def _distinct(self, sets: list[object], name: str) -> list[Integers]:
        largest = 2**62 // self.k
        checked = [integers(X, f"{name}[{i}]", -largest, largest) for i, X in enumerate(sets)]
        return [np.unique(np.array(X, np.int64)) for X in checked]

    @property
    def space_bits(self) -> int:
        """The sets, in signed words that fit the largest integer; for k = 3, p and the false triples too."""
        word = 1 + max(int(np.abs(X).max(initial=0)) for X in self._sets).bit_length()
        return word * sum(map(len, self._sets)) + (self._three_sum.space_bits if self._three_sum else 0)

    def exists(self, subsets: Subsets) -> bool:
        """Whether there is a solution with each x_i from the i-th subset."""
        return self.find(subsets) is not None

    def exists_many(self, queries: Iterable[Subsets]) -> Bits:
        """`exists` for each query."""
        return np.array([self.exists(subsets) for subsets in listed(queries, "queries")], np.bool_)

    def find(self, subsets: Subsets) -> tuple[int, ...] | None:
        """A solution (x_1, ..., x_k) with each x_i from the i-th subset, or None."""
        return self._solve(self._checked(subsets), Work())

    def explain(self, subsets: Subsets) -> Cost:
        """`exists`, and its steps.

        Reading an integer, checking a false triple and forming a sum of one half are a step each. An FFT of
        length L is L·⌈log L⌉ steps.
        """
        work = Work()
        exists = self._solve(self._checked(subsets), work) is not None
        return Cost(exists, work.steps)

    def _checked(self, subsets: Subsets) -> list[Integers]:
        given = listed(subsets, "subsets")
        if len(given) != self.k:
            raise BadValueError(f"subsets: expected {self.k} subsets, found {len(given)}")
        chosen = self._distinct(given, "subsets")
        for i, (subset, X) in enumerate(zip(chosen, self._sets, strict=True)):
            if len(strays := subset[~np.isin(subset, X, assume_unique=True)]):
                raise BadValueError(f"subsets[{i}]: expected members of sets[{i}], found {strays[0]}")
        return chosen

    def _solve(self, chosen: list[Integers], work: Work) -> tuple[int, ...] | None:
        work.steps += sum(map(len, chosen))
        if any(len(subset) == 0 for subset in chosen):
            return None
        return self._three_sum.find(chosen, work) if self._three_sum else _meet_in_the_middle(chosen, work)


class _ThreeSum:
    """After Kasliwal, Polak and Sharma (arXiv 2410.16784), which the paper cites.

    Modulo a prime p near N^1.5, one convolution counts the solutions for every c. About N³/p triples are
    solutions modulo p only. They are stored, so that a query can subtract those that lie in its subsets.
    """

    def __init__(self, A: Integers, B: Integers, C: Integers) -> None:
        self._sets = A, B, C
        N = max(len(A), len(B), len(C))
        # A random prime is good in expectation. To be deterministic, take the best of a few: the true
        # solutions are the same for each, so the fewest modular solutions means the fewest false ones.
        primes = islice(_primes_from(math.isqrt(N**3)), _PRIMES_TRIED)
        self._p = min(primes, key=lambda p: int(_modular_solutions(A, B, C, p).sum()))
        self._false = _false_triples(A, B, C, self._p)

    @property
    def space_bits(self) -> int:
        triple = sum(max(len(X) - 1, 0).bit_length() for X in self._sets)
        return int(self._p.bit_length() + triple * self._false.shape[1])

    def find(self, subsets: list[Integers], work: Work) -> tuple[int, ...] | None:
        A, B, C = subsets
        length = _fft_length(self._p)
        work.steps += self._false.shape[1] + 3 * length * (length - 1).bit_length()
        in_A, in_B, in_C = (np.isin(X, subset) for X, subset in zip(self._sets, subsets, strict=True))
        a, b, c = self._false
        false_solutions = np.bincount(c[in_A[a] & in_B[b]], minlength=len(in_C))[in_C]
        solved: Bits = _modular_solutions(A, B, C, self._p) > false_solutions
        if not solved.any():
            return None
        x_3 = int(C[solved.argmax()])
        x_1 = int(A[np.isin(x_3 - A, B).argmax()])
        return x_1, x_3 - x_1, x_3


def _primes_from(low: int) -> Iterator[int]:
    return (p for p in count(max(low, 2)) if all(p % factor for factor in range(2, math.isqrt(p) + 1)))


def _fft_length(p: int) -> int:
    """The FFT is quick at a length with small factors, so pad to one above 2p and wrap around afterwards."""
    return min(factor << (2 * p // factor).bit_length() for factor in (1, 3, 5))


def _modular_solutions(A: Integers, B: Integers, C: Integers, p: int) -> Integers:
    """For each c, the number of pairs with a + b ≡ c (mod p). No count is near the precision of a float."""
    length = _fft_length(p)
    spectrum = np.fft.rfft(np.bincount(A % p, minlength=p), length)
    spectrum *= np.fft.rfft(np.bincount(B % p, minlength=p), length)
    pairs_with_sum = np.fft.irfft(spectrum, length)
    counts: Integers = np.rint(pairs_with_sum[C % p] + pairs_with_sum[C % p + p]).astype(np.int64)
    return counts


def _false_triples(A: Integers, B: Integers, C: Integers, p: int) -> Integers:
    """Three rows of positions in A, B and C: every triple with a + b ≡ c (mod p) but a + b ≠ c."""
    by_residue = np.argsort(B % p)
    sharing = np.bincount(B % p, minlength=p)
    first, occupied = np.cumsum(sharing) - sharing, sharing > 0
    a_residues = A % p
    triples, stored = [np.empty((3, 0), np.int16)], 0
    for c, x_3 in enumerate(C.tolist()):
        wanted = x_3 % p - a_residues  # Negative ones index from the end, which is right modulo p.
        a = np.flatnonzero(occupied[wanted])
        starts, lengths = first[wanted[a]], sharing[wanted[a]]
        # Pair each a with every b in the run that has the residue it wants.
        b = by_residue[run_places(starts, lengths)]
        a = np.repeat(a, lengths)
        false = A[a] + B[b] != x_3
        triples.append(np.array([a[false], b[false], np.full(false.sum(), c)], np.int16))
        stored += triples[-1].shape[1]
        if stored > _MAX_FALSE_TRIPLES:
            raise TooLargeError(
                f"3-SUM: expected up to {_MAX_FALSE_TRIPLES:,} false solutions modulo {p}, found more"
            )
    return np.hstack(triples)


def _meet_in_the_middle(sets: list[Integers], work: Work) -> tuple[int, ...] | None:
    """Look for a sum of the first ⌊k/2⌋ terms that equals x_k less the other terms."""
    half = len(sets) // 2
    left = reduce(np.add.outer, sets[:half])
    right = reduce(np.add.outer, [*(-X for X in sets[half:-1]), sets[-1]])
    work.steps += left.size + right.size
    meets = np.isin(left, right)
    if not meets.any():
        return None
    in_left = np.unravel_index(meets.argmax(), left.shape)
    in_right = np.unravel_index((right == left[in_left]).argmax(), right.shape)
    return tuple(int(X[position]) for X, position in zip(sets, in_left + in_right, strict=True))
