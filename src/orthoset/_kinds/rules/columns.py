"""One field of a batch of events, placed without a loop over rows wherever its type allows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import _kernel
from ..._engine.arrays import U32
from ..._errors import BadTypeError
from ..._inputs.arguments import describe
from ..._inputs.columns import Column, read_column
from ..._inputs.distinct import distinct_values
from ..._inputs.libraries import library_errors
from ..._inputs.lists import plain_list
from ..._inputs.quantities import Family
from ..._inputs.warning import warn
from ..axes import ZONED, Axis, axis_named
from .addresses import IPV4_END
from .slots import Slot
from .values import (
    ADDRESS,
    FAMILY_OF_QUANTITY,
    LOCAL_TIME,
    MISSING,
    NESTED,
    NUMBER,
    ORDERED,
    PLURALS,
    TEXT,
    ZONED_TIME,
    classified,
)


def not_flat(where: str, value: Any) -> BadTypeError:
    return BadTypeError(f"{where}: expected a single value, since events are flat, found {describe(value)}")


@dataclass(frozen=True)
class FieldColumn:
    where: str
    column: Column  # If there are `codes`, of the distinct values.
    codes: NDArray[Any] | None  # For each event, its row in `column`; -1 for a null.

    @classmethod
    def read(cls, source: Any, where: str) -> FieldColumn:
        if getattr(source, "ndim", 1) > 1 and len(source):
            raise not_flat(where, next(iter(source)))
        # Most columns are plain numbers, and the general way costs as much as a thousand events.
        if isinstance(dtype := getattr(source, "dtype", None), np.dtype) and dtype.kind in "iuf":
            if not isinstance(source, np.ndarray) and hasattr(source, "iloc"):
                source = source.values
            if type(source) is np.ndarray:
                return cls(where, Column.of(source), None)
        with library_errors(where):
            values, codes = distinct_values(source)
        if isinstance(values, list) and not {int, float}.issuperset(map(type, values)):
            cells = np.fromiter(values, object, len(values))
            return cls(where, Column(cells, np.ones(len(cells), np.bool_), Family.NUMBER), codes)
        return cls(where, read_column(values, where), codes)

    def __len__(self) -> int:
        return len(self.column if self.codes is None else self.codes)

    def places(self, slots: Sequence[Slot]) -> list[U32]:
        """On each of the field's slots."""
        cells = self._classified() if self.column.values.dtype == object else None
        places = [
            self._by_event(self._place_typed(slot) if cells is None else _place_each(slot, cells))
            for slot in slots
        ]
        if not any(map(_has_named_family, slots, places)) and places[0].any():
            found = (
                {FAMILY_OF_QUANTITY[self.column.family]} if cells is None else {family for family, _ in cells}
            )
            self._report_misfit({family for slot in slots for family in slot.scales}, found - {MISSING})
        return places

    def _classified(self) -> list[tuple[str, Any]]:
        cells = list(map(classified, self.column.values))
        if (NESTED, None) in cells:
            cell = cells.index((NESTED, None))
            row = self.column.row_of(cell)
            event = row if self.codes is None else int(np.argmax(self.codes == row))
            raise not_flat(f"{self.where}, event {event}", self.column.values[cell])
        return cells

    def _place_typed(self, slot: Slot) -> U32:
        values, family = self.column.values, FAMILY_OF_QUANTITY[self.column.family]
        axis = _axis_of(values.dtype, family)
        wanted = ADDRESS if slot.is_address and family == NUMBER else family
        if (scale := slot.scales.get(wanted)) is None:
            return np.where(values == values, np.uint32(slot.other), np.uint32(0))
        if not scale.repays_thresholds(axis, len(values)):
            cells = map(classified, plain_list(values))
            return _place_each(
                slot, [(MISSING if own == MISSING else family, amount) for own, amount in cells]
            )
        keys, present = (values, None) if values.dtype == np.int64 else axis.quick_keys(self.column)
        places = np.empty(len(keys), np.uint32)
        _kernel.place_keys(
            scale.thresholds(axis), np.ascontiguousarray(keys), slot.bottoms[wanted] + 1, places
        )
        # A float may be no address and still fall in a block, as a fraction or as far up as IPv6.
        if wanted == ADDRESS and values.dtype.kind == "f":
            places[(values != np.floor(values)) | (values >= IPV4_END)] = slot.other
        return places if present is None else np.multiply(places, present, out=places)

    def _by_event(self, of_cells: U32) -> U32:
        places = of_cells
        if len(of_cells) < len(self.column):
            places = np.zeros(len(self.column), np.uint32)
            places[self.column.rows] = of_cells
        return places if self.codes is None else np.append(places, np.uint32(0)).take(self.codes)

    def _report_misfit(self, wanted: set[str], found: set[str]) -> None:
        """No value is of a family that the tests name."""
        if not wanted:
            return
        tested, given = (" and ".join(sorted(map(PLURALS.__getitem__, each))) for each in (wanted, found))
        if (found == {TEXT} and wanted <= ORDERED) or found | wanted == {LOCAL_TIME, ZONED_TIME}:
            raise BadTypeError(
                f"{self.where}: expected {tested}, as in every test of this field, found a whole column of "
                f"{given}; convert it first"
            )
        warn(f"{self.where}: the rules test for {tested}, and this column of {given} holds none")


def _has_named_family(slot: Slot, places: U32) -> bool:
    """Whether any value is of a family that the slot's tests name. Most columns show it in their first."""
    return len(places) > 0 and (
        0 < places.item(0) < slot.other or bool(((places > 0) & (places < slot.other)).any())
    )


@cache
def _axis_of(dtype: np.dtype[Any], family: str) -> Axis:
    return axis_named(dtype.name + ZONED * (family == ZONED_TIME))


def _place_each(slot: Slot, cells: list[tuple[str, Any]]) -> U32:
    return np.array([slot.place(family, amount) for family, amount in cells], np.uint32)
