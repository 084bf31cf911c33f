"""Hamiltonian Path by k-SUM with preprocessing: the algorithm in the proof of thm:hampath.

A set S of vertices is held as Int(S), the integer whose bits mark its members.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, permutations
from typing import Any

from .._engine.arrays import ceil_div
from .._errors import BadTypeError, BadValueError, TooLargeError
from .._inputs.arguments import describe
from .._public import public_in
from ._arguments import integer, integers, listed, shown
from ._ksum import KSum

# For each k, the most vertices whose sets `KSum` takes and whose n^(k-1) queries number 10,000 or fewer.
MAX_VERTICES = {3: 15, 4: 16, 5: 10, 6: 6}
# Another structure may take larger sets. These have up to 20,000 integers.
MAX_VERTICES_OVER_ANOTHER = {**MAX_VERTICES, 3: 18, 4: 20}
MAX_EXTENSIONS = 2**23

Path = tuple[int, ...]
KSumBuilder = Callable[[list[list[int]]], Any]


@public_in("orthoset.paper")
def hamiltonian_path(
    n: int, edges: Iterable[Sequence[int]], k: int = 3, *, over: KSumBuilder | None = None
) -> list[int] | None:
    """A path through all of the vertices 0..n-1 along directed edges (u, v), or None.

    `over(sets)` preprocesses k lists of integers, and is `KSum` by default. What it returns needs `KSum`'s
    `exists(subsets)` or its `find(subsets)`. With `exists` alone, a few more queries recover the path.

    n may be up to 15 for k = 3, 16 for k = 4, 10 for k = 5 and 6 for k = 6; over another structure, 18 for
    k = 3 and 20 for k = 4. This demonstrates a reduction, and is slower than the dynamic program that it
    starts from.

    The proof as printed misses every path that ends in a sink, since it asks the last segment to lead on to a
    vertex v_(k+1). That demand is dropped here. Then v_1 and v_(k+1) need not be guessed either.

    >>> hamiltonian_path(4, [(2, 0), (0, 3), (3, 1), (0, 1)])
    [2, 0, 3, 1]
    """
    return PathReduction(n, edges, k, over).solve()


class PathReduction:
    """A graph as k-SUM on all `subsets` of `ones` out of `bits` vertices, and up to `guesses` queries."""

    def __init__(
        self, n: int, edges: Iterable[Sequence[int]], k: int, over: KSumBuilder | None = None
    ) -> None:
        n, k = integer(n, "n", 0), integer(k, "k", 3, 6)
        if over is not None and not callable(over):
            raise BadTypeError(f"over: expected a function such as `KSum`, found {describe(over)}")
        self._over = KSum if over is None else over
        most = MAX_VERTICES if self._over is KSum else MAX_VERTICES_OVER_ANOTHER
        if n > most[k]:
            remedy = f"k = 4 takes up to {most[4]}" if n <= most[4] else "no k takes so many"
            raise TooLargeError(
                f"expected at most {most[k]} vertices for k = {k}, found {shown(n, ',')}; {remedy}"
            )
        self._n, self._k = n, k
        self.ones = ceil_div(n, k)
        self.bits = self.ones * k
        self._successors = _padded_graph(n, edges, self.bits)
        self.subsets = [sum(1 << v for v in S) for S in combinations(range(self.bits), self.ones)]
        self.guesses = math.perm(self.bits, k - 1)
        self.asked = 0

    def solve(self) -> list[int] | None:
        if self._n == 0:
            return []
        # The advice. It depends on n and k alone.
        everything = 2**self.bits - 1
        k_sum = self._over(
            [*(list(self.subsets) for _ in range(self._k - 1)), [everything - S for S in self.subsets]]
        )
        if not hasattr(k_sum, "find") and not hasattr(k_sum, "exists"):
            raise BadTypeError(f"over: expected it to return a k-SUM structure, found {describe(k_sum)}")

        # D[u, v][S] is a path through S from u to an in-neighbour of v. None leaves that end free.
        D: dict[tuple[int | None, int | None], dict[int, Path]] = defaultdict(dict)
        for (S, u, end), path in held_karp(self._successors, self.ones).items():
            D[u, None][S] = path
            for v in self._successors[end].difference(path):
                D[u, v][S] = D[None, v][S] = path

        for joints in permutations(range(self.bits), self._k - 1):
            segments = [D[u, v] for u, v in zip((None, *joints), (*joints, None), strict=True)]
            if not all(segments):
                continue
            self.asked += 1
            witness = _solution(k_sum, [*map(list, segments[:-1]), [everything - S for S in segments[-1]]])
            if witness is not None:
                sets = [*witness[:-1], everything - witness[-1]]
                # The padding comes last, since no edge leaves it.
                return [v for segment, S in zip(segments, sets, strict=True) for v in segment[S]][: self._n]
        return None


def _solution(k_sum: Any, subsets: list[list[int]]) -> list[int] | None:
    """A solution within the subsets, checked, since the structure may be the caller's."""
    found = k_sum.find(subsets) if hasattr(k_sum, "find") else _by_halving(k_sum.exists, subsets)
    if found is None:
        return None
    xs = integers(found, "over: its solution")
    if len(xs) != len(subsets) or sum(xs[:-1]) != xs[-1] or not all(map(list.__contains__, subsets, xs)):
        raise BadValueError(f"over: expected a solution of k-SUM within the subsets, found {xs}")
    return xs


def _by_halving(exists: Callable[[list[list[int]]], bool], subsets: list[list[int]]) -> list[int] | None:
    """A solution from a structure that only says yes or no, in at most 1 + k·⌈log N⌉ queries."""
    if not exists(subsets):
        return None
    kept = list(subsets)
    for i in range(len(kept)):
        while half := len(kept[i]) // 2:
            first, second = kept[i][:half], kept[i][half:]
            kept[i] = first if exists([*kept[:i], first, *kept[i + 1 :]]) else second
    return [x for (x,) in kept]


@public_in("orthoset.paper")
def held_karp(successors: Iterable[Iterable[int]], size: int) -> dict[tuple[int, int, int], Path]:
    """prop:hk. For each (Int(S), u, v) with |S| = size, a path from u to v through just S, if there is one.

    `successors[u]` holds the vertices that u has an edge to. Bit v of Int(S) says whether v is in S. A round
    that would try over 2^23 ways to extend a path is refused.

    >>> held_karp([[1], [2], []], size=3)
    {(7, 0, 2): (0, 1, 2)}
    """
    given, size = listed(successors, "successors"), integer(size, "size", 1)
    after = [integers(ends, f"successors[{u}]", 0, len(given) - 1) for u, ends in enumerate(given)]
    if size > len(after):
        return {}
    paths: dict[tuple[int, int, int], Path] = {(1 << u, u, u): (u,) for u in range(len(after))}
    for length in range(1, size):
        if sum(len(after[end]) for _, _, end in paths) > MAX_EXTENSIONS:
            raise TooLargeError(
                f"size: this graph has too many paths for a size above {length}, found {size}"
            )
        paths = {
            (S | 1 << v, u, v): (*path, v)
            for (S, u, end), path in paths.items()
            for v in after[end]
            if not S >> v & 1
        }
    return paths


def _padded_graph(n: int, edges: Iterable[Sequence[int]], padded: int) -> list[set[int]]:
    """The graph, and a path on the vertices n..padded-1 that every original vertex leads to."""
    successors: list[set[int]] = [set() for _ in range(padded)]
    for number, edge in enumerate(listed(edges, "edges")):
        ends = integers(edge, f"edges[{number}]", 0, n - 1)
        if len(ends) != 2:
            raise BadValueError(f"edges[{number}]: expected a pair of vertices, found {ends}")
        successors[ends[0]].add(ends[1])
    if padded > n:
        for u in range(padded - 1):
            successors[u].add(max(u + 1, n))
    return successors
