"""The verbs of a local index, answered by all the shards."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NoReturn, TypeVar, Unpack

import numpy as np

from .._errors import BadTypeError
from .._index.base import Index
from .._index.internals import Sharded
from .._index.results import Counts, Explanation, Flags, Ids, Matches, Scores
from .._inputs.arguments import NO_LIMIT, match_limit
from .._kinds.metrics import Metric, is_distance, ranking
from ._conditions import Conditions, Filters
from ._gathering import best_matches, gather_matches, joined_explanation, joined_matches
from ._manifest import Manifest
from ._members import within_each_shard
from ._query import Query, Ranked
from ._scheduling import Shards

AnswerT = TypeVar("AnswerT")


class ShardedVerbs(Sharded):
    _manifest: Manifest
    _shards: Shards
    _starts: list[int]  # The number of each shard's first row, and then that of all rows.

    def find(self, *, limit: int | None = None, **conditions: Unpack[Conditions]) -> Ids:
        """The ids of the matching rows, in the collection's order.

        With `limit`, any so many of them: the same ones each time.
        """
        most = match_limit(limit)
        return self._find(self._queries(conditions), most).ids

    def count(self, **conditions: Unpack[Conditions]) -> int:
        """The number of matching rows."""
        return int(self._count(self._queries(conditions), NO_LIMIT)[0])

    def exists(self, **conditions: Unpack[Conditions]) -> bool:
        """Whether any row matches. Each shard stops at its first."""
        return bool(self._count(self._queries(conditions), 1)[0])

    def explain(self, **conditions: Unpack[Conditions]) -> Explanation:
        """Runs `find`, and reports the shards' routes, `.rows_checked` and `.matches`."""
        return joined_explanation(self._ask(Query.explain, self._queries(conditions)), self._starts[-1])

    def find_many(
        self, *, limit: int | None = None, threads: int | None = None, **conditions: Unpack[Conditions]
    ) -> Matches:
        """`find` for each query of a batch."""
        return self._find(self._queries(conditions, _shard_threads(threads)), match_limit(limit))

    def count_many(self, *, threads: int | None = None, **conditions: Unpack[Conditions]) -> Counts:
        """`count` for each query of a batch."""
        return self._count(self._queries(conditions, _shard_threads(threads)), NO_LIMIT)

    def exists_many(self, *, threads: int | None = None, **conditions: Unpack[Conditions]) -> Flags:
        """`exists` for each query of a batch."""
        return self._count(self._queries(conditions, _shard_threads(threads)), 1) > 0

    def most_similar(
        self,
        query: Any,
        k: int | None = None,
        *,
        threshold: float | None = None,
        metric: Metric = "jaccard",
        **conditions: Unpack[Filters],
    ) -> tuple[Ids, Scores]:
        """The ids and scores of the `k` best rows, or of all that reach `threshold`, or both."""
        matches = self._rank(query, k, threshold, metric, None, conditions)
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
        **conditions: Unpack[Filters],
    ) -> Matches:
        """`most_similar` for each query of a batch. The result has `.scores` beside `.ids`."""
        return self._rank(queries, k, threshold, metric, _shard_threads(threads), conditions)

    def item_counts(self, **conditions: Unpack[Conditions]) -> Any:
        """How many of the matching rows hold each item: a `Counter` for sets, an array for bits."""
        parts = self._ask(Query.item_counts, self._queries(conditions))
        if self._manifest.width is not None:
            return np.sum(parts, axis=0)
        total: Counter[Any] = Counter()
        for part in parts:
            total.update(part)
        return total

    def select(self, *_: object, **__: object) -> NoReturn:
        """Not for a sharded index, since a selection is a bitmap over the rows of one local index."""
        raise BadTypeError(
            "a sharded index has no select; use find, whose ids can be passed as within= to any verb"
        )

    def _queries(
        self, conditions: Mapping[str, Any], threads: int | None = None, ranked: Ranked | None = None
    ) -> list[Query]:
        """One for each shard. `threads` makes it a batch."""
        others = {name: value for name, value in conditions.items() if name != "within"}
        query = Query.of(self._manifest.width, others, threads, ranked)
        if (within := conditions.get("within")) is None:
            return [query] * len(self._shards.files)
        parts = within_each_shard(within, self._starts, self._manifest.has_ids)
        return [replace(query, within=part) for part in parts]

    def _ask(self, verb: Callable[[Query, Index], AnswerT], queries: list[Query]) -> list[AnswerT]:
        return self._shards.ask_each({number: partial(verb, query) for number, query in enumerate(queries)})

    def _count(self, queries: list[Query], limit: int) -> Counts:
        first, *rest = self._ask(partial(Query.count, limit=limit), queries)
        return sum(rest, first.copy())

    def _find(self, queries: list[Query], limit: int) -> Matches:
        parts = gather_matches(self._shards, queries, limit)
        return joined_matches(parts, self._starts, self._manifest.has_ids, limit)

    def _rank(
        self, value: Any, k: Any, threshold: Any, metric: Any, threads: int | None, filters: Mapping[str, Any]
    ) -> Matches:
        most, measure = ranking(k, threshold, metric)
        conditions = filters if filters.get("similar_to") is None else {**filters, "metric": metric}
        parts = gather_matches(self._shards, self._queries(conditions, threads, Ranked(value, measure)), most)
        joined = joined_matches(parts, self._starts, self._manifest.has_ids, NO_LIMIT)
        return best_matches(joined, most, is_distance(measure))


def _shard_threads(threads: int | None) -> int:
    return 1 if threads is None else threads
