"""Every verb of a RuleIndex, on every route, against a plain loop."""

import copy
import random

import numpy as np
import pytest
from rule_oracles import FIELDS, VALUES, random_events, random_rules, satisfied

import orthoset
from orthoset import RuleIndex
from orthoset._index.internals import snapshot_of
from orthoset._kinds.rules import screen


def check(index, rules, events, expected=None):
    expected = expected or [satisfied(rules, event) for event in events]
    assert [ids.tolist() for ids in index.find_many(satisfied_by=events)] == expected
    assert index.count_many(satisfied_by=events, threads=2).tolist() == list(map(len, expected))
    assert index.exists_many(satisfied_by=events).tolist() == list(map(bool, expected))
    assert index.first_many(satisfied_by=events).tolist() == [min(ids, default=None) for ids in expected]
    assert [ids.tolist() for ids in index.find_many(satisfied_by=events, limit=3)] == [
        e[:3] for e in expected
    ]
    for event, ids in list(zip(events, expected, strict=True))[:20]:
        assert index.find(satisfied_by=event).tolist() == list(index.select(satisfied_by=event)) == ids
        assert index.first(satisfied_by=event, default="none") == min(ids, default="none")
        assert index.explain(satisfied_by=event).matches == len(ids)
    return expected


@pytest.mark.parametrize("field", FIELDS)
def test_every_value_on_and_around_every_bound(field, monkeypatch):
    rng, fields = random.Random(field), {field: FIELDS[field]}
    rules = random_rules(rng, 90, fields)
    events = [{field: value} for family in FIELDS[field] for value in VALUES[family]] + [{}]
    expected = check(index := RuleIndex(rules), rules, events)
    assert [index.find(satisfied_by=event).tolist() for event in events] == expected
    check(RuleIndex(index.rows(range(len(rules)))), rules, events, expected)
    monkeypatch.setattr(screen, "MOST_CUTS", 5)
    check(RuleIndex(rules), rules, events, expected)


@pytest.mark.parametrize("count", [0, 1, 20, 600])
def test_rules_over_several_fields(simd, count):
    rng = random.Random(count)
    rules = random_rules(rng, count)
    check(RuleIndex(iter(rules)), rules, random_events(rng, 30))


def test_later_rules_may_name_new_fields_families_and_values(tmp_path):
    rng = random.Random(1)
    rules = random_rules(rng, 700, {"mixed": ["text"], "number": ["number"]})
    index, events = RuleIndex(rules), random_events(rng, 40)
    for count in 1, 150, 2:
        index.add(more := random_rules(rng, count))
        rules += more
        index.count_many(satisfied_by=events)
    assert len(snapshot_of(index).segments) == 3
    expected = check(index, rules, events)
    index.save(tmp_path / "rules.oset")
    for other in orthoset.load(tmp_path / "rules.oset"), copy.deepcopy(index):
        check(other, rules, events, expected)
    index.remove(range(0, len(rules), 2))
    check(index, rules, events, [[number for number in ids if number % 2] for ids in expected])


def test_many_values_share_buckets_and_rare_ones_have_posting_lists(simd):
    rng = np.random.default_rng(0)
    users, lows = rng.integers(0, 3000, (2, 5000))
    rules = [
        {"user": user, "age": {">": low % 4}} for user, low in zip(users.tolist(), lows.tolist(), strict=True)
    ]
    index = RuleIndex(rules)
    assert snapshot_of(index).segments[0].postings is not None
    events = [{"user": user, "age": user % 5} for user in range(-1, 3001, 7)]
    expected = [np.flatnonzero((users == e["user"]) & (lows % 4 < e["age"])).tolist() for e in events]
    check(index, rules, events, expected)
    assert index.explain(satisfied_by=events[5]).rows_checked < 50


def test_long_batches_over_many_blocks():
    rng = np.random.default_rng(1)
    lows, sizes = rng.integers(0, 20_000, (2, 1100))
    rules = [
        {"n": {">=": low, "<": low + 90}, "size": {"not": size % 5}}
        for low, size in zip(lows.tolist(), sizes.tolist(), strict=True)
    ]
    index = RuleIndex(rules * 31)  # Past the 64 blocks of one word of summaries.
    late = np.arange(len(index)) >= 1100 * 30
    values = rng.integers(0, 20_000, 5000)
    events = {"n": values, "size": values % 5}
    passed = (lows <= values[:, None]) & (values[:, None] < lows + 90) & (sizes % 5 != values[:, None] % 5)
    for threads in 1, 2:
        assert (index.count_many(satisfied_by=events, threads=threads) == 31 * passed.sum(axis=1)).all()
        found = index.find_many(satisfied_by=events, within=late, threads=threads).pairs()
        assert np.array_equal((found[0], found[1] - 1100 * 30), passed.nonzero())
        firsts = index.first_many(satisfied_by=events, default=-1, threads=threads)
        assert (firsts == np.where(passed.any(axis=1), passed.argmax(axis=1), -1)).all()


def test_a_batch_with_more_matches_than_a_slice_holds():
    matches = RuleIndex([{}] * 3000).find_many(satisfied_by=[{}] * 3000, threads=1)
    assert (matches.ids.reshape(3000, 3000) == np.arange(3000)).all()


def test_more_fields_than_have_columns():
    rules = [{f"f{number}": {">": number}, f"f{number // 2}": {"not": 7}} for number in range(300)]
    events = [{f"f{number}": (number * step) % 400 for number in range(300)} for step in (1, 2, 7)]
    check(RuleIndex(rules), rules, events)


def test_within_and_limit_count_true_matches_only():
    rules = [{"n": number} for number in range(2000)] + [{"n": {">=": 0}}] * 3
    index = RuleIndex(rules, ids=[f"r{number}" for number in range(len(rules))])
    assert index.find(satisfied_by={"n": 1001}, limit=2).tolist() == ["r1001", "r2000"]
    assert index.first(satisfied_by={"n": 1001}, within=["r2002", "r1000", "r2001"]) == "r2001"
    later = ~index.select(satisfied_by={"n": 2.5})
    assert index.first_many(satisfied_by={"n": [7, 2.5]}, within=later).tolist() == ["r7", None]


def test_the_type_of_first_many_holds_its_default():
    index, events = RuleIndex([{"n": 1}]), {"n": [1, 2]}
    assert index.first_many(satisfied_by={"n": [1]}).dtype == np.int64
    assert index.first_many(satisfied_by=events, default=-1).dtype == np.int64
    assert index.first_many(satisfied_by=events, default=np.uint8(9)).dtype == np.int64
    for default in -1, None, "none", 0.5, False, 2**70, (1, 2), np.timedelta64(5, "ns"):
        firsts = index.first_many(satisfied_by=events, default=default).tolist()
        assert (firsts, type(firsts[1])) == ([0, default], type(default))
    assert index.first_many(satisfied_by=[]).tolist() == []


def test_size_follows_the_sum_of_the_lists_and_keeps_to_memory():
    rules = [{f"f{field}": list(range(start, start + 50)) for field in range(10)} for start in range(40)]
    nbytes = RuleIndex(rules).nbytes
    assert nbytes < 40 * 500 * 20
    lean = RuleIndex(rules, memory=nbytes - 10_000)
    assert lean.nbytes <= nbytes - 10_000
    assert lean.find(satisfied_by={f"f{field}": 87 - field for field in range(10)}).tolist() == [38, 39]
    with pytest.raises(orthoset.Error, match="memory: expected at least"):
        RuleIndex(rules, memory=1000)


def test_a_rebuild_forgets_what_only_removed_rules_named():
    index = RuleIndex([{"old": number} for number in range(10)] + [{"new": "a"}])
    index.remove(range(10))
    assert index.first_many(satisfied_by=[{"new": "a"}]).tolist() == [10]
    assert "1 field," in repr(index)
