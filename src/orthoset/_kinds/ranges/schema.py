"""What a file says of a RangeIndex besides its rows."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Self

from ..._engine.arrays import I64
from ..._index.codec import Codec
from ..._index.schema import Schema
from ..._index.snapshot import Snapshot
from ..._storage.faults import malformed, require
from ..._storage.values import Values, encode_values
from ..axes import MIN_KEY
from .codec import RangeCodec

_TIME_UNIT = r"(\[([1-9][0-9]{0,9})?([WDhms]|[munpfa]s)\])?"
_COLUMN_TYPE = re.compile(f"u?int64|float64|datetime64{_TIME_UNIT}( UTC)?|timedelta64{_TIME_UNIT}")
_MOST_CUTS = 4096


@dataclass(frozen=True)
class RangeSchema(Schema):
    kind, codec_type = "ranges", RangeCodec

    names: Values | None
    types: tuple[str, ...]
    cuts: I64

    @classmethod
    def of(cls, codec: RangeCodec, snapshot: Snapshot) -> Self:
        names = None if codec.names is None else encode_values(codec.names, "column name")
        return cls(names, codec.types, codec.cuts)

    def codec(self) -> Codec:
        names, cuts = None if self.names is None else tuple(self.names), self.cuts
        require(names is None or len(set(names)) == len(names) == len(self.types), "a name for each column")
        require(self.types and all(map(_COLUMN_TYPE.fullmatch, self.types)), "columns of known types")
        require(cuts.ndim == 2 and len(cuts) == len(self.types), "cuts for each column")
        require(cuts.shape[1] in range(8, _MOST_CUTS + 1, 8), "a multiple of 8 cuts")
        require((cuts[:, 0] == MIN_KEY).all() and (cuts[:, :-1] <= cuts[:, 1:]).all(), "cuts that ascend")
        try:
            return RangeCodec(names, self.types, cuts)
        except TypeError:  # NumPy has its own limit on a unit's multiple.
            raise malformed("columns of known types") from None

    def admits(self, width: int, axes: int) -> bool:
        return width == self.cuts.size and axes == len(self.types)
