"""Checks on the arguments that several verbs and kinds of index share."""

import operator
from collections.abc import Iterator
from typing import Any, cast

from .._errors import BadTypeError, BadValueError
from .._machine import usable_cores
from .._quoting import quoted

NO_LIMIT = 2**62
_MOST_THREADS = 256


def describe(value: object) -> str:
    """A value for an error message, kept short."""
    return f"{type(value).__name__} {quoted(value, 60)}"


def whole_number(value: Any, name: str, least: int = 0) -> int:
    try:
        number = None if isinstance(value, bool) else operator.index(value)
    except TypeError:
        number = None
    if number is None:
        raise BadTypeError(f"{name}: expected a whole number, found {describe(value)}")
    if number < least:
        raise BadValueError(f"{name}: expected {least} or more, found {quoted(number)}")
    return number


def iterate(values: Any, name: str, expected: str) -> Iterator[Any]:
    """An iterator over a collection. A string is refused: its characters are never what was meant."""
    if isinstance(values, str | bytes | bytearray):
        raise BadTypeError(
            f"{name}: expected {expected}, found the bare {describe(values)}; put it in a list"
        )
    try:
        return cast(Iterator[Any], iter(values))
    except TypeError:
        raise BadTypeError(f"{name}: expected {expected}, found {describe(values)}") from None


def match_limit(limit: object) -> int:
    return NO_LIMIT if limit is None else min(whole_number(limit, "limit"), NO_LIMIT)


def thread_count(threads: object) -> int:
    wanted = usable_cores() if threads is None else whole_number(threads, "threads", least=1)
    return min(wanted, _MOST_THREADS)


def refuse_unknown(conditions: dict[str, Any], known: tuple[str, ...]) -> None:
    for name in conditions:
        if name not in known:
            raise BadTypeError(f"expected within, or conditions among {', '.join(known)}; found {name}")
