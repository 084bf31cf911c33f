"""The type of a column, and the 64-bit keys that keep its values in order."""

from __future__ import annotations

import functools
import math
import struct
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._engine.arrays import I64
from .._errors import BadTypeError
from .._inputs.arguments import describe
from .._inputs.columns import Column
from .._inputs.quantities import Exact, Family, parse_time, quantity, tick_of

MIN_KEY, MAX_KEY = -(2**63), 2**63 - 1
ZONED = " UTC"  # Ends the name of a type of times that had a zone.

_FLOAT, _INTEGER = struct.Struct("d"), struct.Struct("q")


@functools.cache
def axis_named(name: str) -> Axis:
    """`name` is int64, uint64, float64, or a NumPy time type such as `datetime64[us]`, maybe with ZONED."""
    if name == "float64":
        return FloatAxis(name)
    return Axis(name) if name in ("int64", "uint64") else TimeAxis(name)


class Axis:
    """Whole numbers, and the base of the other types. An amount is a value as an exact number."""

    family = Family.NUMBER
    plain_types: tuple[type, ...] = (float, int)  # A value of these is its own amount.
    tick = 1  # The amount from one key to the next.

    def __init__(self, name: str) -> None:
        self.name = name
        self.dtype: np.dtype[Any] = np.dtype(name.removesuffix(ZONED))
        self._zero = MIN_KEY if name == "uint64" else 0
        self.finite_keys = MIN_KEY, MAX_KEY

    def amount(self, value: object) -> Exact:
        """NaN and the infinities belong to every family. The error lacks the place of the value."""
        if (found := quantity(value)) is not None:
            family, amount, _ = found
            if self.family.admits(family) or (isinstance(amount, float) and not math.isfinite(amount)):
                return amount
        raise BadTypeError(f"expected {self.family.value}, found {describe(value)}")

    def key_at_most(self, amount: Exact) -> int:
        """The key of the greatest value up to `amount`, which may lie beyond 64 bits. Not for NaN."""
        if type(amount) is float and math.isinf(amount):
            return 2**65 if amount > 0 else -(2**65)
        return math.floor(amount) // self.tick + self._zero

    def key_at_least(self, amount: Exact) -> int:
        return 2 * self._zero - self.key_at_most(-amount)

    def amount_at(self, key: int) -> Exact:
        return (key - self._zero) * self.tick

    def exact_key(self, amount: Exact) -> int | None:
        key = self.key_at_most(amount)
        return key if MIN_KEY <= key <= MAX_KEY and self.amount_at(key) == amount else None

    def values(self, keys: I64) -> NDArray[Any]:
        return (keys ^ self._zero).view(self.dtype)

    def quick_keys(self, column: Column) -> tuple[I64, NDArray[np.bool_]]:
        """Keys, and which of them are sure to be exact. The other cells need a look one by one."""
        if column.values.dtype == object or not self.family.admits(column.family):
            return np.zeros(len(column.values), np.int64), np.zeros(len(column.values), np.bool_)
        return self._quick_keys(column.values)

    def _quick_keys(self, values: NDArray[Any]) -> tuple[I64, NDArray[np.bool_]]:
        least = MIN_KEY - self._zero
        sure = (values >= least) & (values < least + 2**64)
        if values.dtype.kind == "f":
            sure &= values == np.floor(values)
        return np.where(sure, values, 0).astype(self.dtype).view(np.int64) ^ self._zero, sure


class FloatAxis(Axis):
    """A key is the bits of the float's size, with the float's sign. So the two zeros are one."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.finite_keys = self.key_at_most(-math.inf) + 1, self.key_at_most(math.inf) - 1

    def key_at_most(self, amount: Exact) -> int:
        if type(amount) is not float:
            rounded = to_float(amount)
            return self.key_at_most(rounded) - (rounded > amount)
        bits: int = _INTEGER.unpack(_FLOAT.pack(amount))[0]
        return bits if bits >= 0 else MIN_KEY - bits

    def amount_at(self, key: int) -> Exact:
        return math.copysign(_FLOAT.unpack(_INTEGER.pack(abs(key)))[0], key)

    def values(self, keys: I64) -> NDArray[Any]:
        return np.where(keys < 0, MIN_KEY - keys, keys).view(np.float64)

    def _quick_keys(self, values: NDArray[Any]) -> tuple[I64, NDArray[np.bool_]]:
        floats = np.array(values, np.float64)
        sure = ~np.isnan(floats) if values.dtype.kind == "f" else np.abs(floats) < 2**53
        keys = floats.view(np.int64)
        return np.subtract(MIN_KEY, keys, out=keys, where=keys < 0), sure


class TimeAxis(Axis):
    """Times or durations, counted in one unit."""

    plain_types = ()

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.tick = tick_of(self.dtype) or 1
        times = Family.ZONED_TIME if name.endswith(ZONED) else Family.LOCAL_TIME
        self.family = times if self.dtype.kind == "M" else Family.DURATION

    def amount(self, value: object) -> Exact:
        if isinstance(value, str) and self.family is not Family.DURATION:
            value = parse_time(value) or value
        return super().amount(value)

    def exact_key(self, amount: Exact) -> int | None:
        key = super().exact_key(amount)
        return None if key == MIN_KEY else key  # That one would read as NaT.

    def _quick_keys(self, values: NDArray[Any]) -> tuple[I64, NDArray[np.bool_]]:
        # NumPy's own change of unit overflows in silence.
        up, down = Fraction(tick_of(values.dtype) or 1, self.tick).as_integer_ratio()
        counts = values.astype(np.int64)
        if max(up, down) > MAX_KEY:
            return counts, counts == 0
        whole, rest = np.divmod(counts, down)
        return whole * up, (counts != MIN_KEY) & (rest == 0) & (np.abs(whole) <= MAX_KEY // up)


def to_float(amount: Exact) -> float:
    try:
        return float(amount)
    except OverflowError:
        return math.inf if amount > 0 else -math.inf
