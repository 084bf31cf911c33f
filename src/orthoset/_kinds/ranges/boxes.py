"""Users' bounds as the keys at the edges of boxes."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._engine.arrays import I64
from ..._errors import BadTypeError, BadValueError
from ..._inputs.columns import Column, Names, named_columns, read_column, read_table, row_values
from ..._inputs.quantities import Exact, is_null
from ..._quoting import quoted
from ..axes import MAX_KEY, MIN_KEY, Axis, FloatAxis

LOW, HIGH = 0, 1
_SIDES = ("low", "high")
_OPEN_AMOUNTS = (-math.inf, math.inf)
_OPEN_KEYS = (MIN_KEY, MAX_KEY)

Edges = tuple[int, int] | None  # The least and the greatest key, maybe beyond 64 bits; None if both are open.


@dataclass(frozen=True)
class Space:
    """The columns of an index."""

    names: Names | None
    axes: tuple[Axis, ...]

    @property
    def labels(self) -> Names:
        return tuple(range(len(self.axes))) if self.names is None else self.names

    def box(self, low: object, high: object) -> list[Edges]:
        bottom, top = _OPEN_AMOUNTS
        lows, highs = self.amounts(low, "low", bottom), self.amounts(high, "high", top)
        return [
            None if least == bottom and most == top else (axis.key_at_least(least), axis.key_at_most(most))
            for axis, least, most in zip(self.axes, lows, highs, strict=True)
        ]

    def amounts(self, point: object, name: str, default: Any) -> list[Any]:
        """The amount on each axis, or `default` where the point gives none."""
        amounts = list(self._by_place(point, name))
        for place, value in enumerate(amounts):
            if value is None:
                amounts[place] = default
            elif type(value) not in self.axes[place].plain_types or value != value:
                amounts[place] = default if is_null(value) else self._amount(value, place, name)
        return amounts

    def boxes(self, low: object, high: object) -> tuple[I64, NDArray[np.bool_]]:
        """Corners of shape (queries, 2, axes), and for each query the axes that it bounds."""
        sides = [self._batch_by_place(bounds, name) for bounds, name in zip((low, high), _SIDES, strict=True)]
        lengths = dict.fromkeys(len(bound) for side in sides for bound in side if isinstance(bound, Column))
        if len(lengths) != 1:
            found = f"lengths {' and '.join(map(str, lengths))}" if lengths else "only single values"
            raise BadValueError(f"expected batches of equal length in low and high, found {found}")
        (count,) = lengths
        corners = np.empty((count, 2, len(self.axes)), np.int64)
        corners[:, LOW], corners[:, HIGH] = _OPEN_KEYS
        bounded = np.zeros((count, len(self.axes)), np.bool_)
        beyond = np.zeros(count, np.bool_)
        for side, bounds in enumerate(sides):
            for place, bound in enumerate(bounds):
                if bound is None:
                    continue
                column = bound if isinstance(bound, Column) else read_column([bound], _SIDES[side])
                keys, closed, outside = self._edge_keys(column, place, side)
                rows = slice(None) if len(keys) == len(column) else np.broadcast_to(column.rows, count)
                corners[rows, side, place] = keys
                bounded[rows, place] |= closed
                beyond[rows] |= outside
        corners[beyond, LOW], corners[beyond, HIGH] = MAX_KEY, MIN_KEY
        return corners, bounded

    def _edge_keys(
        self, column: Column, place: int, side: int
    ) -> tuple[I64, NDArray[np.bool_], NDArray[np.bool_]]:
        """The keys, whether each is a bound at all, and whether it shuts out every key."""
        axis, values, name = self.axes[place], column.values, _SIDES[side]
        closed = np.ones(len(values), np.bool_)
        if values.dtype.kind == "f":
            closed = values != _OPEN_AMOUNTS[side]
            if not isinstance(axis, FloatAxis):
                column = Column((np.ceil, np.floor)[side](values), column.rows, column.family)
        elif values.dtype != object and len(values) and not axis.family.admits(column.family):
            raise BadTypeError(
                f"{name}, column {quoted(self.labels[place])}: expected {axis.family.value}, "
                f"found {column.family.value}"
            )
        keys, sure = axis.quick_keys(column)
        outside = np.zeros(len(values), np.bool_)
        queries = np.flatnonzero(column.rows)
        for cell in np.flatnonzero(closed & ~sure).tolist():
            amount = self._amount(values[cell], place, f"{name}, query {queries[cell]}")
            key = axis.key_at_most(amount) if side == HIGH else axis.key_at_least(amount)
            keys[cell] = min(max(key, MIN_KEY), MAX_KEY)
            closed[cell] = amount != _OPEN_AMOUNTS[side]
            outside[cell] = key < MIN_KEY if side == HIGH else key > MAX_KEY
        keys[~closed] = _OPEN_KEYS[side]
        return keys, closed, outside

    def _amount(self, value: object, place: int, name: str) -> Exact:
        try:
            amount = self.axes[place].amount(value)
        except BadTypeError as error:
            raise BadTypeError(f"{name}, column {quoted(self.labels[place])}: {error}") from None
        if amount != amount:
            raise BadValueError(
                f"{name}, column {quoted(self.labels[place])}: expected a value or None, found {value} (NaN)"
            )
        return amount

    def _by_place(self, point: Any, name: str) -> Sequence[Any]:
        if type(point) is not list and type(point) is not tuple:
            if point is None:
                return [None] * len(self.axes)
            if type(point) is not np.ndarray and self._is_labelled(point):
                return self._placed(point.items(), name)
            point = [point] if len(self.axes) == 1 and _is_single(point) else row_values(point, name)
        if len(point) != len(self.axes):
            raise BadValueError(
                f"{name}: expected a value for each of the {len(self.axes)} columns, found {len(point)}"
            )
        return point  # type: ignore[no-any-return]

    def _is_labelled(self, point: Any) -> bool:
        """Whether the point is a dict, or a series such as `frame.min()` gives."""
        if isinstance(point, Mapping):
            return True
        if self.names is None or not hasattr(point, "keys"):
            return False
        labels = list(point.keys())
        return set(labels) <= set(self.names) or labels != list(range(len(labels)))

    def _batch_by_place(self, bounds: Any, name: str) -> list[Any]:
        """For each axis a Column, one value for all the queries, or None."""
        if bounds is None:
            return [None] * len(self.axes)
        if (named := named_columns(bounds)) is not None:
            columns = [
                bound if _is_single(bound) else read_column(bound, f"{name}, column {quoted(label)}")
                for label, bound in named
            ]
            if self.names is not None or isinstance(bounds, Mapping):
                return self._placed(zip((label for label, _ in named), columns, strict=True), name)
        else:
            if isinstance(bounds, list | tuple):
                bounds = [self._by_place(row, f"{name}, query {number}") for number, row in enumerate(bounds)]
            elif len(self.axes) == 1 and isinstance(bounds, np.ndarray) and bounds.ndim == 1:
                bounds = bounds[:, np.newaxis]
            columns = read_table(bounds, name, len(self.axes)).columns
        return list(self._by_place(columns, name))

    def _placed(self, by_label: Iterable[tuple[Hashable, Any]], name: str) -> list[Any]:
        labels = self.labels
        placed = [None] * len(labels)
        for label, value in by_label:
            if label not in labels:
                raise BadValueError(
                    f"{name}: expected columns among {', '.join(map(quoted, labels))}; found {quoted(label)}"
                )
            placed[labels.index(label)] = value
        return placed


def _is_single(value: object) -> bool:
    return isinstance(value, str) or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0
