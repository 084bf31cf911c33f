"""This code against the last release, on the work that both can do, so that a slowdown shows."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, cast

from benchmarks.peers import Call
from benchmarks.peers.apart import Apart, release_folder
from benchmarks.peers.ours import Orthoset, count_joined, one_by_one
from benchmarks.session import Built, Session
from benchmarks.shapes import Job, Task
from benchmarks.timing import CLOSE_RACE_SECONDS, Clocked, check, medians
from benchmarks.workloads import bits, reductions, sets, worst

SINGLE_QUERIES = 200


def queries(session: Session, make: Callable[[], Job], at_least: float = 1) -> None:
    folder, job = release_folder(), make()
    new, old = versions = _versions(session, folder, job)
    in_a_batch = _gain(versions, Orthoset.batch, job.task)
    singly = _gain(versions, one_by_one, job.task.head(SINGLE_QUERIES))
    session.figure("speed over the release", in_a_batch, "×", at_least=at_least)
    session.figure("single queries' speed over the release", singly, "×", at_least=1)
    session.figure("build time over the release's", new.seconds / old.seconds, "×")
    session.figure("size over the release's", new.megabytes / old.megabytes, "×")


def join(session: Session) -> None:
    folder, job = release_folder(), sets.supersets_job("retail")
    gain = _gain(_versions(session, folder, job), count_joined, replace(job.task, queries=job.rows))
    session.figure("speed over the release", gain, "×", at_least=1)


def _versions(session: Session, folder: Path, job: Job) -> list[Built]:
    """This code runs in a child too, or the heap that earlier workloads left would count against it."""
    return [
        session.build(job.rows, name, job.memory, partial(Apart, job.rows, job.memory, source))
        for name, source in [("this code", None), ("the release", folder)]
    ]


def _gain(versions: list[Built], prepare: Callable[[Orthoset, Task[Any]], Call], task: Task[Any]) -> float:
    children = [cast(Apart, version.contender) for version in versions]
    new, old = (child.prepared(prepare, task) for child in children)
    check("beside the release", old(), new())
    now, before = medians(
        Clocked(new, children[0].clock), Clocked(old, children[1].clock), at_least=CLOSE_RACE_SECONDS
    )
    return before / now


def _connect_disjoint_job() -> Job:
    rows, task, _ = sets.connect_job()
    return Job(rows, replace(task, condition="disjoint_from"))


def _on_baskets(name: str) -> dict[str, Callable[[], Job]]:
    return {
        f"subset/{name}": partial(sets.subsets_job, name),
        f"count/{name}": partial(sets.supersets_job, name, "count"),
        f"superset/{name}": partial(sets.supersets_job, name),
    }


# Jobs on the same rows stand together, so that they share their builds.
JOBS: dict[str, Callable[[], Job]] = {
    "uniform/default": bits.uniform_job,
    "uniform/256MiB": partial(bits.uniform_job, "256MiB"),
    **{f"product/{k:02}": partial(bits.product_job, k) for k in (1, 32)},
    "worst/half-bits": worst.half_of_bits_job,
    **{f"moses/{name}": partial(bits.moses_job, name) for name in ("frags", "leads", "pieces")},
    "connect": sets.connect_job,
    "connect-subsets": partial(sets.subsets_job, "connect"),
    "connect-disjoint": _connect_disjoint_job,
    "recipes": sets.recipes_job,
    **{f"boxes/{bounded}-columns": partial(reductions.boxes_job, bounded) for bounded in (8, 3)},
    "dnf/random": reductions.random_terms_job,
    "dnf/parity": reductions.parity_job,
    "worst/tiny-200": partial(worst.tiny_job, 200),
    "worst/no-rare-item": worst.no_rare_item_job,
    "worst/near-misses": worst.near_misses_job,
    **_on_baskets("kosarak"),
    **_on_baskets("bms2"),
    **_on_baskets("retail"),
    "worst/half-retail": worst.half_of_retail_job,
}

WORKLOADS: dict[str, Callable[[Session], None]] = {
    **{
        f"before/{name}": partial(queries, make=make, at_least=1.5 if name.startswith("uniform/") else 1)
        for name, make in JOBS.items()
    },
    "before/join": join,
}
