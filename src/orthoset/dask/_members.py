"""Finds the shards of the rows that a user names: in `within=`, or by id."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from .._errors import UnknownIdError
from .._index.base import Index
from .._index.ids import IdFinder, IdTable
from .._index.roster import Roster
from .._index.selection import Selection
from .._inputs.members import mask_or_ids
from .._quoting import quoted
from ._scheduling import Shards


def within_each_shard(within: Any, starts: Sequence[int], has_ids: bool) -> list[Any]:
    """Each shard's own `within`. `starts` has the number of each shard's first row, and then of all rows."""
    if isinstance(within, Selection):
        members = ids.tolist() if (ids := within.ids).dtype == object else ids
    else:
        members = mask_or_ids(within, starts[-1])
    if not isinstance(members, list) and members.dtype == np.bool_:
        return [members[start:end] for start, end in pairwise(starts)]
    # Each id goes out once, or a shard could take a run of 0s and 1s for a mask.
    if has_ids:
        return [members if isinstance(members, list) else np.unique(members)] * (len(starts) - 1)
    numbers = np.unique(Roster(None, starts[-1], np.empty(0, np.int64)).positions_of(members))
    parts = np.split(numbers, numbers.searchsorted(starts[1:-1]))
    return [part - start for part, start in zip(parts, starts, strict=False)]


def row_number(row_id: object, rows: int) -> int | None:
    """Also refuses what cannot be an id."""
    return IdFinder().position(IdTable(None, rows), row_id)


def found_rows(shards: Shards, ids: list[Any], starts: Sequence[int], has_ids: bool) -> dict[int, Any]:
    """The row for each place in `ids` that has one. Without ids, only the shards that hold some are asked."""
    numbers = [row_number(row_id, starts[-1]) for row_id in ids]
    wanted: dict[int, dict[int, Any]] = {}
    if has_ids:
        by_place = dict(enumerate(ids))
        wanted = dict.fromkeys(range(len(starts) - 1), by_place)
    else:
        for place, number in enumerate(numbers):
            if number is not None:
                shard = bisect_right(starts, number) - 1
                wanted.setdefault(shard, {})[place] = number - starts[shard]
    answers = shards.ask_each({shard: partial(_rows_in_shard, own) for shard, own in wanted.items()})
    return {place: row for answer in answers for place, row in answer.items()}


def rows_of(shards: Shards, ids: list[Any], starts: Sequence[int], has_ids: bool) -> list[Any]:
    found = found_rows(shards, ids, starts, has_ids)
    for place, row_id in enumerate(ids):
        if place not in found:
            raise UnknownIdError(f"no row has the id {quoted(row_id)}")
    return [found[place] for place in range(len(ids))]


def _rows_in_shard(ids: dict[int, Any], shard: Index) -> dict[int, Any]:
    held = {place: row_id for place, row_id in ids.items() if row_id in shard}
    return dict(zip(held, shard.rows(held.values()), strict=True))
