"""Builds a snapshot from rows, within the user's `memory` or else the default budget."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._engine.layout import build_segment, smallest_bytes
from .._engine.segment import Encoded
from .._errors import BadValueError
from .._sizes import format_size
from .codec import Codec
from .snapshot import Snapshot, with_removals

BUDGET_RATIO = 4  # Of the default budget to the rows in their compact form.


class OverBudgetError(BadValueError):
    """Even the smallest layout needs more than `memory`."""


def default_budget(codec: Codec, encoded: Encoded) -> int:
    return BUDGET_RATIO * codec.compact_bytes(encoded)


def build_snapshot(
    codec: Codec,
    encoded: Encoded,
    ids: NDArray[Any] | None,
    next_id: int,
    memory: int | None,
    *,
    growing: bool = False,
    sorted_copies: bool = True,
    dead: NDArray[np.bool_] | None = None,
) -> Snapshot:
    """A snapshot of one segment. One that is `growing` leaves some of `memory` for the rows to come."""
    encoded = Encoded.joined([encoded])
    if ids is not None and ids.dtype != object and np.array_equal(ids, np.arange(len(ids))):
        ids = None
    removed = None if dead is None else with_removals(None, len(encoded), np.flatnonzero(dead))
    if memory is None:
        budget = default_budget(codec, encoded)
        segment = build_segment(encoded, budget, strict=False, sorted_copies=sorted_copies)
    else:
        beside = sum(part.nbytes for part in (ids, removed) if part is not None)
        smallest = smallest_bytes(encoded) + beside
        spare = max(0, memory - smallest) // 4 if growing else 0
        # Even less than the bare rows may do: blocks drop the columns and the padding that no row uses.
        segment = build_segment(encoded, memory - beside - spare, strict=True, sorted_copies=sorted_copies)
        if segment.nbytes + beside > memory:
            raise OverBudgetError(
                f"memory: expected at least {smallest} bytes ({format_size(smallest)}), the smallest layout "
                f"of these {len(encoded):,} rows, found {memory} bytes"
            )
    return Snapshot(codec, (segment,), (removed,), ids, next_id, memory)


def with_search_arrays(bare: Snapshot) -> Snapshot:
    """The same segments, which are rows alone, each built up with its share of the budget."""
    segments = []
    for segment in bare.segments:
        rows = segment.whole()
        budget = default_budget(bare.codec, rows)
        if bare.memory is not None:
            budget = segment.nbytes + (bare.memory - bare.nbytes) * segment.size // max(1, bare.positions)
        segments.append(build_segment(rows, budget, strict=bare.memory is not None))
    return replace(bare, segments=tuple(segments))
