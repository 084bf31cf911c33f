"""Array types and the small operations that the engine's parts share."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

U8: TypeAlias = NDArray[np.uint8]
U32: TypeAlias = NDArray[np.uint32]
U64: TypeAlias = NDArray[np.uint64]
I64: TypeAlias = NDArray[np.int64]

NONE = 2**32 - 1  # No such column or rank.
BLOCK_ROWS = 512
LINE_WORDS = BLOCK_ROWS // 64
LINE_BYTES = BLOCK_ROWS // 8
CACHED = 32  # As `cells_each`, cuts arrays into chunks that stay in the cache from one pass to the next.


def ceil_div(a: int, b: int) -> int:
    return -(-a // b)


def bitmap_words(bits: int) -> int:
    """The length of a bitmap of whole lines."""
    return ceil_div(bits, BLOCK_ROWS) * LINE_WORDS


def bitmap_of(flags: NDArray[np.bool_]) -> U64:
    bitmap = np.zeros(bitmap_words(len(flags)), np.uint64)
    bitmap.view(np.uint8)[: ceil_div(len(flags), 8)] = pack(flags)
    return bitmap


def mark(bitmap: U64, places: NDArray[Any]) -> None:
    np.bitwise_or.at(bitmap, places >> 6, np.uint64(1) << (places & 63).astype(np.uint64))


def zero_lines(words: int) -> U64:
    """Zeros that start on a cache line."""
    spare = np.zeros(words + LINE_WORDS, np.uint64)
    start = -spare.ctypes.data % LINE_BYTES // 8
    return spare[start : start + words]


def aligned_lines(lines: U64) -> U64:
    """A line that straddles two of the cache's costs two misses."""
    if not lines.size or lines.ctypes.data % LINE_BYTES == 0:
        return lines
    aligned = zero_lines(lines.size).reshape(lines.shape)
    aligned[...] = lines
    return aligned


def offsets_of(lengths: NDArray[Any]) -> U32:
    offsets = np.zeros(len(lengths) + 1, np.uint32)
    np.cumsum(lengths, dtype=np.uint32, out=offsets[1:])
    return offsets


def run_places(starts: I64, lengths: I64) -> I64:
    """The ranges with these starts and lengths, one after another."""
    places: I64 = np.repeat(starts - (np.cumsum(lengths) - lengths), lengths) + np.arange(lengths.sum())
    return places


def stable_order(keys: NDArray[Any]) -> U32:
    """The stable argsort of keys of up to 32 bits. A plain sort of key and place together is far faster."""
    both = keys.astype(np.uint64) << 32
    both |= np.arange(len(keys), dtype=np.uint32)
    both.sort()
    return both.astype(np.uint32)


def unpack(bits: NDArray[Any], count: int | None = None) -> U8:
    """One byte for each bit along the last axis."""
    return np.unpackbits(bits.view(np.uint8), axis=-1, count=count, bitorder="little")


def pack(bits: NDArray[Any]) -> U8:
    """Eight bits to a byte along the last axis, the first in the lowest place."""
    return np.packbits(bits, axis=-1, bitorder="little")


def chunks(count: int, cells_each: int = 1) -> Iterator[slice]:
    """Slices of `count` things, short enough that temporary arrays stay small."""
    step = max(1, 2**22 // max(1, cells_each))
    return (slice(start, min(start + step, count)) for start in range(0, count, step))


def ascends(values: NDArray[Any], *, strictly: bool) -> bool:
    rises = np.less if strictly else np.less_equal
    parts = chunks(len(values) - 1, CACHED)
    return all(rises(values[:-1][part], values[1:][part]).all() for part in parts)


def array_bytes(record: Any) -> int:
    """The bytes of the arrays among a dataclass's fields."""
    values = (getattr(record, field.name) for field in fields(record))
    return sum(value.nbytes for value in values if isinstance(value, np.ndarray))
