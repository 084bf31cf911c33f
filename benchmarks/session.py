"""One run: builds contenders, races them on a task, and records and prints what comes out."""

import statistics
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple, TypeAlias, cast

import numpy as np

from benchmarks import peers
from benchmarks.peers import Contender
from benchmarks.peers.ours import Orthoset
from benchmarks.places import Unavailable
from benchmarks.results import Entry, Figure, Latency, Results, number
from benchmarks.shapes import Memory, Rows, Task, compact_bytes
from benchmarks.timing import (
    Clocked,
    WrongAnswer,
    affordable_queries,
    check_task,
    collector_paused,
    latency_of,
    medians,
    timed,
)

Standings: TypeAlias = dict[str, Entry]


class Built(NamedTuple):
    name: str
    contender: Contender
    seconds: float

    @property
    def megabytes(self) -> float:
        assert self.contender.nbytes is not None
        return self.contender.nbytes / 1e6


class Session:
    def __init__(self, results: Results, *, all_peers: bool) -> None:
        self.results = results
        self.all_peers = all_peers
        self.workload = ""
        self._rows: Rows | None = None
        self._built: dict[tuple[str, Memory], Built] = {}

    def figure(self, name: str, value: float, unit: str, **bounds: float | None) -> None:
        figure = Figure(self.workload, name, float(value), unit, **bounds)
        self.results.figures.append(figure)
        verdict = "MISSED" if figure.missed else "met" if figure.target else ""
        print(f"  {name:<58}{figure.measured:>12}   {figure.target:<22}{verdict}".rstrip(), flush=True)

    def problem(self, message: str) -> None:
        self.results.problems.append(f"{self.workload}: {message}")
        print(f"  !!! {message}", file=sys.stderr, flush=True)

    def ours(self, rows: Rows, memory: Memory = None) -> Built:
        return self.build(rows, "orthoset", memory, partial(Orthoset, rows, memory))

    def index(self, rows: Rows) -> Any:
        """orthoset's default index of the rows."""
        return cast(Orthoset, self.ours(rows).contender).index

    def peer(self, rows: Rows, name: str) -> Built:
        return self.build(rows, name, None, partial(peers.load(name), rows))

    def cost(self, rows: Any, build_seconds: float | None = None) -> None:
        """Record the default index's build time and size, for sets or bits."""
        ours = self.ours(rows)
        assert ours.contender.nbytes is not None
        self.figure("build", ours.seconds, "s", at_most=build_seconds)
        self.figure("size over compact input", ours.contender.nbytes / compact_bytes(rows), "×", at_most=4)

    def race(
        self,
        rows: Rows,
        task: Task[Any],
        against: Sequence[str],
        *,
        at_least: float | None = None,
        others: Sequence[str] = (),
        aim: float | None = None,
        memory: Memory = None,
    ) -> None:
        """Race the peers in `against`, the fastest of which `at_least` is about, and the others if asked."""
        entries = self.measure(rows, task, against, others=others, memory=memory)
        if at_least is not None:
            self.lead(entries, against, at_least)
        if self.all_peers or at_least is None:
            self.lead_over_all(entries, aim=aim)

    def measure(
        self,
        rows: Rows,
        task: Task[Any],
        against: Sequence[str],
        *,
        others: Sequence[str] = (),
        memory: Memory = None,
        prefixes: Mapping[str, int] | None = None,
        singly: bool | None = None,
    ) -> Standings:
        """Check and time each contender. A peer in `prefixes` gets that many of the first queries.

        The standings are empty if a peer in `against` is missing.
        """
        ours, singly = self.ours(rows, memory), self.all_peers if singly is None else singly
        answers = list(ours.contender.batch(task)())
        matches = sum(map(task.matches, answers))
        if not matches:
            raise WrongAnswer("orthoset found nothing, though the queries were made to match")
        print(f"  {len(rows):,} rows, {task.verb} {task.condition}, {number(matches / len(answers))} a query")

        entries, our_seconds = {}, []
        for name in [*against, *(others if self.all_peers else ())]:
            with self._reporting_absence(name):
                peer = self.peer(rows, name)
                if prefixes and name in prefixes:
                    count = prefixes[name]
                else:
                    count = len(answers) if name in against else affordable_queries(peer.contender, task)
                asked = peer.contender.substitute(task)
                expected = answers if asked is task else list(ours.contender.batch(asked)())
                theirs = peer.contender.batch(asked.head(count))
                check_task(f"{name} beside orthoset", asked, expected[:count], theirs())
                mine, seconds = medians(
                    Clocked(ours.contender.batch(task.head(count))), Clocked(theirs, peer.contender.clock)
                )
                latency = latency_of(name, peer.contender, asked, expected) if singly else None
                entries[name] = self.enter(peer, count, seconds, seconds / mine, latency)
                if count == len(answers):
                    our_seconds.append(mine)
        if not set(against) <= set(entries):
            return {}
        seconds = float(np.median(our_seconds or medians(Clocked(ours.contender.batch(task)))))
        latency = latency_of(ours.name, ours.contender, task, answers) if singly else None
        return entries | {ours.name: self.enter(ours, len(answers), seconds, 1, latency)}

    def lead(self, standings: Standings, names: Sequence[str], at_least: float) -> None:
        """Record the lead in a batch over the fastest of these peers."""
        if standings:
            ratio, name = min((standings[name].ratio, name) for name in names)
            self.figure(f"speed over {name}", ratio, "×", at_least=at_least)

    def lead_singly(self, standings: Standings, names: Sequence[str], at_least: float) -> None:
        """The same for the median single query."""
        medians_us = {name: entry.latency.median_us for name, entry in standings.items() if entry.latency}
        if standings:
            name = min(names, key=medians_us.__getitem__)
            ratio = medians_us[name] / medians_us["orthoset"]
            self.figure(f"single queries' speed over {name}", ratio, "×", at_least=at_least)

    def lead_over_all(self, standings: Standings, at_least: float = 1, aim: float | None = None) -> None:
        if standings:
            ratio, name = min((entry.ratio, name) for name, entry in standings.items() if name != "orthoset")
            self.figure(f"speed over the best peer, {name}", ratio, "×", at_least=at_least, aim=aim)

    def mean(self, workloads: Sequence[str], peer: str, at_least: float) -> None:
        """Record the geometric mean of the lead over a peer in workloads that ran earlier."""
        ratios = {entry.workload: entry.ratio for entry in self.results.entries if entry.contender == peer}
        if missing := [name for name in workloads if name not in ratios]:
            self.problem(f"NOT RUN: the mean needs {', '.join(missing)} in the same run")
            return
        value = statistics.geometric_mean(ratios[name] for name in workloads)
        self.figure(f"speed over {peer}, geometric mean", value, "×", at_least=at_least)

    def release(self) -> None:
        for built in self._built.values():
            built.contender.close()
        self._rows, self._built = None, {}

    def build(self, rows: Rows, name: str, memory: Memory, build: Callable[[], Contender]) -> Built:
        """Workloads that follow one another on the same rows share their builds."""
        if rows is not self._rows:
            self.release()
            self._rows = rows
        if (name, memory) not in self._built:
            with collector_paused():
                contender, seconds = timed(build)
            self._built[name, memory] = Built(name, contender, seconds - contender.setup_seconds)
            self.results.machine.update(contender.versions())
        return self._built[name, memory]

    def enter(self, built: Built, count: int, seconds: float, ratio: float, latency: Latency | None) -> Entry:
        batch_us, nbytes = seconds / count * 1e6, built.contender.nbytes
        entry = Entry(self.workload, built.name, count, batch_us, ratio, built.seconds, nbytes, latency)
        self.results.entries.append(entry)
        line = f"    {built.name:<22}{number(batch_us):>8} µs × {count:<7,}{number(ratio):>7}×"
        line += f"  build {number(built.seconds)} s"
        if nbytes is not None:
            line += f", {number(nbytes / 1e6)} MB"
        if latency:
            line += f"; single {number(latency.median_us)} µs, p99 {number(latency.p99_us)} µs"
        print(line, flush=True)
        return entry

    @contextmanager
    def _reporting_absence(self, name: str) -> Iterator[None]:
        try:
            yield
        except Unavailable as error:
            self.problem(f"MISSING PEER {name}: {error}")
