"""What a file says of a RuleIndex besides its rows."""

from __future__ import annotations

import operator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

import numpy as np

from ..._engine.arrays import U32, ascends
from ..._engine.segment import Segment
from ..._index.schema import Schema
from ..._index.snapshot import Snapshot
from ..._lazy import lazy
from ..._storage.faults import require, require_known
from ..._storage.values import Values, encode_values
from .addresses import ADDRESS_END, IPV4_END, IPV6_START
from .codec import RuleCodec
from .screen import MOST_CUTS
from .slots import Scale, Slot
from .structure import check_trees
from .values import ADDRESS, BYTES, NUMBER, ORDERED, TEXT
from .vocabulary import Vocabulary

_AMOUNT_TYPES: dict[str, set[type]] = {
    **{family: {int} for family in (*sorted(ORDERED), ADDRESS)},
    NUMBER: {bool, int, float, Fraction},
    TEXT: {str},
    BYTES: {bytes},
}


@dataclass(frozen=True)
class _SavedScale:
    family: str
    amounts: Values  # A fraction is a tuple of its numerator and its denominator.
    numbers: U32

    @classmethod
    def of(cls, family: str, scale: Scale) -> Self:
        amounts = [own.as_integer_ratio() if type(own) is Fraction else own for own in scale.amounts]
        return cls(family, encode_values(amounts, "value"), scale.numbers)

    def scale(self) -> Scale:
        require_known("family", self.family, _AMOUNT_TYPES)
        amounts = [_fraction(own) if type(own) is tuple else own for own in self.amounts]
        require(_AMOUNT_TYPES[self.family].issuperset(map(type, amounts)), "constants of their family")
        require(all(map(operator.eq, amounts, amounts)), "constants that are not NaN")
        require(all(map(operator.lt, amounts, amounts[1:])), "constants that ascend")
        require(self.numbers.shape == (len(amounts) + 2,), "a number for each constant")
        if self.family == ADDRESS:
            require(
                all(0 <= own < IPV4_END or IPV6_START <= own < ADDRESS_END for own in amounts), "addresses"
            )
        return Scale(amounts, self.numbers)


def _fraction(ratio: tuple[Any, ...]) -> Fraction:
    require(list(map(type, ratio)) == [int, int] and ratio[1], "fractions of two integers")
    return Fraction(*ratio)


@dataclass(frozen=True)
class _SavedSlot:
    is_address: bool
    scales: tuple[_SavedScale, ...]
    cuts: U32 | None

    def slot(self, field: Any) -> Slot:
        scales = {saved.family: saved.scale() for saved in self.scales}
        require(len(scales) == len(self.scales), "each family once in a slot")
        require(
            all((family == ADDRESS) == self.is_address for family in scales), "addresses in their own slot"
        )
        return Slot(field, self.is_address, scales, self.cuts)


@dataclass(frozen=True)
class RuleSchema(Schema):
    kind, codec_type = "rules", RuleCodec
    blobs_per_row = 1

    fields: Values  # One for each slot.
    slots: tuple[_SavedSlot, ...]

    @classmethod
    def of(cls, codec: RuleCodec, snapshot: Snapshot) -> Self:
        slots = codec.vocabulary.slots
        saved = (
            _SavedSlot(
                slot.is_address, tuple(_SavedScale.of(*each) for each in slot.scales.items()), slot.cuts
            )
            for slot in slots
        )
        return cls(encode_values([slot.field for slot in slots], "field"), tuple(saved))

    @lazy
    def _vocabulary(self) -> Vocabulary:
        fields = list(self.fields)
        require(len(fields) == len(self.slots), "a field for each slot")
        vocabulary = Vocabulary(tuple(map(_SavedSlot.slot, self.slots, fields)))
        slots = vocabulary.slots
        require(len({(slot.field, slot.is_address) for slot in slots}) == len(slots), "each slot once")
        numbers = np.sort(np.concatenate([[0], *(slot.constants[0] for slot in slots)]))
        require(np.array_equal(numbers, np.arange(vocabulary.size)), "each constant numbered once")
        for slot in slots:
            if (cuts := slot.cuts) is not None:
                require(cuts.ndim == 1 and len(cuts) <= MOST_CUTS, f"at most {MOST_CUTS} cuts in a slot")
                are_own = np.isin(cuts >> 1, slot.constants[0], kind="table")
                require(are_own.all(), "cuts at the slot's own constants")
                require(ascends(vocabulary.places[cuts >> 1] + (cuts & 1), strictly=True), "cuts that ascend")
        return vocabulary

    def codec(self) -> RuleCodec:
        return RuleCodec(self._vocabulary)

    def admits(self, width: int, axes: int) -> bool:
        return width == self._vocabulary.width and axes == 0

    def check_rows(self, segment: Segment) -> None:
        check_trees(segment.blobs[0], self._vocabulary)
