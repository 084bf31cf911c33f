"""The changing side of an index. Updates take turns; queries read a snapshot and take no lock."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._engine.segment import Encoded
from .._errors import BadValueError, UnknownIdError
from .._inputs.ids import id_array
from .._inputs.lists import as_list, plain_list
from .._inputs.warning import warn_of_unused_index
from .._limits import MAX_ROWS, check_limit
from .._quoting import quoted
from .._sizes import parse_size
from . import merging
from .building import build_snapshot
from .changes import Changes
from .codec import Codec, Single
from .ids import as_whole, check_id_count, first_unused, id_range, refuse_mask
from .locks import fork_safe_lock
from .results import Flags
from .snapshot import Snapshot

_PLAIN_ROWS = frozenset([set, frozenset, list, tuple, np.ndarray])


class Store:
    """Changes wait until a query needs them or they have piled up, so that single ones stay cheap.

    An update does all that can fail before its one step that counts, so even Ctrl-C leaves none half made.
    """

    current: Snapshot | None  # None while changes wait.

    def __init__(self, snapshot: Snapshot) -> None:
        self._lock = fork_safe_lock()
        self._changes = Changes.none_since(snapshot)
        self.current = snapshot

    @classmethod
    def build(
        cls, codec: Codec, encoded: Encoded, ids: Any, memory: object, kept: Flags | None = None
    ) -> Store:
        """`kept` has a flag for each input row, if some were not encoded. Those still use up an id."""
        check_limit(len(encoded), MAX_ROWS, "rows")
        count = len(encoded if kept is None else kept)
        given, next_id = None, count
        if ids is not None:
            given = id_array(ids)
            check_id_count(len(given), count)
            next_id = max(count, first_unused(given))
        if kept is not None:
            given = np.flatnonzero(kept) if given is None else given[kept]
        cap = None if memory is None else min(parse_size(memory), 2**62)
        return cls(build_snapshot(codec, encoded, given, next_id, cap))

    @property
    def live(self) -> int:
        changes = self._changes
        return changes.ids.size - changes.dead

    @property
    def codec(self) -> Codec:
        return self._changes.last.codec

    def snapshot(self) -> Snapshot:
        """The index with every finished update in it."""
        with self._lock:
            if self._changes.added.size or self._changes.removed:
                self._changes = merging.merge(self._changes)
            self.current = self._changes.last
            return self.current

    def holds(self, row_id: object) -> bool:
        with self._lock:
            return self._changes.live_position(row_id) is not None

    def row(self, row_id: object) -> Any:
        with self._lock:
            snapshot, position = self.snapshot(), self._position(row_id)
        return snapshot.codec.decode(snapshot.take(np.array([position])))

    def rows(self, ids: Any) -> list[Any]:
        wanted = plain_list(ids) if isinstance(ids, np.ndarray) else as_list(ids, "ids", "a list of ids")
        with self._lock:
            self._refuse_mask(wanted)
            snapshot, positions = self.snapshot(), np.fromiter(map(self._position, wanted), np.int64)
        distinct, places = np.unique(positions, return_inverse=True)
        return snapshot.codec.decode_many(snapshot.take(distinct).take(places))

    def add(
        self,
        rows: Any,
        ids: Any,
        convert: Callable[[Snapshot], Snapshot] | None = None,
        kept: Flags | None = None,
    ) -> NDArray[Any]:
        """`convert` first gives the index another form, which it keeps only if the rows go in.

        `kept` is as in `build`.
        """
        if (row := _only_row(rows)) is None:
            warn_of_unused_index(rows, ids)
            # A generator may be slow, or may query this very index, so it runs before the lock is taken.
            rows = self.codec.gather(rows)
        given = None if ids is None else id_array(ids)
        with self._lock:
            changes = self._changes if convert is None else Changes.none_since(convert(self.snapshot()))
            before, codec = self._changes, changes.last.codec
            mark = codec.mark()
            try:
                single = None if row is None else codec.encode_one(row)
                changes, added = _with_rows(changes, single or codec.encode(rows), given, kept)
                if self._changes is not before:
                    raise BadValueError("rows: expected rows that do not use the index while they are read")
                self.current = None
                self._changes = changes
            except BaseException:
                if self._changes is before:
                    codec.rewind(mark)
                raise
        return added

    def remove(self, ids: Any) -> None:
        wanted = id_array(ids).tolist()
        with self._lock:
            self._refuse_mask(wanted)
            if not (positions := set(map(self._position, wanted))):
                return
            changes = self._changes
            if changes.fit_memory(removing=True):
                self.current = None
                changes.removed.update(positions)
            else:
                changes = merging.rebuild(changes._replace(removed=changes.removed | positions))
                self.current = None
                self._changes = changes

    def _refuse_mask(self, ids: list[Any]) -> None:
        if (own := self._changes.ids.values) is None or own.dtype != object:
            refuse_mask(ids)

    def _position(self, row_id: object) -> int:
        if (position := self._changes.live_position(row_id)) is None:
            raise UnknownIdError(f"no row has the id {quoted(row_id)}")
        return position


def _only_row(rows: Any) -> Any:
    """The row of a batch of one, if reading it runs none of the user's code."""
    kind = type(rows)
    is_listed = kind is list or kind is tuple or (kind is np.ndarray and rows.ndim == 2)
    return row if is_listed and len(rows) == 1 and type(row := rows[0]) in _PLAIN_ROWS else None


def _with_rows(
    changes: Changes, rows: Encoded | Single, ids: NDArray[Any] | None, kept: Flags | None
) -> tuple[Changes, NDArray[Any]]:
    """The changes with these rows among them, and the rows' ids."""
    count = len(rows if kept is None else kept) if isinstance(rows, Encoded) else 1
    check_limit(changes.ids.size + count, MAX_ROWS, "rows")
    next_id = changes.next_id + count
    if ids is None:
        ids = id_range(changes.next_id, next_id)
    else:
        check_id_count(len(ids), count)
        for row_id in ids.tolist():
            if (number := as_whole(row_id)) is not None and number >= changes.next_id:
                next_id = max(next_id, number + 1)  # No row has an id so high.
            elif changes.live_position(row_id) is not None:
                raise BadValueError(f"ids: expected new ids, found {quoted(row_id)}, which the index has")
    if not len(ids := ids if kept is None else ids[kept]):
        return changes, ids
    changes = changes.with_rows(rows, ids, next_id)
    if not changes.fit_memory():
        return merging.rebuild(changes), ids
    return merging.merge(changes) if merging.is_due(changes) else changes, ids
