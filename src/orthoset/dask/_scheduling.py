"""Hands a task for each shard to whichever scheduler Dask is set to use."""

from __future__ import annotations

import functools
import uuid
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import dask.threaded
import xxhash
from dask.base import compute, get_scheduler
from dask.delayed import delayed
from dask.highlevelgraph import HighLevelGraph, MaterializedLayer

from .._engine.arrays import ceil_div
from .._index.base import Index
from ._shards import ShardFile

AnswerT = TypeVar("AnswerT")


def task(name: str, function: Callable[..., Any], *fixed: Any, nout: int | None = None) -> Any:
    """`function`, delayed. Dask neither hashes the `fixed` arguments nor searches them for tasks."""
    call = delayed(functools.partial(function, *fixed), name=f"orthoset-{name}", pure=False, nout=nout)
    return lambda *inputs: call(*inputs, dask_key_name=_unique(name))


def run(tasks: Sequence[Any]) -> list[Any]:
    return list(compute(*tasks, optimize_graph=False))  # type: ignore[no-untyped-call]


class Shards:
    """On a cluster each shard has a home, so that a machine maps and caches only its share of them."""

    def __init__(self, files: Sequence[ShardFile]) -> None:
        self.files = tuple(files)

    def ask(
        self, question: Callable[[Index], AnswerT], numbers: Sequence[int] | None = None
    ) -> list[AnswerT]:
        """The answer of each shard, or of those with these numbers, in turn."""
        return self.ask_each(dict.fromkeys(range(len(self.files)) if numbers is None else numbers, question))

    def ask_each(self, questions: Mapping[int, Callable[[Index], AnswerT]]) -> list[AnswerT]:
        """The same with a question for each shard's number."""
        if not questions:
            return []
        # A plain graph, since `compute` spends three times as long on a delayed task as the scheduler does.
        get = get_scheduler() or dask.threaded.get  # type: ignore[no-untyped-call]
        homes = place(len(self.files), _workers(get))
        name = _unique("query")
        tasks = {
            (name, number): (functools.partial(self.files[number].ask, question),)
            for number, question in questions.items()
        }
        annotations = {"workers": lambda key: [homes[key[1]]], "allow_other_workers": True} if homes else None
        graph = HighLevelGraph({name: MaterializedLayer(tasks, annotations)}, {name: set()})
        return list(get(graph, list(tasks)))


@functools.lru_cache(maxsize=16)
def place(shards: int, workers: tuple[str, ...]) -> list[str]:
    """A worker for each shard, in even shares. Most shards stay where they are if a worker comes or goes."""
    if not workers:
        return []
    share, taken, homes = ceil_div(shards, len(workers)), Counter[str](), []
    for number in range(shards):
        free = (worker for worker in workers if taken[worker] < share)
        homes.append(max(free, key=lambda worker: xxhash.xxh3_64_intdigest(worker.encode(), number)))
        taken[homes[-1]] += 1
    return homes


def _workers(get: object) -> tuple[str, ...]:
    """The addresses of the cluster's workers. A local scheduler has none."""
    client: Any = getattr(get, "__self__", None)
    return tuple(sorted(client.nthreads())) if hasattr(client, "nthreads") else ()


def _unique(name: str) -> str:
    """Dask must never take a task for one that it has run before: the files may have changed since."""
    return f"orthoset-{name}-{uuid.uuid4().hex}"
