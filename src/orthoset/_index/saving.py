"""Snapshots to files and back."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._engine.arrays import I64, U64
from .._engine.blobs import Blobs
from .._engine.rows import Rows
from .._engine.segment import Segment
from .._limits import MAX_COLUMNS, MAX_ROWS
from .._paths import local_path
from .._storage.container import VERSION, Tree, read_tree, write_tree
from .._storage.faults import BadFileError, malformed, require, require_known, too_new
from .._storage.records import from_tree, to_tree
from .._storage.structure import check_shapes, check_values
from .._storage.values import Gone, Values, encode_values
from .building import with_search_arrays
from .ids import SavedIds
from .schema import Schema
from .snapshot import Snapshot, count_removed

# Names the search arrays and their meaning. Once released, a change to either takes a new number, and a way
# to read the rows out of segments of the old one that have no row store.
LAYOUT = 3
KNOWN_LAYOUTS = (1, 2, 3)  # Each only adds to the one before.


@dataclass(frozen=True)
class _Manifest:
    kind: str
    schema: Any
    ids: I64 | Values | None
    next_id: str  # In hexadecimal: it follows the highest id, which may be of any size.
    memory: int | None
    layout: int
    segments: tuple[Any, ...]
    removed: tuple[U64 | None, ...]


@dataclass(frozen=True)
class _BareSegment:
    """The part of a segment that is the same in every layout."""

    size: int
    width: int
    keys: I64
    rows: Rows | None
    second: _BareSegment | None = field(default=None, metadata={"optional": True})
    blobs: tuple[Blobs, ...] = field(default=(), metadata={"optional": True})

    def segment(self, layout: int) -> Segment:
        if self.rows is None:
            raise too_new("layout", LAYOUT, layout)
        second = None if self.second is None else self.second.segment(layout)
        return Segment(self.size, self.width, self.keys, self.rows, second=second, blobs=self.blobs)


def save(snapshot: Snapshot, schema: type[Schema], path: str | os.PathLike[str]) -> None:
    name = local_path(path)
    manifest = _Manifest(
        kind=schema.kind,
        schema=schema.of(snapshot.codec, snapshot),
        ids=_saved_ids(snapshot),
        next_id=f"{snapshot.next_id:x}",
        memory=snapshot.memory,
        layout=LAYOUT,
        segments=snapshot.segments,
        removed=snapshot.removed,
    )
    write_tree(name, to_tree(manifest))


def open_snapshot(
    path: str | os.PathLike[str], schemas: Mapping[str, type[Schema]], *, verify: bool
) -> tuple[str, Snapshot]:
    """The file's kind, which must be among `schemas`, and its content."""
    name = local_path(path)
    try:
        return _restore(read_tree(name, verify=verify), schemas, verify=verify)
    except BadFileError as error:
        raise BadFileError(f"{name}: {error}") from None


def file_facts(path: str | os.PathLike[str]) -> dict[str, Any]:
    """What there is to say of a file that `load` has accepted, without a look at its arrays."""
    name = local_path(path)
    manifest = from_tree(_Manifest, read_tree(name, verify=False), "manifest")
    return {
        "kind": manifest.kind,
        "format_version": VERSION,
        "layout": manifest.layout,
        "file_bytes": os.path.getsize(name),
        "segments": len(manifest.segments),
        "removed_rows": count_removed(manifest.removed),
        "memory": manifest.memory,
    }


def _saved_ids(snapshot: Snapshot) -> I64 | Values | None:
    if snapshot.ids is None:
        return None
    if (ids := np.asarray(snapshot.ids)).dtype != object:
        return ids
    ids = ids.copy()
    ids[snapshot.removed_positions()] = Gone()
    return encode_values(ids.tolist(), "id")


def _restore(tree: Tree, schemas: Mapping[str, type[Schema]], *, verify: bool) -> tuple[str, Snapshot]:
    manifest = from_tree(_Manifest, tree, "manifest")
    require_known("kind", manifest.kind, schemas)
    schema = from_tree(schemas[manifest.kind], manifest.schema, "schema")
    segments = tuple(_segment(node, manifest.layout) for node in manifest.segments)
    _check_agreement(manifest, schema, segments)
    ids = SavedIds(manifest.ids) if isinstance(manifest.ids, Values) else manifest.ids
    parts = (manifest.removed, ids, int(manifest.next_id, 16), manifest.memory)
    codec = schema.codec()
    try:
        snapshot = Snapshot(codec, segments, *parts)
        if schema.second_width is not None:
            snapshot.second  # noqa: B018  # The kernel compares its arrays' sizes too.
    except ValueError as error:
        raise malformed(str(error).removeprefix("the kernel expected ")) from None
    if verify:
        schema.check()
        if isinstance(manifest.ids, Values):
            manifest.ids.check()
    if verify or manifest.layout not in KNOWN_LAYOUTS:
        for _, segment, removed in snapshot.spans():
            check_values(segment, removed)
            schema.check_rows(segment)
    if manifest.layout not in KNOWN_LAYOUTS:
        snapshot = with_search_arrays(snapshot)
    return manifest.kind, schema.reopened(snapshot)


def _segment(node: object, layout: int) -> Segment:
    if layout in KNOWN_LAYOUTS:
        return from_tree(Segment, node, "segment")
    return from_tree(_BareSegment, node, "segment").segment(layout)


def _check_agreement(manifest: _Manifest, schema: Schema, segments: tuple[Segment, ...]) -> None:
    require(len(segments) == len(manifest.removed) > 0, "one or more segments, and removals for each")
    for segment, removed in zip(segments, manifest.removed, strict=True):
        check_shapes(segment, removed)
        require(segment.width <= MAX_COLUMNS, f"at most {MAX_COLUMNS:,} columns")
        require(schema.admits(segment.width, segment.keys.shape[1]), "segments that suit the schema")
        second_width = None if segment.second is None else segment.second.width
        require(second_width == schema.second_width, "the second rows that the kind has")
        require(len(segment.blobs) == schema.blobs_per_row, "the blobs that the kind has")
    positions = sum(segment.size for segment in segments)
    require(positions <= MAX_ROWS, f"at most {MAX_ROWS:,} rows")
    ids = manifest.ids.tags if isinstance(manifest.ids, Values) else manifest.ids
    require(ids is None or ids.shape == (positions,), "an id for each row")
    require(re.fullmatch("[0-9a-f]+", manifest.next_id), "the next id in hexadecimal")
    require(ids is not None or int(manifest.next_id, 16) >= positions, "a next id that no row has")
