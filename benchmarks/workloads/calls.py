"""The cost of one call from Python, and the gain from a second thread."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from benchmarks import datasets, synthetic
from benchmarks.peers import load
from benchmarks.peers.ours import Orthoset, ask, build
from benchmarks.processes import require_two_cores
from benchmarks.session import Session
from benchmarks.shapes import Bits, Sets, Task
from benchmarks.timing import CLOSE_RACE_SECONDS, Clocked, check, medians
from benchmarks.workloads.bits import orthogonal_task, uniform_rows


def overhead(session: Session) -> None:
    """A single call, and what it costs beyond the same query inside a batch."""
    sets = synthetic.fixed_weight(64, 128, 16, seed=0).tolist()
    parts = synthetic.parts_of(sets, 2000, 2, 3)
    expected = load("pyroaring")(sets).batch(Task("find", "superset_of", parts))()
    kinds: dict[str, tuple[Sets | Bits, Sets | Bits]] = {
        "SetIndex": (sets, parts),
        "BitIndex": (Bits.of(sets, 128), Bits.of(parts, 128)),
    }
    for kind, (rows, queries) in kinds.items():
        index, find = Orthoset(rows), Task("find", "superset_of", queries)
        for task, answers in (find, expected), (replace(find, verb="count"), list(map(len, expected))):
            calls = index.singles(task)
            check(f"{kind}.{task.verb}", answers, [call() for call in calls])
            singly, batched = medians(Clocked(_one_by_one(index, task)), Clocked(index.batch(task)))
            name, microseconds = f"{kind}.{task.verb} on 64 rows", 1e6 / len(calls)
            session.figure(f"a whole {name}", singly * microseconds, "µs")
            session.figure(
                "the same, beyond its time in a batch", (singly - batched) * microseconds, "µs", at_most=3
            )


def _one_by_one(ours: Orthoset, task: Task[Any]) -> Callable[[], None]:
    """The loop that a user would write, with nothing of the harness inside it."""
    verb = getattr(ours.index, task.verb)
    queries = list(task.each_query())

    def run() -> None:
        for query in queries:
            verb(superset_of=query)

    return run


def uniform_threads(session: Session) -> None:
    _two_threads(session, build(uniform_rows()), orthogonal_task(uniform_rows(), 30_000))


def retail_threads(session: Session) -> None:
    rows = datasets.fimi("retail")
    _two_threads(session, build(rows), Task("find", "superset_of", synthetic.sample(rows, 20_000)))


def _two_threads(session: Session, index: Any, task: Task[Any]) -> None:
    require_two_cores()
    one, two = ask(index, task, threads=1), ask(index, task, threads=2)
    check("two threads beside one", one(), two())
    alone, together = medians(Clocked(one), Clocked(two), at_least=CLOSE_RACE_SECONDS)
    name = f"two threads over one, {task.verb}_many of {len(task.queries):,}"
    session.figure(name, alone / together, "×", at_least=1.7)


WORKLOADS: dict[str, Callable[[Session], None]] = {
    "overhead": overhead,
    "threads/uniform": uniform_threads,
    "threads/retail": retail_threads,
}
