import operator
import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse
from oracles import clustered_bits, ones, zipf_rows

import orthoset
from orthoset import BitIndex, DnfIndex, Packed, SetIndex, join, orthogonal_pair

RELATIONS = {"subset": operator.le, "superset": operator.ge, "disjoint": set.isdisjoint}


def pairs(chunks):
    return [pair for left, right in chunks for pair in zip(left.tolist(), right.tolist(), strict=True)]


def related(left, right, on):
    """Each side is a dict of sets."""
    return [(i, j) for i, a in left.items() for j, b in right.items() if RELATIONS[on](a, b)]


def updated(kind, rows, as_set, prefix):
    """An index of several segments that has lost rows, and its content."""
    ids = [f"{prefix}{number}" for number in range(len(rows))]
    index = kind(rows[:-20], ids=ids[:-20])
    index.add(rows[-20:], ids=ids[-20:])
    index.remove(gone := ids[::9])
    return index, {i: as_set(row) for i, row in zip(ids, rows, strict=True) if i not in gone}


@pytest.mark.parametrize("on", RELATIONS)
def test_joins_of_sets_meet_the_definition(simd, on):
    rng = np.random.default_rng(0)
    left, right = zipf_rows(rng, 200, 300, 3), [{"odd"}, *zipf_rows(rng, 700, 200, 6)]
    assert pairs(join(left, right, on)) == related(dict(enumerate(left)), dict(enumerate(right)), on)
    (a, a_rows), (b, b_rows) = updated(SetIndex, left, set, "a"), updated(SetIndex, right, set, "b")
    assert pairs(join(a, b, on, threads=2)) == related(a_rows, b_rows, on)
    assert pairs(join(a, a, on)) == related(a_rows, a_rows, on)
    assert pairs(join(right, a, on)) == related(dict(enumerate(right)), a_rows, on)


@pytest.mark.parametrize("on", RELATIONS)
@pytest.mark.parametrize("width", [1, 13, 200])
def test_joins_of_bits_meet_the_definition(simd, on, width):
    rng = np.random.default_rng(width)
    bits = clustered_bits(rng, 500, width) & (rng.random((500, width)) < rng.random((500, 1)) ** 3)
    (a, a_rows), (b, b_rows) = (
        updated(BitIndex, bits[:200], ones, "a"),
        updated(BitIndex, bits[200:], ones, "b"),
    )
    assert pairs(join(a, b, on)) == related(a_rows, b_rows, on)
    assert pairs(join(a, bits[:50], on)) == related(a_rows, dict(enumerate(map(ones, bits[:50]))), on)


BITS, SETS = [[1, 0, 0], [1, 1, 0], [0, 0, 1]], [["a"], ["a", "b"], ["c"]]
BIT_FORMS = [
    BITS,
    np.array(BITS),
    scipy.sparse.csr_array(BITS),
    Packed([b"\1", b"\3", b"\4"], 3),
    BitIndex(BITS),
]
SET_FORMS = [SETS, pd.Series(SETS), pl.Series(SETS), pd.DataFrame(BITS, columns=list("abc")), SetIndex(SETS)]


@pytest.mark.parametrize("forms", [BIT_FORMS, SET_FORMS])
def test_forms_of_sides(forms):
    for left in forms:
        for right in forms:
            assert pairs(join(left, right, "subset")) == [(0, 0), (0, 1), (1, 1), (2, 2)]
            assert orthogonal_pair(left, right) in {(0, 2), (1, 2), (2, 0), (2, 1)}
        assert pairs(join(left, [], "disjoint")) == pairs(join([], left, "disjoint")) == []
        assert orthogonal_pair(left, []) is orthogonal_pair([], left) is None


def test_lists_are_bits_only_if_no_set_would_be_written_so():
    assert pairs(join([[0], [1]], [[1]], "subset")) == [(1, 0)]
    assert pairs(join([[0, 0], [1, 0]], [[0, 1]], "subset")) == [(0, 0)]
    assert orthogonal_pair([[0, 1]], [[1, 0]]) == (0, 0)
    assert orthogonal_pair([{5, 1}, {7}], [{1, 0}]) == (1, 0)
    with pytest.raises(ValueError, match=r"A: .*row 1, column 0"):
        orthogonal_pair([[1, 1], [2, 0]], [[1, 0]])


def test_an_iterator_may_be_both_sides():
    rows = iter(SETS)
    assert len(pairs(join(rows, rows, "subset"))) == 4


def test_a_join_sees_its_sides_as_they_were_at_the_call():
    index = SetIndex([{"a"}])
    chunks = join([{"a"}, {"b"}], index, "subset")
    index.add([{"a", "b"}])
    index.remove([0])
    assert pairs(chunks) == [(0, 0)]


def test_chunks_are_bounded_even_for_one_row(monkeypatch):
    monkeypatch.setattr("orthoset._joins.streaming._CHUNK_PAIRS", 50)
    rows = dict(enumerate(zipf_rows(np.random.default_rng(1), 300, 100, 4)))
    chunks = list(join(rows.values(), rows.values(), "subset"))
    assert all(0 < len(left) <= 50 for left, _ in chunks)
    assert pairs(chunks) == related(rows, rows, "subset")


def test_memory_does_not_grow_with_the_pairs():
    zeros = np.zeros((7000, 8), bool)
    tracemalloc.start()
    try:
        assert sum(len(left) for left, _ in join(zeros, zeros, "disjoint")) == 7000**2
        assert tracemalloc.get_traced_memory()[1] < 64 * 2**20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("delay", [0, 3600])
def test_only_a_long_join_draws_a_bar_and_clears_it(capsys, monkeypatch, delay):
    monkeypatch.setattr("orthoset._progress._DELAY", delay)
    for name, value in {"TERM": "xterm", "FORCE_COLOR": "1", "TTY_COMPATIBLE": "1"}.items():
        monkeypatch.setenv(name, value)
    assert len(pairs(join(SETS, SETS, "subset", progress=True))) == 4
    printed = capsys.readouterr()
    if delay:
        assert printed.err == ""
    else:
        assert "100%" in printed.err
        assert printed.err.endswith("\x1b[2K")  # Erases the line.
    assert printed.out == ""


@pytest.mark.parametrize(
    ("left", "right", "options", "message"),
    [
        (SETS, SETS, {"on": "equal"}, "on: .*'equal'"),
        (SETS, SETS, {"threads": 0}, "threads"),
        (SetIndex(SETS), BitIndex(BITS), {}, "right: expected a SetIndex.*found a BitIndex"),
        (DnfIndex([[1]]), SETS, {}, "left: .*DnfIndex"),
        (BITS, DnfIndex([[1]]), {}, "right: .*DnfIndex"),
        (SetIndex(SETS), Packed(b"\1", 3), {}, "right: expected sets"),
        (np.eye(2), BitIndex(BITS), {}, "right: .*2 bits, found 3"),
        (BitIndex(BITS), np.eye(2), {}, "right: .*3 bits, found 2"),
        (SETS, [["a"], "b"], {}, "right, row 1"),
        (np.eye(2), [[0, 2]], {}, "right: .*row 0, column 1"),
        (None, SETS, {}, "left: .*None"),
    ],
)
def test_bad_arguments_fail_at_the_call(left, right, options, message):
    with pytest.raises(orthoset.Error, match=message):
        join(left, right, **{"on": "subset"} | options)


@pytest.mark.parametrize("seed", range(0, 12, 2))
def test_orthogonal_pair_meets_the_definition(simd, seed):
    rng = np.random.default_rng(seed)
    a, b = (rng.random((rng.integers(1, 400), 24 + 2 * seed)) < 0.55 for _ in range(2))
    orthogonal = a.astype(np.float32) @ b.T == 0
    for pair in (orthogonal_pair(a, b), orthogonal_pair(BitIndex(a), b), orthogonal_pair(a, BitIndex(b))):
        assert orthogonal[pair] if pair else not orthogonal.any()


@pytest.mark.parametrize("place", [0, 64, 5999])
def test_the_only_pair_is_found(simd, place):
    a, b = np.split(np.random.default_rng(0).random((15_000, 128)) < 0.6, [6000])
    assert orthogonal_pair(a, b) is None
    a[place] = ~b[77]
    assert orthogonal_pair(a, b) == (place, 77)
    assert orthogonal_pair(b, a, threads=1) == (77, place)


def test_orthogonal_pair_gives_ids_of_live_rows():
    a, b = BitIndex([[0, 0], [1, 0]], ids=["gone", "x"]), BitIndex([[1, 1], [0, 1]], ids=[5, 6])
    a.remove(["gone"])
    assert orthogonal_pair(a, b) == ("x", 6)
