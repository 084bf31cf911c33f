"""Exact queries over many sets or bit vectors."""

from ._errors import Error
from ._index.base import Index
from ._index.base import _unpickle as _unpickle  # Pickles of indexes name it.
from ._index.results import Explanation, Matches
from ._index.selection import Selection
from ._inputs.packed import Packed
from ._joins.join import join
from ._joins.orthogonal_pair import orthogonal_pair
from ._joins.similar_pairs import similar_pairs
from ._kinds.bits.index import BitIndex
from ._kinds.dnf.index import DnfIndex
from ._kinds.ranges.index import RangeIndex
from ._kinds.registry import load
from ._kinds.rules.index import RuleIndex
from ._kinds.sets.index import SetIndex
from ._readers.reading import read
from ._version import __version__ as __version__

__all__ = [
    "BitIndex",
    "DnfIndex",
    "Error",
    "Explanation",
    "Index",
    "Matches",
    "Packed",
    "RangeIndex",
    "RuleIndex",
    "Selection",
    "SetIndex",
    "join",
    "load",
    "orthogonal_pair",
    "read",
    "similar_pairs",
]
