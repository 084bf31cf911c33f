"""Puts the shards' answers together, on the client."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import partial

import numpy as np

from .._engine.arrays import run_places
from .._errors import TooLargeError
from .._index.base import Index
from .._index.results import Explanation, Matches
from .._machine import free_memory
from ._query import Query
from ._scheduling import Shards

_BYTES_PER_MATCH = 24  # At the peak: as it arrives, as a shard's array, and in the joined one.
_BYTES_PER_SCORED_MATCH = 80  # The same for its score, and their sorting.


def gather_matches(shards: Shards, queries: Sequence[Query], limit: int) -> list[Matches]:
    """A shard holds back more than its share of the client's memory until the total is known to fit."""
    most = free_memory() // (_BYTES_PER_SCORED_MATCH if queries[0].is_ranked else _BYTES_PER_MATCH)
    share = most // len(queries)
    answers = shards.ask_each(
        {
            number: partial(_matches_or_their_number, query, limit, share)
            for number, query in enumerate(queries)
        }
    )
    total = sum(answer if isinstance(answer, int) else len(answer.ids) for answer in answers)
    if total > most:
        raise TooLargeError(
            f"the {total:,} matches do not fit in the memory that is free; "
            "count them, ask for fewer, or split the batch"
        )
    held_back = [number for number, answer in enumerate(answers) if isinstance(answer, int)]
    late = iter(shards.ask_each({number: partial(queries[number].find, limit=limit) for number in held_back}))
    return [next(late) if isinstance(answer, int) else answer for answer in answers]


def _matches_or_their_number(query: Query, limit: int, most: int, shard: Index) -> Matches | int:
    matches = query.find(shard, limit)
    return matches if len(matches.ids) <= most else len(matches.ids)


def joined_matches(parts: Sequence[Matches], starts: Sequence[int], has_ids: bool, limit: int) -> Matches:
    """Each query's matches in the order of the shards. Without ids, a shard's rows count from its start."""
    totals = np.minimum(sum(np.diff(part.offsets) for part in parts), limit)
    offsets = np.concatenate([[0], np.cumsum(totals)])
    ids = np.empty(offsets[-1], object if any(part.ids.dtype == object for part in parts) else np.int64)
    scores = None if parts[0].scores is None else np.empty(len(ids))
    filled = offsets[:-1].copy()
    for part, start in zip(parts, starts, strict=False):
        taken = np.minimum(np.diff(part.offsets), offsets[1:] - filled)
        sources = slice(None) if taken.sum() == len(part.ids) else run_places(part.offsets[:-1], taken)
        places = run_places(filled, taken)
        ids[places] = part.ids[sources] if has_ids else part.ids[sources] + start
        if scores is not None and part.scores is not None:
            scores[places] = part.scores[sources]
        filled += taken
    return Matches(offsets, ids, scores=scores, id_count=max(starts[-1], *(part._id_count for part in parts)))


def best_matches(joined: Matches, k: int, is_distance: bool) -> Matches:
    """Each query's `k` best. The sort is stable, so of equals the earlier shard's row stays first."""
    assert joined.scores is not None
    order = np.lexsort((joined.scores if is_distance else -joined.scores, joined.pairs()[0]))
    lengths = np.minimum(np.diff(joined.offsets), k)
    best, offsets = order[run_places(joined.offsets[:-1], lengths)], np.concatenate([[0], lengths.cumsum()])
    return Matches(offsets, joined.ids[best], scores=joined.scores[best], id_count=joined._id_count)


def joined_explanation(parts: Sequence[Explanation], rows: int) -> Explanation:
    checked, matches = sum(part.rows_checked for part in parts), sum(part.matches for part in parts)
    routes = Counter(line for part in parts for line in str(part).splitlines()[1:])
    lines = [f"{matches:,} matched; checked {checked:,} of {rows:,} rows"]
    lines += [f"{route} (in {shards:,} of {len(parts):,} shards)" for route, shards in routes.most_common()]
    return Explanation(checked, matches, "\n".join(lines))
