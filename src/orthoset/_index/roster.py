"""Which id stands at each position of a snapshot. Selections keep this, and let the rest of it go."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._engine.arrays import I64, U64, bitmap_of, bitmap_words, mark, unpack
from .._errors import BadTypeError
from .._lazy import lazy
from .ids import SavedIds, as_whole, in_order


class Roster:
    def __init__(self, ids: NDArray[Any] | SavedIds | None, positions: int, removed: I64) -> None:
        self.ids = ids  # None if every id is its position.
        self.positions = positions
        self.size = positions - len(removed)
        self.removed = removed
        # Shared with the rosters that have proved equal, so that they are compared once.
        self.twin = object()

    @lazy
    def live(self) -> U64:
        return bitmap_of(self._is_live)

    @lazy
    def _is_live(self) -> NDArray[np.bool_]:
        flags = np.ones(self.positions, np.bool_)
        flags[self.removed] = False
        return flags

    def ids_at(self, positions: I64) -> NDArray[Any]:
        return positions if self.ids is None else self.ids.take(positions)

    def live_ids(self) -> NDArray[Any]:
        return self.ids_at(np.flatnonzero(self._is_live))

    def equals(self, other: Roster) -> bool:
        """Whether a bitmap means the same in both."""
        if self.twin is not other.twin:
            if self.positions != other.positions or not np.array_equal(self.removed, other.removed):
                return False
            if not (self.ids is other.ids is None or self.lists_like(other)):
                return False
            other.twin = self.twin
        return True

    def lists_like(self, other: Roster) -> bool:
        """Whether both have the same ids in the same order, if at other positions."""
        return self.size == other.size and self.has_order(other.live_ids())

    def has_order(self, ids: NDArray[Any] | list[Any]) -> bool:
        own = self.live_ids()
        if isinstance(ids, list):
            return bool(own.tolist() == ids)
        return own.tolist() == ids.tolist() if object in (own.dtype, ids.dtype) else np.array_equal(own, ids)

    def mask_of(self, bitmap: U64) -> NDArray[np.bool_]:
        """A flag for each live row."""
        flags = unpack(bitmap, self.positions).view(np.bool_)
        return flags[self._is_live] if len(self.removed) else flags

    def bitmap_of_mask(self, mask: NDArray[np.bool_]) -> U64:
        if not len(self.removed):
            return bitmap_of(mask)
        flags = np.zeros(self.positions, np.bool_)
        flags[self._is_live] = mask
        return bitmap_of(flags)

    def bitmap_of_positions(self, positions: I64) -> U64:
        if 64 * len(positions) < self.positions:
            mark(bitmap := np.zeros(bitmap_words(self.positions), np.uint64), positions)
            return bitmap
        flags = np.zeros(self.positions, np.bool_)
        flags[positions] = True
        return bitmap_of(flags)

    def positions_of(self, ids: I64 | list[Any]) -> I64:
        """Of those ids that a live row has."""
        try:
            if self.ids is not None and np.asarray(self.ids).dtype == object:
                found = map(self._position_by_id.get, ids if isinstance(ids, list) else ids.tolist())
                return np.array([position for position in found if position is not None], np.int64)
            numbers = _whole_numbers(ids) if isinstance(ids, list) else ids
        except TypeError as error:
            raise BadTypeError(f"expected hashable ids, found an {error}") from None
        if self.ids is None:
            numbers = numbers[numbers.view(np.uint64) < self.positions]
            return numbers[self._is_live[numbers]] if len(self.removed) else numbers
        known, positions = self._ascending
        places = known.searchsorted(numbers)
        places = places[known.take(places, mode="clip") == numbers] if len(known) else places[:0]
        return positions[places]

    @lazy
    def _position_by_id(self) -> dict[Hashable, int]:
        return dict(zip(self.live_ids().tolist(), np.flatnonzero(self._is_live).tolist(), strict=True))

    @lazy
    def _ascending(self) -> tuple[I64, I64]:
        (known, order), positions = in_order(self.live_ids()), np.flatnonzero(self._is_live)
        return known, positions if order is None else positions[order]


def _whole_numbers(ids: Iterable[Any]) -> I64:
    numbers = map(as_whole, dict.fromkeys(ids))
    return np.array([n for n in numbers if n is not None and -(2**63) <= n < 2**63], np.int64)
