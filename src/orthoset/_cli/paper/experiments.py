"""The measurements of `orthoset paper tradeoff` and `orthoset paper scaling`."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._engine.arrays import ceil_div
from ..._errors import TooLargeError
from ..._kinds.bits.index import BitIndex
from ..._sizes import format_size
from ...paper import AverageOV, WorstCaseOV, average_bounds, choose_t, worst_case_bounds
from ...paper._backend import cost_of, space_of
from ...paper._bounds import Bounds
from ...paper._limits import as_runs
from ..terminal import note

INPUTS = ("uniform", "shared zeros")
SMALLEST_N = 64
_ENGINE_BUDGETS = (2, 4, 8, 32)  # Times the size of the packed vectors.
_LEAST_PACKED = 4096  # Below this the engine's fixed costs could outgrow the least budget.

Matrix = NDArray[np.bool_]


class Point(NamedTuple):
    """`measured` is (bits, steps)."""

    structure: str
    setting: str
    measured: tuple[int, int]
    bound: Bounds | None = None


class Growth(NamedTuple):
    """One structure at each of several n, and the exponent of n in its bound on steps."""

    structure: str
    kind: str
    target: str
    exponent: float
    points: dict[int, Point]

    @property
    def slope(self) -> float:
        """Of the least-squares line through the logarithms of n and the measured steps."""
        steps = [point.measured[1] for point in self.points.values()]
        return float(np.polyfit(np.log(list(self.points)), np.log(steps), 1)[0])


def measure(kind: str, n: int, d: int, queries: int, seed: int, memory: str) -> Iterator[Point]:
    """Each structure's space, and the most steps that it takes on any of the queries."""
    X, Q = workload(kind, n, d, queries, seed)
    # Past d/2 a larger t only comes closer to the table, which i = 1 shows.
    every_t = range(1, min(max(ceil_div(d, 2), 6), d) + 1)
    every_i = sorted({ceil_div(d, t) for t in range(1, d + 1)})
    for name, letter, point, values in (
        ("AverageOV", "t", _average, every_t),
        ("WorstCaseOV", "i", _worst_case, every_i),
    ):
        left_out = []
        for value in values:
            try:
                yield point(kind, X, Q, value, memory)
            except TooLargeError:
                left_out.append(value)
        if left_out:
            note(f"{kind}: left out {name} {letter} = {as_runs(left_out)}, as too large or too slow to build")

    packed = max(n * ceil_div(d, 8), _LEAST_PACKED)
    for multiple in _ENGINE_BUDGETS:
        budget = multiple * packed
        yield Point("BitIndex", f"memory={format_size(budget)}", _cost(BitIndex(X, memory=budget), Q))


def measure_growth(
    largest: int, d: int, epsilon: float, every_i: list[int], queries: int, seed: int, memory: str
) -> Iterator[Growth]:
    """Each structure on the input that its theorem is about, as n doubles up to `largest`."""
    sizes = [largest >> shift for shift in reversed(range((largest // SMALLEST_N).bit_length()))]
    uniform, shared = INPUTS
    points = {
        n: _average(
            uniform, *workload(uniform, n, d, queries, seed), choose_t(n, d, epsilon=epsilon).value, memory
        )
        for n in sizes
    }
    yield Growth("AverageOV", uniform, f"epsilon={epsilon:g}", 1 - epsilon, points)
    inputs = {n: workload(shared, n, d, queries, seed) for n in sizes}
    for i in every_i:
        points = {n: _worst_case(shared, X, Q, i, memory) for n, (X, Q) in inputs.items()}
        yield Growth("WorstCaseOV", shared, f"i={i}", 1 - 1 / i, points)


def _average(kind: str, X: Matrix, Q: Matrix, t: int, memory: str) -> Point:
    measured = _cost(AverageOV(X, t, memory=memory), Q)
    n, d = X.shape
    return Point("AverageOV", f"t={t}", measured, average_bounds(n, d, t) if kind == "uniform" else None)


def _worst_case(kind: str, X: Matrix, Q: Matrix, i: int, memory: str) -> Point:
    measured = _cost(WorstCaseOV(X, i, memory=memory), Q)
    n, d = X.shape
    return Point("WorstCaseOV", f"i={i}", measured, worst_case_bounds(n, d, i))


def _cost(structure: object, Q: Matrix) -> tuple[int, int]:
    return space_of(structure), max(cost_of(structure, q).steps for q in Q)


def workload(kind: str, n: int, d: int, queries: int, seed: int) -> tuple[Matrix, Matrix]:
    """Nonzero vectors, and queries that gain random ones until no vector is orthogonal.

    No structure can stop early on such a query. For "shared zeros", each vector starts with up to d/2 zeros.
    """
    random = np.random.default_rng(seed)
    leading_zeros = random.integers(0, 1 if kind == "uniform" else d // 2 + 1, (n, 1))
    X = np.zeros((n, d), np.bool_)
    while (zero := ~X.any(axis=1)).any():
        X[zero] = (random.random((zero.sum(), d)) < 0.5) & (np.arange(d) >= leading_zeros[zero])
    Q = np.zeros((queries, d), np.bool_)
    for q in Q:
        orthogonal = X
        for c in random.permutation(d):
            q[c] = True
            orthogonal = orthogonal[~orthogonal[:, c]]
            if len(orthogonal) == 0:
                break
    return X, Q
