"""What `add` and `remove` promise, case by case."""

import itertools
import re
import sys

import numpy as np
import pytest
from index_models import KINDS, Bits, Model, smallest_bytes

import orthoset
from orthoset import BitIndex, SetIndex
from orthoset._index import building, merging

each_kind = pytest.mark.parametrize("kind", KINDS)


def saved(index, folder):
    index.save(folder / "state.oset")
    return (folder / "state.oset").read_bytes(), repr(index)


def segment_sizes(index):
    return [segment.size for segment in index._snapshot().segments]


@pytest.fixture
def rows_built(monkeypatch):
    """The size of each segment that gets built."""
    sizes, build = [], merging.build_segment

    def counting(rows, budget, **options):
        sizes.append(len(rows))
        return build(rows, budget, **options)

    for module in building, merging:
        monkeypatch.setattr(module, "build_segment", counting)
    return sizes


def test_default_ids_are_never_reused():
    index = SetIndex([{1}, {2}])
    index.remove([0, 1])
    assert index.count() == 0
    assert index.add([{1}]).tolist() == [2]
    index.add([{1}, {1}], ids=[50.0, "name"])
    index.remove([50])
    assert index.add([{1}]).tolist() == [51]
    index.add([{1}], ids=[2**63 - 2])
    assert index.add([{1}, {1}]).tolist() == [2**63 - 1, 2**63]


@pytest.mark.parametrize("ids", [[0, 1, 2], [9, 4, 7], ["a", "b", "c"]])
def test_an_id_comes_back_and_equal_rows_stay_apart(ids):
    index = SetIndex([{"x"}] * 3 + [{"y"}] * 97, ids=[*ids, *range(10, 107)])
    for label in "uvw":
        index.remove(ids[:1])
        assert index.find(superset_of={"x"}).tolist() == ids[1:]
        index.add([{label}], ids=ids[:1])
        assert index[ids[0]] == {label}


def test_durations_are_not_taken_for_numbers():
    ids = [np.timedelta64(5, "ns"), np.timedelta64(6, "ns")]
    assert list(map(type, SetIndex([{1}, {2}], ids=ids))) == [np.timedelta64] * 2


@each_kind
def test_a_call_that_fails_changes_nothing(kind, tmp_path):
    model = Model(KINDS[kind], 200)
    model.remove([7])
    index, batch, bad = model.index, model.kind.batch, model.kind.bad_row
    unusual = {"sets": {"new"}, "dnf": (77,), "ranges": (0.25, 0.25)}.get(kind, model.rows[0])
    before = saved(index, tmp_path)
    for message, call in [
        ("(row|rule) 1", lambda: index.add(batch([unusual, bad, unusual]))),
        ("(row|rule) 0", lambda: index.add(batch([bad]))),
        ("which the index has", lambda: index.add(batch([unusual]), ids=[3])),
        ("which the index has", lambda: index.add(batch([unusual] * 2), ids=["new", 3.0])),
        ("each id once", lambda: index.add(batch([unusual] * 2), ids=[900, 900])),
        ("one for each", lambda: index.add(batch([unusual]), ids=[900, 901])),
        ("masked", lambda: index.add(batch([unusual]), ids=np.ma.masked_all(1, int))),
        ("no row has the id 7", lambda: index.remove([1, 7])),
        ("each id once", lambda: index.remove([1, 1])),
        ("a list of ids", lambda: index.remove(1)),
    ]:
        with pytest.raises(orthoset.Error, match=message):
            call()
        assert saved(index, tmp_path) == before


def test_a_merge_that_fails_takes_its_add_with_it(monkeypatch, tmp_path):
    def no_memory(*_, **__):
        raise MemoryError

    index = SetIndex([{1}])
    before = saved(index, tmp_path)
    for module in building, merging:
        monkeypatch.setattr(module, "build_segment", no_memory)
    with pytest.raises(MemoryError):
        index.add([{"new"}] * 5000)
    assert saved(index, tmp_path) == before


def is_interrupted(call, moment):
    """Raises KeyboardInterrupt at that line of those that the call runs above the engine."""
    lines = itertools.count()

    def trace(frame, event, _):
        if event == "line" and next(lines) == moment:
            raise KeyboardInterrupt
        return trace if re.search(r"orthoset/_(index|kinds|inputs)/", frame.f_code.co_filename) else None

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        call()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(before)
    return False


@pytest.mark.parametrize(
    ("call", "after"),
    [
        (lambda index: index.add([{"c"}], ids=["z"]), {0: {"a"}, 1: {"b"}, "z": {"c"}}),
        (lambda index: index.add([{"c"}, {"d"}]), {0: {"a"}, 1: {"b"}, 2: {"c"}, 3: {"d"}}),
        (lambda index: index.remove([1, 0]), {}),
        (lambda index: index.count(), {0: {"a"}, 1: {"b"}}),
    ],
)
def test_ctrl_c_at_any_line_leaves_the_state_before_or_after(call, after):
    for moment in itertools.count():
        index = SetIndex([{"a"}])
        index.add([{"b"}])
        interrupted = is_interrupted(lambda index=index: call(index), moment)
        index.add([{"c", "e"}], ids=["next"])
        assert index["next"] == {"c", "e"}
        rows = {row_id: index[row_id] for row_id in index if row_id != "next"}
        assert len(index) == len(rows) + 1
        assert rows == after or (interrupted and rows == {0: {"a"}, 1: {"b"}})
        if not interrupted:
            break
    assert moment > 20


@each_kind
def test_rows_may_come_from_a_generator_that_uses_the_index(kind):
    model = Model(KINDS[kind], 60)
    model.remove(list(range(40)))
    copies = model.index.add(model.index[row_id] for row_id in range(40, 50)).tolist()
    model.rows.update(zip(copies, list(model.rows.values()), strict=False))
    model.check()


def test_rows_that_use_the_index_too_late_are_refused():
    class Rows:
        def __array__(self, dtype=None, copy=None):
            index.add([[0, 1]])
            return np.ones((1, 2), bool)

    index = BitIndex([[1, 0]])
    with pytest.raises(orthoset.Error, match="do not use the index"):
        index.add(Rows())
    assert [index[row_id].tolist() for row_id in index] == [[1, 0], [0, 1]]


def test_added_rows_and_ids_are_copied():
    index, row, ids = BitIndex([[0, 0]]), np.array([[1, 0]]), np.array([5])
    returned = index.add(row, ids)
    row[:], ids[:], returned[:] = 0, 6, 7
    assert index.find(pattern="10").tolist() == [5]


@pytest.mark.parametrize("kind", ["sets", "bits"])
def test_many_small_adds_keep_their_order(kind, monkeypatch):
    monkeypatch.setattr("orthoset._index.changes._MOST_LOOSE", 4)
    model = Model(KINDS[kind], 10)
    for count in [1] * 30 + [2, 1, 1, 3, 2] * 9:
        model.add(model.new_rows(count))
    model.check(queries=40)


def test_a_single_row_may_repeat_its_items():
    index = SetIndex([{"b"}])
    index.add([["c", "a", "b", "c"]])
    assert index.find(overlap=({"a", "c"}, 2)).tolist() == [1]


def test_merging_keeps_segments_few_and_rebuilds_rows_seldom(rows_built):
    model = Model(Bits(), 5000)
    for step in range(100):
        model.add(model.new_rows(20))
        model.remove(list(range(20 * step, 20 * step + 20)))
        assert len(segment_sizes(model.index)) <= 4
    assert sum(rows_built) < 5000 + 15 * 2000
    assert sum(segment_sizes(model.index)) < 1.25 * len(model.rows)
    model.check()


def test_removed_rows_give_their_memory_and_labels_back():
    index = SetIndex([{number} for number in range(1000)])
    before = index.nbytes
    index.remove(range(900))
    assert index.nbytes < before / 4
    assert "100 labels" in repr(index)


@each_kind
def test_filling_the_memory_cap(kind, rows_built):
    memory = smallest_bytes(kind, 600) * 5 // 4
    model, refusal = Model(KINDS[kind], 600, memory=memory), None
    while refusal is None:
        try:
            model.add(model.new_rows(1))
        except orthoset.Error as error:
            refusal = str(error)
        assert model.index.nbytes <= memory
    assert f"{memory} bytes" in refusal
    assert len(model.rows) > 700
    assert sum(size >= 600 for size in rows_built) < 15
    model.check()


def test_removing_needs_no_room_for_ids(rows_built):
    memory = smallest_bytes("bits", 2000) + 400
    model = Model(KINDS["bits"], 2000, memory=memory)
    for first in range(0, 1900, 20):
        model.remove(list(range(first, first + 20)))
        assert model.index.nbytes <= memory
    assert len(rows_built) < 12
    model.add(model.new_rows(300))
    model.check()


def test_removing_from_a_full_index_drops_search_arrays_first():
    full = Model(KINDS["sets"], 2000, memory=smallest_bytes("sets", 2000) * 3).index.nbytes
    model = Model(KINDS["sets"], 2000, memory=full)
    model.remove([5])
    assert model.index.nbytes <= full
    assert model.index._snapshot().ids is None
    model.check()


def test_reversed_gives_ids_as_a_dict_does():
    index = SetIndex([{"a"}, {"b"}, {"c"}])
    index.remove([1])
    assert list(reversed(index)) == [2, 0]
