"""What a process has and uses. Work done in a fresh one has its peak memory to itself."""

import multiprocessing
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, Literal, TypeVar

from benchmarks.places import Unavailable
from orthoset._machine import usable_cores

T = TypeVar("T")


def in_fresh_process(function: Callable[..., T], *arguments: Any) -> T:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def require_two_cores() -> None:
    if usable_cores() < 2:
        raise Unavailable("expected two cores that this process may use, found one")


def resident_bytes(when: Literal["now", "peak"]) -> int:
    """From /proc, because `getrusage` carries the parent's peak over into a child."""
    status = Path("/proc/self/status")
    if not status.exists():
        raise Unavailable("peak memory is read from /proc, which this system lacks")
    fields = dict(line.split(":", 1) for line in status.read_text().splitlines())
    return 1024 * int(fields["VmHWM" if when == "peak" else "VmRSS"].split()[0])
