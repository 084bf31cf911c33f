"""The paper's real-valued parameters as integers, without the errors of floating point."""

import math

from .._engine.arrays import ceil_div


def round_up(value: float) -> int:
    """The ceiling, except that 3.0000000000000004 counts as 3."""
    return math.ceil(round(value, 9))


def round_down(value: float) -> int:
    """The floor, except that 2.9999999999999996 counts as 3."""
    return math.floor(round(value, 9))


def m_and_t(n: int, d: int, i: int) -> tuple[int, int]:
    """OVPre's m = n^(1-1/i) and t = d/i, both rounded up."""
    root = math.pow(n, 1 - 1 / i)
    m = round(root)
    # Only integers can tell on which side of an integer a root lies that is this close to it.
    too_small = m**i < n ** (i - 1) if math.isclose(m, root) else m < root
    return m + too_small, ceil_div(d, i)
