"""The verbs that only sets and bits have."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._engine.arrays import I64
from .._engine.clauses import WITHIN
from .._index.base import Index
from .._index.batches import batch_size, rank_batch
from .._index.results import Matches
from .._index.snapshot import Snapshot
from .metrics import Metric, ranking
from .set_conditions import ColumnCodec

Size: TypeAlias = int | tuple[int | None, int | None]


class ColumnIndex(Index):
    """An index whose rows and queries are both sets of columns."""

    def most_similar(
        self,
        query: Any,
        k: int | None = None,
        *,
        threshold: float | None = None,
        metric: Metric = "jaccard",
        **conditions: Any,
    ) -> tuple[NDArray[Any], NDArray[np.float64]]:
        """The ids and scores of the `k` best rows, or of all that reach `threshold`, or both.

        The best comes first, and of equals the row that was added first. Only rows that meet the conditions
        count.
        """
        matches = self._rank(False, query, k, threshold, metric, 1, conditions)
        assert matches.scores is not None
        return matches.ids, matches.scores

    def most_similar_many(
        self,
        queries: Any,
        k: int | None = None,
        *,
        threshold: float | None = None,
        metric: Metric = "jaccard",
        threads: int | None = None,
        **conditions: Any,
    ) -> Matches:
        """`most_similar` for each query of a batch. The result has `.scores` beside `.ids`."""
        return self._rank(True, queries, k, threshold, metric, threads, conditions)

    def _rank(
        self,
        batch: bool,
        value: Any,
        k: Any,
        threshold: Any,
        metric: Any,
        threads: int | None,
        conditions: dict[str, Any],
    ) -> Matches:
        now = self._snapshot()
        assert isinstance(now.codec, ColumnCodec)
        most, measure = ranking(k, threshold, metric)
        if conditions.get("similar_to") is not None:
            conditions["metric"] = metric
        name = "queries" if batch else "query"
        clauses = [*now.clauses(batch, conditions), now.codec.score_clause(batch, value, name, measure)]
        queries = batch_size(clauses, [*conditions, name]) if batch else 1
        return rank_batch(now, clauses, queries, most, threads)


def column_counts(now: Snapshot, conditions: dict[str, Any]) -> I64:
    """For each column, the matching rows that hold it."""
    clauses = now.clauses(False, conditions)
    if any(clause[0] != WITHIN for clause in clauses):
        clauses = [now.as_bitmap(clauses)]
    return now.searcher.count_items(clauses)
