"""From input rows to the engine's, a chunk at a time, so that few are RDKit's objects at once."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sized
from contextlib import closing, nullcontext
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._engine.blobs import Blobs
from ..._engine.layout import smallest_bytes
from ..._engine.segment import Encoded
from ..._errors import BadTypeError, BadValueError
from ..._index.building import build_snapshot
from ..._index.ids import check_id_count
from ..._index.snapshot import Snapshot
from ..._inputs.arguments import describe, iterate, thread_count
from ..._inputs.frames import column_cells, unwrapped
from ..._inputs.libraries import is_frame, is_series
from ..._inputs.missing import is_missing, unboxed
from ..._inputs.warning import warn
from ..._progress import progress
from ..._quoting import quoted
from .codec import TEXTS, MoleculeCodec, Places, Prepared, Skipped
from .describing import Block, Description, Refusal, Stored
from .fingerprints import as_bit_rows, stamp
from .toolkit import Chem, quietly
from .workers import CHUNK_ROWS, describe_chunks

_SKIPPED_SHOWN = 3


def prepare(
    molecules: Any, ids: NDArray[Any] | None, threads: object, places: Places | None = None
) -> Prepared:
    """Warns of the rows that it skips."""
    processes, molecules = thread_count(threads), as_rows(molecules, "molecules")
    total = len(molecules) if isinstance(molecules, Sized) and not _is_supplier(molecules) else None
    if ids is not None and total is not None:  # Before the slow part, where that is possible.
        check_id_count(len(ids), total)
    parts, count = [_encoded([])], 0
    refused: dict[int, Refusal] = {}
    with (
        progress("Fingerprinting", total) as advance,
        closing(describe_chunks(_chunks(molecules), processes)) as chunks,  # type: ignore[type-var]
    ):
        for chunk in chunks:
            parts.append(_encoded([each for each in chunk if isinstance(each, Description)]))
            refused |= {row: each for row, each in enumerate(chunk, count) if isinstance(each, Refusal)}
            count += len(chunk)
            advance(len(chunk))
    if ids is not None:
        check_id_count(len(ids), count)
    skipped = [
        Skipped(
            row,
            None if ids is None else ids.item(row),
            text,
            reason,
            int(places.numbers[row]) if places else None,
        )
        for row, (text, reason) in refused.items()
    ]
    if skipped:
        _report(skipped, count, places)
    kept = np.ones(count, np.bool_)
    kept[list(refused)] = False
    return Prepared(Encoded.joined(parts), kept, skipped)


def as_rows(molecules: Any, name: str) -> Any:
    """Something to iterate over, which gives Python's own values."""
    molecules = unwrapped(molecules)
    if is_frame(molecules):
        raise BadTypeError(f"{name}: expected SMILES or RDKit Mols, found a table; pass its column of them")
    if isinstance(molecules, Mapping):
        raise BadTypeError(f"{name}: expected SMILES or RDKit Mols, found a mapping; pass its values")
    return column_cells(molecules) if is_series(molecules) else molecules


def with_current_fingerprints(saved: Snapshot) -> Snapshot:
    """A screen from another RDKit could lose hits, and nothing would show it."""
    old = saved.codec
    assert isinstance(old, MoleculeCodec)
    if old.stamp == (current := stamp()):
        return saved
    warn(
        f"these molecules were fingerprinted by another RDKit ({quoted(old.stamp, 60)}, and this is "
        f"{current!r}), so that is done again; save the index again to open it at once"
    )
    positions = saved.live_positions()
    texts, ids = saved.take(positions).blobs[TEXTS].at(np.arange(len(positions))), saved.ids_at(positions)
    prepared = prepare(list(map(Stored, texts)), ids, None)
    codec = MoleculeCodec(current, old.skipped)
    encoded, ids = codec.encode(prepared), ids[prepared.kept]
    # Other fingerprints may need more than the cap, and the index must open all the same.
    memory = saved.memory and max(saved.memory, smallest_bytes(encoded) + ids.nbytes)
    return build_snapshot(codec, encoded, ids, saved.next_id, memory)


def _is_supplier(molecules: object) -> bool:
    """One of RDKit's readers, which log as they go, and would read their whole file for a length."""
    return type(molecules).__module__.startswith("rdkit.")


def _chunks(molecules: Any) -> Iterator[list[Any]]:
    rows = iterate(molecules, "molecules", "SMILES or RDKit Mols")
    checked = (_checked(row, number) for number, row in enumerate(rows))
    while True:
        with quietly() if _is_supplier(molecules) else nullcontext():
            chunk = list(islice(checked, CHUNK_ROWS))
        if not chunk:
            return
        yield chunk


def _checked(row: Any, number: int) -> Any:
    row = unboxed(row)
    if isinstance(row, str):
        return str(row)  # A worker could not unpickle a subclass that the program defines.
    if isinstance(row, Chem.Mol):
        return Chem.Mol(row)  # A generator may go on to change the one that it gave.
    if row is None or is_missing(row):
        return None
    if not isinstance(row, Block | Stored):
        raise BadTypeError(f"molecules, row {number}: expected SMILES or an RDKit Mol, found {describe(row)}")
    return row


def _encoded(described: list[Description]) -> Encoded:
    screens, morgans, texts, graphs = zip(*described, strict=True) if described else [()] * 4
    no_keys = np.empty((len(described), 0), np.int64)
    return Encoded(as_bit_rows(screens), no_keys, as_bit_rows(morgans), (Blobs.of(texts), Blobs.of(graphs)))


def _report(skipped: list[Skipped], count: int, places: Places | None) -> None:
    def shown(each: Skipped) -> str:
        place = f"{places.unit} {each.line}" if places else f"row {each.row}"
        return f"{place}, {quoted(each.text, 40)} ({each.reason[:120]})"

    listed = "; ".join(map(shown, skipped[:_SKIPPED_SHOWN]))
    listed += f"; and {len(skipped) - _SKIPPED_SHOWN:,} more" if len(skipped) > _SKIPPED_SHOWN else ""
    if len(skipped) == count:
        raise BadValueError(f"expected molecules, but RDKit can read none of these: {listed}")
    prefix = f"{places.file}: " if places else ""
    warn(f"{prefix}left out {len(skipped):,} of {count:,} molecules, which RDKit cannot read: {listed}")
