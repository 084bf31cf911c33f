"""pyroaring: a bitmap for each column, intersected rarest first until nothing is left."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyroaring import BitMap

from benchmarks.peers import Call, Contender
from benchmarks.shapes import Bits, Ids, Sets, Task

JOIN_CHUNK_ROWS = 128


class _Columns(Contender):
    def __init__(self, columns: list[BitMap], size: int) -> None:
        self._rarest_first, self._size = sorted(columns, key=len), size

    @property
    def nbytes(self) -> int:
        return sum(len(column.serialize()) for column in self._rarest_first)

    def _verb(self, task: Task[Any]) -> Callable[[list[int]], Any]:
        """What answers a query for supersets, given the ascending ranks of its columns."""
        verbs = {"find": self._find, "count": self._count, "select": self._select, "mask": self._mask}
        return verbs[task.verb]

    def _intersect(self, ranks: list[int]) -> BitMap:
        columns = self._rarest_first
        found = columns[ranks[0]]
        if len(ranks) > 1:
            found = found & columns[ranks[1]]
            for rank in ranks[2:]:
                if not found:
                    break
                found &= columns[rank]
        return found

    def _find(self, ranks: list[int]) -> Ids:
        return np.frombuffer(self._intersect(ranks).to_array(), np.uint32)

    def _count(self, ranks: list[int]) -> int:
        """The last intersection is counted without being made."""
        commonest = self._rarest_first[ranks.pop()]
        return self._intersect(ranks).intersection_cardinality(commonest) if ranks else len(commonest)

    def _select(self, ranks: list[int]) -> int:
        return len(self._intersect(ranks))

    def _mask(self, ranks: list[int]) -> NDArray[np.bool_]:
        mask = np.zeros(self._size, bool)
        mask[self._find(ranks).astype(np.intp)] = True
        return mask


class SetColumns(_Columns):
    def __init__(self, rows: Sets) -> None:
        postings: defaultdict[Any, list[int]] = defaultdict(list)
        for number, row in enumerate(rows):
            for label in row:
                postings[label].append(number)
        self._labels = labels = sorted(postings, key=lambda label: len(postings[label]))
        self._rank_of = {label: rank for rank, label in enumerate(labels)}.__getitem__
        # Run-length containers make intersections slower on connect, and no faster on the other sets.
        super().__init__([BitMap(array("I", postings[label]), optimize=False) for label in labels], len(rows))

    def singles(self, task: Task[Sets]) -> list[Call]:
        if task.verb == "item_counts":
            return [partial(self._item_counts, BitMap(ids)) for ids in task.queries]
        if task.condition == "facets":
            return [partial(self._count_facets, *groups) for groups in task.queries]
        return [partial(self._supersets, self._verb(task), query) for query in task.queries]

    def join(self, left: Sets) -> Iterator[tuple[Ids, Ids]]:
        """In chunks, the pairs of a left row and a stored row that holds it."""
        for start in range(0, len(left), JOIN_CHUNK_ROWS):
            found = [self._supersets(self._find, row) for row in left[start : start + JOIN_CHUNK_ROWS]]
            numbers = np.arange(start, start + len(found), dtype=np.uint32)
            yield numbers.repeat([len(ids) for ids in found]), np.concatenate(found)

    def _supersets(self, verb: Callable[[list[int]], Any], query: list[Any]) -> Any:
        return verb(sorted(map(self._rank_of, query)))

    def _count_facets(self, first: list[Any], second: list[Any], barred: list[Any]) -> int:
        return (self._any_of(first) & self._any_of(second)).difference_cardinality(self._any_of(barred))

    def _any_of(self, labels: list[Any]) -> BitMap:
        return BitMap.union(*[self._rarest_first[self._rank_of(label)] for label in labels])

    def _item_counts(self, within: BitMap) -> dict[Any, int]:
        counts = map(within.intersection_cardinality, self._rarest_first)
        return {label: count for label, count in zip(self._labels, counts, strict=True) if count}


class BitColumns(_Columns):
    def __init__(self, rows: Bits) -> None:
        columns = [
            BitMap(array("I", np.flatnonzero((byte & 1 << bit) != 0).astype(np.uint32).tobytes()))
            for byte in _transposed(rows)
            for bit in range(8)
        ]
        self._ranks = np.argsort([len(column) for column in columns], kind="stable").argsort()
        super().__init__(columns, len(rows))

    def singles(self, task: Task[Bits]) -> list[Call]:
        supersets = partial(self._supersets, self._verb(task))
        answer = {"superset_of": supersets, "orthogonal_to": self._count_orthogonal}[task.condition]
        return [partial(answer, np.flatnonzero(query)) for query in task.queries.unpack()]

    def _supersets(self, verb: Callable[[list[int]], Any], ones: Ids) -> Any:
        return verb(np.sort(self._ranks[ones]).tolist())

    def _count_orthogonal(self, ones: Ids) -> int:
        """Subtract the commonest columns first."""
        left = BitMap(range(self._size))
        for rank in np.sort(self._ranks[ones])[::-1].tolist():
            left -= self._rarest_first[rank]
            if not left:
                break
        return len(left)


def _transposed(rows: Bits) -> Any:
    """In blocks, since one large transposition misses the cache on every byte."""
    return np.hstack([rows.packed[start : start + 512].T.copy() for start in range(0, len(rows), 512)])
