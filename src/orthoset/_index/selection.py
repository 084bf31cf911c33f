"""Sets of an index's rows, held as bitmaps."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NoReturn, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _kernel
from .._engine.arrays import U64
from .._engine.buffers import new_positions
from .._engine.clauses import WITHIN, Clause
from .._errors import BadTypeError, BadValueError
from .._inputs.arguments import describe
from .._inputs.lists import plain_list
from .._inputs.members import mask_labels, mask_or_ids
from .._inputs.warning import warn
from .._public import public
from .roster import Roster

BOTH, EITHER, JUST_ONE, FIRST_ONLY = range(4)  # The operators of `_kernel.combine`.


@public
class Selection:
    """Some rows of an index, as `select` found them. It stays as it is when the index changes.

    Selections over the same ids in the same order combine with `&`, `|`, `^`, `-` and `~`. Any index takes
    one as `within=`.

    >>> from orthoset import SetIndex
    >>> shop = SetIndex([{"red", "S"}, {"pink", "L"}, {"red", "M", "sold out"}])
    >>> picked = shop.select(intersects={"red", "pink"}) - shop.select(superset_of={"sold out"})
    >>> len(picked), picked.ids.tolist(), picked.mask.tolist()
    (2, [0, 1], [True, True, False])
    """

    __slots__ = ("_bitmap", "_count", "_moved", "_roster")
    __array_ufunc__ = None  # Or `mask & selection` would be tried for each element.

    def __init__(self, roster: Roster, marked: tuple[U64, int], /) -> None:
        """Not for users: `select` makes selections."""
        self._roster = roster
        self._bitmap, self._count = marked
        self._moved: tuple[object, U64, int] | None = None  # The same rows in the last other roster.

    @property
    def ids(self) -> NDArray[Any]:
        """A new array of the ids, in the order their rows were added."""
        _kernel.list_marked(self._bitmap, positions := new_positions(self._count))
        return self._roster.ids_at(positions)

    @property
    def mask(self) -> NDArray[np.bool_]:
        """A new array with a boolean for each row that the index had, in the order of `iter(index)`."""
        return self._roster.mask_of(self._bitmap)

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Any]:
        yield from self.ids.tolist()

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        """The ids. Without this, `numpy.isin(ids, selection)` would quietly find none."""
        return np.asarray(self.ids, dtype)

    def __contains__(self, row_id: object) -> bool:
        positions = self._roster.positions_of([row_id]).tolist()
        return any(self._bitmap.item(position // 64) >> position % 64 & 1 for position in positions)

    def __and__(self, other: Selection) -> Selection:
        return Selection(self._roster, _kernel.combine(BOTH, self._bitmap, self._aligned(other)))

    def __or__(self, other: Selection) -> Selection:
        return Selection(self._roster, _kernel.combine(EITHER, self._bitmap, self._aligned(other)))

    def __xor__(self, other: Selection) -> Selection:
        return Selection(self._roster, _kernel.combine(JUST_ONE, self._bitmap, self._aligned(other)))

    def __sub__(self, other: Selection) -> Selection:
        return Selection(self._roster, _kernel.combine(FIRST_ONLY, self._bitmap, self._aligned(other)))

    def __invert__(self) -> Selection:
        return Selection(self._roster, _kernel.combine(FIRST_ONLY, self._roster.live, self._bitmap))

    def _refuse_operand(self, other: object) -> NoReturn:
        raise BadTypeError(
            f"expected another selection, found {describe(other)}; index.select(within=...) makes one from a "
            "mask or from ids"
        )

    __rand__ = __ror__ = __rxor__ = __rsub__ = _refuse_operand

    def __eq__(self, other: object) -> bool:
        """Whether both hold the same ids."""
        if not isinstance(other, Selection):
            return NotImplemented
        bitmap, count = other._in(self._roster)
        return self._count == other._count == count and np.array_equal(self._bitmap, bitmap)

    def __repr__(self) -> str:
        return f"<Selection: {self._count:,} of {self._roster.size:,} rows>"

    def __getstate__(self) -> dict[str, Any]:
        roster = self._roster
        ids = None if roster.ids is None else np.asarray(roster.ids)
        return {"ids": ids, "positions": roster.positions, "removed": roster.removed, "bitmap": self._bitmap}

    def __setstate__(self, state: dict[str, Any]) -> None:
        roster = Roster(state["ids"], state["positions"], state["removed"])
        Selection.__init__(self, roster, _counted(np.array(state["bitmap"])))

    def _aligned(self, other: Selection) -> U64:
        """The other's rows by the positions of this one."""
        if not isinstance(other, Selection):
            self._refuse_operand(other)
        own, others = self._roster, other._roster
        if own is others or own.equals(others):
            return other._bitmap
        if own.lists_like(others):
            return own.bitmap_of_mask(other.mask)
        raise BadValueError(
            f"expected selections over the same ids in the same order, found one over {own.size:,} rows and "
            f"one over {others.size:,}{' other' * (own.size == others.size)} rows; to match them by id, pass "
            "one as within="
        )

    def _in(self, roster: Roster) -> tuple[U64, int]:
        """The rows of `roster` that have these ids."""
        own = self._roster
        if own.twin is roster.twin:
            return self._bitmap, self._count
        if (moved := self._moved) is None or moved[0] is not roster.twin:
            if own.ids is roster.ids is None:
                bitmap = np.zeros_like(roster.live)
                bitmap[: len(self._bitmap)] = self._bitmap[: len(bitmap)]
                marked = _kernel.combine(BOTH, bitmap, roster.live)
            elif 64 * self._count > own.size and roster.equals(own):  # A few ids are sooner looked up.
                return self._bitmap, self._count
            else:
                ids = self.ids
                marked = _of_ids(roster, ids.tolist() if ids.dtype == object else ids)
            moved = self._moved = roster.twin, *marked
        return moved[1:]


Within: TypeAlias = Selection | Iterable[Any]


def within_clause(roster: Roster, within: Any) -> Clause:
    if isinstance(within, Selection):
        bitmap, count = within._in(roster)
    elif isinstance(members := mask_or_ids(within, roster.size), list) or members.dtype != np.bool_:
        bitmap, count = _of_ids(roster, members)
    else:
        _check_order(roster, within)
        bitmap, count = _counted(roster.bitmap_of_mask(members))
    return WITHIN, bitmap, count, 0


def _check_order(roster: Roster, mask: Any) -> None:
    """A mask goes by position. One from a frame that has been sorted since would pick the wrong rows."""
    if (labels := mask_labels(mask)) is None:
        return
    listed = labels if labels.dtype == np.int64 else plain_list(labels)
    if roster.has_order(listed) or _of_ids(roster, listed)[1] < roster.size:
        return
    message = (
        "within: the labels of this mask are the index's ids in another order; "
        "pass mask.index[mask] to go by label, or mask.to_numpy() to go by position"
    )
    if roster.ids is not None:
        raise BadValueError(message)
    warn(message)  # Row numbers prove nothing: the frame may have been in this order all along.


def _of_ids(roster: Roster, ids: Any) -> tuple[U64, int]:
    return _counted(roster.bitmap_of_positions(roster.positions_of(ids)))


def _counted(bitmap: U64) -> tuple[U64, int]:
    return _kernel.combine(BOTH, bitmap, bitmap)
