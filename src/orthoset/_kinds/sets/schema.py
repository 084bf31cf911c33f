"""What a file says of a SetIndex besides its rows."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

from ..._errors import Error
from ..._index.codec import Codec
from ..._index.schema import Schema, stored_width
from ..._index.snapshot import Snapshot
from ..._storage.faults import require_known
from ..._storage.values import Gone, Values, encode_values
from .codec import SetCodec
from .spelling import SPELLINGS


@dataclass(frozen=True)
class SetSchema(Schema):
    kind, codec_type = "sets", SetCodec

    labels: Values
    spelling: str

    @classmethod
    def of(cls, codec: SetCodec, snapshot: Snapshot) -> Self:
        spelling = codec.labels.spelling
        labels = codec.labels.by_column[: stored_width(snapshot)]
        try:
            return cls(encode_values(labels, "label"), spelling)
        except Error:  # The label that cannot be saved may have left with its rows.
            held = set(snapshot.take(snapshot.live_positions()).rows.column_counts()[0].tolist())
        labels = [label if i in held else Gone() for i, label in enumerate(labels)]
        return cls(encode_values(labels, "label"), spelling)

    def codec(self) -> Codec:
        require_known("spelling", self.spelling, SPELLINGS)
        return SetCodec(SPELLINGS[self.spelling](self.labels))

    def admits(self, width: int, axes: int) -> bool:
        return width <= self.labels.tags.size and axes == 0

    def check(self) -> None:
        self.labels.check()
