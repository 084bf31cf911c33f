"""orthoset itself, through its public verbs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

import orthoset
from benchmarks.peers import Call, Contender
from benchmarks.shapes import Answers, Bits, Memory, Rows, Scored, Task, Terms

UNBATCHED = ("select", "mask", "item_counts")


class Orthoset(Contender):
    def __init__(self, rows: Rows, memory: Memory = None) -> None:
        self.index = build(rows, memory=memory)

    @property
    def nbytes(self) -> int:
        return int(self.index.nbytes)

    def singles(self, task: Task[Any]) -> list[Call]:
        queries = task.each_query()
        if task.verb == "most_similar":
            return [partial(self.index.most_similar, query, **_ranking(task)) for query in queries]
        if task.verb == "item_counts":
            return [partial(self.index.item_counts, within=self.index.select(within=ids)) for ids in queries]
        if task.condition == "facets":
            return [partial(self._count_facets, *groups) for groups in queries]
        if task.verb in ("select", "mask"):
            answer = {"select": self._count_supersets, "mask": self._mask_supersets}[task.verb]
            return [partial(answer, query) for query in queries]
        return [partial(getattr(self.index, task.verb), **_conditions(task, query)) for query in queries]

    def batch(self, task: Task[Any]) -> Callable[[], Answers]:
        return super().batch(task) if task.verb in UNBATCHED else ask(self.index, task)

    def _count_facets(self, first: list[Any], second: list[Any], barred: list[Any]) -> int:
        select = self.index.select
        return len(select(intersects=first, disjoint_from=barred) & select(intersects=second))

    def _count_supersets(self, query: Any) -> int:
        return len(self.index.select(superset_of=query))

    def _mask_supersets(self, query: Any) -> Any:
        return self.index.select(superset_of=query).mask


def build(rows: Rows, **options: Any) -> Any:
    if isinstance(rows, Bits):
        return orthoset.BitIndex(packed(rows), **options)
    if isinstance(rows, Terms):
        return orthoset.DnfIndex(rows.literals, **options)
    if isinstance(rows, list):
        return orthoset.SetIndex(rows, **options)
    return orthoset.RangeIndex(rows, **options)


def ask(index: Any, task: Task[Any], threads: int = 1) -> Callable[[], Answers]:
    """The batch verb that answers the task, ready to call."""
    queries = packed(task.queries) if isinstance(task.queries, Bits) else task.queries
    if task.verb == "most_similar":
        return lambda: _Ranked(index.most_similar_many(queries, **_ranking(task), threads=threads))
    return partial(getattr(index, f"{task.verb}_many"), **_conditions(task, queries), threads=threads)


@dataclass(frozen=True)
class _Ranked:
    matches: Any

    def __iter__(self) -> Iterator[Any]:
        return iter(Scored(self.matches.ids, self.matches.scores, np.diff(self.matches.offsets)))


def one_by_one(ours: Orthoset, task: Task[Any]) -> Callable[[], Answers]:
    """The batch as a loop of single calls."""
    return Contender.batch(ours, task)


def count_joined(_: Orthoset, task: Task[Any]) -> Callable[[], Answers]:
    """The number of pairs in the queries' join with themselves, which builds an index of its own."""
    join = partial(orthoset.join, task.queries, task.queries, on="subset", threads=1)
    return lambda: [sum(len(left) for left, _ in join())]


def packed(bits: Bits) -> orthoset.Packed:
    return orthoset.Packed(bits.packed, bits.dim)


def single_conditions(task: Task[Any]) -> list[dict[str, Any]]:
    return [_conditions(task, query) for query in task.each_query()]


def _ranking(task: Task[Any]) -> dict[str, Any]:
    return {"k": task.k or None, "threshold": task.threshold, "metric": task.condition}


def _conditions(task: Task[Any], queries: Any) -> dict[str, Any]:
    if task.condition == "box":
        return {"low": queries[..., 0, :].copy(), "high": queries[..., 1, :].copy()}
    if task.condition == "inner_product":
        return {"inner_product": (queries, task.k)}
    return {task.condition: queries} | ({"extra": task.k} if task.k else {})
