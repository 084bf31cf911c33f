"""What the frozen files in tests/storage hold. They must open as they are, so never write one again.

`python tests/saved_examples.py` writes only those that are missing.
"""

import math
from datetime import UTC, datetime, time, timedelta
from fractions import Fraction
from pathlib import Path

import numpy as np
from index_models import Bits, Model, Points, Rules, Sets, Terms, pick

FOLDER = Path(__file__).parent / "storage" / "version1"
SPELLED = FOLDER / "sets-caseless.oset"

EVERY_TYPE = [
    "egg",
    "",
    "crème\0\U0001f95a",
    "\ud83d",
    "\ude00",
    7,
    -(2**63),
    2**63,
    -(10**40),
    2.5,
    -0.0,
    math.inf,
    True,
    None,
    b"egg",
    b"\xff\0",
    (),
    ("a", 1, (None, (b"b", 2.0**70), False)),
]


class Events(Points):
    """Named columns of every type. The last three follow from the first."""

    def row(self, rng):
        count, size = super().row(rng)
        return count, size, 2**63 + count, np.datetime64(count, "s"), np.timedelta64(count, "ms")

    def batch(self, rows):
        return [dict(zip(["count", "size", 3, "when", ("how", "long")], row, strict=True)) for row in rows]

    def query(self, rng):
        return {side: [*bounds, None, None, None] for side, bounds in super().query(rng).items()}


class TypedRules(Rules):
    """Constants of every family, under a field whose name is no text."""

    constants = (
        *(b"\xff", "crème", Fraction(1, 3), 10**30, -math.inf, timedelta(days=-1), time(9, 30)),
        *(datetime(2025, 3, 14), datetime(2025, 3, 14, tzinfo=UTC)),
    )

    def row(self, rng):
        return super().row(rng) | {("any", 1): pick(rng, self.constants)}

    def query(self, rng):
        return {"satisfied_by": super().query(rng)["satisfied_by"] | {("any", 1): pick(rng, self.constants)}}


def _churned(model, ids=None):
    """Three segments, with removals in the first two."""
    for count in (140, 3):
        model.add(model.new_rows(count), ids and [ids(len(model.rows) + n) for n in range(count)])
        model.index.count()
    model.remove(list(model.rows)[5:-10:37])
    return model


def _typed():
    model = Model(Sets([*EVERY_TYPE, "unused"]), len(EVERY_TYPE), ids=EVERY_TYPE)
    model.add([frozenset(EVERY_TYPE), frozenset([frozenset()])], ["all", frozenset()])
    model.index.count()
    model.remove([frozenset()])
    return model


def _sparse_tail():
    """A segment that holds few of the labels, and so lists its columns."""
    model = Model(Sets(), 400)
    model.add([frozenset([1000 + number % 3]) for number in range(40)])
    return model


EXAMPLES = {
    "sets": lambda: _churned(Model(Sets(), 600, memory="1MB")),
    "sets-typed": _typed,
    "sets-narrow-tail": _sparse_tail,
    "sets-lean": lambda: Model(Sets(), 600, memory=23_000),
    "sets-empty": lambda: Model(Sets(), 0),
    "bits": lambda: Model(Bits(), 2100, memory="1MB"),
    "bits-wide": lambda: Model(Bits(130, 0.1), 70, ids=range(140, 0, -2), memory="1MB"),
    "dnf": lambda: _churned(Model(Terms(), 600, ids=list(map(str, range(600)))), ids=str),
    "ranges": lambda: Model(Points(), 200, memory="1MB"),
    "ranges-typed": lambda: Model(Events(), 40),
    "rules": lambda: _churned(Model(Rules(), 600)),
    "rules-typed": lambda: Model(TypedRules(), 60),
}


class LongSets(Sets):
    def row(self, rng, most=90):
        return super().row(rng, most)


class NestedBits(Bits):
    """In each four columns, a one implies those that follow."""

    def row(self, rng):
        starts = [pick(rng, range(4)) for _ in range(self.width // 4)]
        return tuple(int(place >= start) for start in starts for place in range(4))

    def query(self, rng):
        return {"superset_of": [int(bit and rng.random() < 0.15) for bit in self.row(rng)]}


LAYOUT_2 = {
    "sets-columns": lambda: Model(Sets(range(900)), 600, memory=16_000),
    "sets-long": lambda: Model(LongSets(range(9000)), 110, memory="120kB"),
    "bits-paired": lambda: Model(Bits(16, 0.1), 900, memory="1MB"),
}
LAYOUT_3 = {"bits-implied": lambda: Model(NestedBits(96), 2100, memory="90kB")}
EVERY_EXAMPLE = EXAMPLES | LAYOUT_2 | LAYOUT_3


def frozen_file(name):
    folder = "layout3" if name in LAYOUT_3 else "layout2" if name in LAYOUT_2 else FOLDER.name
    return FOLDER.with_name(folder) / f"{name}.oset"


if __name__ == "__main__":
    for name, make in LAYOUT_3.items():
        if not frozen_file(name).exists():
            make().index.save(frozen_file(name))
