"""Single values of any library, sorted into families, and as amounts that Python compares exactly."""

from __future__ import annotations

from collections.abc import Mapping, Set
from contextlib import suppress
from datetime import UTC, datetime, time, timedelta
from fractions import Fraction
from importlib import import_module
from ipaddress import IPv4Address, IPv6Address
from typing import Any

import numpy as np

from ..._errors import BadValueError, MissingExtraError
from ..._inputs.missing import is_missing, unboxed
from ..._inputs.quantities import TICKS, Family, quantity
from .addresses import address_amount

# Values are compared only within a family. Files name the families so.
NUMBER, TEXT, BYTES, ADDRESS = "number", "text", "bytes", "address"
DURATION, LOCAL_TIME, ZONED_TIME, TIME_OF_DAY = "duration", "local time", "zoned time", "time of day"
# What a value is if it has no family.
MISSING, NESTED, OTHER = "missing", "nested", "other"

ORDERED = frozenset({NUMBER, DURATION, LOCAL_TIME, ZONED_TIME, TIME_OF_DAY})
PLAIN_TYPES = {str: TEXT, int: NUMBER, float: NUMBER, bool: NUMBER}  # Each is its own amount, unless NaN.
FAMILY_OF_QUANTITY = {
    Family.NUMBER: NUMBER,
    Family.DURATION: DURATION,
    Family.LOCAL_TIME: LOCAL_TIME,
    Family.NUMPY_TIME: LOCAL_TIME,
    Family.ZONED_TIME: ZONED_TIME,
}
PLURALS = {
    NUMBER: "numbers",
    TEXT: "text",
    BYTES: "bytes",
    ADDRESS: "addresses",
    DURATION: "durations",
    LOCAL_TIME: "times without a zone",
    ZONED_TIME: "times with a zone",
    TIME_OF_DAY: "times of day",
    OTHER: "values that no test can name",
}

_EPOCH = datetime(1970, 1, 1)
_MICROSECOND = TICKS["us"]


def classified(value: Any) -> tuple[str, Any]:
    """The value's family and its amount."""
    if (family := PLAIN_TYPES.get(type(value))) and value == value:
        return family, value
    value = value[()] if type(value) is np.ndarray and value.ndim == 0 else unboxed(value)
    if value is None or is_missing(value):
        return MISSING, None
    if isinstance(value, str):
        return TEXT, str.__str__(value)
    if isinstance(value, bytes | bytearray):
        return BYTES, bytes(value)
    if isinstance(value, IPv4Address | IPv6Address):
        return ADDRESS, address_amount(value)
    if isinstance(value, time) and value.tzinfo is None:
        return TIME_OF_DAY, (datetime.combine(_EPOCH, value) - _EPOCH) // timedelta.resolution * _MICROSECOND
    if found := quantity(value):
        is_whole = type(found.amount) is Fraction and found.amount.denominator == 1
        return FAMILY_OF_QUANTITY[found.family], int(found.amount) if is_whole else found.amount
    is_nested = isinstance(value, list | tuple | Set | Mapping | np.ndarray) or hasattr(value, "to_list")
    return NESTED if is_nested else OTHER, None


def value_of(family: str, amount: Any) -> Any:
    """A value that `classified` takes back to this amount. Not for addresses."""
    if family in (NUMBER, TEXT, BYTES):
        return amount
    with suppress(OverflowError):
        if amount % _MICROSECOND == 0:
            elapsed = timedelta(microseconds=amount // _MICROSECOND)
            if family == DURATION:
                return elapsed
            moment = _EPOCH + elapsed
            if family == TIME_OF_DAY:
                return moment.time()
            return moment.replace(tzinfo=UTC) if family == ZONED_TIME else moment
    return _beyond_python(family, amount)


def _beyond_python(family: str, amount: int) -> Any:
    """A time that is too fine or too far for `datetime`."""
    unit, tick = next((unit, tick) for unit, tick in TICKS.items() if amount % tick == 0)
    make: Any = np.timedelta64 if family == DURATION else np.datetime64
    try:
        value = make(amount // tick, unit)
        if family != ZONED_TIME:
            return value
        return import_module("pandas").Timestamp(value, tz=UTC)
    except (OverflowError, ValueError):
        raise BadValueError("this rule names a time that no type can hold") from None
    except ImportError:
        raise MissingExtraError(
            "a time with a zone and nanoseconds needs pandas: pip install pandas"
        ) from None
