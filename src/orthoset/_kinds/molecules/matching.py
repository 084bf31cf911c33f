"""A structural condition in its three steps: the screen, the graphs, and RDKit for what they leave open."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from contextlib import suppress
from typing import ClassVar

import numpy as np

from ... import _kernel
from ..._engine.arrays import I64
from ..._engine.clauses import ANY, EVERY, INSIDE, OUTSIDE, WITHIN, Clause
from ..._engine.segment import Segment
from ..._errors import BadValueError
from ..._index.results import Flags
from ..._index.selection import EITHER
from ..._index.snapshot import Snapshot
from ..._quoting import quoted
from .codec import GRAPHS, TEXTS
from .fingerprints import UNSCREENED, as_bit_rows, screen, target_outline
from .graphs import ABSENT, PRESENT, UNDECIDED, compare, is_all_in_outline, trusted_graph
from .outlines import atoms_of, bonds_of, outline_of
from .parsing import UnreadableError, from_stored
from .toolkit import Chem, Mol, quietly, rdkit_module

_ROWS_PER_THREAD = 1024  # In one call of RDKit's, which Ctrl-C cannot stop.
_ROWS_WORTH_A_THREAD = 16

# What RDKit knows of an atom straight from canonical SMILES, or finds out itself, as it does for rings.
_QUICK_TEST = re.compile(
    "RecursiveStructure|Atom(And|Or|Null|Type|AtomicNum|IsAromatic|IsAliphatic|FormalCharge|Isotope|HCount"
    "|ImplicitHCount|HasImplicitH|ExplicitDegree|TotalDegree|TotalValence|InNRings|InRing|MinRingSize"
    "|RingBondCount)"
)


class Structure(ABC):
    is_pattern: ClassVar[bool]  # Whether the query is to be found in the stored molecule, or the reverse.
    graph: bytes
    is_settled_by_graph = False

    def __init__(self, query: Mol, chirality: bool) -> None:
        self.query = query
        self.parameters = Chem.SubstructMatchParameters()
        self.parameters.useChirality = chirality

    @abstractmethod
    def screen(self, now: Snapshot) -> Clause:
        """A clause that every hit meets."""

    def hits(self, segment: Segment, rows: I64, threads: int) -> tuple[Flags, int]:
        """Which of these rows match, and how many of them RDKit had to match."""
        verdicts = compare(segment.blobs[GRAPHS], rows, self.graph, self.is_pattern, threads)
        hits = verdicts == PRESENT
        unsettled = np.flatnonzero(verdicts == UNDECIDED if self.is_settled_by_graph else verdicts != ABSENT)
        for start in range(0, len(unsettled), step := threads * _ROWS_PER_THREAD):
            part = unsettled[start : start + step]
            hits[part] = self._confirmed(segment.blobs[TEXTS].at(rows[part]), threads)
        return hits, len(unsettled)

    def _confirmed(self, texts: list[bytes], threads: int) -> list[bool]:
        return list(map(self._is_hit, texts))

    def _is_hit(self, text: bytes) -> bool:
        try:
            stored = from_stored(text, as_pattern=not self.is_pattern)
            target, pattern = (stored, self.query) if self.is_pattern else (self.query, stored)
            with quietly():
                return bool(target.HasSubstructMatch(pattern, self.parameters))
        except (UnreadableError, RuntimeError) as error:
            raise BadValueError(
                f"RDKit cannot match the stored molecule {quoted(text, 80)}: {error}"
            ) from None


class Substructure(Structure):
    """The stored molecule contains the query."""

    is_pattern = True

    def __init__(self, query: Mol, chirality: bool) -> None:
        super().__init__(query, chirality and _has_stereo(query))
        outline = outline_of(query)
        self.graph, self._screen = trusted_graph(outline), screen(outline.skeleton())
        self._is_quick = not any(map(_needs_sanitized_target, atoms_of(query)))
        self.is_settled_by_graph = is_all_in_outline(query, outline) and not self.parameters.useChirality

    def screen(self, now: Snapshot) -> Clause:
        return INSIDE, as_bit_rows([self._screen]), EVERY, ANY

    def _confirmed(self, texts: list[bytes], threads: int) -> list[bool]:
        if not self._is_quick or (found := self._found_unsanitized(texts, threads)) is None:
            return super()._confirmed(texts, threads)
        # Stereo needs the whole of RDKit's reading, and so does the SMILES of what had query features.
        has_stereo = self.parameters.useChirality
        return [
            self._is_hit(text) if b" " in text or (has_stereo and row in found) else row in found
            for row, text in enumerate(texts)
        ]

    def _found_unsanitized(self, texts: list[bytes], threads: int) -> set[int] | None:
        """Ignores stereo. It is five times as fast as `_is_hit`, and runs without the GIL."""
        libraries = rdkit_module("Chem.rdSubstructLibrary")
        holder = libraries.CachedTrustedSmilesMolHolder()
        for text in texts:
            holder.AddSmiles("" if b" " in text else text.decode("ascii", "replace"))
        threads = max(1, min(threads, len(texts) // _ROWS_WORTH_A_THREAD))
        with suppress(ValueError, RuntimeError):
            library = libraries.SubstructLibrary(holder)
            return set(library.GetMatches(self.query, useChirality=False, numThreads=threads, maxResults=-1))
        return None


class FragmentOf(Structure):
    """The query contains the stored molecule."""

    is_pattern = False

    def __init__(self, query: Mol, chirality: bool) -> None:
        super().__init__(query, chirality)
        outline = target_outline(query)
        self.graph = trusted_graph(outline)
        self._screen = UNSCREENED if outline is None else screen(outline.skeleton())

    def screen(self, now: Snapshot) -> Clause:
        screened, _ = now.searcher.select([(OUTSIDE, as_bit_rows([self._screen]), 0, 0)])
        unscreened, _ = now.searcher.select([(INSIDE, as_bit_rows([UNSCREENED]), EVERY, ANY)])
        return WITHIN, *_kernel.combine(EITHER, screened, unscreened), 0


def _has_stereo(query: Mol) -> bool:
    """A recursive SMARTS may hide some, and so counts as having it."""
    return (
        any(atom.GetChiralTag() != Chem.ChiralType.CHI_UNSPECIFIED for atom in atoms_of(query))
        or any(bond.GetStereo() != Chem.BondStereo.STEREONONE for bond in bonds_of(query))
        or (query.HasQuery() and "$" in Chem.MolToSmarts(query))
    )


def _needs_sanitized_target(atom: Mol) -> bool:
    """Whether the atom tests what RDKit works out only when it sanitizes, such as hybridization."""
    if not atom.HasQuery():
        return bool(atom.GetNumRadicalElectrons())
    tests = {line.split()[0] for line in atom.DescribeQuery().splitlines()}
    return not all(map(_QUICK_TEST.fullmatch, tests)) or (
        "RecursiveStructure" in tests and "^" in atom.GetSmarts()
    )
