"""Batches of queries on molecules. Each query's candidates are shared among the threads."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ..._engine.arrays import I64
from ..._engine.clauses import Measure
from ..._errors import TooLargeError
from ..._index.batches import common_length, rank_batch
from ..._index.results import Matches, Scores
from ..._index.snapshot import Snapshot
from ..._inputs.arguments import iterate, thread_count
from ..._machine import free_memory
from .building import as_rows
from .search import STRUCTURAL, Search, score_clause, scored_query

_BYTES_PER_MATCH = 40  # At the peak: a position and a score, each twice, and an id.


def searches(
    now: Snapshot, checked: dict[str, Any], threads: object, ranked: list[Any] | None = None
) -> Iterator[Search]:
    """One for each query, made when it is reached. The batches must all be as long as `ranked`."""
    batches = {name: _queries(checked[name], name) for name in STRUCTURAL if name in checked}
    if "similar_to" in checked:
        queries, measure = checked["similar_to"]
        batches["similar_to"] = [(query, measure) for query in _queries(queries, "similar_to")]
    lengths = {name: len(batch) for name, batch in batches.items()}
    lengths |= {} if ranked is None else {"queries": len(ranked)}
    count = common_length(list(lengths.values()), lengths)
    threads = thread_count(threads)

    def search(number: int) -> Search:
        own = {name: batch[number] for name, batch in batches.items()}
        return Search(now, checked | own, threads, f", query {number}")

    return map(search, range(count))


def gathered(now: Snapshot, answers: Iterable[tuple[I64, Scores | None]]) -> Matches:
    positions, scores, offsets = [np.empty(0, np.int64)], [], [0]
    most = free_memory() // _BYTES_PER_MATCH
    for found, their_scores in answers:
        positions.append(found)
        scores += [] if their_scores is None else [their_scores]
        offsets.append(offsets[-1] + len(found))
        if offsets[-1] > most:
            raise TooLargeError(
                "the matches of these queries do not fit in the memory that is free; use count_many, give a "
                "limit, or split the batch"
            )
    ids, all_scores = now.ids_at(np.concatenate(positions)), np.concatenate(scores) if scores else None
    return Matches(np.array(offsets, np.int64), ids, scores=all_scores, id_count=now.next_id)


def rank_many(
    now: Snapshot, values: Any, k: int, measure: Measure, checked: dict[str, Any], threads: int | None
) -> Matches:
    queries = _queries(values, "queries")
    mols = (scored_query(value, f"queries, query {number}") for number, value in enumerate(queries))
    each = searches(now, checked, threads, queries)
    if not queries or checked.keys() <= {"within", "chirality"}:
        within = [checked["within"]] if "within" in checked else []
        return rank_batch(now.second, [*within, score_clause(measure, mols)], len(queries), k, threads)
    pairs = zip(each, mols, strict=True)
    return gathered(now, (search.rank(score_clause(measure, [mol]), k) for search, mol in pairs))


def _queries(values: Any, name: str) -> list[Any]:
    return list(iterate(as_rows(values, name), name, "a molecule for each query"))
