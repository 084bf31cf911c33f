"""Copies of the common columns, bit-sliced in blocks of 512 rows, with summaries that rule blocks out."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _kernel
from .arrays import (
    BLOCK_ROWS,
    LINE_BYTES,
    LINE_WORDS,
    NONE,
    U8,
    U32,
    U64,
    aligned_lines,
    ceil_div,
    chunks,
    pack,
    unpack,
    zero_lines,
)
from .rows import PackedRows

INPUT_ORDER: U32 = np.empty(0, np.uint32)


@dataclass(frozen=True, eq=False)
class Copy:
    order: U32  # The row at each position; empty for input order.
    lines: U64  # (blocks, lines, 8) if sorted. In input order (columns, blocks | 1, 8), to be streamed.
    summaries: U64  # For each column, the blocks that hold a zero, then those that hold a one; a spare line.
    # For each summary, how often it halves the blocks, in sixteenths; 0 if it rules none out.
    halvings: U8 = field(metadata={"saved_as": "telling"})

    def __post_init__(self) -> None:
        object.__setattr__(self, "lines", aligned_lines(self.lines))


def _block_lines(common: int) -> int:
    """Blocks a round number of lines apart would put each column in the same few sets of the cache."""
    return common + (common % 32 == 0)


def copy_bytes(rows: int, common: int, *, is_sorted: bool) -> int:
    blocks = ceil_div(rows, BLOCK_ROWS)
    summaries = 2 * common * (8 * ceil_div(blocks, 64) + 1) + LINE_BYTES
    lines = LINE_BYTES * (blocks * _block_lines(common) if is_sorted else common * (blocks | 1))
    return lines + summaries + (4 * rows if is_sorted else 0)


def build_copy(rows: PackedRows, ranks: U32, common: int, order: U32 = INPUT_ORDER) -> Copy:
    """Stores column c of `rows` at `ranks[c]`."""
    blocks = ceil_div(len(rows), BLOCK_ROWS)
    if len(order):
        lines = zero_lines(blocks * _block_lines(common) * LINE_WORDS).reshape(blocks, -1, LINE_WORDS)
        by_column = lines.swapaxes(0, 1)[:common]
    else:
        lines = zero_lines(common * (blocks | 1) * LINE_WORDS).reshape(common, blocks | 1, LINE_WORDS)
        by_column = lines[:, :blocks]
    column_stride, block_stride = (stride // 8 for stride in by_column.strides[:2])
    _kernel.slice_rows(rows.bits, order, ranks, lines, block_stride, column_stride)

    holding = _values_held(by_column, len(rows))
    summary_bytes = 8 * ceil_div(blocks, 64)
    summaries = np.zeros(2 * common * summary_bytes + LINE_BYTES, np.uint8)
    summaries[:-LINE_BYTES].reshape(common, 2, summary_bytes)[..., : ceil_div(blocks, 8)] = pack(holding)
    halvings = np.log2(blocks / np.maximum(holding.sum(axis=2), 0.5))
    sixteenths = np.ceil(16 * halvings).clip(max=255).astype(np.uint8)
    return Copy(order, lines, summaries.view(np.uint64), sixteenths)


def _values_held(by_column: U64, rows: int) -> NDArray[np.bool_]:
    """Whether each block holds each value, with shape (columns, 2, blocks)."""
    common, blocks, _ = by_column.shape
    block_sizes = np.minimum(BLOCK_ROWS, rows - BLOCK_ROWS * np.arange(blocks))
    holding = np.empty((common, 2, blocks), np.bool_)
    for part in chunks(blocks, common * LINE_WORDS):
        ones = np.einsum("ijk->ij", np.bitwise_count(by_column[:, part]), dtype=np.uint16)
        holding[:, 0, part] = ones < block_sizes[part]
        holding[:, 1, part] = ones > 0
    return holding


def read_rows(copy: Copy, ranks: U32, rows: NDArray[Any]) -> PackedRows:
    """Rows read back from the copy in input order, with column c taken from `ranks[c]`."""
    columns = np.flatnonzero(ranks != NONE)
    by_rank = copy.lines.reshape(len(copy.lines), copy.lines.shape[1] * LINE_WORDS).view(np.uint8)
    bits = np.empty((len(rows), ceil_div(len(ranks), 8)), np.uint8)
    for part in chunks(len(rows), len(ranks)):
        places = rows[part]
        cells = np.zeros((len(ranks), len(places)), np.uint8)
        cells[columns] = (by_rank.take(places >> 3, axis=1) >> (places & 7).astype(np.uint8))[ranks[columns]]
        bits[part] = pack(np.ascontiguousarray(cells.T) & 1)
    return PackedRows(bits, len(ranks))


def row_lengths(copy: Copy, rows: int) -> U32:
    """The ones in each row of the copy in input order."""
    lengths = np.empty(copy.lines.shape[1] * BLOCK_ROWS, np.uint32)
    for part in chunks(copy.lines.shape[1], len(copy.lines) * BLOCK_ROWS):
        ones = unpack(copy.lines[:, part]).sum(axis=0, dtype=np.uint32)
        lengths[part.start * BLOCK_ROWS : part.stop * BLOCK_ROWS] = ones.ravel()
    return lengths[:rows]
