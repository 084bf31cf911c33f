"""The labels of a SetIndex, for the readers and the command line."""

from collections.abc import Hashable
from dataclasses import replace

from ..._index.base import Index
from ..._index.building import build_snapshot
from ..._index.internals import index_over, snapshot_of
from ..._inputs.label_rows import LabelRows
from .codec import SetCodec
from .index import SetIndex
from .labels import Labels
from .spelling import CaselessLabels, clean


def labels_of(index: SetIndex) -> Labels:
    codec = snapshot_of(index).codec
    assert isinstance(codec, SetCodec)
    return codec.labels


def ignores_case(index: Index) -> bool:
    return isinstance(index, SetIndex) and isinstance(labels_of(index), CaselessLabels)


def relabelled(index: SetIndex, labels: list[Hashable], kind: type[Labels] = Labels) -> SetIndex:
    """The same rows with a new label for each column. Only labels that become one call for a new build."""
    now = snapshot_of(index)
    if len(set(labels)) == len(labels):
        return index_over(SetIndex, replace(now, codec=SetCodec(kind(labels))))
    positions, codec = now.live_positions(), SetCodec(kind())
    rows = now.take(positions).rows.sparse()
    encoded = codec.encode(LabelRows(rows.offsets, rows.items, labels))
    return index_over(
        SetIndex, build_snapshot(codec, encoded, now.ids_at(positions), now.next_id, now.memory)
    )


def without_case(index: SetIndex) -> SetIndex:
    if ignores_case(index):
        return index
    labels = [clean(label, True) if isinstance(label, str) else label for label in labels_of(index).by_column]
    return relabelled(index, labels, CaselessLabels)
