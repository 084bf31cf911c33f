"""The verbs, written once for every kind of index."""

from __future__ import annotations

import copy
import os
from collections.abc import Iterable, Iterator
from typing import Any, ClassVar, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._errors import BadTypeError
from .._inputs.arguments import NO_LIMIT, match_limit, thread_count
from .._public import public
from .._sizes import format_size
from .batches import count_batch, find_batch
from .pickling import from_state, to_state
from .results import Explanation, Matches
from .saving import save
from .schema import Schema
from .selection import Selection
from .snapshot import Snapshot
from .store import Store

IndexT = TypeVar("IndexT", bound="Index")


@public
class Index:
    """What every kind of index can do.

    Conditions are keywords, and all that are given must hold. One that is None is left out. In the `_many`
    verbs each holds a batch, with one entry for each query. Every kind has `within`, which serves all the
    queries of a batch: a `Selection`, a boolean for each row, or ids.

    >>> from orthoset import SetIndex
    >>> index: Index = SetIndex([{"egg"}, {"rice"}, {"egg", "rice"}])
    >>> index.find(superset_of={"egg"}, within=[1, 2]).tolist()
    [2]
    """

    _schema: ClassVar[type[Schema]]
    _store: Store

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        if type(self).__init__ is Index.__init__:
            raise BadTypeError(
                f"{type(self).__name__} is only a base class; build a kind of index such as SetIndex, or "
                "get one from orthoset.read or orthoset.load"
            )
        super().__init__(*args, **kwargs)

    # The single verbs spell out their steps: one more call would add a tenth to a small query's time.

    def find(self, /, *, limit: int | None = None, **conditions: Any) -> NDArray[Any]:
        """The ids of the matching rows, in the order they were added.

        With `limit`, any so many of them: the same ones each time while the index is unchanged.
        """
        now = self._store.current or self._store.snapshot()
        most = NO_LIMIT if limit is None else match_limit(limit)
        clauses = now.codec.quick_clauses(conditions) or now.clauses(False, conditions)
        positions = now.searcher.find(clauses, most)
        return positions if now.ids is None else now.ids.take(positions)

    def count(self, /, **conditions: Any) -> int:
        """The number of matching rows."""
        now = self._store.current or self._store.snapshot()
        clauses = now.codec.quick_clauses(conditions) or now.clauses(False, conditions)
        return now.searcher.count(clauses, NO_LIMIT)

    def exists(self, /, **conditions: Any) -> bool:
        """Whether any row matches. Stops at the first."""
        now = self._store.current or self._store.snapshot()
        clauses = now.codec.quick_clauses(conditions) or now.clauses(False, conditions)
        return now.searcher.count(clauses, 1) > 0

    def select(self, /, **conditions: Any) -> Selection:
        """The matching rows as a bitmap, to combine with others, pass as `within`, or filter a frame."""
        now = self._store.current or self._store.snapshot()
        clauses = now.codec.quick_clauses(conditions) or now.clauses(False, conditions)
        return Selection(now.roster, now.searcher.select(clauses))

    def explain(self, **conditions: Any) -> Explanation:
        """Runs `find`, and reports its route, `.rows_checked` and `.matches`."""
        now = self._snapshot()
        return Explanation._of(now.searcher.explain(now.clauses(False, conditions)), now.segments)

    def find_many(
        self, *, limit: int | None = None, threads: int | None = None, **conditions: Any
    ) -> Matches:
        """`find` for each query of a batch. `threads` defaults to the cores that this process may use."""
        now, threads = self._snapshot(), thread_count(threads)
        return find_batch(now, now.clauses(True, conditions, threads), limit, threads, conditions)

    def count_many(self, *, threads: int | None = None, **conditions: Any) -> NDArray[np.int64]:
        """`count` for each query of a batch."""
        now, threads = self._snapshot(), thread_count(threads)
        return count_batch(now, now.clauses(True, conditions, threads), None, threads, conditions)

    def exists_many(self, *, threads: int | None = None, **conditions: Any) -> NDArray[np.bool_]:
        """`exists` for each query of a batch."""
        now, threads = self._snapshot(), thread_count(threads)
        return count_batch(now, now.clauses(True, conditions, threads), 1, threads, conditions) > 0

    def rows(self, ids: Iterable[Any]) -> list[Any]:
        """The row with each of these ids, as `index[id]` gives it."""
        return self._store.rows(ids)

    def add(self, rows: Any, ids: Iterable[Any] | None = None) -> NDArray[Any]:
        """Adds rows, in any form that the index can be built from, and returns their ids.

        Default ids go on from the highest so far and are never reused. A call that fails changes nothing.
        """
        return self._store.add(rows, ids)

    def remove(self, ids: Iterable[Any]) -> None:
        """Removes the rows with these ids. A call that fails changes nothing."""
        self._store.remove(ids)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes one file for `orthoset.load`. A save that fails or is killed leaves any old file whole."""
        save(self._snapshot(), self._schema, path)

    @property
    def nbytes(self) -> int:
        """The bytes in the index's arrays. Labels and ids that are Python objects come on top."""
        return self._snapshot().nbytes

    def __len__(self) -> int:
        return self._store.live

    def __getitem__(self, row_id: object) -> Any:
        return self._store.row(row_id)

    def __contains__(self, row_id: object) -> bool:
        return self._store.holds(row_id)

    def __iter__(self) -> Iterator[Any]:
        """The ids, as a dict gives its keys."""
        yield from self.find().tolist()

    def __reversed__(self) -> Iterator[Any]:
        # Left to itself, Python would take the index for a sequence and give rows.
        yield from self.find()[::-1].tolist()

    def __repr__(self) -> str:
        now = self._snapshot()
        return (
            f"<{type(self).__name__}: {len(self):,} rows, {now.codec.describe()}, {format_size(now.nbytes)}>"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (type(self), to_state(self._snapshot()))

    def __copy__(self) -> Self:
        return copy.deepcopy(self)

    def _snapshot(self) -> Snapshot:
        return self._store.current or self._store.snapshot()


def index_over(kind: type[IndexT], snapshot: Snapshot) -> IndexT:
    index = kind.__new__(kind)
    index._store = Store(snapshot)
    return index


@public
def _unpickle(kind: type[IndexT], state: dict[str, Any]) -> IndexT:
    """Pickles call this by name, so it stays `orthoset._unpickle` in every release."""
    return index_over(kind, kind._schema.reopened(from_state(kind._schema.codec_type, state)))
