"""Orders of the rows under which a block's rows agree on many columns: the paper's two ideas.

Sums are of whole numbers small enough to be exact in floating point, so that no order depends on how a
machine happens to add.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _kernel
from .arrays import BLOCK_ROWS, I64, LINE_WORDS, U32, U64, bitmap_of, ceil_div, chunks, unpack
from .rows import PackedRows

Sample: TypeAlias = NDArray[np.float32]

_SAMPLE_CELLS = 2**22
_MOST_SAMPLE_ROWS = 4096
_MOST_GROUP_COLUMNS = 32
_BALANCED = 0.4  # A column can halve the rows if its rarer value has this share.
_LEADERS = 16  # So many such columns are compared.
_ABOUT_HALF = 0.55  # Columns that were picked by a sample cover more of it than of all rows.
_STRUCTURED = 3  # Rows have structure if one direction varies this many times as much as any one column.


def useful_orders(rows: PackedRows) -> Iterator[U32]:
    """Orders for as long as they are likely to help, the most helpful first."""
    everyone = np.arange(len(rows), dtype=np.uint32)
    sample = unpack(rows.bits[_picks(everyone, _MOST_SAMPLE_ROWS, rows.width)]).astype(np.float32)
    if _has_structure(sample):
        yield _by_similarity(rows, everyone)
    for group in _groups(sample, math.log2(len(rows) / BLOCK_ROWS)):
        yield _by_gray_code(rows, group)


def _picks(members: U32, most: int, width: int) -> U32:
    count = min(len(members), most, max(16, _SAMPLE_CELLS // width))
    # Steps of the golden ratio spread evenly, and fall in with no period of the data.
    fractions = np.arange(count, dtype=np.uint32) * np.uint32(0x9E3779B9)
    return members[fractions.astype(np.uint64) * np.uint64(len(members)) >> np.uint64(32)]


# Structure: rows that are alike share a block.


def _main_direction(sample: Sample) -> NDArray[np.float32]:
    """Column weights, whole and below 128 in size, along which the sample varies most; by power iteration."""
    means = sample.sum(axis=0).astype(np.float64) / len(sample)
    scores = sample[:, np.argmax(means * (1 - means))]
    for _ in range(5):
        sums = np.einsum("ij,i->j", sample, scores)
        weights = _to_whole(sums - means * float(scores.sum()))
        projected = np.einsum("ij,j->i", sample, weights).astype(np.float64)
        scores = _to_whole(projected - projected.mean())
    return weights


def _to_whole(values: NDArray[np.float64]) -> NDArray[np.float32]:
    scale = 127 / (float(np.abs(values).max()) or 1)
    return np.rint(values * scale).astype(np.float32)


def _has_structure(sample: Sample) -> bool:
    # Judged on rows that had no say in the direction, or chance alone would pass in wide data.
    weights, held_out = _main_direction(sample[::2]).astype(np.float64), sample[1::2]
    means = held_out.mean(axis=0, dtype=np.float64)
    along = np.einsum("ij,j->i", held_out, weights).var()
    return bool(along > _STRUCTURED * np.square(weights).sum() * (means * (1 - means)).max())


def _splitting_weights(rows: PackedRows, sample: U32) -> NDArray[np.float32]:
    """Column weights under which a half of the rows agrees on some columns, as summaries need."""
    size, width, words = len(sample), 8 * rows.bits.shape[1], ceil_div(len(sample), 64)
    columns = np.zeros((width, words), np.uint64)
    _kernel.slice_rows(rows.bits, sample, np.arange(width, dtype=np.uint32), columns, LINE_WORDS, words)
    ones = np.bitwise_count(columns).sum(axis=1, dtype=np.int64)
    minorities = np.minimum(ones, size - ones)
    by_balance = np.argsort(-minorities, kind="stable")
    if minorities.max() >= _BALANCED * size:
        return _favouring_one(columns, ones, size, by_balance[:_LEADERS])
    return _favouring_many(columns, ones, size, by_balance)


def _favouring_one(columns: U64, ones: I64, size: int, leaders: I64) -> NDArray[np.float32]:
    """The leader that explains the most variance, and its near twins."""
    variances = np.maximum(ones * (size - ones), 1)
    both = np.einsum("ijk->ij", np.bitwise_count(columns[leaders, None] & columns), dtype=np.int64)
    covariances = size * both - np.outer(ones[leaders], ones)
    best = np.argmax(np.square(covariances).sum(axis=1) / variances[leaders])
    shares = np.square(covariances[best]) / variances  # In step with the squares of the correlations.
    return _to_whole(np.sign(covariances[best]) * np.square(shares))


def _favouring_many(columns: U64, ones: I64, size: int, by_balance: I64) -> NDArray[np.float32]:
    """So many columns that about half of the rows have the usual value in all of them."""
    mostly_ones, everyone = 2 * ones > size, bitmap_of(np.ones(size, np.bool_))[: columns.shape[1]]
    unusual = columns ^ np.outer(mostly_ones, everyone)
    covered = np.bitwise_count(np.bitwise_or.accumulate(unusual[by_balance])).sum(axis=1)
    taken = by_balance[covered <= _ABOUT_HALF * size]
    weights = np.zeros(len(columns), np.float32)
    weights[taken] = np.where(mostly_ones[taken], -1, 1)
    return weights


def _by_similarity(rows: PackedRows, order: U32) -> U32:
    """Halves the rows again and again, always between blocks."""
    order = order.copy()
    parts = [order]
    while parts:
        members = parts.pop()
        blocks = ceil_div(len(members), BLOCK_ROWS)
        if blocks == 1:
            members.sort()
            continue
        weights = _splitting_weights(rows, _picks(members, min(1024, 128 * blocks), rows.width))
        scores = np.empty(len(members), np.int64)
        _kernel.project_rows(rows.bits, members, weights.astype(np.int16), scores)
        # With the row number as the low half, no two keys tie.
        members[:] = np.sort(scores << 32 | members).astype(np.uint32)
        middle = blocks // 2 * BLOCK_ROWS
        parts += members[:middle], members[middle:]
    return order


# Randomness: sorted on a group of columns, the rows that are zero on any part of it fill whole blocks.


def _groups(sample: Sample, bits_wanted: float) -> Iterator[list[int]]:
    """Groups of balanced, independent columns that each tell about 2^bits_wanted kinds of row apart."""
    means = sample.sum(axis=0).astype(np.float64) / len(sample)
    variances = means * (1 - means)
    uses = np.zeros(len(means))
    seen: set[frozenset[int]] = set()
    while True:
        group: list[int] = []
        unexplained = np.ones(len(means))
        shared = np.zeros(len(means))
        bits = 0.0
        while bits < bits_wanted - 0.25 and len(group) < _MOST_GROUP_COLUMNS:
            # Columns that earlier groups took, and above all took together, add less.
            worth = variances * unexplained / (1 + 2 * uses + shared)
            column = int(np.argmax(worth))
            if worth[column] < 0.002:
                break
            group.append(column)
            bits += _entropy(means[column]) * unexplained[column]
            covariances = (
                np.einsum("ij,i->j", sample, sample[:, column]) / len(sample) - means * means[column]
            )
            unexplained *= 1 - np.minimum(
                1, covariances**2 / np.maximum(variances * variances[column], 1e-12)
            )
            for earlier in seen:
                shared[list(earlier)] += column in earlier
        if bits < bits_wanted / 2 or frozenset(group) in seen or uses[group].mean() >= 2:
            return
        seen.add(frozenset(group))
        uses[group] += 1
        yield group


def _entropy(chance: float) -> float:
    return round(-chance * math.log2(chance) - (1 - chance) * math.log2(1 - chance), 6)


def _by_gray_code(rows: PackedRows, group: list[int]) -> U32:
    """Neighbours in this order differ in one column, so a block that spans two kinds loses only that one."""
    keys: NDArray[Any] = np.zeros(len(rows), np.uint16 if len(group) <= 16 else np.uint32)
    for part in chunks(len(rows), 64):
        bits, key = rows.bits[part], keys[part]
        parity = np.zeros(len(key), np.uint8)
        for column in group:
            parity ^= bits[:, column // 8] >> column % 8 & 1
            key <<= 1
            key |= parity
    return np.argsort(keys, kind="stable").astype(np.uint32)
