"""The bounds on space, query time and preprocessing time, as numbers."""

import decimal
import math
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from .._engine.arrays import ceil_div
from .._errors import TooLargeError
from .._public import public_in
from ._arguments import integer, positive
from ._subsets import binomial_up_to

# For powers that are past the range of a float.
_WIDE = decimal.Context(prec=40, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
_MAX_FIGURE_BITS = 2**24


class Bounds(NamedTuple):
    """Each is rounded to the nearest integer, since some are too large for a float."""

    space_bits: int
    """S"""
    query_steps: int
    """T"""
    preprocessing_steps: int
    """T_p"""

    @property
    def proved(self) -> bool:
        """Whether the paper's proof covers these sizes. If not, S and T are only its formulas' values."""
        return True


class UnprovedBounds(Bounds):
    """The formulas of thm:average at an n too small for its proof. A structure may exceed S and T."""

    __slots__ = ()

    @property
    def proved(self) -> bool:
        return False


@public_in("orthoset.paper")
def scan_bounds(n: int, d: int) -> Bounds:
    """The trivial structure that stores the vectors and reads them all.

    >>> scan_bounds(n=100, d=8)
    Bounds(space_bits=800, query_steps=800, preprocessing_steps=800)
    """
    n, d = integer(n, "n", 1), integer(d, "d", 1)
    return Bounds(n * d, n * d, n * d)


@public_in("orthoset.paper")
def table_bounds(n: int, d: int) -> Bounds:
    """The trivial structure that stores the answer to every query.

    >>> table_bounds(n=100, d=8)
    Bounds(space_bits=256, query_steps=8, preprocessing_steps=204800)
    """
    n, d = integer(n, "n", 1), integer(d, "d", 1)
    queries = _sets(d, d)
    return Bounds(queries, d, n * d * queries)


@public_in("orthoset.paper")
def average_bounds(n: int, d: int, t: int, *, p: float = 0.5) -> Bounds:
    """thm:average: `AverageOV` in expectation, when each entry of X is zero with probability p.

    The theorem's n^(1-ε) is 6·n·p^t, kept between 1 and n; so p = 1 gives bounds that hold for every X.
    Constants hidden in O() are taken as 1, and T includes the d steps that read the query.

    The theorem is for large enough n: its proof needs C(d, t)·exp(-m/3) ≤ m/n, where m = 3·n·p^t. Where that
    fails, the result's `proved` is False.

    >>> average_bounds(n=10**6, d=64, t=5).query_steps
    12000064
    """
    n, d = integer(n, "n", 1), integer(d, "d", 1)
    t, p = integer(t, "t", 1, d), positive(p, "p", at_most=1)
    sets = _sets(d, t)
    with decimal.localcontext(_WIDE):
        m_over_n = 3 * Decimal(p) ** t
        m = n * m_over_n
        # No list is longer than n, so M = n needs no proof.
        proved = 2 * m_over_n >= 1 or Decimal(math.log(math.comb(d, t))) - m / 3 <= m_over_n.ln()
        M = n if 2 * m_over_n >= 1 else Fraction(max(2 * m, Decimal(1)))
    return (Bounds if proved else UnprovedBounds)(round(sets * M * d), round((M + 1) * d), sets * n * d)


@public_in("orthoset.paper")
def worst_case_bounds(n: int, d: int, i: int) -> Bounds:
    """thm:worst_case_algorithm_parameterized: `WorstCaseOV` on any X, reading C(d, ≤d/i) with ⌈d/i⌉.

    >>> worst_case_bounds(n=10**6, d=64, i=2).query_steps
    256000
    """
    n, d = integer(n, "n", 1), integer(d, "d", 1)
    i = integer(i, "i", 1, d)
    sets = _sets(d, ceil_div(d, i))
    return Bounds(round(sets * i * d * _m(n, i)), worst_case_steps(n, d, i), sets * i * d * n)


def worst_case_steps(n: int, d: int, i: int) -> int:
    """T alone, which is quick to compute at any d."""
    return round(2 * i * d * _m(n, i))


def _m(n: int, i: int) -> Fraction:
    """n^(1-1/i), unrounded."""
    return Fraction(_WIDE.power(_WIDE.create_decimal(n), _WIDE.divide(i - 1, i)))


def _sets(d: int, t: int) -> int:
    """C(d, ≤t), which is at most 2^d and at most (e·d/t)^t."""
    if min(d, t * (3 * d // t).bit_length()) > _MAX_FIGURE_BITS:
        raise TooLargeError("the bounds would be numbers of millions of digits; use a smaller d")
    return binomial_up_to(d, t)
