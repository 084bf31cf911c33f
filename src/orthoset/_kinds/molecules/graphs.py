"""When the kernel's search of graphs may stand in for RDKit's matching.

To RDKit, an atom that is no query matches one of the same element, and of the same charge, isotope and number
of radical electrons wherever its own is not 0. Such a bond matches one of the same type. A graph holds
elements, charges and types. So it can always rule a match out, and proves one for a query with no more.
"""

import functools

import numpy as np

from ... import _kernel
from ..._engine.arrays import I64, U8
from ..._engine.blobs import Blobs
from .outlines import Outline, atoms_of, outline_of
from .toolkit import Chem, Mol, quietly

ABSENT, PRESENT, UNDECIDED = range(3)

# Each of those rules, and what they ignore: hydrogens, aromatic atoms, rings, stereo and separate parts.
_PROBES = (
    "C [13CH4] [CH3] [CH3+] [CH3-] * [1*]C [H][H] [2H]O N [NH4+] C.C CC C=C C#C CN C[O-] CO C1CC1 C/C=C/C "
    r"C/C=C\C C[C@H](N)O C[C@@H](N)O c1ccccc1 c1ccccc#1 c1cc[nH]c1 Cn1cccc1 [NH3]->[Pt] [NH2][Pt]"
)


def compare(stored: Blobs, rows: I64, query: bytes, query_is_pattern: bool, threads: int) -> U8:
    verdicts = np.empty(len(rows), np.uint8)
    _kernel.compare_graphs(stored, rows, query, query_is_pattern, threads, verdicts)
    return verdicts


def trusted_graph(outline: Outline | None) -> bytes:
    """A query's graph. An empty one leaves every candidate to RDKit."""
    return outline.graph() if outline is not None and rdkit_keeps_the_rules() else b""


def is_all_in_outline(query: Mol, outline: Outline) -> bool:
    """Whether the query asks for nothing that its graph lacks, so that the graphs can prove a match."""
    return (
        not query.HasQuery()
        and outline.has_common_bonds
        and not any(atom.GetIsotope() or atom.GetNumRadicalElectrons() for atom in atoms_of(query))
    )


@functools.cache
def rdkit_keeps_the_rules() -> bool:
    """Tries the rules at the top of this file, since a later release of RDKit might change them."""
    with quietly():
        mols = list(map(Chem.MolFromSmiles, _PROBES.split()))
    if None in mols:
        return False
    outlines = list(map(outline_of, mols))
    stored, rows = Blobs.of([outline.graph() for outline in outlines]), np.arange(len(mols))
    for query, outline in zip(mols, outlines, strict=True):
        found = compare(stored, rows, outline.graph(), True, 1) == PRESENT
        right = np.array([mol.HasSubstructMatch(query) for mol in mols])
        if (right & ~found).any() or (is_all_in_outline(query, outline) and (found & ~right).any()):
            return False
    return True
