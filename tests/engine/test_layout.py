"""The layout follows the data and the budget, and the work it saves is counted, not timed."""

import tracemalloc
from itertools import pairwise

import numpy as np
import pytest
import scipy.sparse
from oracles import clustered_bits, zipf_rows

from orthoset import BitIndex, Packed, RangeIndex, SetIndex


def uniform(rows, seed=0):
    return np.random.default_rng(seed).integers(256, size=(rows, 16), dtype=np.uint8)


def mean_rows_checked(index, condition, queries):
    return np.mean([index.explain(**{condition: query}).rows_checked for query in queries])


QUERIES = np.unpackbits(uniform(200, seed=1), axis=1)


def test_more_memory_checks_fewer_rows():
    rows = Packed(uniform(2**16), 128)
    indexes = [BitIndex(rows, memory=megabytes * 2**20) for megabytes in (1, 3, 6, 16)]
    checked = [mean_rows_checked(index, "orthogonal_to", QUERIES) for index in indexes]
    assert checked[0] == 2**16
    assert all(more > 1.3 * fewer for more, fewer in pairwise(checked))


def test_work_grows_far_slower_than_the_rows():
    small, large = (BitIndex(Packed(uniform(rows), 128)) for rows in (2**14, 2**18))
    growth = mean_rows_checked(large, "orthogonal_to", QUERIES) / mean_rows_checked(
        small, "orthogonal_to", QUERIES
    )
    assert growth < 16**0.65


def test_rows_that_are_alike_share_blocks():
    rng = np.random.default_rng(0)
    bits = clustered_bits(rng, 30_000, 512)
    index, parts = BitIndex(bits), bits[:50] & (rng.random((50, 512)) < 0.3)
    assert mean_rows_checked(index, "superset_of", bits[:50]) < len(bits) / 3
    assert mean_rows_checked(index, "superset_of", parts) < 0.45 * len(bits)


def test_points_that_are_near_share_blocks():
    rng = np.random.default_rng(0)
    points = rng.normal(size=(60_000, 2)) @ rng.normal(size=(2, 6)) + rng.normal(size=(60_000, 6))
    index = RangeIndex(points)
    checked = [index.explain(low=point - 0.5, high=point + 0.5).rows_checked for point in points[:50]]
    assert np.mean(checked) < len(points) / 8


@pytest.mark.parametrize("rows", [3, 40, 500, 5000])
@pytest.mark.parametrize("width", [9, 64, 166, 1024])
def test_the_default_budget_for_bits(rows, width):
    bits = np.random.default_rng(0).random((rows, width)) < 0.3
    nbytes = BitIndex(bits).nbytes
    assert nbytes <= 4 * np.packbits(bits, axis=1).nbytes
    assert BitIndex(bits, memory=nbytes).nbytes <= nbytes


@pytest.mark.parametrize("labels", [10, 1000, 10**9])
@pytest.mark.parametrize("length", [1, 8, 60])
def test_the_default_budget_for_sets(labels, length):
    rows = zipf_rows(np.random.default_rng(0), 3000, labels, length)
    assert SetIndex(rows).nbytes <= 4 * (4 * sum(map(len, rows)) + 8 * len(rows))


def test_sparse_rows_are_never_spread_out():
    rows, width = 50_000, 2_000_000
    items = np.random.default_rng(0).permutation(width)[: 20 * rows]
    matrix = scipy.sparse.csr_array(
        (np.ones(len(items), bool), items, np.arange(rows + 1) * 20), (rows, width)
    )
    tracemalloc.start()
    index = BitIndex(matrix)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < rows * width / 8 / 100
    assert index.find(superset_of=matrix[[7]]).tolist() == [7]
    assert index.explain(superset_of=matrix[[7]]).rows_checked == 1


def test_one_item_counts():
    rows = zipf_rows(np.random.default_rng(0), 5000, 3000, 6)
    index = SetIndex(rows)
    for label in (1, 2000):
        holding = sum(label in row for row in rows)
        assert index.count(superset_of=[label]) == holding
        assert index.count(disjoint_from=[label]) == len(rows) - holding
