"""What a file says of a MoleculeIndex besides its rows."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

from ..._index.codec import Codec
from ..._index.schema import Schema
from ..._index.snapshot import Snapshot
from ..._storage.faults import require
from ..._storage.values import Values, encode_values
from .codec import WIDTH, MoleculeCodec, Skipped


@dataclass(frozen=True)
class MoleculeSchema(Schema):
    kind, codec_type = "molecules", MoleculeCodec
    second_width, blobs_per_row = WIDTH, 2

    stamp: str
    skipped: Values

    @classmethod
    def of(cls, codec: MoleculeCodec, snapshot: Snapshot) -> Self:
        return cls(codec.stamp, encode_values(list(map(tuple, codec.skipped)), "skipped row"))

    def codec(self) -> Codec:
        skipped, fields = list(self.skipped), len(Skipped._fields)
        require(all(type(each) is tuple and len(each) == fields for each in skipped), "whole skipped rows")
        return MoleculeCodec(self.stamp, skipped)

    def admits(self, width: int, axes: int) -> bool:
        return width == WIDTH and axes == 0

    @classmethod
    def reopened(cls, snapshot: Snapshot) -> Snapshot:
        from .building import with_current_fingerprints

        return with_current_fingerprints(snapshot)
