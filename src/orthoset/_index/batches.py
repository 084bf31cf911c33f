"""Runs the clauses of a batch against a snapshot."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from .._engine.buffers import new_positions
from .._engine.clauses import Clause, batch_lengths
from .._errors import BadTypeError, BadValueError, TooLargeError
from .._inputs.arguments import match_limit, thread_count
from .._machine import free_memory
from .results import Matches
from .snapshot import Snapshot

# At the peak: a position, and its id or its compact form; and with scores, those twice beside.
_BYTES_PER_MATCH, _BYTES_PER_SCORED_MATCH = 16, 48


def batch_size(clauses: list[Clause], names: Iterable[str] = ()) -> int:
    return common_length(batch_lengths(clauses), names)


def common_length(lengths: list[int], names: Iterable[str]) -> int:
    """The number of queries. `names` are the conditions, for the error if they disagree."""
    if not lengths:
        raise BadTypeError("expected a condition that holds a batch of queries, found none")
    if len(set(lengths)) > 1:
        raise BadValueError(
            f"expected batches of equal length in {', '.join(names)}, "
            f"found lengths {' and '.join(map(str, lengths))}"
        )
    return lengths[0]


def count_batch(
    now: Snapshot, clauses: list[Clause], limit: int | None, threads: int, names: Iterable[str] = ()
) -> NDArray[np.int64]:
    return now.searcher.count_many(clauses, batch_size(clauses, names), match_limit(limit), threads)


def find_batch(
    now: Snapshot, clauses: list[Clause], limit: int | None, threads: int, names: Iterable[str] = ()
) -> Matches:
    queries, limit = batch_size(clauses, names), match_limit(limit)
    most = _most_matches(queries * min(limit, now.positions), _BYTES_PER_MATCH)
    try:
        if found := now.searcher.find_many(clauses, queries, limit, threads, most, new_positions):
            return Matches(found[0], now.ids_at(found[1]), id_count=now.next_id)
    except MemoryError:
        pass
    raise _too_many(
        queries, "use count_many, give a limit, split the batch, or stream the pairs with orthoset.join"
    )


def rank_batch(now: Snapshot, clauses: list[Clause], queries: int, k: int, threads: int | None) -> Matches:
    """Each query's `k` best rows by the last clause."""
    most = _most_matches(queries * min(k, now.positions), _BYTES_PER_SCORED_MATCH)
    try:
        if found := now.searcher.rank_many(clauses, queries, k, thread_count(threads), most, True):
            return Matches(found[0], now.ids_at(found[1]), scores=found[2], id_count=now.next_id)
    except MemoryError:
        pass
    raise _too_many(
        queries, "ask for a smaller k or a stricter threshold, split the batch, or use orthoset.similar_pairs"
    )


def _most_matches(possible: int, bytes_each: int) -> int:
    # Few cannot be a danger, and are spared the look at the system.
    return possible if possible * bytes_each <= 2**26 else free_memory() // bytes_each


def _too_many(queries: int, advice: str) -> TooLargeError:
    return TooLargeError(
        f"the matches of these {queries:,} queries do not fit in the memory that is free; {advice}"
    )
