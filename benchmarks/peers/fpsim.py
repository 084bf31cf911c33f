"""FPSim2's substructure screen and similarity search, in memory, on the same fingerprints."""

import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import tables  # type: ignore[import-untyped]
from FPSim2 import FPSim2Engine  # type: ignore[import-untyped]
from FPSim2.io import create_db_file  # type: ignore[import-untyped]
from rdkit import DataStructs

from benchmarks.peers import Call, Contender
from benchmarks.shapes import Bits, Ids, Task

# FPSim2 has the first bit in the highest place.
_REVERSED_BYTES = np.packbits(np.arange(256, dtype=np.uint8)[:, None] >> np.arange(8) & 1)


class Engine(Contender):
    def __init__(self, rows: Bits) -> None:
        # FPSim2 builds only from molecules. Fingerprinting is no part of anyone's build time, so the rows
        # go straight into an empty file of its making, in its order: fewest ones first.
        words = _REVERSED_BYTES[rows.words().view("u1")]
        ones = np.bitwise_count(rows.words()).sum(axis=1, dtype=np.uint64)
        records = np.column_stack([np.arange(len(rows), dtype=np.uint64), words.view(">u8"), ones])
        with tempfile.TemporaryDirectory() as folder:
            path = str(Path(folder, "rows.h5"))
            create_db_file([], path, "smiles", "RDKitPattern", {"fpSize": 8 * words.shape[1]})
            with tables.open_file(path, "a") as file:
                file.root.fps.append(records[ones.argsort(kind="stable")].view(file.root.fps.dtype))
            self._engine = FPSim2Engine(path, fps_sort=True)

    @property
    def nbytes(self) -> int:
        return int(self._engine.fps.nbytes)

    def singles(self, task: Task[Bits]) -> list[Call]:
        queries = [DataStructs.CreateFromBinaryText(query.tobytes()) for query in task.queries.words()]
        if task.verb == "most_similar":
            return [partial(self._most_similar, query, task) for query in queries]
        return [partial(self._screen, query) for query in queries]

    def _most_similar(self, query: Any, task: Task[Bits]) -> tuple[Ids, Any]:
        if task.threshold is None:
            found = self._engine.top_k(query, task.k, threshold=0.0)
        else:
            found = self._engine.similarity(query, task.threshold)
        return found["mol_id"], found["coeff"]

    def _screen(self, query: Any) -> Ids:
        return np.sort(self._engine.substructure(query))
