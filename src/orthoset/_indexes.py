"""The names in pickles that version 0.1.0 wrote. Only `pickle` imports this module."""

import sys
from types import ModuleType

from ._index.base import index_over
from ._index.pickling import aligned_snapshot
from ._index.results import Explanation, Matches
from ._inputs.packed import Packed
from ._kinds.bits.codec import BitCodec
from ._kinds.bits.index import BitIndex
from ._kinds.dnf.codec import DnfCodec
from ._kinds.dnf.index import DnfIndex
from ._kinds.ranges.codec import RangeCodec
from ._kinds.ranges.index import RangeIndex
from ._kinds.sets.codec import SetCodec
from ._kinds.sets.index import SetIndex
from ._kinds.sets.labels import Labels
from ._kinds.sets.spelling import CaselessLabels, TidyLabels

# Those pickles also name the records in `_engine`, which have not moved.
_MODULES: dict[str, dict[str, object]] = {
    "base": {"restore": index_over},
    "bit_input": {"Packed": Packed},
    "bits": {"BitIndex": BitIndex, "BitCodec": BitCodec},
    "dnf": {"DnfIndex": DnfIndex, "DnfCodec": DnfCodec},
    "labels": {"Labels": Labels},
    "ranges": {"RangeIndex": RangeIndex, "RangeCodec": RangeCodec},
    "results": {"Explanation": Explanation, "Matches": Matches},
    "sets": {"SetIndex": SetIndex, "SetCodec": SetCodec},
    "snapshot": {"_unpickled": aligned_snapshot},
    "spelling": {"TidyLabels": TidyLabels, "CaselessLabels": CaselessLabels},
}

for _name, _members in _MODULES.items():
    _module = ModuleType(f"{__name__}.{_name}")
    vars(_module).update(_members)
    sys.modules[_module.__name__] = _module
