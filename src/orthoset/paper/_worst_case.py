"""Algorithms 4 and 5, OVPre and OVOnl (thm:worst_case_algorithm_parameterized)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._engine.arrays import ceil_div
from .._errors import TooLargeError
from .._public import public_in
from ._advice import Advice, Rows, Space, Work
from ._arguments import Bits, bit_matrix, integer
from ._limits import DEFAULT_MEMORY, DEFAULT_WORK, Estimate, require_fit, visits
from ._partition import partition
from ._reporting import Reporting
from ._rounding import m_and_t
from ._structure import Structure, row_numbers
from ._subsets import binomial_up_to, total_list_length, zero_counts
from ._tables import CandidateLists, FullBitmap, SingleVector, SparseBitmap

# Building and querying must stay within Python's default stack. Only an i above this can go deeper.
MAX_DEPTH = 300
# The Python objects of one recursive call, which outweigh its arrays near the leaves.
_BYTES_PER_CALL = 2048


def _ov_pre(X: Bits, rows: Rows, i: int, depth: int = 0) -> Advice:
    """OVPre. `rows` names the vectors of X for `find`, and plays no part in the algorithm."""
    n, d = X.shape
    if n <= 1:
        return SingleVector(X, rows)
    if i == 1:
        return FullBitmap(X, rows)
    if depth == MAX_DEPTH:
        raise TooLargeError(f"the recursion is over {MAX_DEPTH} deep on these vectors; use i ≤ {MAX_DEPTH}")

    m, t = m_and_t(n, d, i)
    sparse = SparseBitmap(X, rows, t)
    pseudorandom, parts, zeros = partition(X, m, t)
    lists = CandidateLists(X[pseudorandom], rows[pseudorandom], t)
    structured = []
    for X_j, C_j in zip(parts, zeros, strict=True):
        outside_C_j = np.ones(d, np.bool_)
        outside_C_j[list(C_j)] = False
        structured.append((outside_C_j, _ov_pre(X[X_j][:, outside_C_j], rows[X_j], i - 1, depth + 1)))
    return _RecursiveAdvice(t, sparse, lists, structured)


class _RecursiveAdvice(Reporting):
    """σ = σ-hat ∘ σ' ∘ σ_1 ∘ ... ∘ σ_k. Each C_j is held as the d bits that mark its complement."""

    def __init__(
        self, t: int, sparse: SparseBitmap, lists: CandidateLists, structured: list[tuple[Bits, Advice]]
    ) -> None:
        self._t = t
        self._sparse = sparse
        self._lists = lists
        self._structured = structured
        self.space = sparse.space + lists.space
        for outside_C_j, sigma_j in structured:
            self.space += Space(len(outside_C_j), 0, outside_C_j.nbytes) + sigma_j.space

    def decide(self, q: Bits, work: Work) -> bool:
        """OVOnl. Its two base cases are `SingleVector.decide` and `FullBitmap.decide`."""
        if np.count_nonzero(q) < self._t:
            return self._sparse.decide(q, work)
        if self._lists.decide(q, work):
            return True
        return any(sigma_j.decide(q[outside_C_j], work) for outside_C_j, sigma_j in self._structured)

    @property
    def parts(self) -> list[tuple[Bits, Advice]]:
        return self._structured


def _estimate(n: int, d: int, i: int, zeros: dict[int, int], row_bytes: int) -> Estimate:
    """Upper bounds on the memory of OVPre's output and on its work, found without partitioning.

    All calls at one depth have the same n, d and i, so it is enough to bound how many there are.
    """
    if n <= 1:
        return Estimate(n * (d + row_bytes), 0)
    top_d, top_t = d, m_and_t(n, d, i)[1]
    calls, total, list_length, work = 1, 0, 0, 0
    lowest_i = max(i - MAX_DEPTH, 1)
    while calls and i > lowest_i:
        m, t = m_and_t(n, d, i)
        lists = math.comb(d, t)
        bitmap = binomial_up_to(d, t - 1) + n * row_bytes
        total += calls * (_BYTES_PER_CALL + bitmap + CandidateLists.nbytes_for(0, lists, d, row_bytes))
        work += calls * visits(binomial_up_to(d, t), n)
        list_length += calls * lists * (m - 1)
        # A row gets to the next depth only if it has a zero for each coordinate dropped on the way.
        able = sum(rows for z, rows in zeros.items() if z >= top_d - d + t)
        calls = min(calls * (n // m), able // m)
        total += calls * d
        n, d, i = m, d - t, i - 1
    if i == 1:
        total += calls * (_BYTES_PER_CALL + 2**d + n * row_bytes)
    # A row is listed by one call only, and a deeper call puts it in no more lists than the first would.
    list_length = min(list_length, total_list_length(zeros, top_t))
    return Estimate(total + CandidateLists.nbytes_for(list_length, 0, top_d, row_bytes), work)


@public_in("orthoset.paper")
class WorstCaseOV(Structure):
    """The worst-case structure for the rows of X, with 1 ≤ i ≤ d.

    i = 1 is a table of all 2^d answers. A larger i has lists for smaller sets, of t = ⌈d/i⌉ coordinates, so
    there are fewer lists but longer ones. Space can therefore rise with i before it falls, above all when 2^d
    is not far above n. The query bound rises with i. See `worst_case_bounds` and `choose_i`.

    A build is refused if it may take over `memory`, or over `max_work` visits to sets of coordinates.

    >>> WorstCaseOV([[0, 0, 1], [1, 0, 1]], i=2).find(orthogonal_to=[1, 1, 0]).tolist()
    [0]
    """

    def __init__(
        self, X: ArrayLike, i: int, *, memory: int | str | None = DEFAULT_MEMORY, max_work: int = DEFAULT_WORK
    ) -> None:
        bits = bit_matrix(X)
        n, d = bits.shape
        self.i = integer(i, "i", 1, d)
        rows, zeros = row_numbers(n), zero_counts(bits)

        def estimate(i: int) -> Estimate:
            return _estimate(n, d, i, zeros, rows.itemsize)

        # Worth suggesting: any small i, and the least i that gives each t. No t above 64 fits in any memory.
        choices = {*range(max(d // 64, 1), min(d, 128) + 1), *(ceil_div(d, t) for t in range(1, 65))}
        require_fit(bits, "i", self.i, sorted(choices), estimate, memory, max_work)
        super().__init__(bits, _ov_pre(bits, rows, self.i))

    def __repr__(self) -> str:
        return f"WorstCaseOV(n={self._n}, d={self._d}, i={self.i}, space_bits={self.space_bits})"
