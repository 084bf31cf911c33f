"""The parts that only some data or some budgets get, each against Python's sets."""

import numpy as np
import pytest
from oracles import best_rows, bit_matches, check_verbs, ones, set_matches, zipf_rows

from orthoset import BitIndex, SetIndex
from orthoset._index.internals import snapshot_of

pytestmark = pytest.mark.usefixtures("simd")


def segment_of(index):
    return snapshot_of(index).segments[0]


@pytest.mark.parametrize(("labels", "length"), [(900, 6), (3000, 14)])
def test_postings_stand_in_for_the_rows(labels, length):
    rng = np.random.default_rng(labels)
    rows = zipf_rows(rng, 3000, labels, length)
    index = SetIndex(rows, memory=4 * sum(map(len, rows)) + 12 * len(rows) + 2 * labels)
    assert segment_of(index).rows is None
    assert segment_of(index).postings is not None
    assert index.rows([7, 2999, 7, 0]) == [rows[7], rows[2999], rows[7], rows[0]]
    for number in rng.integers(len(rows) - 2, size=5).tolist():
        row, wide = rows[number], set().union(*rows[number : number + 30])
        for conditions in (
            {"superset_of": row},
            {"superset_of": sorted(row)[-2:], "subset_of": wide},
            {"subset_of": wide, "extra": number % 3},
            {"subset_of": set(range(labels)) - row, "extra": number % 2},
            {"equal_to": row},
            {"overlap": (wide, 2, 20)},
            {"intersects": sorted(row)[-2:], "disjoint_from": rows[number + 1], "size": (1, 7)},
        ):
            check_verbs(index, conditions, set_matches(rows, **conditions))
        ids, scores = index.most_similar(row, 5, threshold=0.4)
        assert (ids.tolist(), scores.tolist()) == best_rows(rows, row, 5, 0.4)
    assert index.explain(superset_of=[max(rows[5] | rows[6])]).rows_checked < 100
    index.remove(range(0, 3000, 2))
    assert index.rows(index) == rows[1::2]


@pytest.mark.parametrize("lengths", [(2, 3, 5), (1, 2), (2, 30)])
def test_long_lists_are_intersected(lengths):
    """Items that go together leave many rows after the signatures."""
    rng = np.random.default_rng(len(lengths))
    rows = [{0}] * 60_000
    for number in rng.choice(len(rows), 600, replace=False).tolist():
        rows[number] = {0, *(item for item, every in enumerate(lengths, 1) if rng.integers(every) == 0)}
    rows = [row | {100 + number % 3000, 4000 + number % 2900} for number, row in enumerate(rows)]
    index = SetIndex(rows)
    for items in [1, 2], [0, 1, 2, 3]:
        assert index.find(superset_of=items).tolist() == set_matches(rows, superset_of=items)


def test_lists_too_long_for_a_run_or_for_one_search():
    rng = np.random.default_rng(4)
    holders = rng.choice(300_000, 3000, replace=False).tolist()
    rows, commoner = [()] * 300_000, range(-16, 0)  # Signatures are exact for the sixteen commonest.
    for place, number in enumerate(holders):
        rows[number] = (*(item for item in (1, 2, 3) if rng.random() < 0.9), 10 + place, *commoner)
    index = SetIndex(rows)
    assert np.diff(segment_of(index).postings.offsets).max() > 2048
    queries = [[1, 2], [3], [3, 2, 1], [1, 10]]
    expected = [sorted(number for number in holders if set(rows[number]).issuperset(q)) for q in queries]
    assert [ids.tolist() for ids in index.find_many(superset_of=queries)] == expected


@pytest.mark.parametrize("width", [512, 1020, 1030])
def test_wide_rows_are_confirmed_by_row(width):
    rng = np.random.default_rng(width)
    bits = rng.random((3000, width)) < np.linspace(0.1, 0.9, width)
    # Each twin lacks one of the commonest columns, which are tested last.
    for row in range(20):
        bits[-1 - row] = bits[row]
        bits[-1 - row, np.flatnonzero(bits[row])[-1 - row]] = False
    index = BitIndex(bits)
    for row in range(20):
        assert index.find(superset_of=bits[row]).tolist() == [row]
        assert index.find(superset_of=bits[-1 - row]).tolist() == [row, len(bits) - 1 - row]


@pytest.mark.parametrize(("count", "width"), [(9000, 128), (9500, 530)])
def test_implied_columns_need_no_test(count, width):
    rng = np.random.default_rng(width)
    bits = rng.random((count, width)) < 0.5
    # Chains of columns that imply the next, and twins. The last row alone breaks some of the links.
    for column in range(3, width):
        if column % 12 > 2:
            bits[:, column] = bits[:, column - 3] | (bits[:, column] & (column % 5 > 0))
    bits[-1] = rng.random(width) < 0.8
    index = BitIndex(bits, memory="5MB")
    by_rank = bits[:, segment_of(index).ranking.by_rank()].astype(np.float32)
    implied = np.unpackbits(segment_of(index).implications.view(np.uint8), axis=1, bitorder="little")
    assert np.array_equal(implied[:, :width], np.tril(by_rank.T @ (1 - by_rank) == 0, -1))
    index.remove([5])
    for number in [5, count - 1, *rng.integers(count, size=14).tolist()]:
        asked = np.arange(width) // 12 % rng.integers(1, width // 12) == 0
        asked &= rng.random(width) < 0.9
        lacking_one = bits[number].copy()
        lacking_one[np.flatnonzero(asked & bits[number])[-1]] = False
        for kept, values in (asked & bits[number], bits[number]), (asked, bits[number]), (asked, lacking_one):
            pattern = "".join(np.where(kept, np.where(values, "1", "0"), "*"))
            expected = np.flatnonzero((bits[:, kept] == values[kept]).all(axis=1))
            check_verbs(index, {"pattern": pattern}, expected[expected != 5].tolist())


@pytest.mark.parametrize("longest", [4, 9])
def test_long_shelves_answer_one_question_in_every_form(longest):
    rng = np.random.default_rng(longest)
    bits = np.zeros((40_000, 40), bool)
    bits[np.arange(len(bits))[:, None], rng.integers(40, size=(len(bits), 4))] = True
    bits[::20, rng.integers(40, size=longest - 4)] = True
    bits[:300] = np.eye(40, dtype=bool)[rng.integers(3, size=300)]
    index, rows = BitIndex(bits, memory="4MB"), list(map(ones, bits))
    assert segment_of(index).shelves.pair_offsets is not None
    for allowed in 8, 12:
        query = rng.permutation(40) >= allowed
        expected = bit_matches(rows, orthogonal_to=query)
        for conditions in (
            {"orthogonal_to": query},
            {"subset_of": ~query},
            {"pattern": "".join(np.where(query, "0", "*"))},
        ):
            check_verbs(index, conditions, expected)
            assert index.explain(**conditions).rows_checked < len(bits) / 4
    near = {"inner_product": (query, 0, 1)}
    check_verbs(index, near, bit_matches(rows, **near))


def test_a_segment_of_empty_rows_has_no_columns_to_look_in():
    index = SetIndex([set()] * 600)
    index.add([{number % 9, 9} for number in range(40)])
    assert [segment.width for segment in snapshot_of(index).segments] == [0, 10]
    for _ in range(2):
        assert index.count(disjoint_from=[9, 1]) == index.count(subset_of=[1]) == 600
        assert index.count(superset_of=[9, 1]) == 5


def test_crowds_of_equal_rows():
    rng = np.random.default_rng(0)
    rows = zipf_rows(rng, 5000, 3000, 2)
    index = SetIndex(rows, memory="2MB")
    assert len(segment_of(index).shelves.crowds) > 2
    for query in {1}, {1, 2, 3, 900}, set(range(2, 40)), set(range(3000)) - {5, 2000}:
        check_verbs(index, {"subset_of": query}, set_matches(rows, subset_of=query))


def test_the_sieve_loses_no_planted_row():
    rng = np.random.default_rng(1)
    bits = rng.random((20_001, 96)) < 0.5
    index = BitIndex(bits)
    for row in 0, 511, 512, 20_000, *rng.integers(20_000, size=20):
        assert index.find(orthogonal_to=~bits[row]).tolist() == [row]
        assert index.find(equal_to=bits[row], within=np.arange(len(bits)) != 0).tolist() == [row] * bool(row)


def test_the_sieve_counts_the_ones_that_a_row_may_have():
    rng = np.random.default_rng(2)
    bits = rng.random((20_001, 128)) < 0.5
    index = BitIndex(bits)
    for number, row in enumerate([0, 20_000, *rng.integers(20_000, size=60)]):
        shared = 1 + number % 2
        query = ~bits[row]
        # The copies are sorted on the most even columns, and their summaries count those ones.
        query[rng.choice(np.flatnonzero(bits[row]), shared, replace=False)] = True
        assert index.find(inner_product=(query, shared)).tolist() == [row]
        assert index.count(inner_product=(query, 0, shared - 1)) == 0
        assert index.find(subset_of=~query, extra=2).tolist() == [row]
    assert index.explain(inner_product=(query, 1)).rows_checked < len(bits)


@pytest.mark.parametrize("share", [0.0003, 0.005, 0.015, 0.03, 0.05, 0.075, 0.12, 0.2, 0.97])
@pytest.mark.parametrize("clustered", [False, True])
def test_matches_are_listed_at_every_density(share, clustered):
    rng = np.random.default_rng(3)
    chosen = rng.random(20_011) < share
    if clustered:
        chosen[3000:19_000] = False
        chosen[[0, 63, 64, -1]] = True
    index = BitIndex(np.column_stack([chosen, rng.random((len(chosen), 7)) < 0.5]))
    expected = np.flatnonzero(chosen).tolist()
    assert index.select(within=chosen).ids.tolist() == expected
    # Neighbours in one result array show a write past the end.
    assert [ids.tolist() for ids in index.find_many(superset_of=[np.eye(8, dtype=bool)[0]] * 3)] == [
        expected
    ] * 3
