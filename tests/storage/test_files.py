"""What is saved comes back: from today's files, and from those of version 1."""

import dataclasses
import datetime
import enum
import math
import os
import re
import struct
import subprocess
import sys
from collections import namedtuple
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from forged_files import places, to_file, to_tree
from hypothesis import given, settings
from hypothesis import strategies as st
from index_models import KINDS, Model
from saved_examples import EVERY_EXAMPLE, EVERY_TYPE, EXAMPLES, FOLDER, LAYOUT_2, frozen_file

import orthoset
from orthoset import BitIndex, RangeIndex, SetIndex
from orthoset._engine.segment import Segment
from orthoset._index.saving import file_facts
from orthoset._inputs.label_rows import LabelRows
from orthoset._storage.container import is_index_file
from orthoset._storage.values import MAX_NESTING, Values, encode_values


@pytest.fixture
def path(tmp_path):
    return tmp_path / "index.oset"


def reloaded(index, path):
    index.save(path)
    return orthoset.load(path)


def exactly(value):
    """Equal only for values of the same types and bits."""
    if type(value) is tuple:
        return tuple(map(exactly, value))
    return type(value), struct.pack("d", value) if type(value) is float else value


@pytest.mark.parametrize("verify", [True, False])
@pytest.mark.parametrize("name", EVERY_EXAMPLE)
def test_version_1_files_open_and_answer(name, verify):
    model = EVERY_EXAMPLE[name]()
    model.index = orthoset.load(frozen_file(name), verify=verify)
    model.check(queries=30)
    model.add(model.new_rows(5))
    model.remove(list(model.rows)[::2])
    model.check()


def test_layout_2_files_hold_every_new_array():
    keys = set()
    for name in LAYOUT_2:
        (segment,) = to_tree(frozen_file(name).read_bytes())["segments"]
        keys |= {f"{part}.{key}" for part in ("postings", "shelves") for key in segment[part] or ()}
        assert (segment["rows"] is None) == (name == "sets-columns")
    assert keys >= {"postings.lines", "shelves.pair_offsets", "shelves.crowds", "shelves.longest_row"}


def test_the_layout_3_file_holds_implications_and_spare_lines():
    (segment,) = to_tree(frozen_file("bits-implied").read_bytes())["segments"]
    assert segment["implications"].shape == (96, 8)
    assert segment["copies"][1]["lines"].shape == (5, 97, 8)


def test_version_1_files_hold_every_array_of_a_segment():
    filled, absent = set(), set()
    for name in EXAMPLES:
        for where, parent, key in places(to_tree((FOLDER / f"{name}.oset").read_bytes())["segments"]):
            if isinstance(parent[key], np.ndarray | None):
                is_filled = parent[key] is not None and parent[key].size
                (filled if is_filled else absent).add(re.sub(r"\d+\.", "", where))
    assert absent >= {"rows", "ranking", "ranking.columns", "postings", "postings.signatures", "shelves"}
    assert filled >= {"rows.bits", "rows.items"} | (
        absent - {field.name for field in dataclasses.fields(Segment)}
    )


@pytest.mark.parametrize("count", [0, 1, 700])
@pytest.mark.parametrize("kind", KINDS)
def test_a_loaded_index_is_the_saved_one(kind, count, path):
    model = Model(KINDS[kind], count, memory="1MB")
    model.add(model.new_rows(count // 9))
    model.remove(list(model.rows)[1::11])
    loaded = reloaded(model.index, path)
    model.check(loaded)
    assert repr(loaded) == repr(model.index)
    first = path.read_bytes()
    loaded.save(path)
    assert path.read_bytes() == first == to_file(to_tree(first))


@pytest.mark.parametrize("shape", [(0, 0), (3, 0), (0, 9)])
def test_bits_without_rows_or_columns(shape, path):
    loaded = reloaded(BitIndex(np.zeros(shape, bool)), path)
    assert loaded.count(orthogonal_to=np.ones(shape[1], bool)) == shape[0]


def test_times_keep_their_zone(path):
    noon = datetime.datetime(2020, 1, 1, 12, tzinfo=datetime.UTC)
    loaded = reloaded(RangeIndex([[noon], [noon + datetime.timedelta(1)]]), path)
    assert loaded.find(high=[noon]).tolist() == [0]
    with pytest.raises(orthoset.Error, match="a time with a zone"):
        loaded.find(high=[noon.replace(tzinfo=None)])


def test_loading_maps_and_builds_nothing(path, monkeypatch):
    model = Model(KINDS["sets"], 700, ids=list(map(str, range(700))))
    model.index.save(path)
    monkeypatch.setattr(Values, "decoded", None)
    (segment,) = orthoset.load(path)._snapshot().segments
    for array in (segment.rows.items, segment.copies[0].lines):
        assert not array.flags.writeable
        assert array.ctypes.data % 64 == 0


def test_labels_and_ids_keep_their_types(path):
    values = [*EVERY_TYPE, 10**5000]
    loaded = reloaded(SetIndex([[value] for value in values], ids=values), path)
    assert list(map(exactly, loaded)) == list(map(exactly, values))
    assert [exactly(*loaded[value]) for value in values] == list(map(exactly, values))
    assert loaded.add([[]]).tolist() == [10**5000 + 1]
    with_nan = LabelRows(np.arange(2), np.zeros(1, np.uint32), [math.nan])  # As older releases built it.
    assert math.isnan(*reloaded(SetIndex(with_nan), path)[0])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("bits", [0x7FF0_0000_0000_0001, 0xFFF4_0000_0000_0000, 0x7FF8_0000_0000_0123])
def test_any_nan_is_saved_quietly_and_bit_for_bit(path, bits):
    packed = struct.pack("Q", bits)
    loaded = reloaded(SetIndex([[struct.unpack("d", packed)]]), path)
    assert [struct.pack("d", *label) for label in loaded[0]] == [packed]


SCALARS = st.none() | st.booleans() | st.integers() | st.floats() | st.binary() | st.text(st.characters())


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(st.recursive(SCALARS, lambda inner: st.lists(inner).map(tuple), max_leaves=6)))
def test_any_values_survive(values):
    assert list(map(exactly, encode_values(values, "label"))) == list(map(exactly, values))


def test_numpy_scalars_become_the_values_they_equal(path):
    labels = [np.int8(-3), np.uint64(2**64 - 1), np.float32(0.1), np.True_, np.str_("a"), (np.bytes_(b"b"),)]
    loaded = reloaded(SetIndex([[label] for label in labels]), path)
    plain = [-3, 2**64 - 1, 0.10000000149011612, True, "a", (b"b",)]
    assert [exactly(*loaded[row]) for row in loaded] == list(map(exactly, plain))


@pytest.mark.parametrize(
    ("value", "name"),
    [
        (frozenset([1]), "frozenset"),
        (datetime.date(2020, 1, 1), "date"),
        ((1, (Decimal(2),)), "Decimal"),
        (1j, "complex"),
        (np.datetime64(5, "ns"), "datetime64"),
        (np.timedelta64(5, "ns"), "timedelta64"),
        (enum.IntEnum("Colour", "RED").RED, "Colour"),
        (namedtuple("Pair", "a b")(1, 2), "Pair"),
    ],
)
def test_other_types_are_refused_before_anything_is_written(value, name, path):
    for what, index in ("label", SetIndex([[value]])), ("id", SetIndex([[1]], ids=[value])):
        with pytest.raises(TypeError, match=f"cannot save the {what} .* found {name}$") as refusal:
            index.save(path)
        assert isinstance(refusal.value, orthoset.Error)
        assert not list(path.parent.iterdir())


def test_nesting_has_a_limit(path):
    label = 1
    for _ in range(MAX_NESTING):
        label = (label,)
    assert reloaded(SetIndex([[label]]), path)[0] == {label}
    with pytest.raises(orthoset.Error, match="nested more than 32 deep"):
        SetIndex([[(label,)]]).save(path)


def test_what_left_with_a_removed_row_does_not_block_a_save(path):
    index = SetIndex([{"a"}] * 99 + [{"a", 1j}], ids=[*range(99), 2j])
    index.remove([2j])
    loaded = reloaded(index, path)
    loaded.add([{"b"}])
    again = reloaded(loaded, path)
    assert again.count(superset_of={"a"}) == 99
    assert again.find(superset_of={"b"}).tolist() == [100]


def test_the_memory_cap_and_the_next_id_are_saved(path):
    index = SetIndex([{1}, {2}], memory=200)
    index.remove([1])
    loaded = reloaded(index, path)
    assert loaded.add([{3}]).tolist() == [2]
    with pytest.raises(orthoset.Error, match="200 bytes"):
        loaded.add([{4}] * 300)


SAVE_WORDS = """
import sys, orthoset
rows = [{f"w{n * k % 701}" for k in range(n % 7)} for n in range(3000)]
index = orthoset.SetIndex(rows, ids=[f"r{n}" for n in range(3000)])
index.add([{"x", "y", "z", b"z", None, 1.5, ("t", "u")}])
index.remove({"r1", "r20", "r300"})
index.save(sys.argv[1])
"""


def test_the_same_input_gives_the_same_bytes(tmp_path):
    for seed in "12":
        # With MALLOC_PERTURB_, memory that was never written differs too.
        settings = {"PYTHONHASHSEED": seed, "MALLOC_PERTURB_": seed}
        subprocess.run(
            [sys.executable, "-c", SAVE_WORDS, tmp_path / seed], env=os.environ | settings, check=True
        )
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()


def test_another_layout_is_rebuilt_from_its_rows(path):
    tree = to_tree((FOLDER / "sets.oset").read_bytes()) | {"layout": 4}
    for segment in tree["segments"]:
        segment["copies"] = segment["shelves"] = {"something": "new"}
    path.write_bytes(to_file(tree))
    loaded = orthoset.load(path)
    EXAMPLES["sets"]().check(loaded)
    assert loaded.explain(superset_of=[200]).rows_checked < len(loaded) / 4


def test_unknown_keys_are_passed_over(path):
    tree = to_tree((FOLDER / "bits.oset").read_bytes()) | {"note": np.arange(3)}
    tree["segments"][0]["hint"] = 1
    path.write_bytes(to_file(tree))
    EXAMPLES["bits"]().check(orthoset.load(path))


def test_an_index_file_is_told_by_its_start(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    assert is_index_file(FOLDER / "dnf.oset")
    assert not any(map(is_index_file, [Path(__file__), tmp_path, tmp_path / "pipe", tmp_path / "missing"]))
    facts = file_facts(FOLDER / "dnf.oset")
    assert (facts["kind"], facts["segments"], facts["removed_rows"]) == ("dnf", 3, 20)
