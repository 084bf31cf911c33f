"""Fuzzes load-then-query.

Each case alters an example file and makes its checksums right again. Then `load` must refuse it with an
`orthoset.Error`, or the index must survive queries and updates.
"""

import copy
import random
import warnings
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
from forged_files import places, sealed, split, to_file, to_tree
from molecule_cases import FROZEN_FILE, Molecules
from oracles import as_batch
from rdkit import rdBase
from saved_examples import EVERY_EXAMPLE, frozen_file

import orthoset
from orthoset import _kernel

ODD_VALUES = [
    None,
    True,
    -1,
    0,
    1,
    2**28,
    2**31,
    2**32,
    2**63,
    0.5,
    "",
    "sets",
    "dnf",
    "int64",
    [],
    {},
    [None],
]


@cache
def _example(name):
    if name == "molecules":
        return FROZEN_FILE.read_bytes(), Molecules()
    return frozen_file(name).read_bytes(), EVERY_EXAMPLE[name]().kind


def _with_other_values(array, rng):
    cells = array.reshape(-1)
    if not cells.size:
        return array
    at, other = (rng.choice([0, cells.size - 1, rng.randrange(cells.size)]) for _ in range(2))
    near = [int(cells[at]), int(cells[other]), int(cells.max()), 0, rng.getrandbits(64)]
    value = np.uint64((rng.choice(near) + rng.randint(-1, 1)) % 2**64).astype(array.dtype)
    match rng.randrange(6):
        case 0:
            cells[at:] = value
        case 1:
            cells[:] = np.random.default_rng(rng.getrandbits(32)).permutation(cells)
        case 2:
            cells[[at, other]] = cells[[other, at]]
        case _:
            cells[at] = value
    return array


def _with_other_form(array, rng):
    longer = np.concatenate([array, array[-1:]])
    forms = [array[:0], array[:-1], array[1:], longer, array.ravel(), array[None], array[..., None], array.T]
    return rng.choice([*forms, array.astype(rng.choice(["u1", "u4", "i4", "u8", "i8"]))]).copy()


def _alter(tree, rng):
    everywhere = [(parent, key) for _, parent, key in places(tree)]
    arrays = [(parent, key) for parent, key in everywhere if isinstance(parent[key], np.ndarray)]
    if arrays and rng.random() < 0.7:
        parent, key = rng.choice(arrays)
        parent[key] = rng.choice([_with_other_values] * 4 + [_with_other_form])(parent[key], rng)
        return
    parent, key = rng.choice(everywhere)
    match rng.randrange(5):
        case 0:
            del parent[key]
        case 1 if type(parent[key]) is int:
            parent[key] += rng.choice([-8, -1, 1, 8, 512])
        case 2:
            parent[key] = copy.deepcopy(rng.choice(ODD_VALUES))
        case 3:
            parent[key] = None
        case _:
            namesakes = [other[key] for other, other_key in everywhere if other_key == key]
            parent[key] = copy.deepcopy(rng.choice(namesakes))


def _altered(data, rng):
    if rng.random() < 0.15:
        manifest, body = map(bytearray, split(data))
        part, values = rng.choice([(manifest, b'0123456789-.,:"[]{}\xff'), (body or manifest, range(256))])
        for _ in range(rng.choice([1, 1, 4])):
            part[rng.randrange(len(part))] = rng.choice(values)
        return sealed(bytes(manifest), bytes(body))
    tree = to_tree(data)
    for _ in range(rng.choice([1, 1, 2, 3])):
        _alter(tree, rng)
    return to_file(tree)


def _query(index, kind, rng):
    conditions = kind.query(rng)
    index.find(**conditions, limit=rng.choice([None, 1, 40]))
    index.count(**conditions)
    index.explain(**conditions)
    times = rng.choice([1, 1, 1, 40])  # Long batches have a route of their own.
    times = 1 if isinstance(kind, Molecules) else times
    batch = {
        name: part * times if type(part) is list else part for name, part in as_batch(conditions).items()
    }
    index.find_many(**batch, threads=1)


def _select(index, kind, rng):
    one, other = (index.select(**kind.query(rng)) for _ in range(2))
    picked = rng.choice([one & other, one ^ other, ~one])
    assert len(picked.ids) == len(picked)
    index.find(**kind.query(rng), within=rng.choice([picked, picked.mask]))


def _score(index, kind, rng):
    row, metric = kind.row(rng), rng.choice(["jaccard", "cosine", "hamming", "shared"])
    others = rng.choice([{}, kind.query(rng), {"size": (1, 4)}])
    index.most_similar(row, rng.choice([1, 900]), metric=metric, **others)
    index.count(similar_to=(row, rng.choice([0.3, 1])), metric=metric, **others)
    index.most_similar_many(kind.batch([kind.row(rng) for _ in range(3)]), 2, metric=metric, threads=1)
    index.item_counts(**others)


def _steps(index, kind, rng, path):
    def some_ids(count):
        return list(dict.fromkeys(index.find(limit=count).tolist()))

    def add(count):
        index.add(kind.batch([kind.row(rng) for _ in range(count)]))

    queries = [lambda: _query(index, kind, rng)] * 3 + [lambda: _select(index, kind, rng)]
    if isinstance(index, orthoset.SetIndex | orthoset.BitIndex):
        queries.append(lambda: _score(index, kind, rng))
    others = [
        lambda: repr(index),
        lambda: index.rows(some_ids(2)),
        lambda: index.remove(some_ids(rng.choice([1, len(index) // 2]))),
        lambda: add(rng.choice([1, 40])),
        lambda: index.save(path),
    ]
    if isinstance(kind, Molecules):
        queries.append(lambda: index.most_similar(kind.row(rng), 3, **kind.query(rng)))
    if isinstance(index, orthoset.RangeIndex):
        others.append(lambda: index.nearest([50, 1]))
    if isinstance(index, orthoset.RuleIndex):
        queries.append(lambda: index.first(**kind.query(rng)))
    return [*queries, *queries, *rng.sample(others, 2), *queries]


def run_case(seed, folder):
    """Whether the file of this seed was accepted."""
    rng = random.Random(seed)
    data, kind = _example(rng.choice(sorted([*EVERY_EXAMPLE, "molecules"])))
    path = Path(folder, "case.oset")
    path.unlink(missing_ok=True)
    path.write_bytes(_altered(data, rng))
    try:
        # A copy has each array on the heap, where the sanitizer can tell that a read has left it.
        index = copy.deepcopy(orthoset.load(path))
    except orthoset.Error:
        return False
    before = _kernel.simd_level()
    _kernel.use_simd_level(rng.choice(_kernel.simd_levels()))
    try:
        for step in _steps(index, kind, rng, path):
            with (
                suppress(orthoset.Error),
                warnings.catch_warnings(action="ignore", category=UserWarning),
                rdBase.BlockLogs(),
            ):
                step()
    finally:
        _kernel.use_simd_level(before)
    return True
