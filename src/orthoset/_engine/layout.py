"""Decides, from the rows and a budget, which arrays a segment gets."""

from dataclasses import replace
from itertools import islice

import numpy as np

from .arrays import BLOCK_ROWS, I64, U32, array_bytes
from .blocks import build_copy, copy_bytes
from .implications import implications_of
from .orders import useful_orders
from .postings import build_postings, postings_bytes, with_lines
from .ranking import Ranking, rank_columns
from .rows import PackedRows, Rows, SparseRows, sparse_bytes
from .segment import Encoded, Segment
from .shelves import build_shelves

_ROWS_WORTH_INDEXING = 32  # Fewer are scanned before a query could be planned.
_TOO_MANY_TO_SCAN = 4096
_BLOCKS_PER_COPY = 4  # Each sorted copy costs every query a look, which few blocks cannot repay.
_MOST_SORTED_COPIES = 15  # The kernel weighs sixteen copies at once, and more would add little.
_DEFAULT_COPIES = 3  # Times the rows' bytes. Further sorted copies gain too little to be built unasked.
_SHELF_BYTES = 24  # At most, for a row.
_LONG_ROWS = 24  # With so many items a row, similarity is counted over nearly every block.
_NARROW = 128  # Rows this narrow are confirmed as fast by column as by row.


def smallest_bytes(encoded: Encoded) -> int:
    return array_bytes(encoded.rows) + encoded.bytes_beside_rows


def build_segment(encoded: Encoded, budget: int, *, strict: bool, sorted_copies: bool = True) -> Segment:
    """Adds to the bare rows what fits in `budget`, the most useful first.

    Unless it is `strict`, many rows get posting lists even where those do not fit, as happens when nearly
    every item is in a column of its own.
    """
    second = None
    if encoded.second is not None:  # It gets its share of what is spare.
        own = array_bytes(encoded.second)
        spare = max(0, budget - smallest_bytes(encoded)) * own // max(1, own + array_bytes(encoded.rows))
        second = _searchable(Encoded.of(encoded.second), own + spare, strict, sorted_copies)
    budget -= sum(map(array_bytes, encoded.blobs)) + (0 if second is None else second.nbytes)
    return replace(_searchable(encoded, budget, strict, sorted_copies), second=second, blobs=encoded.blobs)


def _searchable(encoded: Encoded, budget: int, strict: bool, sorted_copies: bool) -> Segment:
    rows = encoded.rows
    if isinstance(rows, PackedRows) and _are_short(rows) and _lists_fit_easily(rows, budget):
        rows = rows.sparse()  # Short rows are quicker to go through as lists.
    bare = Segment(len(rows), rows.width, encoded.keys, rows)
    if len(rows) < _ROWS_WORTH_INDEXING or rows.item_count == 0:
        return bare
    ranking, rare_counts = rank_columns(rows)
    common = len(ranking.common_counts)
    needed = array_bytes(ranking) + copy_bytes(len(rows), common, is_sorted=False)
    needed += postings_bytes(rare_counts, signed=False) if len(rare_counts) else 0
    room = budget - bare.nbytes - needed
    if room < 0 and not strict and len(rows) < _TOO_MANY_TO_SCAN and isinstance(rows, SparseRows):
        return bare
    if room + array_bytes(rows) < 0 and (strict or len(rows) < _TOO_MANY_TO_SCAN):
        return bare

    segment = replace(bare, ranking=ranking)
    most_sorted = 0 if not sorted_copies else budget if strict else _DEFAULT_COPIES * array_bytes(rows)
    if isinstance(rows, PackedRows):
        if room > 0 and _are_short(rows):
            segment = _with_lists(segment, ranking.apply(rows.sparse()), ranking, rare_counts, room)
        one_more_copy = copy_bytes(len(rows), common, is_sorted=True) if _copies_worth_having(rows) else 0
        if segment.shelves is None and (rows.width <= _NARROW or room < one_more_copy):
            segment = replace(segment, rows=None)
        return _with_copies(segment, rows, ranking.by_column(rows.width), budget, most_sorted)

    ranked = ranking.apply(rows)
    if room < 0 and strict:  # The columns hold all that the rows do, and answer far sooner.
        segment, room = replace(segment, rows=None), room + array_bytes(rows)
    segment = _with_lists(segment, ranked, ranking, rare_counts, room)
    if segment.postings is not None and rows.item_count >= _LONG_ROWS * len(rows):
        spare = budget - segment.nbytes - copy_bytes(len(rows), common, is_sorted=False)
        segment = replace(segment, postings=with_lines(segment.postings, len(rows), spare // 2))
    common_part = ranked.packed(common)
    del ranked
    return _with_copies(segment, common_part, np.arange(common, dtype=np.uint32), budget, most_sorted)


def _are_short(rows: Rows) -> bool:
    """Whether rows hold so few of the columns that the rarest in each says much."""
    return rows.item_count <= len(rows) * min(32, rows.width / 8)


def _lists_fit_easily(rows: PackedRows, budget: int) -> bool:
    as_lists = sparse_bytes(len(rows), rows.item_count)
    return len(rows) >= _TOO_MANY_TO_SCAN and as_lists + rows.bits.nbytes + _SHELF_BYTES * len(rows) <= budget


def _copies_worth_having(rows: Rows) -> int:
    return min(_MOST_SORTED_COPIES, len(rows) // (BLOCK_ROWS * _BLOCKS_PER_COPY))


def _with_lists(
    segment: Segment, ranked: SparseRows, ranking: Ranking, rare_counts: I64, room: int
) -> Segment:
    """Adds the postings; then, as `room` allows, shelves, signatures and the shelves' extras."""
    common = len(ranking.common_counts)
    whole = None if segment.rows is None else build_shelves(ranked, common + len(rare_counts))
    plain = whole and whole.without_extras()
    shelves = plain if plain and array_bytes(plain) <= room else None
    room -= array_bytes(shelves) if shelves else 0
    signature_bytes = postings_bytes(rare_counts, signed=True) - postings_bytes(rare_counts, signed=False)
    signed = signature_bytes <= room
    room -= signature_bytes if signed else 0
    if shelves and array_bytes(whole) - array_bytes(shelves) <= room:
        shelves = whole
    del plain, whole
    postings = build_postings(ranked, common, rare_counts, signed=signed) if len(rare_counts) else None
    return replace(segment, postings=postings, shelves=shelves)


def _with_copies(segment: Segment, rows: PackedRows, ranks: U32, budget: int, most_sorted: int) -> Segment:
    """Adds the copy in input order and its implications, then the sorted copies that help and fit."""
    assert segment.ranking is not None
    common = len(segment.ranking.common_counts)
    first = build_copy(rows, ranks, common)
    budget -= array_bytes(first)
    if most_sorted and not segment.keys.size:  # A box asks for one column of each axis.
        implied = implications_of(first, segment.ranking.common_counts, len(rows), budget - segment.nbytes)
        segment = replace(segment, implications=implied)
    room = min(budget - segment.nbytes, most_sorted)
    affordable = room // copy_bytes(len(rows), common, is_sorted=True) if common and room > 0 else 0
    orders = islice(useful_orders(rows), min(affordable, _copies_worth_having(rows)))
    return replace(segment, copies=(first, *(build_copy(rows, ranks, common, order) for order in orders)))
