"""Clocks, medians, and the check that comes before them."""

import gc
import statistics
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

import numpy as np

from benchmarks.peers import Contender
from benchmarks.results import Latency
from benchmarks.shapes import Answers, Task

T = TypeVar("T")
Clock = Callable[[], float]

FEWEST_ROUNDS = 3
ENOUGH_SECONDS = 0.5
CLOSE_RACE_SECONDS = 2  # For two runs of orthoset, whose ratio is near its target.
TURN_SECONDS = 0.05
FEWEST_IN_PREFIX = 8
PREFIX_SECONDS = 0.1
FEWEST_SINGLES, MOST_SINGLES = 20, 1000
SINGLES_SECONDS = 0.8


class WrongAnswer(Exception):
    """Two contenders disagree, so neither's time counts."""


class Clocked(NamedTuple):
    call: Callable[[], object]
    clock: Clock = time.perf_counter


def check(what: str, expected: Answers, found: Answers) -> None:
    for number, (ours, theirs) in enumerate(zip(expected, found, strict=True)):
        if not np.array_equal(ours, theirs):
            raise WrongAnswer(f"{what}, query {number}: expected {_brief(ours)}, found {_brief(theirs)}")


def check_task(what: str, task: Task[Any], expected: Answers, found: Answers) -> None:
    check(what, map(task.comparable, expected), map(task.comparable, found))


def _brief(answer: object) -> str:
    values = np.asarray(answer)
    return np.array2string(values, threshold=8) + (f" ({len(values):,} values)" if values.ndim else "")


def timed(call: Callable[[], T], clock: Clock = time.perf_counter) -> tuple[T, float]:
    start = clock()
    result = call()
    return result, clock() - start


def medians(*rivals: Clocked, at_least: float = ENOUGH_SECONDS) -> list[float]:
    """The median seconds of each call. They take turns, so that a slow spell of the machine hits all."""
    samples: list[list[float]] = [[] for _ in rivals]
    rounds, enough = 0, time.perf_counter() + at_least
    with collector_paused():
        while rounds < FEWEST_ROUNDS or time.perf_counter() < enough:
            rounds += 1
            for rival, seconds in zip(rivals, samples, strict=True):
                turn_ends = time.perf_counter() + TURN_SECONDS
                seconds.append(timed(*rival)[1])
                while time.perf_counter() < turn_ends:
                    seconds.append(timed(*rival)[1])
    return [statistics.median(seconds) for seconds in samples]


@contextmanager
def collector_paused() -> Iterator[None]:
    """Keep Python's collector from charging a walk over the harness's own lists to a contender."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def affordable_queries(peer: Contender, task: Task[Any]) -> int:
    """How many of the first queries a slow peer gets: enough that its cost for each batch is spread thin."""
    _, fixed = timed(peer.batch(task.head(1)))
    count = FEWEST_IN_PREFIX
    while count < len(task.queries):
        _, seconds = timed(peer.batch(task.head(count)))
        if seconds > max(PREFIX_SECONDS, 3 * fixed):
            return count
        count *= 2
    return len(task.queries)


def latency_of(name: str, contender: Contender, task: Task[Any], expected: list[Any]) -> Latency:
    """Asks the queries one call at a time, and checks each answer."""
    calls = contender.singles(task.head(MOST_SINGLES))
    calls[0]()
    seconds = []
    enough = time.perf_counter() + SINGLES_SECONDS
    with collector_paused():
        for place, (call, right) in enumerate(zip(calls, expected, strict=False)):
            answer, taken = timed(call, contender.clock)
            # Each answer is dropped once checked, or later calls would be timed on fresh pages.
            check_task(f"{name}, single query {place}", task, [right], [answer])
            del answer
            seconds.append(taken)
            if len(seconds) >= FEWEST_SINGLES and time.perf_counter() > enough:
                break
    median, p99 = np.percentile(seconds, [50, 99]) * 1e6
    return Latency(len(seconds), float(median), float(p99))
