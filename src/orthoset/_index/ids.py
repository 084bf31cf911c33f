"""The ids of an index's rows, by position."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._engine.arrays import I64, ascends
from .._errors import BadTypeError, BadValueError
from .._inputs.arguments import describe
from .._inputs.ids import id_array
from .._storage.values import Values

_NEVER_WHOLE = (str, bytes, tuple, np.datetime64, np.timedelta64)


def first_unused(ids: NDArray[Any]) -> int:
    """The least number above every whole-number id."""
    if ids.dtype != object:
        return int(ids.max(initial=-1)) + 1
    return 1 + max((number for value in ids if (number := as_whole(value)) is not None), default=-1)


def as_whole(value: Any) -> int | None:
    """The integer that is equal to `value`, if any is."""
    if type(value) is int:
        return value
    if isinstance(value, _NEVER_WHOLE):
        return None
    try:
        number = int(value)
    except (TypeError, ValueError, OverflowError):
        return None
    return number if number == value else None


def check_id_count(ids: int, rows: int) -> None:
    if ids != rows:
        raise BadValueError(f"ids: expected one for each of the {rows:,} rows, found {ids:,}")


def refuse_mask(ids: list[Any]) -> None:
    """For an index of integer ids. True and False equal 1 and 0, which is never what a mask means."""
    if ids and isinstance(ids[0], bool | np.bool_):
        raise BadTypeError("ids: expected ids, found booleans; for a mask, pass index.find()[mask]")


def id_range(start: int, end: int) -> NDArray[Any]:
    return np.arange(start, end) if end < 2**63 else id_array(range(start, end))


class SavedIds:
    """Ids that stay in their file until one is needed, so that it opens at once and counts cost nothing."""

    def __init__(self, saved: Values) -> None:
        self._saved = saved
        self._array: NDArray[Any] | None = None
        self.nbytes = 8 * len(saved)

    def __array__(self, dtype: None = None, copy: None = None) -> NDArray[Any]:
        if self._array is None:
            self._array = self._saved.decoded()
        return self._array

    def take(self, positions: NDArray[Any]) -> NDArray[Any]:
        return self.__array__().take(positions)


class IdTable(NamedTuple):
    """The id at each position. An extension may share this table's buffer, but writes only past its end."""

    buffer: NDArray[Any] | SavedIds | None  # None while every id is its position.
    size: int

    @property
    def stored(self) -> NDArray[Any] | SavedIds | None:
        return self.buffer[: self.size] if isinstance(self.buffer, np.ndarray) else self.buffer

    @property
    def values(self) -> NDArray[Any] | None:
        return None if self.buffer is None else np.asarray(self.buffer)[: self.size]

    @property
    def nbytes(self) -> int:
        return 0 if self.buffer is None else 8 * self.size

    def extended(self, ids: NDArray[Any]) -> IdTable:
        """This table followed by `ids`, of which there must be at least one."""
        start, end = self.size, self.size + len(ids)
        if self.buffer is None and _are_consecutive_from(start, ids):
            return IdTable(None, end)
        buffer = np.arange(start) if self.buffer is None else np.asarray(self.buffer)
        if end > len(buffer) or ids.dtype == object != buffer.dtype:
            grown = np.empty(end + end // 8 + 16, np.result_type(buffer, ids))
            grown[:start] = buffer[:start]
            buffer = grown
        buffer[start:end] = ids
        return IdTable(buffer, end)


def _are_consecutive_from(start: int, ids: NDArray[Any]) -> bool:
    if ids.dtype == object or ids.item(0) != start:
        return False
    return len(ids) == 1 or (ids.item(-1) == start + len(ids) - 1 and ascends(ids, strictly=True))


class IdFinder:
    """Finds ids in a table and its extensions. Not safe for two threads at once.

    The integers that it meets first are bisected, since a dict would take ten times their memory.
    """

    def __init__(self) -> None:
        self._sorted: tuple[I64, I64 | None] | None = None  # With their positions, if those are others.
        self._later: dict[Hashable, int] = {}
        self._seen = 0

    def position(self, table: IdTable, wanted: Any) -> int | None:
        """The last position that has this id."""
        try:
            hash(wanted)
        except TypeError:
            raise BadTypeError(f"expected a hashable id, found {describe(wanted)}") from None
        if (values := table.values) is None:
            number = as_whole(wanted)
            return number if number is not None and 0 <= number < table.size else None
        if self._sorted is None:
            self._sorted = in_order(values if values.dtype != object else np.empty(0, np.int64))
        numbers, positions = self._sorted
        if (start := max(self._seen, len(numbers))) < table.size:
            self._later.update(zip(values[start:].tolist(), range(start, table.size), strict=True))
            self._seen = table.size
        if (position := self._later.get(wanted)) is not None:
            return position
        if (number := as_whole(wanted)) is None or not -(2**63) <= number < 2**63:
            return None
        place = int(numbers.searchsorted(number, "right")) - 1
        if place < 0 or numbers.item(place) != number:
            return None
        return place if positions is None else positions.item(place)


def in_order(numbers: I64) -> tuple[I64, I64 | None]:
    """The numbers sorted, and the place that each came from; None for that if they were sorted already."""
    if ascends(numbers, strictly=True):
        return numbers, None
    order = np.argsort(numbers, kind="stable")
    return numbers[order], order
