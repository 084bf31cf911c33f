"""Answers one query: the engine finds the candidates, and they are matched only as far as the verb needs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._engine.arrays import I64, U64
from ..._engine.clauses import SIMILAR, Clause, Measure
from ..._errors import BadTypeError
from ..._index.results import Explanation, Flags, Scores
from ..._index.selection import within_clause
from ..._index.snapshot import Snapshot
from ..._inputs.arguments import NO_LIMIT, describe, refuse_unknown, thread_count
from ..metrics import query_and_measure
from .fingerprints import as_bit_rows, morgan
from .matching import FragmentOf, Structure, Substructure
from .parsing import from_mol, query_of
from .toolkit import Mol

_STRUCTURES: dict[str, type[Structure]] = {
    "substructure": Substructure,
    "smarts": Substructure,
    "fragment_of": FragmentOf,
}
STRUCTURAL = tuple(_STRUCTURES)
_CONDITIONS = (*STRUCTURAL, "chirality", "similar_to", "metric")
_FIRST_TRY, _GROWTH = 8, 4  # Of the candidates that are matched before a limit is looked at again.


@dataclass(frozen=True, repr=False)
class MoleculeExplanation(Explanation):
    screened: int
    candidates: int


def checked_conditions(now: Snapshot, conditions: dict[str, Any]) -> dict[str, Any]:
    """Those that are given, with `within` as a clause and `similar_to` as its query and measure."""
    within = conditions.pop("within", None)
    refuse_unknown(conditions, _CONDITIONS)
    given = {name: value for name, value in conditions.items() if value is not None}
    if not isinstance(chirality := given.get("chirality", False), bool | np.bool_):
        raise BadTypeError(f"chirality: expected True or False, found {describe(chirality)}")
    if chirality and given.keys().isdisjoint(STRUCTURAL):
        raise BadTypeError(f"chirality: expected one of {', '.join(STRUCTURAL)} beside it, found none")
    if "similar_to" in given:
        given["similar_to"] = query_and_measure(given["similar_to"], given.get("metric"))
    elif "metric" in given:
        raise BadTypeError("metric: expected similar_to beside it, found none")
    return given if within is None else given | {"within": within_clause(now.roster, within)}


def score_clause(measure: Measure, queries: Iterable[Mol]) -> Clause:
    return SIMILAR, as_bit_rows(map(morgan, queries)), measure, 0


def scored_query(value: Any, name: str) -> Mol:
    """A Mol is sanitized, as the stored ones were, so that a molecule scores 1 against itself."""
    query = query_of(value, name)
    try:
        return query if isinstance(value, str) else from_mol(query)
    except ValueError:
        return query


class Search:
    def __init__(self, now: Snapshot, checked: dict[str, Any], threads: object, where: str = "") -> None:
        """`where` follows a condition's name in an error."""
        self._now, self._threads, self._asked_rdkit = now, thread_count(threads), 0
        self._structures = [
            kind(
                query_of(checked[name], name + where, is_smarts=name == "smarts"),
                bool(checked.get("chirality")),
            )
            for name, kind in _STRUCTURES.items()
            if name in checked
        ]
        self._clauses = [checked["within"]] if "within" in checked else []
        if "similar_to" in checked:
            query, measure = checked["similar_to"]
            similar = score_clause(measure, [scored_query(query, "similar_to" + where)])
            self._clauses = [now.second.as_bitmap([*self._clauses, similar])]
        self._clauses += [structure.screen(now) for structure in self._structures]

    def find(self, limit: int) -> I64:
        if not self._structures:
            return self._now.searcher.find(self._clauses, limit)
        return self._hits_among(self._now.searcher.find(self._clauses, NO_LIMIT), limit)

    def count(self, limit: int) -> int:
        return len(self.find(limit)) if self._structures else self._now.searcher.count(self._clauses, limit)

    def select(self) -> tuple[U64, int]:
        if not self._structures:
            return self._now.searcher.select(self._clauses)
        return self._now.roster.bitmap_of_positions(hits := self.find(NO_LIMIT)), len(hits)

    def rank(self, scoring: Clause, k: int) -> tuple[I64, Scores]:
        """Only the best candidates are matched, and more of them while fewer than `k` are hits."""
        searcher = self._now.second.searcher
        among = [self._now.as_bitmap(self._clauses)] if self._clauses else []
        hits, wanted = np.empty(0, np.bool_), k
        while True:
            ranked = searcher.rank_many([*among, scoring], 1, wanted, 1, self._now.positions, True)
            assert ranked is not None
            _, positions, scores = ranked
            if not self._structures:
                return positions, scores
            new = positions[len(hits) :]
            found = self._hits_among(np.sort(new), NO_LIMIT)
            hits = np.concatenate([hits, np.isin(new, found, assume_unique=True)])
            if hits.sum() >= k or len(positions) < wanted:
                return positions[hits][:k], scores[hits][:k]
            wanted = min(_GROWTH * wanted + _FIRST_TRY, NO_LIMIT)

    def explain(self) -> MoleculeExplanation:
        now = self._now
        screen = Explanation._of(now.searcher.explain(self._clauses), now.segments)
        screened, hits = now.positions - now.removed_count, self.count(NO_LIMIT)
        text = (
            f"screened {screened:,} molecules; candidates: {screen.matches:,}; hits: {hits:,}\n"
            f"  the screen checked {screen.rows_checked:,} rows"
        )
        if self._structures:
            text += f"\n  compared the candidates' graphs, and left {self._asked_rdkit:,} to RDKit"
        return MoleculeExplanation(screen.rows_checked, hits, text, screened, screen.matches)

    def _hits_among(self, candidates: I64, limit: int) -> I64:
        hits, found = [candidates[:0]], 0
        for part in _growing_parts(candidates, max(limit, _FIRST_TRY)):
            if found >= limit:
                break
            for structure in self._structures:
                part = part[self._are_hits(structure, part)]
            hits.append(part)
            found += len(part)
        return np.concatenate(hits)[:limit]

    def _are_hits(self, structure: Structure, positions: I64) -> Flags:
        flags = np.empty(len(positions), np.bool_)
        for start, segment, _ in self._now.spans():
            first, end = positions.searchsorted([start, start + segment.size])
            flags[first:end], asked = structure.hits(segment, positions[first:end] - start, self._threads)
            self._asked_rdkit += asked
        return flags


def _growing_parts(positions: I64, size: int) -> Iterator[I64]:
    while len(positions):
        yield positions[:size]
        positions, size = positions[size:], size * 2
