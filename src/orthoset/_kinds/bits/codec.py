"""Bit vectors and their conditions, translated for the engine."""

from __future__ import annotations

from typing import Any, ClassVar

from ... import _kernel
from ..._engine.arrays import U8, unpack
from ..._engine.clauses import ANY, EVERY, INSIDE, Clause, Operand
from ..._engine.rows import PackedRows, packed_bytes
from ..._engine.segment import Encoded
from ..._index.codec import Single
from ..._inputs.bits import bit_rows, bit_vector
from ..set_conditions import ColumnCodec
from .patterns import pattern_batch, pattern_query


class BitCodec(ColumnCodec):
    """A column for each bit."""

    CONDITIONS = (
        "orthogonal_to",
        "superset_of",
        "subset_of",
        "extra",
        "pattern",
        "inner_product",
        "equal_to",
        "size",
        "similar_to",
        "metric",
    )

    def __init__(self, width: int) -> None:
        self.width = width

    def state(self) -> tuple[Any, ...]:
        return (self.width,)

    def encode(self, rows: Any) -> Encoded:
        return Encoded.of(bit_rows(rows, "rows", self.width))

    def encode_one(self, row: Any) -> Single | None:
        columns = _kernel.columns_of_bits(row, self.width)
        return None if columns is None else (columns, self.width)

    def decode(self, row: Encoded) -> U8:
        return unpack(row.rows.packed(self.width).bits[0], self.width)

    def decode_many(self, rows: Encoded) -> list[Any]:
        return list(unpack(rows.rows.packed(self.width).bits, self.width))

    def _pattern_clauses(self, batch: bool, value: object) -> list[Clause]:
        zeros, ones = (pattern_batch if batch else pattern_query)(value, self.width)
        clauses: list[Clause] = [(INSIDE, zeros, 0, 0), (INSIDE, ones, EVERY, ANY)]
        # Alone, the first can be put to a slice of queries at once.
        return clauses[:1] if isinstance(ones, PackedRows) and not ones.item_count else clauses

    OWN_CLAUSES: ClassVar = {"pattern": _pattern_clauses}

    def labels_or_width(self) -> int:
        return self.width

    def of_query(self, vector: object, name: str) -> Operand:
        columns = _kernel.columns_of_bits(vector, self.width)
        return bit_vector(vector, name, self.width) if columns is None else columns

    def of_batch(self, vectors: object, name: str, threads: int = 1) -> Operand:
        return bit_rows(vectors, name, self.width)

    def compact_bytes(self, encoded: Encoded) -> int:
        return min(packed_bytes(len(encoded), self.width), super().compact_bytes(encoded))

    def describe(self) -> str:
        return f"{self.width:,} bits"
