"""An index over points, for box queries and the nearest point."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._engine.arrays import I64
from ..._errors import BadValueError
from ..._index.building import build_snapshot
from ..._index.selection import Within, within_clause
from ..._index.signatures import with_conditions
from ..._index.snapshot import Snapshot
from ..._index.store import Store
from ..._inputs.columns import Table, read_table
from ..._inputs.warning import warn_of_unused_index
from ..._public import public
from ..._quoting import quoted
from .boxes import Edges
from .codec import MisfitError, RangeCodec
from .keys import keyed_together
from .nearest import NearestSearch
from .schema import RangeSchema
from .verbs import RangeConditions, RangeVerbs

_MOST_COLUMNS = 64


@with_conditions(RangeConditions, RangeConditions)
@public
class RangeIndex(RangeVerbs):
    """Exact box queries over rows of numbers and times: a 2-D array, a list of rows, or a data frame.

    Conditions: `low` and `high`, both inclusive, each a value for every column or a dict by column name. None
    or an infinity leaves a side open. A missing value matches only if both sides of its column are open.

    >>> RangeIndex([[1, 2.5], [3, 0.5], [5, 1.0]]).find(low=[2, None], high=[9, 0.75]).tolist()
    [1]
    """

    _schema = RangeSchema

    def __init__(
        self, points: Any, *, ids: Iterable[Hashable] | None = None, memory: int | str | None = None
    ) -> None:
        table = read_table(points, "points")
        if not 1 <= len(table.columns) <= _MOST_COLUMNS:
            raise BadValueError(f"points: expected 1 to {_MOST_COLUMNS} columns, found {len(table.columns)}")
        columns = [
            keyed_together([column], f"points, column {quoted(label)}")[0]
            for label, column in zip(table.names or range(len(table.columns)), table.columns, strict=True)
        ]
        self._store = Store.build(*RangeCodec.fitted(table.names, columns), ids, memory)
        warn_of_unused_index(points, ids)

    def nearest(self, point: Any, *, within: Within | None = None) -> tuple[Any, Any]:
        """The id of the row nearest to `point` in the maximum norm, and its distance.

        Columns for which the point has None, or no entry in a dict, are ignored; a row that lacks a value in
        one of the others is never nearest. Of several nearest rows, the one added first is returned.
        With `within`, only those rows count.
        """
        now = self._snapshot()
        codec, members = _codec_of(now), [] if within is None else [within_clause(now.roster, within)]

        def find(box: list[Edges], limit: int) -> I64:
            return now.searcher.find([*codec.thermometers.clauses(box), *members], limit)

        position, distance = NearestSearch(now, codec.space, point, find).run()
        return now.ids_at(np.array([position])).item(), distance

    def add(self, rows: Any, ids: Iterable[Any] | None = None) -> NDArray[Any]:
        """Adds rows and returns their ids. A call that fails changes nothing.

        If a column's type cannot hold a new value exactly, the index is rebuilt with a type that holds all.
        """
        table = read_table(rows, "rows", len(_codec_of(self._store).types))
        warn_of_unused_index(rows, ids)
        ids = ids if ids is None or not hasattr(ids, "__next__") else list(ids)
        with suppress(MisfitError):
            return self._store.add(table, ids)
        return self._store.add(table, ids, convert=lambda now: _retyped(now, table))


def _codec_of(now: Snapshot | Store) -> RangeCodec:
    assert isinstance(now.codec, RangeCodec)
    return now.codec


def _retyped(now: Snapshot, table: Table) -> Snapshot:
    """The same rows, in types that also hold the table's."""
    codec, live = _codec_of(now), now.live_positions()
    columns = [
        keyed_together([old.column(), new], where)[0]
        for old, (where, new) in zip(codec.columns(now.take(live)), codec.arranged(table), strict=True)
    ]
    codec, encoded = codec.fitted(codec.names, columns)
    return build_snapshot(codec, encoded, now.ids_at(live), now.next_id, now.memory, growing=True)
