"""A field's values in one line, on which every value has a *place* among the constants that rules name.

    missing | bottom, gap, constant, gap, constant, gap, top | the next family's | any other value

So every test compares small integers, whatever the values are. New constants move the places, which is why
rules name constants by their numbers instead.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field
from enum import Enum
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._engine.arrays import I64, U32
from ..._lazy import lazy
from ..axes import MAX_KEY, MIN_KEY, Axis
from .addresses import IPV4_END, parse_address
from .values import ADDRESS, MISSING, NUMBER, OTHER, TEXT

_MOST_KNOWN = 4096


class End(Enum):
    """The constants that open ranges reach to."""

    BOTTOM = 0
    TOP = 1


@dataclass(frozen=True, eq=False)
class Scale:
    """The constants of one family."""

    amounts: list[Any]  # Ascending.
    numbers: U32  # Of the bottom, of each amount, and of the top.
    _thresholds: dict[Axis, I64] = field(default_factory=dict)
    _demand: Counter[Axis] = field(default_factory=Counter)

    def repays_thresholds(self, axis: Axis, values: int) -> bool:
        """Counts these values in. A few are placed sooner without, if there are many constants."""
        self._demand[axis] += values
        return axis in self._thresholds or self._demand[axis] >= len(self.amounts) // 8

    def thresholds(self, axis: Axis) -> I64:
        """The keys at which a value reaches the next place."""
        if axis not in self._thresholds:
            self._thresholds[axis] = _thresholds_of(self.amounts, axis)
        return self._thresholds[axis]

    def joined(self, other: Scale, first_number: int) -> tuple[Scale, U32]:
        """With the other's new amounts, numbered from `first_number`; and the other's numbers in it."""
        own = self.amounts
        ranks = [bisect_left(own, amount) for amount in other.amounts]
        is_new = [own[rank : rank + 1] != [amount] for rank, amount in zip(ranks, other.amounts, strict=True)]
        numbers = self.numbers[[0, *(rank + 1 for rank in ranks), -1]]
        if not (new := np.flatnonzero(is_new).tolist()):
            return self, numbers
        numbers[1:][new] = fresh = np.arange(first_number, first_number + len(new))
        amounts: list[Any] = []
        for before, at in zip([0, *(ranks[at] for at in new)], new, strict=False):
            amounts += own[before : ranks[at]]
            amounts.append(other.amounts[at])
        amounts += own[ranks[new[-1]] :]
        grown = Scale(amounts, np.insert(self.numbers, [ranks[at] + 1 for at in new], fresh))
        for axis, known in self._thresholds.copy().items():
            more = _thresholds_of([other.amounts[at] for at in new], axis)
            grown._thresholds[axis] = np.insert(known, known.searchsorted(more), more)
        return grown, numbers


def _thresholds_of(amounts: list[Any], axis: Axis) -> I64:
    keys = (key for amount in amounts for key in (axis.key_at_least(amount), axis.key_at_most(amount) + 1))
    return np.fromiter((max(key, MIN_KEY) for key in keys if key <= MAX_KEY), np.int64)


@dataclass(frozen=True, eq=False)
class Slot:
    """A field has a second slot if it has address blocks too: text is in another order as an address."""

    field: Hashable
    is_address: bool
    scales: dict[str, Scale]  # By family. New ones come last, and so take their places from other values.
    # Where its buckets start, each as twice a constant's number, plus one for the place after that constant.
    # Missing values have a bucket before these. None if the slot has no columns.
    cuts: U32 | None = None

    @lazy
    def bottoms(self) -> dict[str, int]:
        """The first place of each family, and that of any other value."""
        sizes = (2 * len(scale.numbers) - 1 for scale in self.scales.values())
        return dict(zip([*self.scales, OTHER], accumulate(sizes, initial=1), strict=True))

    @lazy
    def other(self) -> int:
        """The last place."""
        return self.bottoms[OTHER]

    @lazy
    def constants(self) -> tuple[U32, U32]:
        """The number of each, and its place."""
        numbers = [scale.numbers for scale in self.scales.values()]
        places = [
            bottom + 2 * np.arange(len(own), dtype=np.uint32)
            for own, bottom in zip(numbers, self.bottoms.values(), strict=False)
        ]
        none = np.empty(0, np.uint32)
        return np.concatenate([none, *numbers]), np.concatenate([none, *places])

    @lazy
    def known_places(self) -> dict[Any, int]:
        """Those of text and numbers that rules name, unless a dict of so many would slow each update."""
        return {
            amount: self.bottoms[family] + 2 + 2 * rank
            for family in (TEXT, NUMBER)
            if family in self.scales and len(self.scales[family].amounts) <= _MOST_KNOWN
            for rank, amount in enumerate(self.scales[family].amounts)
        }

    def place(self, family: str, amount: Any) -> int:
        if self.is_address:
            family, amount = _as_address(family, amount)
        if (scale := self.scales.get(family)) is None:
            return 0 if family == MISSING else self.other
        amounts = scale.amounts
        rank = bisect_left(amounts, amount)
        return self.bottoms[family] + 1 + 2 * rank + (rank < len(amounts) and amounts[rank] == amount)

    def constant_at(self, place: int) -> tuple[str, Any]:
        """Its family, and its amount or End."""
        family = [family for family in self.scales if self.bottoms[family] <= place][-1]
        amounts, rank = self.scales[family].amounts, (place - self.bottoms[family]) // 2
        return family, End.BOTTOM if rank == 0 else End.TOP if rank > len(amounts) else amounts[rank - 1]

    def buckets(self, places: U32) -> NDArray[np.uint16]:
        """The bucket of each place. `places` are those of all constants."""
        if self.cuts is None:
            return np.empty(0, np.uint16)
        starts = np.concatenate([[0, 1], places[self.cuts >> 1] + (self.cuts & 1), [self.other + 1]])
        return np.arange(len(starts) - 1, dtype=np.uint16).repeat(np.diff(starts))


def _as_address(family: str, amount: Any) -> tuple[str, Any]:
    if family == TEXT and (address := parse_address(amount)) is not None:
        return ADDRESS, address
    if family == NUMBER and 0 <= amount < IPV4_END and amount % 1 == 0:
        return ADDRESS, amount
    return family, amount
