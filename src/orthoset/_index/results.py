"""What `find_many` and `explain` return."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from .._engine.arrays import run_places
from .._errors import BadValueError, MissingExtraError
from .._public import public

Ids: TypeAlias = NDArray[Any]
Counts: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
Scores: TypeAlias = NDArray[np.float64]


@public
class Matches(Sequence[NDArray[Any]]):
    """The ids that each query of a batch found: query i has `ids[offsets[i]:offsets[i + 1]]`.

    After `most_similar_many`, `scores` runs beside `ids`. Otherwise it is None.

    >>> from orthoset import SetIndex
    >>> matches = SetIndex([{1}, {1, 2}]).most_similar_many([{1}, {2}], k=1)
    >>> [ids.tolist() for ids in matches], matches.scores.tolist()
    ([[0], [1]], [1.0, 0.5])
    """

    # Pickles from before these two existed fall back on them.
    scores: NDArray[np.float64] | None = None
    _id_count = 0

    def __init__(
        self,
        offsets: NDArray[np.int64],
        ids: NDArray[Any],
        *,
        scores: NDArray[np.float64] | None = None,
        id_count: int = 0,
    ) -> None:
        """`id_count` is above every whole-number id of the index."""
        self.offsets, self.ids, self.scores, self._id_count = offsets, ids, scores, id_count

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @overload
    def __getitem__(self, query: int) -> NDArray[Any]: ...
    @overload
    def __getitem__(self, query: slice) -> Matches: ...
    def __getitem__(self, query: int | slice) -> NDArray[Any] | Matches:
        if not isinstance(query, slice):
            number = range(len(self))[query]
            return self.ids[self.offsets[number] : self.offsets[number + 1]]
        starts, lengths = self.offsets[:-1][query], np.diff(self.offsets)[query]
        offsets = np.concatenate([[0], lengths.cumsum()])
        places = run_places(starts, lengths)
        scores = None if self.scores is None else self.scores[places]
        return Matches(offsets, self.ids[places], scores=scores, id_count=self._id_count)

    def __iter__(self) -> Iterator[NDArray[Any]]:
        return (self.ids[start:end] for start, end in pairwise(self.offsets.tolist()))

    def pairs(self) -> tuple[NDArray[np.int64], NDArray[Any]]:
        """Two arrays with an entry for each match: its query's number, and its id."""
        return np.repeat(np.arange(len(self)), np.diff(self.offsets)), self.ids

    def to_sparse(self) -> Any:
        """A SciPy CSR array with a row for each query and a column for each id, which must be row numbers.

        It holds the scores, zeros included, or 1 for each match if there are none.
        """
        try:
            from scipy.sparse import csr_array
        except ImportError:
            raise MissingExtraError("to_sparse needs SciPy: pip install scipy") from None
        if self.ids.dtype == object or self.ids.min(initial=0) < 0 or self._id_count >= 2**63:
            raise BadValueError(
                "to_sparse: expected ids that are row numbers; build the index without ids=, or use pairs()"
            )
        values = np.ones(len(self.ids)) if self.scores is None else self.scores
        shape = len(self), max(self._id_count, int(self.ids.max(initial=-1)) + 1)
        matrix = csr_array((values, self.ids, self.offsets), shape, copy=True)
        matrix.sort_indices()
        return matrix

    def __repr__(self) -> str:
        return f"<Matches: {len(self.ids):,} ids for {len(self):,} queries>"


_ROUTES = {
    "counts": "answered from the column counts",
    "rows": "scanned row by row",
    "postings": "walked the posting lists of the rarest items",
    "misses": "counted the query's items that each row lacks, a block at a time",
    "distances": "counted the bits that differ, in the near blocks of a sorted copy",
    "screen": "checked the rules that may pass in the buckets of the event's values",
    "shelves": "tested the distinct rows filed under their rarest item",
}


@public
@dataclass(frozen=True, repr=False)
class Explanation:
    """How a query was answered. Print it for the route; its wording may change.

    >>> from orthoset import SetIndex
    >>> SetIndex([{"egg"}, {"rice"}]).explain(superset_of={"egg"}).matches
    1
    """

    rows_checked: int
    matches: int
    _text: str

    @classmethod
    def _of(cls, steps: list[tuple[str, int, int, int, float]], segments: Sequence[Any]) -> Explanation:
        checked, matches = sum(step[2] for step in steps), sum(step[3] for step in steps)
        total = sum(segment.size for segment in segments)
        lines = [f"{matches:,} matched; checked {checked:,} of {total:,} rows"]
        for (route, copy, rows, *_), segment in zip(steps, segments, strict=False):
            order = f"sorted copy {copy} of {len(segment.copies) - 1}" if copy else "the copy in input order"
            how = f"read blocks of {order}" if route == "blocks" else _ROUTES[route]
            lines.append(f"  {how}" + (f" ({rows:,} of {segment.size:,} rows)" if len(segments) > 1 else ""))
        if not steps:
            lines.append("  no row can meet these conditions")
        return cls(checked, matches, "\n".join(lines))

    def __repr__(self) -> str:
        return self._text
