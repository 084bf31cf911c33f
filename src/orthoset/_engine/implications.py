"""Which columns come with which others, as the bits of a substructure come with those of its parts.

A query that asks for a one in a column need not test the columns that this one implies.
"""

import numpy as np

from .. import _kernel
from .arrays import U32, U64, bitmap_words, zero_lines
from .blocks import Copy

_LONG_ROWS = 48  # With fewer ones, a query has few tests to spare.
_ROWS_PER_COLUMN = 16  # Then they take a sixteenth of a copy's bytes.
_MOST_COLUMNS = 4096  # Each pair of columns is compared.


def implications_of(first: Copy, counts: U32, rows: int, room: int) -> U64 | None:
    """For each common rank, a bitmap of the lower ranks that all its rows hold. None where it cannot pay."""
    common, words = len(counts), bitmap_words(len(counts))
    if common > min(_MOST_COLUMNS, rows // _ROWS_PER_COLUMN) or 8 * common * words > room:
        return None
    if counts.sum(dtype=np.int64) < _LONG_ROWS * rows:
        return None
    implied = zero_lines(common * words).reshape(common, words)
    _kernel.find_implications(first.lines, implied)
    return implied if np.bitwise_count(implied).sum() >= common else None
