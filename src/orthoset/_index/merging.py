"""Makes the next snapshot from the last one and the changes since.

New rows become a segment of their own, which swallows the ones before it while they are not much larger. So
sizes fall geometrically, there are few segments, and each row is rebuilt only a few times.
"""

from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from .._engine.layout import build_segment, smallest_bytes
from .._engine.segment import Encoded, Segment
from .._errors import BadValueError
from .._limits import MAX_ITEMS
from .building import OverBudgetError, build_snapshot, default_budget
from .changes import Changes, NewRows
from .snapshot import Snapshot, with_removals

_SIZE_RATIO = 4  # A segment is left alone if it is this many times the size of all that follows it,
_ALWAYS_MERGED = 128  # and has more rows than this.


def is_due(changes: Changes) -> bool:
    """Whether so many rows wait that the next query should not be left with them."""
    added = changes.added
    return added.size > max(4096, changes.last.positions // 16) or added.items > MAX_ITEMS


def merge(changes: Changes) -> Changes:
    """Leaves nothing waiting. The changes must fit `memory` as a segment of their own."""
    last = changes.last
    kept, merged_rows = len(last.segments), changes.added.size
    while (
        kept
        and merged_rows
        and last.segments[kept - 1].size <= max(_SIZE_RATIO * merged_rows, _ALWAYS_MERGED)
    ):
        kept -= 1
        merged_rows += last.segments[kept].size
    # Together, segments can pass a limit or `memory` that they keep to apart; then fewer are merged. Dropping
    # the dead is tried once for each quarter that dies, so that not every query pays for a failure.
    quarter = max(1, last.segments[0].size // 4)
    if kept == 0 or changes.dead // quarter > last.removed_count // quarter:
        with suppress(BadValueError):
            return rebuild(changes)
    for count in range(max(kept, 1), len(last.segments)):
        with suppress(BadValueError):
            merged = _replace_tail(changes, count)
            if last.memory is None or merged.last.nbytes <= last.memory:
                return merged
    return _replace_tail(changes, len(last.segments))


def rebuild(changes: Changes) -> Changes:
    """Leaves one segment. It has no dead rows, unless dropping them would cost more of `memory`."""
    # Once rows move, default ids must be stored: 64 bits a row, where marking the dead takes one.
    costly = changes.last.memory is not None and changes.ids.values is None
    attempts = [_without_dead, _with_dead] if changes.dead else [_without_dead]
    if costly and 8 * changes.dead < changes.ids.size:
        attempts.reverse()
    for attempt in attempts:
        with suppress(OverBudgetError):
            return Changes.none_since(attempt(changes))
    raise OverBudgetError(
        f"memory: expected an update that fits in the index's {changes.last.memory} bytes, found one that "
        "needs more even in the smallest layout; build the index with more memory"
    )


def _without_dead(changes: Changes) -> Snapshot:
    last, live, ids = changes.last, changes.live_mask(), changes.ids.values
    codec, encoded = last.codec.refit(_rows_where(live, changes))
    live_ids = np.flatnonzero(live) if ids is None else ids[live]
    return build_snapshot(codec, encoded, live_ids, changes.next_id, last.memory, growing=True)


def _with_dead(changes: Changes) -> Snapshot:
    last, dead, ids = changes.last, ~changes.live_mask(), changes.ids.values
    codec, encoded = last.codec.refit(_rows_after(changes, kept=0))
    return build_snapshot(codec, encoded, ids, changes.next_id, last.memory, growing=True, dead=dead)


def _rows_where(chosen: NDArray[np.bool_], changes: Changes) -> Encoded:
    segments = list(changes.last.segments)
    if changes.added.size:
        segments.append(Segment.bare(Encoded.joined(changes.added.parts())))
    masks = np.split(chosen, np.cumsum([segment.size for segment in segments[:-1]], dtype=np.int64))
    return Encoded.joined(
        [
            segment.whole() if mask.all() else segment.take(np.flatnonzero(mask))
            for segment, mask in zip(segments, masks, strict=True)
        ]
    )


def _rows_after(changes: Changes, kept: int) -> Encoded:
    old = (segment.whole() for segment in changes.last.segments[kept:])
    return Encoded.joined([*old, *changes.added.parts()])


def _replace_tail(changes: Changes, kept: int) -> Changes:
    """Keeps `kept` segments and every position."""
    last, ids = changes.last, changes.ids.stored
    gone = np.concatenate([np.fromiter(changes.removed, np.int64), last.removed_positions(kept)])
    segments, removed, end = list(last.segments[:kept]), [], 0
    for start, segment, bits in last.spans()[:kept]:
        end = start + segment.size
        removed.append(with_removals(bits, segment.size, gone[(start <= gone) & (gone < end)] - start))
    if changes.added.size:
        encoded = _rows_after(changes, kept)
        removed.append(with_removals(None, len(encoded), gone[gone >= end] - end))
        budget = default_budget(last.codec, encoded)
        if last.memory is not None:
            room = last.memory - sum(part.nbytes for part in (*segments, *removed, ids) if part is not None)
            budget = (smallest_bytes(encoded) + room) // 2  # Half of what is spare is for the rows to come.
        segments.append(build_segment(encoded, budget, strict=last.memory is not None))
    merged = Snapshot(last.codec, tuple(segments), tuple(removed), ids, changes.next_id, last.memory)
    return changes._replace(last=merged, added=NewRows(), removed=set())
