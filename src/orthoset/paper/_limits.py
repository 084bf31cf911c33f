"""Refusing a build that would take too much memory or work, before it starts."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from .._engine.arrays import ceil_div
from .._errors import TooLargeError
from .._sizes import format_size, parse_size
from ._arguments import Bits, integer, shown

DEFAULT_MEMORY = "2GiB"
DEFAULT_WORK = 30_000_000
# Visiting a set costs about as much in Python's overhead as in going through this many rows.
_ROWS_PER_VISIT = 4096


class Estimate(NamedTuple):
    """Upper bounds on a build."""

    nbytes: int
    work: int


def visits(sets: int, n: int) -> int:
    """The work of going through sets of coordinates: each counts once for every 4,096 rows, rounded up."""
    return sets * max(ceil_div(n, _ROWS_PER_VISIT), 1)


def require_work(work: int, max_work: int) -> None:
    if work > integer(max_work, "max_work", 0):
        raise TooLargeError(f"this {_too_much_work(work, max_work)}; use a smaller t")


def require_fit(
    X: Bits,
    name: str,
    value: int,
    choices: Iterable[int],
    estimate: Callable[[int], Estimate],
    memory: int | str | None,
    max_work: int,
) -> None:
    """Refuse a structure that may pass either limit, and say which other values of its parameter do not.

    `estimate` is for the advice. The copy of X that `find` reads is added here.
    """
    n, d = X.shape
    budget = parse_size(DEFAULT_MEMORY if memory is None else memory)
    max_work = integer(max_work, "max_work", 0)

    def objection(choice: int) -> str | None:
        nbytes, work = estimate(choice)
        nbytes += n * ceil_div(d, 8)
        if nbytes > budget:
            size = format_size(nbytes) if nbytes < 2**80 else f"2^{nbytes.bit_length()} bytes"
            return f"takes up to {size}, but memory is {format_size(budget)}"
        return _too_much_work(work, max_work) if work > max_work else None

    if reason := objection(value):
        fitting = [choice for choice in choices if not objection(choice)]
        advice = f"{name} = {as_runs(fitting)} would fit" if fitting else f"no {name} would fit"
        raise TooLargeError(f"{name} = {value} on {n:,} vectors of dimension {d:,} {reason}; {advice}")


def _too_much_work(work: int, max_work: int) -> str:
    return f"takes up to {shown(work, ',')} visits to sets of coordinates, but max_work is {max_work:,}"


def as_runs(values: list[int]) -> str:
    """Sorted values for a message, such as '2 to 5, 9'."""
    firsts = [value for value in values if value - 1 not in values]
    lasts = [value for value in values if value + 1 not in values]
    return ", ".join(f"{a} to {b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True))
