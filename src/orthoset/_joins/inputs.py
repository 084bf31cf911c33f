"""The two sides of a join: indexes, or rows that become one only if they are searched."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from .._engine.rows import Rows, SparseRows
from .._engine.segment import Encoded, Segment
from .._errors import BadTypeError, BadValueError, Error
from .._index.base import Index
from .._index.building import build_snapshot
from .._index.codec import Codec
from .._index.internals import Sharded, snapshot_of
from .._index.snapshot import Snapshot
from .._inputs.bits import bit_rows
from .._inputs.libraries import is_series, is_sparse
from .._inputs.packed import Packed
from .._inputs.sniffing import are_bits, settled
from .._inputs.warning import warn_of_unused_index
from .._kinds.bits.codec import BitCodec
from .._kinds.bits.index import BitIndex
from .._kinds.sets.codec import SetCodec
from .._kinds.sets.index import SetIndex
from .._kinds.sets.labels import Labels


@dataclass(frozen=True)
class Side:
    now: Snapshot
    is_index: bool  # If not, it has only its rows, and no search arrays.

    def __len__(self) -> int:
        return self.now.positions - self.now.removed_count

    def indexed(self, *, sorted_copies: bool = True) -> Snapshot:
        if self.is_index:
            return self.now
        return build_snapshot(
            self.now.codec,
            self.now.segments[0].whole(),
            None,
            self.now.next_id,
            None,
            sorted_copies=sorted_copies,
        )


class Queries:
    """The live rows of one side, over the columns of the other."""

    def __init__(self, asking: Side, asked: Side) -> None:
        self._now = asking.now
        self.positions = asking.now.live_positions()
        self._columns = None
        own, other = asking.now.codec, asked.now.codec
        if own is not other and isinstance(own, SetCodec) and isinstance(other, SetCodec):
            self._columns = other.labels.columns_apart(own.labels.by_column.copy(), "left")

    def __len__(self) -> int:
        return len(self.positions)

    def ids(self, part: slice) -> NDArray[Any]:
        return self._now.ids_at(self.positions[part])

    def rows(self, part: slice) -> Rows:
        rows = self._now.take(self.positions[part]).rows
        if self._columns is None:
            return rows
        rows = rows.sparse()
        return SparseRows(rows.offsets, self._columns[rows.items], rows.width)


def read_sides(sources: dict[str, Any], *, lists_are_bits: bool) -> tuple[Side, Side]:
    """Two sides, given by name, as the same kind. An index says which; failing that, the rows' form does."""
    (first_name, first), (second_name, second) = sources.items()
    is_same = first is second
    for source in (first,) if is_same else (first, second):
        if isinstance(source, Sharded):
            raise BadTypeError(
                f"{first_name if source is first else second_name}: a sharded index cannot be a side of a "
                "join; pass the other side's rows, in batches, to its find_many or most_similar_many"
            )
        warn_of_unused_index(source, None, "join an index that was built with ids=")
    first = settled(first)
    second = first if is_same else settled(second)
    indexes = [source for source in (first, second) if isinstance(source, Index)]
    as_bits = isinstance(indexes[0], BitIndex) if indexes else are_bits(first, second, lists=lists_are_bits)
    if not as_bits or is_same:
        one = _read(first, first_name, as_bits, None)
        return one, one if is_same else _read(second, second_name, False, None)
    if _is_empty(first):  # It takes its width from the other side.
        other = _read(second, second_name, True, 0 if _is_empty(second) else None)
        return _read(first, first_name, True, _width(other)), other
    one = _read(first, first_name, True, None)
    return one, _read(second, second_name, True, _width(one))


def _read(source: Any, name: str, as_bits: bool, width: int | None) -> Side:
    if isinstance(source, Index):
        if not isinstance(source, expected := BitIndex if as_bits else SetIndex):
            kinds = expected.__name__ if isinstance(source, BitIndex | SetIndex) else "SetIndex or BitIndex"
            raise BadTypeError(f"{name}: expected a {kinds}, or rows, found a {type(source).__name__}")
        side = Side(snapshot_of(source), is_index=True)
        if width is not None and _width(side) != width:
            raise BadValueError(f"{name}: expected vectors of {width} bits, found {_width(side)}")
        return side
    if as_bits:
        rows = bit_rows(source, name, width)
        return _unindexed(BitCodec(rows.width), Encoded.of(rows))
    if isinstance(source, Packed) or is_sparse(source):
        raise BadTypeError(f"{name}: expected sets like the other side, found bit vectors; use a BitIndex")
    codec = SetCodec(Labels())
    try:
        return _unindexed(codec, codec.encode(source))
    except Error as error:
        raise type(error)(name + str(error).removeprefix("rows")) from None


def _unindexed(codec: Codec, encoded: Encoded) -> Side:
    segment = Segment(len(encoded), encoded.rows.width, encoded.keys, encoded.rows)
    return Side(Snapshot(codec, (segment,), (None,), None, len(encoded), None), is_index=False)


def _width(side: Side) -> int:
    assert isinstance(side.now.codec, BitCodec)
    return side.now.codec.width


def _is_empty(source: Any) -> bool:
    return (isinstance(source, list | tuple) or is_series(source)) and not len(source)
