"""Single numbers, times and durations of any library, as exact numbers."""

from __future__ import annotations

import math
import sys
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from numbers import Integral, Rational
from typing import Any, NamedTuple, TypeAlias

import numpy as np

Exact: TypeAlias = int | float | Fraction  # Python compares these with each other without rounding.

SECOND = 10**18  # Time is counted in NumPy's finest unit.
TICKS = {"W": 604_800 * SECOND, "D": 86_400 * SECOND, "h": 3_600 * SECOND, "m": 60 * SECOND} | {
    unit: SECOND // 1000**step for step, unit in enumerate(("s", "ms", "us", "ns", "ps", "fs", "as"))
}
_EPOCH = datetime(1970, 1, 1)
_MICROSECOND = timedelta(microseconds=1)


class Family(Enum):
    """Values can be compared only within a family."""

    NUMBER = "a number"
    DURATION = "a duration"
    LOCAL_TIME = "a time without a zone"
    ZONED_TIME = "a time with a zone"
    NUMPY_TIME = "a datetime64"  # It cannot have a zone, and stands for UTC where one is needed.

    def admits(self, other: Family) -> bool:
        times = (Family.LOCAL_TIME, Family.ZONED_TIME)
        return other is self or (other is Family.NUMPY_TIME and self in times)


class Quantity(NamedTuple):
    family: Family
    amount: Exact  # NaN for NaN and NaT.
    dtype: str  # Of an array that would suit it.


def is_null(value: object) -> bool:
    return value is None or value is np.ma.masked or value is getattr(sys.modules.get("pandas"), "NA", None)


def quantity(value: Any) -> Quantity | None:
    """None if the value is no number, time or duration."""
    if isinstance(value, np.datetime64 | np.timedelta64):
        return _of_numpy_time(value)
    if isinstance(value, float):
        return Quantity(Family.NUMBER, float(value), "float64")
    if isinstance(value, Integral | np.bool_):
        return Quantity(Family.NUMBER, int(value), "int64")
    if isinstance(value, np.floating | Decimal | Rational):
        return Quantity(Family.NUMBER, _of_ratio(value), "float64")
    if isinstance(value, date | timedelta):
        return _of_python_time(value)
    if isinstance(value, np.ndarray) and value.ndim == 0 and value.dtype != object:
        return quantity(value[()])
    return quantity(value.as_py()) if hasattr(value, "as_py") else None


def tick_of(dtype: np.dtype[Any]) -> int | None:
    """The length of a time type's unit. Months and years have none."""
    unit, count = np.datetime_data(dtype)
    return TICKS[unit] * count if unit in TICKS else None


def in_fixed_unit(times: Any) -> Any:
    """NumPy's months and years as the days on which they begin."""
    is_calendar = times.dtype.kind == "M" and tick_of(times.dtype) is None
    return times.astype("datetime64[D]") if is_calendar else times


def parse_time(text: str) -> datetime | None:
    """An ISO 8601 date or time, unless it is finer than Python's microseconds and would be cut short."""
    fraction = text.replace(",", ".").partition(".")[2]
    if len(fraction) > 6 and fraction[:7].isdigit():
        return None
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        return None


def _of_ratio(value: Any) -> Exact:
    try:
        return Fraction(*value.as_integer_ratio())
    except OverflowError:
        return float(value)
    except ValueError:
        return math.nan


def _of_numpy_time(value: Any) -> Quantity | None:
    family = Family.NUMPY_TIME if value.dtype.kind == "M" else Family.DURATION
    if np.isnat(value):
        return Quantity(family, math.nan, "float64")
    value = in_fixed_unit(value)
    tick = tick_of(value.dtype)
    return None if tick is None else Quantity(family, int(value.astype(np.int64)) * tick, value.dtype.name)


def _of_python_time(value: Any) -> Quantity | None:
    if value != value:  # NaT of pandas.
        return Quantity(Family.NUMPY_TIME, math.nan, "float64")
    if isinstance(value, timedelta):
        if hasattr(value, "to_timedelta64"):
            return _of_numpy_time(value.to_timedelta64())
        return Quantity(Family.DURATION, value // _MICROSECOND * TICKS["us"], "timedelta64[us]")
    if not isinstance(value, datetime):
        return Quantity(Family.LOCAL_TIME, (value - _EPOCH.date()).days * TICKS["D"], "datetime64[D]")
    family = Family.LOCAL_TIME if value.utcoffset() is None else Family.ZONED_TIME
    if hasattr(value, "to_datetime64"):
        found = _of_numpy_time(value.to_datetime64())
        return found and found._replace(family=family)
    elapsed = value - (_EPOCH if family is Family.LOCAL_TIME else _EPOCH.replace(tzinfo=UTC))
    return Quantity(family, elapsed // _MICROSECOND * TICKS["us"], "datetime64[us]")
