"""Batches large enough to be answered several queries at a time, against the same queries asked singly."""

from itertools import pairwise

import numpy as np
import pytest
from oracles import set_matches, zipf_rows

from orthoset import BitIndex, SetIndex
from orthoset._engine.rows import PackedRows
from orthoset._engine.slices import slices_sharing_ones
from orthoset._index.internals import snapshot_of

pytestmark = pytest.mark.usefixtures("simd")


def check_batch(index, condition, queries):
    singly = [index.find(**{condition: query}).tolist() for query in queries]
    assert any(singly)
    batch = {condition: queries}
    assert [ids.tolist() for ids in index.find_many(**batch)] == singly
    assert index.count_many(**batch, threads=1).tolist() == list(map(len, singly))
    assert index.exists_many(**batch).tolist() == list(map(bool, singly))
    assert (
        index.find_many(**batch, limit=2)[-1].tolist()
        == index.find(**{condition: queries[-1]}, limit=2).tolist()
    )
    return singly


@pytest.mark.parametrize("count", [64, 512, 513, 1024, 1025])
@pytest.mark.parametrize("width", [20, 64, 65, 200])
def test_packed_rows(count, width):
    rng = np.random.default_rng([count, width])
    bits = rng.random((2100, width)) < rng.uniform(10, 16, (2100, 1)) / width
    bits[7] = False
    index = BitIndex(bits, memory=np.packbits(bits, axis=1).nbytes + 100)
    queries = rng.random((count, width)) < 0.5
    queries[:, 3] = True
    found = check_batch(index, "orthogonal_to", queries)
    assert found[-1] == np.flatnonzero(~(bits & queries[-1]).any(axis=1)).tolist()
    assert check_batch(index, "subset_of", ~queries) == found


@pytest.mark.parametrize("labels", [150, 3000])
def test_segments_with_removals_and_new_labels(labels):
    rng = np.random.default_rng(labels)
    rows = [set(rng.integers(labels, size=rng.integers(7, 20)).tolist()) for _ in range(6000)]
    rows += [{labels + number % 70, *list(rows[number])[:7]} for number in range(300)]
    index = SetIndex(rows[:6000])
    index.add(rows[6000:])
    index.remove(range(0, len(rows), 9))
    queries = [np.flatnonzero(rng.random(labels + 90) < 0.5).tolist() for _ in range(530)]
    for condition in ("subset_of", "disjoint_from"):
        found = check_batch(index, condition, queries)
        assert found[-1] == [row for row in set_matches(rows, **{condition: queries[-1]}) if row % 9]


@pytest.mark.parametrize("part_left_out", [None, "signatures", "rows"])
def test_runs_of_superset_queries(part_left_out):
    rng = np.random.default_rng(2)
    rows = zipf_rows(rng, 2500, 1500, 8)
    items = sum(map(len, rows))
    memory = {None: None, "signatures": 9 * items, "rows": 7 * items}[part_left_out]
    index = SetIndex(rows, memory=memory)
    (segment,) = snapshot_of(index).segments
    assert (segment.rows is None) == (part_left_out == "rows")
    assert (len(segment.postings.signatures) == 0) == bool(part_left_out)
    distinct = [rng.permutation(list(row)).tolist()[: rng.integers(1, 30)] for row in rows[:90]]
    distinct += [[*query[:2], *other[:1]] for query, other in pairwise(distinct)]
    distinct += [max(rows[0] | rows[1])] * 2, [1499, "unknown"], sorted(rows[-1])
    picks = rng.integers(len(distinct), size=2100)  # Only a long batch is taken in full runs.
    batch = [distinct[pick] for pick in picks]
    for removed in [], range(0, 2500, 30):
        if removed:
            index.remove(removed)
            index.add(rows[:40])
            rows += rows[:40]
            assert len(snapshot_of(index).segments) == 2
        expected = [[i for i in set_matches(rows, superset_of=q) if i not in removed] for q in distinct]
        found = index.find_many(superset_of=batch, threads=1)
        assert [ids.tolist() for ids in found] == [expected[pick] for pick in picks]
        assert index.count_many(superset_of=batch).tolist() == list(map(len, found))
        assert index.exists_many(superset_of=batch).tolist() == [len(ids) > 0 for ids in found]
        check_batch(index, "superset_of", distinct)


@pytest.mark.parametrize("bounds", [(10, 10), (0, 7), (12, None), (1, None)])
def test_counts_that_share_tiles(bounds):
    rng = np.random.default_rng(bounds[0])
    bits = rng.random((6000, 40)) < 0.5
    bits[1000:2100] = False  # Summaries rule these blocks out.
    index = BitIndex(bits[:5000])
    index.add(bits[5000:])
    queries = rng.random((300, 40)) < rng.uniform(0, 1, (300, 1))
    products = queries.astype(int) @ bits.T.astype(int)
    passing = (bounds[0] <= products) & (products <= (bounds[1] or 40))
    for threads in 1, 2:
        counts = index.count_many(inner_product=(queries, *bounds), threads=threads)
        assert counts.tolist() == passing.sum(axis=1).tolist()
    assert index.exists_many(inner_product=(queries, *bounds)).tolist() == passing.any(axis=1).tolist()
    index.remove(range(5000, 5100))
    passing[:, 5000:5100] = False
    assert index.count_many(inner_product=(queries, *bounds)).tolist() == passing.sum(axis=1).tolist()


def test_counts_over_rare_columns_do_not_wait_for_a_tile():
    rng = np.random.default_rng(6)
    rows = zipf_rows(rng, 3000, 400, 12)
    queries = [set(rng.integers(rng.choice([20, 400]), size=12).tolist()) for _ in range(64)]
    expected = [sum(len(row & query) == 2 for row in rows) for query in queries]
    assert SetIndex(rows).count_many(overlap=(queries, 2), threads=1).tolist() == expected


def test_a_slice_with_too_many_matches_is_asked_singly():
    bits = np.random.default_rng(0).random((9000, 64)) < 0.5
    queries = np.zeros((512, 64), bool)
    queries[[85, 256, 426]] = True  # The ones that are tried first.
    found = BitIndex(bits, memory=72_000).find_many(orthogonal_to=queries)
    assert np.diff(found.offsets).tolist() == [0 if query.any() else 9000 for query in queries]
    assert found[511].tolist() == list(range(9000))


@pytest.mark.parametrize("density", [0, 0.02, 0.5])
def test_each_query_is_dealt_into_one_slice(density):
    bits = np.random.default_rng(0).random((20_000, 70)) < density
    slices = list(slices_sharing_ones(PackedRows(np.packbits(bits, axis=1, bitorder="little"), 70)))
    assert sorted(np.concatenate(slices).tolist()) == list(range(len(bits)))
    assert {len(numbers) for numbers in slices[:-1]} == {1024}
    assert bits[slices[0]].all(axis=0).sum() == (4 if density == 0.5 else 0)
