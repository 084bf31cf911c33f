"""Molecules as the engine keeps them: a screen, Morgan bits as second rows, and blobs of text and graphs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._engine.clauses import Clause
from ..._engine.layout import smallest_bytes
from ..._engine.segment import Encoded
from ..._errors import BadTypeError
from ..._index.codec import Codec

WIDTH = 2048  # Of both fingerprints.
TEXTS, GRAPHS = range(2)  # Among the blobs.


class Skipped(NamedTuple):
    """An input row that RDKit could not read."""

    row: int  # From 0, among the rows of its call or file.
    id: Any  # The id that it was given, or None.
    text: str  # Its SMILES, or the title of its record.
    reason: str
    line: int | None  # In its file.


class Places(NamedTuple):
    """Where a file has its rows."""

    file: str
    unit: str  # Such as 'line'.
    numbers: Sequence[int]


@dataclass(frozen=True)
class Prepared:
    """Input rows after RDKit's work on them."""

    encoded: Encoded
    kept: NDArray[np.bool_]  # For each input row, whether it is among the encoded.
    skipped: list[Skipped]


class MoleculeCodec(Codec):
    def __init__(self, stamp: str, skipped: Iterable[tuple[Any, ...]] = ()) -> None:
        self.stamp = stamp  # Of the RDKit that made the fingerprints.
        self.skipped = [Skipped(*each) for each in skipped]

    def state(self) -> tuple[Any, ...]:
        return self.stamp, list(map(tuple, self.skipped))

    def encode(self, rows: Prepared) -> Encoded:
        self.skipped += rows.skipped
        return rows.encoded

    def decode(self, row: Encoded) -> str:
        return self.decode_many(row)[0]

    def decode_many(self, rows: Encoded) -> list[str]:
        texts = rows.blobs[TEXTS].at(np.arange(len(rows)))
        return [text.partition(b" ")[0].decode("ascii", "replace") for text in texts]

    def clauses(self, batch: bool, conditions: dict[str, Any], threads: int = 1) -> list[Clause]:
        if conditions:
            raise BadTypeError("no clause is an exact condition on molecules; use the verbs of the index")
        return []

    def compact_bytes(self, encoded: Encoded) -> int:
        return smallest_bytes(encoded) - sum(blobs.data.nbytes for blobs in encoded.blobs)

    def describe(self) -> str:
        return "molecules"

    def mark(self) -> int:
        return len(self.skipped)

    def rewind(self, mark: int) -> None:
        del self.skipped[mark:]
