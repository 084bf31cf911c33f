"""Sets and their conditions, translated for the engine."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import pairwise
from typing import Any, Self

import numpy as np

from ..._engine.clauses import Operand
from ..._engine.rows import SparseRows
from ..._engine.segment import Encoded
from ..._index.codec import Single
from ..._inputs.items import as_items, number_rows
from ..._inputs.label_rows import LabelRows
from ..._inputs.sets import frame_rows, label_rows
from ..set_conditions import ColumnCodec
from .labels import Labels
from .spelling import SPELLINGS


class SetCodec(ColumnCodec):
    """A column for each label."""

    CONDITIONS = (
        "superset_of",
        "subset_of",
        "extra",
        "disjoint_from",
        "intersects",
        "overlap",
        "equal_to",
        "size",
        "similar_to",
        "metric",
    )

    def __init__(self, labels: Labels) -> None:
        self.labels = labels
        self.of_query = labels.of_query

    @property
    def width(self) -> int:
        return len(self.labels.by_column)

    def state(self) -> tuple[Any, ...]:
        return self.labels.spelling, self.labels.by_column.copy()

    @classmethod
    def from_state(cls, *state: Any) -> Self:
        spelling, labels = state
        return cls(SPELLINGS[spelling](labels))

    def gather(self, rows: Any) -> LabelRows:
        return label_rows(rows)

    def encode(self, rows: Any) -> Encoded:
        return Encoded.of(self.labels.learn(self.gather(rows)))

    def encode_one(self, row: Any) -> Single | None:
        columns = self.labels.learn_one(row)
        return None if columns is None else (columns, len(self.labels.by_column))

    def decode(self, row: Encoded) -> frozenset[Hashable]:
        return frozenset(map(self.labels.by_column.__getitem__, row.rows.sparse().items.tolist()))

    def decode_many(self, rows: Encoded) -> list[Any]:
        listed = rows.rows.sparse()
        labels = list(map(self.labels.by_column.__getitem__, listed.items.tolist()))
        return [frozenset(labels[start:end]) for start, end in pairwise(listed.offsets.tolist())]

    def labels_or_width(self) -> dict[Hashable, int]:
        return self.labels.columns

    def of_batch(self, queries: object, name: str, threads: int = 1) -> SparseRows:
        if (coded := frame_rows(queries, name)) is None:
            return self.labels.of_batch(queries, name, threads)
        column_of_code = np.frombuffer(self.labels.of_query(list(coded.labels), name), np.uint32)
        return SparseRows(coded.offsets.astype(np.uint32), column_of_code[coded.codes], self.width)

    def of_scored(self, batch: bool, value: object, name: str) -> Operand:
        if not batch:
            return self.labels.columns_apart(as_items(value, name), name).tobytes()
        rows = frame_rows(value, name) or number_rows(value, name, "query")
        columns = self.labels.columns_apart(list(rows.labels), name)
        return SparseRows(rows.offsets.astype(np.uint32), columns[rows.codes], self.width)

    def describe(self) -> str:
        return f"{self.width:,} labels"

    def refit(self, encoded: Encoded) -> tuple[Self, Encoded]:
        """Drops the labels that left with their rows."""
        used, _ = encoded.rows.column_counts()
        if len(used) == self.width:
            return self, encoded
        rows = encoded.rows.sparse()
        renumbered = np.zeros(rows.width, np.uint32)
        renumbered[used] = np.arange(len(used))
        labels = type(self.labels)([self.labels.by_column[column] for column in used.tolist()])
        return type(self)(labels), Encoded.of(SparseRows(rows.offsets, renumbered[rows.items], len(used)))

    def mark(self) -> int:
        return self.width

    def rewind(self, mark: int) -> None:
        self.labels.forget_from(mark)
