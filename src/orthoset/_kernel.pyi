"""The compiled loops. Arrays must be contiguous and of the stated type; their values are trusted."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._engine.arrays import I64, U8, U32, U64
from ._engine.blobs import Blobs
from ._engine.clauses import Clause, Program
from ._engine.postings import Postings
from ._engine.rows import SparseRows
from ._engine.segment import Segment

class Searcher:
    """Answers queries with positions, which count through the segments, removed rows included."""

    def __init__(self, segments: tuple[Segment, ...], removed: tuple[U64 | None, ...], /) -> None: ...
    def count(self, clauses: list[Clause], limit: int, /) -> int: ...
    def find(self, clauses: list[Clause], limit: int, /) -> I64: ...
    def select(self, clauses: list[Clause], /) -> tuple[U64, int]:
        """A bitmap of the matching positions, in whole lines, and their number."""

    def count_items(self, clauses: list[Clause], /) -> I64:
        """For each column, the live rows that hold it. The clauses may only be `WITHIN` and `SIZE`."""

    def explain(self, clauses: list[Clause], /) -> list[tuple[str, int, int, int, float]]:
        """For each segment: route, copy, rows checked, matches, estimated cost. Empty if none can match."""

    def count_many(self, clauses: list[Clause], queries: int, limit: int, threads: int, /) -> I64: ...
    def find_many(
        self,
        clauses: list[Clause],
        queries: int,
        limit: int,
        threads: int,
        most: int,
        allocate: Callable[[int], I64],
        /,
    ) -> tuple[I64, I64] | None:
        """Offsets and positions, or None as soon as there are more than `most` matches."""

    def rank_many(
        self, clauses: list[Clause], queries: int, k: int, threads: int, most: int, best_first: bool, /
    ) -> tuple[I64, I64, NDArray[np.float64]] | None:
        """The same with scores, for each query's `k` best rows by the last clause, which is `SIMILAR`."""

def combine(operator: int, first: U64, second: U64, /) -> tuple[U64, int]:
    """Operators 0 to 3 are `&`, `|`, `^` and `-`. Returns the bitmap and its number of ones."""

def list_marked(bitmap: U64, positions: I64, /) -> None:
    """Writes the places of the bitmap's ones, for which there must be exactly room."""

def compare_graphs(
    graphs: Blobs, rows: I64, query: bytes, query_is_pattern: bool, threads: int, verdicts: U8, /
) -> None:
    """Whether the pattern occurs in the other graph: 0 no, 1 yes, 2 for no graph or too long a search."""

def simd_levels() -> list[str]:
    """The instruction sets that this processor can run, the best last."""

def simd_level() -> str: ...
def use_simd_level(name: str, /) -> None: ...
def columns_of_labels(labels: dict[Hashable, int], items: object, /) -> bytes | None:
    """The labels' columns as uint32, or None unless `items` is a list, tuple, set or frozenset.

    Also None if an item that `labels` lacks is of a type that may be a missing value, or may wrap a label.
    """

def columns_of_bytes(bits: bytes, width: int, /) -> bytes | None:
    """As `columns_of_bits`, from a byte for each bit."""

def columns_of_bits(bits: object, width: int, /) -> bytes | None:
    """The places of the ones as uint32, or None unless `bits` is plainly `width` zeros and ones."""

def plain_clauses(
    bounds: dict[str, tuple[int, int, int]],
    labels_or_width: dict[Hashable, int] | int,
    conditions: dict[str, Any],
    /,
) -> list[Clause] | None:
    """One query's clauses, if `bounds` has each condition and each operand is plain and fully known."""

def encode_rows(
    labels: dict[Hashable, int],
    by_number: U32 | None,
    rows: Iterable[object],
    grow: bool,
    threads: int,
    as_items: Callable[[Any, int], list[Any]],
    blame: Callable[[Any, int], None],
    /,
) -> tuple[bytes, bytes]:
    """Offsets and columns as uint32. With `grow`, new labels are numbered and added to `labels`.

    `as_items(row, number)` converts rows of other types. `blame(items, number)` is given
    a row with an item that cannot be hashed. `by_number` has the columns of some integer labels.
    """

def fill_counter(counter: dict[Any, int], labels: list[Hashable], counts: I64, /) -> None:
    """Enters each label whose count is not zero."""

def sort_rows(offsets: U32, items: U32, /) -> int:
    """Sorts each row and drops its repeats, in place. Returns the number of items left."""

def pack_rows(rows: SparseRows, width: int, bits: U8, /) -> None:
    """Sets the bit of each item below `width`."""

def list_columns(bits: U8, items: U32, /) -> None:
    """Writes the places of each row's ones, for which there must be room."""

def count_columns(bits: U8, counts: I64, /) -> None: ...
def slice_rows(
    bits: U8, order: U32, ranks: U32, lines: U64, block_stride: int, column_stride: int, /
) -> None:
    """Transposes the rows, taken in `order` if it is not empty, putting column c at `ranks[c]`."""

def project_rows(bits: U8, members: U32, weights: NDArray[np.int16], sums: I64, /) -> None:
    """Sums the weights of each member's ones. Weights must be below 4096 in size."""

def find_implications(lines: U64, implied: U64, /) -> None:
    """Marks, for each bitmap of `lines`, the earlier ones that hold all its ones."""

def fill_postings(ranked: SparseRows, common: int, postings: Postings, /) -> None: ...
def tag_rows(ranked: SparseRows, depth: int, shelves: U32, tags: U8, hashes: U32, /) -> None:
    """Gives each row its shelf and its second shelf, the tags of its `depth` rarest columns, and a hash."""

def mark_changes(rows: SparseRows, order: U32, changed: NDArray[np.bool_], /) -> None:
    """Also marks each row in `order` that differs from the one before."""

def screen_rules(program: Program, nodes: U32, starts: I64, bits: U8, /) -> None:
    """Clears each rule's columns in which it must fail, and sets its doubts where it may pass or fail."""

def place_keys(thresholds: I64, keys: I64, first: int, places: U32, /) -> None:
    """Gives each key `first` plus the number of thresholds, which ascend, that it reaches."""
