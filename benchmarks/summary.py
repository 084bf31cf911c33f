"""A run at a glance: orthoset's lead over the best peer, for each kind of job."""

import re
from typing import NamedTuple

from benchmarks.results import Results, number


class Lead(NamedTuple):
    ratio: float
    peer: str
    workload: str


class Kind(NamedTuple):
    job: str
    data: str
    starts: tuple[str, ...]  # Of the names of its workloads.


KINDS = [
    Kind("Similar molecules: top 10, thresholds", "Morgan fingerprints", ("similar/morgan",)),
    Kind("The same, dense: top 10", "pattern fingerprints, MACCS keys", ("similar/pattern", "similar/maccs")),
    Kind("Similar sets: top 10", "baskets, recipes", ("similar/retail", "similar/recipes")),
    Kind("Hashes within 4 bits", "2²⁰ × 64 bits", ("similar/hashes",)),
    Kind("All similar pairs", "fingerprints, baskets", ("all-pairs/",)),
    Kind("Substructure screen", "pattern fingerprints", ("moses/",)),
    Kind("Molecule search", "molecules", ("chem/frags", "chem/leads", "chem/pieces")),
    Kind("The same, by a broad SMARTS", "molecules", ("chem/smarts",)),
    Kind("Supersets, listed", "baskets, clicks, game positions", ("superset/", "connect")),
    Kind("Supersets, counted", "baskets, clicks", ("count/",)),
    Kind("Supersets in 3× Roaring's memory", "baskets, clicks, fingerprints", ("capped/",)),
    Kind("Subsets", "baskets, clicks, recipes", ("subset/", "recipes")),
    Kind("And, or and not; masks", "sets, uniform bits", ("facets/", "select/")),
    Kind("Item counts in a selection", "baskets", ("item-counts",)),
    Kind("Orthogonal vectors", "uniform bits", ("uniform/", "pair")),
    Kind("Inner products", "uniform bits", ("product/",)),
    Kind("Subset join", "baskets", ("join",)),
    Kind("Boxes", "8 numeric columns", ("boxes/",)),
    Kind("DNF terms", "random terms, parity", ("dnf/",)),
    Kind("Rules", "rule tables", ("rules/",)),
    Kind("Worst cases", "huge answers, tiny indexes, near misses", ("worst/",)),
]

_LEAD_FIGURE = re.compile(r"speed over (?:the best peer, )?([^,]+)(?:, (.*))?")


def leads(results: Results) -> dict[str, Lead]:
    """For each workload of those kinds, the lowest ratio among its entries and its "speed over" figures."""
    found = [Lead(e.ratio, e.contender, e.workload) for e in results.entries if e.contender != "orthoset"]
    for figure in results.figures:
        if (named := _LEAD_FIGURE.fullmatch(figure.name)) and named[2] != "geometric mean":
            found.append(Lead(figure.value, named[1], figure.workload))
    starts = tuple(start for kind in KINDS for start in kind.starts)
    return {lead.workload: lead for lead in sorted(found, reverse=True) if lead.workload.startswith(starts)}


def summary_rows(results: Results) -> list[list[str]]:
    rows, best = [], sorted(leads(results).values())
    for kind in KINDS:
        if found := [lead for lead in best if lead.workload.startswith(kind.starts)]:
            peers = ", ".join(dict.fromkeys(lead.peer for lead in found))
            ratios = " to ".join(dict.fromkeys([times(found[0].ratio), times(found[-1].ratio)]))
            rows.append([kind.job, kind.data, peers, ratios])
    return rows


def times(ratio: float) -> str:
    """Two significant digits, but a loss is never rounded up to a draw."""
    rounded = float(f"{ratio:.2g}")
    return f"{number(min(rounded, 0.99) if ratio < 1 else rounded)}×"
