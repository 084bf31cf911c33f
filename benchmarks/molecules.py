"""RDKit fingerprints of the MOSES molecules, of others like them, and of substructure queries."""

import gzip
import subprocess
import sys
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from benchmarks.places import Unavailable, cache_folder, cached, public
from benchmarks.shapes import Bits

Kind: TypeAlias = Literal["pattern", "morgan", "maccs"]

DIM = 2048
MACCS_KEYS = 166
MACCS_ROWS = 100_000  # The keys are slow to make.
STRANGERS = 500
QUERY_FILES = {
    "frags": "chem/zinc.frags.500.q.smi",
    "leads": "chem/zinc.leads.500.q.smi",
    "pieces": "chem/fragqueries.q.txt",
}


def library(kind: Kind) -> Bits:
    """Every fourth training molecule."""
    return _fingerprints("moses", kind, lambda: library_smiles()[: MACCS_ROWS if kind == "maccs" else None])


def strangers(kind: Kind) -> Bits:
    """A random sample of the training molecules that the library does not hold."""

    def smiles() -> list[str]:
        others = _training_smiles()[2::4]
        return [others[at] for at in np.random.default_rng(0).choice(len(others), STRANGERS, replace=False)]

    return _fingerprints("strangers", kind, smiles)


def queries(name: str) -> NDArray[np.uint8]:
    return _fingerprints(name, "pattern", partial(query_smiles, name)).packed


def query_smiles(name: str) -> list[str]:
    lines = public(QUERY_FILES[name]).read_text().splitlines()
    return [line.split()[0].replace("\\\\", "\\") for line in lines]


def library_smiles() -> list[str]:
    return _training_smiles()[::4]


def _training_smiles() -> list[str]:
    wheel = cache_folder() / "molsets-0.3.1-py3-none-any.whl"
    if not wheel.exists():
        download = ["pip", "download", "--no-deps", "--dest", str(cache_folder()), "molsets==0.3.1"]
        if subprocess.run([sys.executable, "-m", *download]).returncode:
            raise Unavailable(f"the MOSES molecules need `{' '.join(download)}`, which failed")
    with zipfile.ZipFile(wheel) as archive:
        lines = gzip.decompress(archive.read("moses/dataset/data/train.csv.gz")).decode().splitlines()
    return [line.split(",")[0] for line in lines[1:]]


def _fingerprinter(kind: Kind) -> Callable[[Any], Any]:
    from rdkit import Chem, DataStructs
    from rdkit.Chem import MACCSkeys, rdFingerprintGenerator

    if kind == "pattern":
        return partial(Chem.PatternFingerprint, fpSize=DIM)
    if kind == "morgan":
        return rdFingerprintGenerator.GetMorganGenerator(radius=2, fpSize=DIM).GetFingerprint
    # RDKit numbers the keys from 1, and leaves bit 0 empty.
    return lambda molecule: DataStructs.CreateFromBitString(
        MACCSkeys.GenMACCSKeys(molecule).ToBitString()[1:]
    )


def _fingerprints(name: str, kind: Kind, smiles: Callable[[], list[str]]) -> Bits:
    dim = MACCS_KEYS if kind == "maccs" else DIM

    def write(path: Path) -> None:
        from rdkit import Chem, DataStructs

        texts, fingerprint = smiles(), _fingerprinter(kind)
        print(
            f"Fingerprinting {len(texts):,} molecules ({name}, {kind}) into {cache_folder()}, once",
            file=sys.stderr,
        )
        rows = np.empty((len(texts), -(-dim // 8)), np.uint8)
        for row, text in zip(rows, texts, strict=True):
            molecule = Chem.MolFromSmiles(text)
            if molecule is None:
                raise ValueError(f"RDKit cannot read {text!r} in {name}")
            row[:] = np.frombuffer(DataStructs.BitVectToBinaryText(fingerprint(molecule)), np.uint8)
        np.save(path, rows)

    return Bits(np.load(cached(f"{name}-{kind}{dim}.npy", write)), dim)
