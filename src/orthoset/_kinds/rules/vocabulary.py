"""The slots and constants that a set of rules names. A vocabulary never changes; a larger one replaces it."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from ..._engine.arrays import U32, ceil_div
from ..._engine.clauses import Program
from ..._lazy import lazy
from ..._limits import check_limit
from .nodes import MOST_SLOTS, Trees
from .slots import Scale, Slot
from .values import TEXT

_MOST_CONSTANTS = 2**29  # Twice as many places must fit 32 bits.
# A slot's columns are its *lane*. Lanes start on a byte; column 0 marks the rules that test a slot with none.
_FIRST_COLUMN = 8


@dataclass(frozen=True, eq=False)
class Vocabulary:
    slots: tuple[Slot, ...] = ()

    def __post_init__(self) -> None:
        check_limit(len(self.slots), MOST_SLOTS, "fields")
        check_limit(self.size, _MOST_CONSTANTS, "different values in its rules")

    @lazy
    def size(self) -> int:
        """The number of constants, the missing value's included."""
        return 1 + sum(len(scale.numbers) for slot in self.slots for scale in slot.scales.values())

    @lazy
    def fields(self) -> dict[Hashable, list[tuple[int, Slot]]]:
        """Each one's slots, with their numbers."""
        fields: dict[Hashable, list[tuple[int, Slot]]] = {}
        for number, slot in enumerate(self.slots):
            fields.setdefault(slot.field, []).append((number, slot))
        return fields

    def families(self, field: Hashable) -> set[str]:
        """Those that its tests name."""
        return {family for _, slot in self.fields[field] for family in slot.scales}

    def names_text(self, field: Hashable, text: str) -> bool:
        """Whether it is one of the field's constants."""
        slots = (slot for _, slot in self.fields[field] if TEXT in slot.scales)
        return any((slot.place(TEXT, text) - slot.bottoms[TEXT]) % 2 == 0 for slot in slots)

    @lazy
    def places(self) -> U32:
        places = np.zeros(self.size, np.uint32)
        for numbers, own in (slot.constants for slot in self.slots):
            places[numbers] = own
        return places

    @lazy
    def width(self) -> int:
        return _FIRST_COLUMN + sum(map(_lane_width, self.slots))

    @lazy
    def program(self) -> Program:
        buckets = [slot.buckets(self.places) for slot in self.slots]
        lanes = np.zeros((len(self.slots), 3), np.uint32)
        start, column = 0, _FIRST_COLUMN
        for number, slot in enumerate(self.slots):
            lanes[number] = start, column, _columns_of(slot)
            start, column = start + len(buckets[number]), column + _lane_width(slot)
        return Program(self.places, lanes, np.concatenate([np.empty(0, np.uint16), *buckets]))

    def joined(self, other: Vocabulary, trees: Trees) -> tuple[Vocabulary, Trees]:
        """This one with what the other adds, and the other's rules in its numbers."""
        slots, size = list(self.slots), self.size
        numbers = {(slot.field, slot.is_address): number for number, slot in enumerate(slots)}
        new_slots, new_constants = np.zeros(len(other.slots), np.uint32), np.zeros(other.size, np.uint32)
        for old_number, slot in enumerate(other.slots):
            new_slots[old_number] = number = numbers.setdefault((slot.field, slot.is_address), len(slots))
            if number == len(slots):
                slots.append(Slot(slot.field, slot.is_address, {}))
            scales = slots[number].scales.copy()
            for family, scale in slot.scales.items():
                if family not in scales:
                    scales[family], size = Scale([], np.array([size, size + 1], np.uint32)), size + 2
                known = len(scales[family].numbers)
                scales[family], new_constants[scale.numbers] = scales[family].joined(scale, size)
                size += len(scales[family].numbers) - known
            if scales != slots[number].scales:
                slots[number] = replace(slots[number], scales=scales)
        grown = self if tuple(slots) == self.slots else Vocabulary(tuple(slots))
        return grown, trees.renumbered(new_slots, new_constants)

    def pruned(self, trees: Trees) -> tuple[Vocabulary, Trees]:
        """What these rules name and no more, without cuts; and the rules in its numbers."""
        used, used_slots = np.zeros(self.size, np.bool_), np.zeros(len(self.slots), np.bool_)
        used[0] = used[trees.nodes[:, 1:][trees.are_leaves()]] = True
        used_slots[trees.slots()[trees.are_tests()]] = True
        for scale in (scale for slot in self.slots for scale in slot.scales.values()):
            used[scale.numbers[[0, -1]]] = used[scale.numbers].any()
        numbers, slots = used.cumsum(dtype=np.uint32) - 1, []
        for slot in compress(self.slots, used_slots):
            scales = {}
            for family, scale in slot.scales.items():
                if (kept := used[scale.numbers]).any():
                    amounts = list(compress(scale.amounts, kept[1:].tolist()))
                    scales[family] = Scale(amounts, numbers[scale.numbers[kept]])
            slots.append(Slot(slot.field, slot.is_address, scales))
        return Vocabulary(tuple(slots)), trees.renumbered(used_slots.cumsum(dtype=np.uint32) - 1, numbers)


def _columns_of(slot: Slot) -> int:
    return 0 if slot.cuts is None else len(slot.cuts) + 2


def _lane_width(slot: Slot) -> int:
    """Whole bytes for the buckets; then a bit for each of those bytes, set where the rule must be run."""
    bucket_bytes = ceil_div(_columns_of(slot), 8)
    return 8 * (bucket_bytes + ceil_div(bucket_bytes, 8))
