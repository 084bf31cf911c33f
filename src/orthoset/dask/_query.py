"""Conditions that the client has read and checked once, in a form that any shard can answer."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._engine.arrays import I64, U32
from .._engine.clauses import Clause, Measure, Operand
from .._engine.rows import SparseRows
from .._index.base import Index
from .._index.batches import batch_size, count_batch, find_batch, rank_batch
from .._index.internals import snapshot_of
from .._index.pickling import aligned
from .._index.results import Explanation, Matches
from .._index.selection import Selection, within_clause
from .._index.snapshot import Snapshot
from .._inputs.arguments import thread_count
from .._inputs.items import as_items, number_rows, refuse_unhashable
from .._kinds.bits.codec import BitCodec
from .._kinds.sets.codec import SetCodec
from .._kinds.sets.labels import Labels


class _QueryLabels(Labels):
    """Numbers the labels of a query as it meets them, since each shard has columns of its own."""

    def of_query(self, items: object, name: str) -> bytes:
        return self._columns_of(as_items(items, name), name)

    def _columns_of(self, labels: list[Hashable], name: str) -> bytes:
        refuse_unhashable(labels, name)
        columns = self.columns
        return np.array([columns.setdefault(label, len(columns)) for label in labels], np.uint32).tobytes()

    def of_batch(self, queries: object, name: str, threads: int = 1) -> SparseRows:
        rows = number_rows(queries, name, "query")
        columns = np.frombuffer(self._columns_of(list(rows.labels), name), np.uint32)
        return SparseRows(rows.offsets.astype(np.uint32), columns[rows.codes], len(self.columns))


class Ranked(NamedTuple):
    query: Any  # Or a batch of them.
    measure: Measure


@dataclass(frozen=True)
class Query:
    clauses: list[Clause]
    labels: list[Hashable]  # For sets: what the clauses' columns stand for.
    threads: int | None  # For each shard, if this is a batch.
    is_ranked: bool = False  # Whether the last clause orders the matches.
    within: Any = None  # In the shard's own terms.

    @classmethod
    def of(
        cls, width: int | None, conditions: dict[str, Any], threads: int | None, ranked: Ranked | None = None
    ) -> Query:
        """The codecs of a local index do the reading, so they accept and refuse the same things."""
        labels, is_batch = _QueryLabels(), threads is not None
        codec = SetCodec(labels) if width is None else BitCodec(width)
        clauses, names = codec.clauses(is_batch, conditions), list(conditions)
        if ranked:
            names.append("queries" if is_batch else "query")
            clauses.append(codec.score_clause(is_batch, ranked.query, names[-1], ranked.measure))
        if is_batch:
            batch_size(clauses, names)
        return cls(clauses, list(labels.columns), thread_count(threads) if is_batch else None, bool(ranked))

    def count(self, shard: Index, limit: int) -> I64:
        now, clauses = self._for(shard)
        if self.threads is None:
            return np.array([now.searcher.count(clauses, limit)])
        return count_batch(now, clauses, limit, self.threads)

    def find(self, shard: Index, limit: int) -> Matches:
        now, clauses = self._for(shard)
        if self.is_ranked:
            queries = 1 if self.threads is None else batch_size(clauses)
            return rank_batch(now, clauses, queries, limit, self.threads or 1)
        if self.threads is None:
            ids: NDArray[Any] = now.ids_at(now.searcher.find(clauses, limit))
            return Matches(np.array([0, len(ids)]), ids)
        return find_batch(now, clauses, limit, self.threads)

    def explain(self, shard: Index) -> Explanation:
        now, clauses = self._for(shard)
        return Explanation._of(now.searcher.explain(clauses), now.segments)

    def item_counts(self, shard: Any) -> Any:
        now, clauses = self._for(shard)
        return shard.item_counts(
            within=Selection(now.roster, now.searcher.select(clauses)) if clauses else None
        )

    def _for(self, shard: Index) -> tuple[Snapshot, list[Clause]]:
        now, clauses = snapshot_of(shard), list(aligned(tuple(self.clauses)))
        if isinstance(now.codec, SetCodec):
            clauses = _renumbered(
                clauses, now.codec.labels.columns_apart(self.labels, "labels"), now.codec.mark()
            )
        if self.within is not None:
            clauses.insert(0, within_clause(now.roster, aligned(self.within)))
        return now, clauses


def _renumbered(clauses: list[Clause], columns: U32, width: int) -> list[Clause]:
    """Over a shard's columns. Labels that it lacks stay distinct, since each counts in a score."""

    def renumbered(operand: Operand) -> Operand:
        if isinstance(operand, SparseRows):
            return replace(operand, items=columns[operand.items], width=width)
        return columns[np.frombuffer(operand, np.uint32)].tobytes() if isinstance(operand, bytes) else operand

    return [(scope, renumbered(operand), low, high) for scope, operand, low, high in clauses]
