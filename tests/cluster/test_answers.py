"""A sharded index beside one local index of the same rows."""

import pickle

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from cluster_support import assert_same, bag_of, cut, shard_paths
from oracles import as_batch, check_verbs, clustered_bits, set_matches, zipf_rows

import orthoset
import orthoset.dask
from orthoset import BitIndex, Packed, SetIndex
from orthoset.dask import _gathering, _unique_ids, build

RNG = np.random.default_rng(0)
SETS = zipf_rows(RNG, 3000, 400, 4)
BITS = clustered_bits(RNG, 2000, 37)
CUTS = (0, 700, 700, 701, 1900)  # With empty partitions, one of them first.

SET_QUERIES = [
    {"superset_of": [1]},
    {"superset_of": [1, 1, 2], "disjoint_from": {3, "unknown"}},
    {"superset_of": [1, "unknown"]},
    {"superset_of": []},
    {"subset_of": range(30), "extra": 1},
    {"subset_of": []},
    {"intersects": [350, 351, 352, 353, "unknown"]},
    {"overlap": ([1, 2, 3, 4, 399, "unknown", "other"], 2, 3)},
    {"equal_to": [1, 2]},
    {"equal_to": [1, "unknown"]},
    {"size": (2, 3), "superset_of": [1], "within": range(650, 2000)},
    {"similar_to": ([1, 2, 399, "unknown", "other", "other"], 0.25)},
    {"similar_to": ([1, 2, "unknown"], 1), "metric": "hamming"},
]
BIT_QUERIES = [
    {"orthogonal_to": ~BITS[5]},
    {"superset_of": BITS[6]},
    {"subset_of": BITS[7], "extra": 1},
    {"pattern": "0*1" + "*" * 34},
    {"inner_product": (BITS[8], 2, 5), "orthogonal_to": np.eye(37)[0]},
    {"orthogonal_to": np.ones(37)},
    {"equal_to": BITS[5], "size": (1, None)},
    {"similar_to": (BITS[5], 0.9), "metric": "dice", "within": BITS[:, 0] | (np.arange(2000) % 3 == 0)},
]


@pytest.fixture(scope="module")
def sets(tmp_path_factory):
    return build(bag_of(*cut(SETS, *CUTS)), tmp_path_factory.mktemp("sets")), SetIndex(SETS)


@pytest.fixture(scope="module")
def bits(tmp_path_factory):
    array = da.from_array(BITS, chunks=((0, 900, 0, 1, 1099), (8, 20, 9)))
    return build(array, tmp_path_factory.mktemp("bits")), BitIndex(BITS)


def check_beside(sharded, local, conditions):
    for verb in ("find", "count", "exists"):
        assert_same(getattr(sharded, verb)(**conditions), getattr(local, verb)(**conditions))
        batch = as_batch(conditions)
        assert_same(getattr(sharded, f"{verb}_many")(**batch), getattr(local, f"{verb}_many")(**batch))
    assert_same(sharded.item_counts(**conditions), local.item_counts(**conditions))


@pytest.mark.parametrize("conditions", SET_QUERIES)
def test_sets(sets, conditions):
    check_beside(*sets, conditions)
    check_verbs(sets[0], conditions, set_matches(SETS, **conditions))


@pytest.mark.parametrize("conditions", BIT_QUERIES)
def test_bits(bits, conditions):
    check_beside(*bits, conditions)
    check_verbs(bits[0], conditions, bits[1].find(**conditions).tolist())


@pytest.mark.parametrize("metric", ["jaccard", "cosine", "shared", "hamming", ("tversky", 0.5, 2)])
@pytest.mark.parametrize("k", [0, 1, 40, None])
def test_most_similar(sets, bits, metric, k):
    options = {"metric": metric, "threshold": None if k is not None else 2 if metric == "hamming" else 0.5}
    set_queries = [[], ["unknown"], [1, 1, 2, "unknown", "other"], [380, 390, 399], *SETS[695:705]]
    for pair, queries in (sets, set_queries), (bits, BITS[:5]):
        assert_same(*(index.most_similar_many(queries, k, **options) for index in pair))
        others = {"size": (2, None), "within": range(0, 3000, 7)}
        assert_same(*(index.most_similar(queries[2], k, **options, **others) for index in pair))


def test_a_sparse_matrix_has_a_column_for_every_row(sets):
    for ask in (
        lambda index: index.most_similar_many(SETS[:3], 2),
        lambda index: index.find_many(equal_to=SETS[:3], within=range(9)),
    ):
        found, expected = (ask(index).to_sparse() for index in sets)
        assert found.shape == (3, 3000)
        assert (found.toarray() == expected.toarray()).all()


@pytest.mark.parametrize("limit", [None, 0, 1, 3, 40, 10**30])
def test_a_batch_of_different_queries(sets, limit):
    sharded, local = sets
    found = sharded.find_many(superset_of=SETS[:200], limit=limit, threads=2)
    for some, every in zip(found, local.find_many(superset_of=SETS[:200]), strict=True):
        assert len(some) == len(every.tolist()[:limit])
        assert some.tolist() == every[np.isin(every, some)].tolist()
    assert_same(found, sharded.find_many(superset_of=SETS[:200], limit=limit))


@pytest.mark.parametrize(
    "ask",
    [
        lambda index: index.find(),
        lambda index: index.find(superset_of=iter([1]), subset_of=None),
        lambda index: index.find(overlap=((item for item in (1, 2, 3)), 2)),
        lambda index: index.find(superset_of={1.0: "a view"}.keys(), disjoint_from=np.array([2, 3])),
        lambda index: index.find_many(superset_of=(iter(row) for row in SETS[:20])),
        lambda index: index.count_many(overlap=(map(iter, SETS[:20]), 1, None)),
        lambda index: index.find_many(superset_of=pd.Series([[1, 2], None, [5, 9999]]), intersects=[[3]] * 3),
        lambda index: index.find_many(superset_of=[]),
        lambda index: index.exists_many(superset_of=[]),
        lambda index: index.most_similar_many([], 3),
        lambda index: index.most_similar_many(pd.Series([[1, 2], [5, 9999]]), 3, size=[2, (1, 4)]),
        lambda index: index.most_similar(iter([1, 2]), 5, similar_to=([2, 3], 0.5), metric="dice"),
        lambda index: index.find(within=[2999, 700, 700.0, -1, 3000, "a", 2**70]),
        lambda index: index.find(within=[700] * 4 + [701] * 1199),
        lambda index: index.find(within=[]),
        lambda index: index.find(within=iter([5, 1900])),
        lambda index: index.find(within=pd.Series(np.arange(3000) % 5 == 0), superset_of=[1]),
        lambda index: index.find(within=SetIndex(SETS[::-1] * 2).select(superset_of=[2])),
        lambda index: index.count_many(size=[0, (1, 2)], within={1, 2, 2000}),
        lambda index: index.item_counts(),
        lambda index: index.rows([2999, 0, 700, 0, 701.0]),
        lambda index: index.rows(np.array([], int)),
    ],
)
def test_forms_of_set_queries(sets, ask):
    assert_same(*map(ask, sets))


@pytest.mark.parametrize(
    "ask",
    [
        lambda index: index.find(superset_of=iter(BITS[3].tolist())),
        lambda index: index.find(superset_of=Packed(np.packbits(BITS[3]), 37, "big")),
        lambda index: index.find_many(superset_of=(row for row in BITS[:9])),
        lambda index: index.find_many(superset_of=scipy.sparse.csr_array(BITS[:9])),
        lambda index: index.count_many(pattern=(symbol + "*" * 36 for symbol in "01*")),
    ],
)
def test_forms_of_bit_queries(bits, ask):
    assert_same(*map(ask, bits))


def check_same_error(pair, ask):
    errors = []
    for index in pair:
        with pytest.raises(orthoset.Error) as caught:
            ask(index)
        errors.append((caught.type, str(caught.value)))
    assert errors[0] == errors[1]


@pytest.mark.parametrize(
    "ask",
    [
        lambda index: index.find(pattern="01"),
        lambda index: index.find(superset_of="egg"),
        lambda index: index.find(superset_of=5),
        lambda index: index.count(superset_of=[[1]]),
        lambda index: index.count(extra=1),
        lambda index: index.exists(overlap=[1]),
        lambda index: index.find(limit=-1),
        lambda index: index.find(threads=1),
        lambda index: index.find_many(),
        lambda index: index.find_many(superset_of=[1, 2]),
        lambda index: index.find_many(superset_of=[[1], [[2]]]),
        lambda index: index.find_many(superset_of=[[1]], limit=1.5),
        lambda index: index.count_many(superset_of=[[1]], subset_of=[[1], [2]]),
        lambda index: index.exists_many(size=[1], threads=0),
        lambda index: index[len(index)],
        lambda index: index[-1],
        lambda index: index["0"],
        lambda index: [0] in index,
        lambda index: index.rows([0, len(index)]),
        lambda index: index.rows([True, False]),
        lambda index: index.rows(5),
        lambda index: index.find(within=[True, False]),
        lambda index: index.find(within=[[0]]),
        lambda index: index.find(metric="dice"),
        lambda index: index.item_counts(size=-1),
        lambda index: index.most_similar([1]),
        lambda index: index.most_similar([1], threshold=2),
        lambda index: index.most_similar([1], 1, metric="euclid"),
        lambda index: index.most_similar("egg", 1),
        lambda index: index.most_similar_many([[1]], 1, subset_of=[[1], [2]]),
    ],
)
def test_errors(sets, bits, ask):
    check_same_error(sets, ask)
    check_same_error(bits, ask)


def test_rows_by_id(sets, bits):
    for sharded, local in sets, bits:
        assert len(sharded) == len(local)
        assert list(sharded) == list(local)
        for row_id in (0, 699, 700, 701, 899, np.int8(5), 900.0, 901, len(local) - 1):
            assert_same(sharded[row_id], local[row_id])
        assert [row_id in sharded for row_id in (0, -1, len(local), "0")] == [True, False, False, False]


def test_shards_are_ordinary_indexes(tmp_path):
    parts = cut(SETS, 1000)
    index = build(bag_of(*parts), tmp_path)
    shards = [orthoset.load(path) for path in shard_paths(tmp_path)]
    assert [shard.rows(list(shard)) for shard in shards] == parts
    assert index.nbytes == sum(shard.nbytes for shard in shards)
    explained = index.explain(superset_of=[1, 50])
    assert explained.rows_checked == sum(shard.explain(superset_of=[1, 50]).rows_checked for shard in shards)
    assert str(explained).startswith(
        f"{explained.matches} matched; checked {explained.rows_checked:,} of 3,000"
    )
    assert str(explained).endswith(" of 2 shards)")


def test_repr_and_pickle(sets, bits):
    assert repr(sets[0]).startswith("<ShardedIndex: 3,000 rows, sets, 6 shards, ")
    assert repr(bits[0]).startswith("<ShardedIndex: 2,000 rows, 37 bits, 5 shards, ")
    assert_same(pickle.loads(pickle.dumps(sets[0])).find(superset_of=[7]), sets[1].find(superset_of=[7]))


@pytest.mark.parametrize("verb", ["add", "remove", "save"])
def test_it_is_read_only(sets, verb):
    with pytest.raises(orthoset.Error, match="read-only"):
        getattr(sets[0], verb)([0])


def test_what_it_cannot_offer(sets):
    with pytest.raises(orthoset.Error, match="sharded index has no select"):
        sets[0].select(superset_of=[1])
    for name, ask in (
        ("left", lambda: orthoset.join(sets[0], SETS, "subset")),
        ("right", lambda: orthoset.join(sets[1], sets[0], "subset")),
        ("left", lambda: orthoset.similar_pairs(sets[0], threshold=0.5)),
        ("B", lambda: orthoset.orthogonal_pair(SETS, sets[0])),
    ):
        with pytest.raises(orthoset.Error, match=f"{name}: a sharded index cannot be a side"):
            ask()


def test_matches_must_fit_the_client(sets, monkeypatch):
    sharded, local = sets
    expected = local.find_many(superset_of=[[1], [2]])
    room = len(expected.ids) * _gathering._BYTES_PER_MATCH
    monkeypatch.setattr(_gathering, "free_memory", lambda: room)  # The larger shards pass their share.
    assert_same(sharded.find_many(superset_of=[[1], [2]]), expected)
    monkeypatch.setattr(_gathering, "free_memory", lambda: room - 1)
    with pytest.raises(MemoryError, match="do not fit"):
        sharded.find_many(superset_of=[[1], [2]])


def unknown_sizes(bits):
    array = da.from_array(bits, chunks=(300, 10))
    return array[array[:, 0]][:, da.ones(37, dtype=bool, chunks=10)], bits[bits[:, 0]]


@pytest.mark.parametrize(
    "make",
    [
        unknown_sizes,
        lambda bits: (da.from_array(bits, chunks=(700, 10)).map_blocks(scipy.sparse.csr_matrix), bits),
        lambda bits: (da.from_array(bits.astype(float)), bits),
        lambda bits: (da.from_array(bits[:0]), bits[:0]),
    ],
)
def test_forms_of_arrays(tmp_path, make):
    array, rows = make(BITS)
    check_beside(build(array, tmp_path), BitIndex(rows), {"superset_of": np.eye(37)[2]})


def test_a_bag_whose_partitions_are_generators(tmp_path):
    bag = bag_of(*cut(SETS, 1000)).map_partitions(lambda rows: (iter(row) for row in rows if len(row) > 2))
    local = SetIndex([row for row in SETS if len(row) > 2])
    check_beside(build(bag, tmp_path), local, {"superset_of": [2]})


@pytest.fixture
def frame():
    table = pd.DataFrame({"items": [sorted(row) or None for row in SETS[:400]], "key": np.arange(400) % 7})
    table.index = pd.Index([f"row {number:03}" for number in range(400)], dtype=object)
    with dask.config.set({"dataframe.convert-string": False}):
        yield table, dd.from_pandas(table, npartitions=4)


def test_a_series_index_counts_only_if_given_as_ids(tmp_path, frame):
    local, series = (table[table["key"] > 2]["items"] for table in frame)
    check_beside(build(series, tmp_path), SetIndex(local), {"subset_of": [1, 2]})
    named = build(series, tmp_path, ids=series.index)
    check_beside(named, SetIndex(local, ids=local.index), {"subset_of": [1, 2]})


def test_ids_stay_with_their_rows_through_a_shuffle(tmp_path, frame):
    table, shuffled = frame[0], frame[1].shuffle("key")
    index = build(shuffled["items"], tmp_path, ids=shuffled.index)
    local = SetIndex(table["items"], ids=table.index)
    queries = [[item] for item in range(50)]
    assert list(map(set, index.find_many(superset_of=queries))) == list(
        map(set, local.find_many(superset_of=queries))
    )


def test_parquet_gives_a_shard_for_each_partition(tmp_path, frame):
    for number, part in enumerate(cut(frame[0].assign(id=range(400, 0, -1)), 100, 200, 300)):
        part.to_parquet(tmp_path / f"{number}.parquet")
    table = dd.read_parquet(tmp_path / "*.parquet")
    for ids, local_ids in (None, None), (table["id"], range(400, 0, -1)):
        index = build(table["items"], tmp_path / "index", ids=ids)
        assert len(shard_paths(tmp_path / "index")) == 4
        check_beside(index, SetIndex(frame[0]["items"], ids=local_ids), {"superset_of": [1]})


def test_a_one_hot_frame(tmp_path):
    table = pd.DataFrame(BITS[:100, :3], columns=list("abc"))
    check_beside(build(dd.from_pandas(table, npartitions=3), tmp_path), SetIndex(table), {"subset_of": ["a"]})


@pytest.mark.parametrize(
    "ids",
    [
        [0, 1, 2, 3, 4, 5],
        [0, 1, 12, 2, 11, 3],
        list("fedcba"),
        [0, 1, "a", b"a", (1, None), 2.5],
        [5, 4, 3, 2, 1, 2**70],
    ],
)
def test_given_ids(tmp_path, ids):
    rows = [[1], [1, 2], [2], [1], [], [3]]
    index, local = (
        build(bag_of(*cut(rows, 2, 2, 4)), tmp_path, ids=bag_of(*cut(ids, 2, 2, 4))),
        SetIndex(rows, ids=ids),
    )
    for item in (1, 9):
        check_beside(index, local, {"superset_of": [item]})
    assert list(index) == ids
    assert [index[row_id] for row_id in ids] == list(map(set, rows))
    assert_same(index.rows(ids[::-1]), local.rows(ids[::-1]))
    for within in ids[1:5], [77, ids[5]], [True, False] * 3, local.select(superset_of=[1]):
        assert_same(index.most_similar([1], 3, within=within), local.most_similar([1], 3, within=within))
    assert (ids[-1] in index, 77 in index) == (True, False)
    check_same_error((index, local), lambda index: index[77])


def test_an_array_of_ids_is_chunked_like_the_rows(tmp_path):
    ids = np.arange(2000)[::-1] * 3
    index = build(da.from_array(BITS, chunks=600), tmp_path, ids=da.from_array(ids, chunks=999))
    check_beside(index, BitIndex(BITS, ids=ids), {"superset_of": BITS[0]})
    assert index.most_similar_many(BITS[:2], 1).to_sparse().shape == (2, ids.max() + 1)


@pytest.mark.parametrize(
    ("first", "again"),
    [
        (9, 9),
        (-1, -1.0),
        (1, True),
        (2**62, 2.0**62),
        (2**70, 2.0**70),
        ("a", "a"),
        ((1, "b"), (1.0, "b")),
        (None, None),
    ],
)
def test_an_id_in_two_shards_is_refused(tmp_path, monkeypatch, first, again):
    monkeypatch.setattr(_unique_ids, "_BUCKET_ROWS", 1)
    ids = [20, first, 21, 22, 23, again, 20]
    errors = []
    for make in (
        lambda: SetIndex([[]] * 7, ids=ids),
        lambda: build(bag_of(*cut([[]] * 7, 3, 3, 4)), tmp_path, ids=bag_of(*cut(ids, 3, 3, 4))),
    ):
        with pytest.raises(ValueError, match="expected each id once") as caught:
            make()
        errors.append(str(caught.value))
    assert errors[0] == errors[1]


def test_ranges_of_ids_that_only_touch_are_refused(tmp_path):
    with pytest.raises(ValueError, match="found 2 at 1 and at 2"):
        build(bag_of([[], []], [[], []]), tmp_path, ids=bag_of([1, 2], [2, 3]))
