"""The file that makes a folder of shards an index. docs/scaling.md specifies it."""

from __future__ import annotations

import json
import os
import re
from dataclasses import dataclass
from typing import Any

import xxhash

from .._storage.faults import BadFileError, malformed, require, require_known, too_new
from .._storage.records import from_tree, to_tree
from .._storage.replacing import replacing

NAME = "orthoset-shards.json"
VERSION = 1


@dataclass(frozen=True)
class Shard:
    file: str  # Its name in the build's folder.
    rows: int
    nbytes: int
    checksum: str  # The one that ends its file, in hexadecimal.


@dataclass(frozen=True)
class Manifest:
    kind: str
    width: int | None  # Of bit vectors.
    has_ids: bool  # If not, a row's id is its number, counted through the shards in turn.
    build: str  # The name of the folder, beside the manifest, that holds the shards.
    shards: tuple[Shard, ...]


def write_manifest(folder: str, manifest: Manifest) -> None:
    tree = {"version": VERSION, **to_tree(manifest)}
    with replacing(os.path.join(folder, NAME)) as file:
        file.write(json.dumps(tree | {"checksum": _checksum(tree)}, indent=1).encode() + b"\n")


def read_manifest(folder: str) -> Manifest:
    path = os.path.join(folder, NAME)
    if not os.path.isfile(path):
        raise BadFileError(f"{folder}: expected {NAME}, which a build writes last, found no such file")
    with open(path, "rb") as file:
        text = file.read()
    try:
        return _parsed(text)
    except BadFileError as error:
        raise BadFileError(f"{path}: {error}") from None


def _parsed(text: bytes) -> Manifest:
    try:
        tree = json.loads(text)
    except (ValueError, RecursionError):
        raise malformed("a manifest in JSON") from None
    require(isinstance(tree, dict), "a manifest that is an object")
    # Before the version, so that a damaged number is not taken for a newer release's.
    if tree.pop("checksum", None) != _checksum(tree):
        raise BadFileError("the index is damaged or altered: its manifest does not match its checksum")
    version = tree.get("version")
    require(type(version) is int and version > 0, "a format version from 1 up")
    if version > VERSION:
        raise too_new("format version", VERSION, version)
    manifest = from_tree(Manifest, tree, "manifest")
    require_known("kind", manifest.kind, ("sets", "bits"))
    require((manifest.width is not None) == (manifest.kind == "bits"), "a width for bits, and none for sets")
    require(manifest.shards, "one or more shards")
    names = [manifest.build, *(shard.file for shard in manifest.shards)]
    require(all(re.fullmatch(r"\w[\w.-]*", name) for name in names), "plain names of files in the folder")
    return manifest


def _checksum(tree: dict[str, Any]) -> str:
    return xxhash.xxh3_128_hexdigest(json.dumps(tree, sort_keys=True, separators=(",", ":")).encode())
