"""The nearest row in the maximum norm, by box queries: a ball in that norm is a box."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from ..._engine.arrays import I64
from ..._errors import BadValueError
from ..._index.snapshot import Snapshot
from ..._inputs.quantities import TICKS, Family
from ..._quoting import quoted
from ..axes import MAX_KEY, MIN_KEY, Axis, FloatAxis, to_float
from .boxes import Edges, Space

_SAMPLE = 512  # Rows asked of each box.


class NearestSearch:
    """Floats only suggest which row to try. Every distance that decides is a fraction."""

    def __init__(
        self, now: Snapshot, space: Space, point: object, find: Callable[[list[Edges], int], I64]
    ) -> None:
        self._now, self._find, self._width = now, find, len(space.axes)
        self._used: list[tuple[int, Axis, Fraction]] = []
        self._is_whole = True
        for place, amount in enumerate(space.amounts(point, "point", None)):
            if amount in (-math.inf, math.inf):
                raise BadValueError(
                    f"point, column {quoted(space.labels[place])}: "
                    f"expected a finite value or None, found {amount}"
                )
            if amount is not None:
                self._used.append((place, space.axes[place], Fraction(amount)))
                self._is_whole &= amount % 1 == 0 and not isinstance(space.axes[place], FloatAxis)
        if not self._used:
            raise BadValueError("point: expected a value for at least one column, found none")
        by_kind = {axis.family is Family.NUMBER: space.labels[place] for place, axis, _ in self._used}
        if len(by_kind) > 1:
            raise BadValueError(
                "point: expected only numbers or only times, found both in columns "
                f"{quoted(by_kind[True])} and {quoted(by_kind[False])}, which have no common distance; "
                "give None for the columns to ignore"
            )

    def run(self) -> tuple[int, Any]:
        """The position of the first nearest row, and its distance."""
        sample = self._search(lambda axis, _: axis.finite_keys, _SAMPLE)
        if not len(sample):
            return self._first(lambda _axis, _centre: (MIN_KEY, MAX_KEY)), math.inf
        radius = self._least_distance(sample)
        position = self._first(
            lambda axis, at: (axis.key_at_least(at - radius), axis.key_at_most(at + radius))
        )
        return position, self._as_value(radius)

    def _least_distance(self, sample: I64) -> Fraction:
        """Bisects while boxes are crowded; otherwise tries to beat the best row."""
        cleared, best = Fraction(0), self._distance(sample)  # No row is closer than `cleared`.
        first = best
        while cleared < best:
            # Far from all rows, halving would take long to reach them: the gain so far gives their scale.
            step = min((best - cleared) / 2, 16 * (first - best) or best)
            radius = best - step if len(sample) == _SAMPLE else best
            if len(sample := self._closer_than(radius)):
                best = self._distance(sample)
            else:
                cleared = radius
        return best

    def _closer_than(self, radius: Fraction) -> I64:
        return self._search(
            lambda axis, at: (axis.key_at_most(at - radius) + 1, axis.key_at_least(at + radius) - 1), _SAMPLE
        )

    def _first(self, edges: Callable[[Axis, Fraction], Edges]) -> int:
        if not len(positions := self._search(edges, self._now.positions)):
            raise BadValueError(
                "nearest: expected a row with a value in each column of the point, found none"
            )
        return int(positions[0])

    def _search(self, edges: Callable[[Axis, Fraction], Edges], limit: int) -> I64:
        box: list[Edges] = [None] * self._width
        for place, axis, centre in self._used:
            box[place] = edges(axis, centre)
        return self._find(box, limit)

    def _distance(self, positions: I64) -> Fraction:
        """The exact distance of the row that looks closest."""
        keys = np.concatenate(
            [
                segment.keys[positions[(start <= positions) & (positions < start + segment.size)] - start]
                for start, segment, _ in self._now.spans()
            ]
        )
        gaps = np.zeros(len(keys))
        with np.errstate(over="ignore"):
            for place, axis, centre in self._used:
                values = axis.values(keys[:, place]).astype(np.float64) * float(axis.tick)
                np.maximum(gaps, np.abs(values - to_float(centre)), out=gaps)
        ties = np.flatnonzero(gaps == gaps.min())
        row = keys[ties[len(ties) // 2]].tolist()  # In sorted data the middle one halves what is left.
        return max(abs(Fraction(axis.amount_at(row[place])) - centre) for place, axis, centre in self._used)

    def _as_value(self, distance: Fraction) -> Any:
        if self._used[0][1].family is Family.NUMBER:
            return int(distance) if self._is_whole else to_float(distance)
        # The columns' finest unit if that will do, or else the coarsest that is exact.
        finest = min(axis.tick for _, axis, _ in self._used)
        for unit, tick in sorted(TICKS.items(), key=lambda entry: (entry[1] != finest, -entry[1])):
            if distance % tick == 0 and distance // tick <= MAX_KEY:
                return np.timedelta64(distance // tick, unit)  # type: ignore[call-overload]
        seconds = float(distance / TICKS["s"])
        raise BadValueError(f"nearest: expected a distance that timedelta64 holds, found {seconds} seconds")
