"""Exact substructure search, from a query molecule to its ids, against RDKit's SubstructLibrary."""

import pickle
import sys
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

import orthoset
from benchmarks import molecules
from benchmarks.places import Unavailable, cache_folder, cached
from benchmarks.processes import require_two_cores
from benchmarks.session import Session
from benchmarks.timing import Clocked, check, medians, timed
from orthoset._machine import free_memory

PEER_BYTES = 5 << 30  # It holds every molecule as an object.
BUILT_ROWS = 10_000
BROAD_ROWS = 20_000
BROAD_SMARTS = "[NX3;H1]c"


def _cached(name: str, suffix: str, make: Callable[[Path], object]) -> Path:
    import rdkit

    def write(path: Path) -> None:
        print(f"Reading the MOSES molecules into {cache_folder()}, once", file=sys.stderr)
        make(path)

    return cached(f"{name}-rdkit{rdkit.__version__}{suffix}", write)


def our_library() -> Any:
    from orthoset.chem import MoleculeIndex

    return orthoset.load(
        _cached("moses", ".oset", lambda path: MoleculeIndex(molecules.library_smiles()).save(path))
    )


@cache  # Shared by the races, and dropped after the last.
def their_library() -> Any:
    """With MolHolder, the fastest of RDKit's holders, and a pattern holder."""
    from rdkit import Chem, DataStructs
    from rdkit.Chem import rdSubstructLibrary

    def write(path: Path) -> None:
        path.write_bytes(
            pickle.dumps([Chem.MolFromSmiles(text).ToBinary() for text in molecules.library_smiles()])
        )

    if free_memory() < PEER_BYTES:
        raise Unavailable(f"RDKit's MolHolder needs {PEER_BYTES >> 30} GiB of free memory")
    mols, patterns = rdSubstructLibrary.MolHolder(), rdSubstructLibrary.PatternHolder()
    for bits in molecules.library("pattern").packed:
        patterns.AddFingerprint(DataStructs.CreateFromBinaryText(bits.tobytes()))
    for binary in pickle.loads(_cached("moses-mols", ".pickle", write).read_bytes()):
        mols.AddMol(Chem.Mol(binary))
    return rdSubstructLibrary.SubstructLibrary(mols, patterns)


def query_mols(name: str) -> list[Any]:
    """Shuffled, so that the first queries are a fair sample for a slow peer."""
    from rdkit import Chem

    texts = molecules.query_smiles(name)
    return [Chem.MolFromSmiles(texts[at]) for at in np.random.default_rng(0).permutation(len(texts))]


def race(session: Session, name: str, count: int, at_least: float) -> None:
    peer, ours, queries = their_library(), our_library(), query_mols(name)[:count]

    def find() -> list[Any]:
        return [ours.find(substructure=query, threads=1) for query in queries]

    def get_matches() -> list[Any]:
        return [peer.GetMatches(query, useChirality=False, numThreads=1, maxResults=-1) for query in queries]

    answers = find()
    expected, theirs = timed(get_matches)  # The peer takes many seconds, so it runs once.
    check("SubstructLibrary beside orthoset", answers, list(map(sorted, expected)))
    (mine,) = medians(Clocked(find))
    session.figure(f"hits of a query, over {count} queries", sum(map(len, answers)) / count, "")
    session.figure("a query", mine / count * 1e3, "ms")
    session.figure("speed over SubstructLibrary", theirs / mine, "×", at_least=at_least)


def broad_smarts(session: Session) -> None:
    """RDKit matches every candidate on both sides, but orthoset must first make a molecule of each."""
    from rdkit import Chem

    pattern = Chem.MolFromSmarts(BROAD_SMARTS)
    ours = partial(our_library().find, smarts=BROAD_SMARTS, within=np.arange(BROAD_ROWS), threads=1)
    theirs = partial(
        their_library().GetMatches, pattern, 0, BROAD_ROWS, useChirality=False, numThreads=1, maxResults=-1
    )
    check("SubstructLibrary beside orthoset", [hits := ours()], [sorted(theirs())])
    mine, seconds = medians(Clocked(ours), Clocked(theirs))
    session.figure(f"hits among {BROAD_ROWS:,} molecules", len(hits), "")
    session.figure("a query", mine * 1e3, "ms")
    session.figure("speed over SubstructLibrary", seconds / mine, "×")
    their_library.cache_clear()


def two_cores(session: Session) -> None:
    from orthoset.chem import MoleculeIndex

    their_library.cache_clear()
    require_two_cores()
    texts = molecules.library_smiles()[:BUILT_ROWS]
    one, two = (timed(partial(MoleculeIndex, texts, threads=threads))[1] for threads in (1, 2))
    session.figure("molecules built in a second on one core", len(texts) / one, "")
    session.figure("building, two cores over one", one / two, "×", at_least=1.6)

    library = our_library()
    broad = {
        "SMILES": {"substructure": "NCc1ccccc1"},
        "SMARTS": {"smarts": BROAD_SMARTS, "within": np.arange(BROAD_ROWS)},
    }
    for notation, conditions in broad.items():
        calls = [partial(library.find, threads=threads, **conditions) for threads in (1, 2)]
        check("two threads beside one", *([call()] for call in calls))
        one, two = medians(*map(Clocked, calls))
        session.figure(f"a broad query in {notation}, two cores over one", one / two, "×", at_least=1.6)


WORKLOADS: dict[str, Callable[[Session], None]] = {
    "chem/frags": partial(race, name="frags", count=500, at_least=20),
    "chem/leads": partial(race, name="leads", count=250, at_least=10),
    "chem/pieces": partial(race, name="pieces", count=40, at_least=1),
    "chem/smarts": broad_smarts,
    "chem/cores": two_cores,
}
