"""A file that is not a sound index gets an error that says what it is."""

import os
import re

import numpy as np
import pytest
from forged_files import places, sealed, split, to_file, to_tree
from fuzz_load import run_case
from saved_examples import FOLDER, frozen_file

import orthoset


def example(name):
    return (FOLDER / f"{name}.oset").read_bytes()


@pytest.fixture
def refusal(tmp_path):
    def message(data, verify=True):
        path = tmp_path / "bad.oset"
        path.unlink(missing_ok=True)
        path.write_bytes(data)
        with pytest.raises(orthoset.Error, match=f"^{re.escape(str(path))}: ") as caught:
            orthoset.load(path, verify=verify)
        assert isinstance(caught.value, ValueError)
        return str(caught.value).removeprefix(str(path))

    return message


@pytest.fixture
def small(tmp_path):
    orthoset.SetIndex([{"a", "b"}, {"c"}], ids=[5, 3]).save(tmp_path / "small.oset")
    return (tmp_path / "small.oset").read_bytes()


def test_every_truncation(small, refusal):
    for length in range(len(small)):
        assert "truncated" in refusal(small[:length], verify=length % 2)


def test_a_change_to_any_byte(small, refusal):
    for at in range(len(small)):
        for flip in (1 << at % 8, 255):
            altered = small[:at] + bytes([small[at] ^ flip]) + small[at + 1 :]
            assert ("not an orthoset index" if at < 8 else "damaged or altered") in refusal(altered)
    assert "damaged or altered" in refusal(small + b"\0")


@pytest.mark.parametrize("data", [b"1 2 3\n", b"\x89PNG\r\n\x1a\n" + bytes(99), b"\x80\x04N."])
def test_foreign_files(data, refusal):
    assert "not an orthoset index" in refusal(data)


def test_what_is_no_file(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for path, error in ("missing", FileNotFoundError), (".", IsADirectoryError), ("pipe", orthoset.Error):
        with pytest.raises(error):
            orthoset.load(tmp_path / path)
    with pytest.raises(orthoset.Error, match="expected the name of a file"):
        orthoset.load(3)


def test_newer_files(small, refusal):
    assert "newer release: expected format version 1, found 2" in refusal(sealed(*split(small), version=2))
    assert "newer release: expected a kind" in refusal(to_file(to_tree(small) | {"kind": "graphs"}))
    assert "newer release: expected layout 3" in refusal(to_file(to_tree(example("bits")) | {"layout": 4}))


@pytest.mark.parametrize(
    "manifest",
    [
        b"",
        b"[]",
        b"{}",
        b"\xff",
        pytest.param(b"[" * 100_000, id="deep"),
        pytest.param(b"1" * 5000, id="long"),
        b'{"array":"u1","shape":[1],"offset":0}',
        b'{"a":{"array":"O","shape":[1],"offset":0}}',
        b'{"a":{"array":[],"shape":[1],"offset":0}}',
        b'{"a":{"array":"u1","shape":[-1],"offset":0}}',
        b'{"a":{"array":"u1","shape":[65],"offset":0}}',
        b'{"a":{"array":"u1","shape":[1],"offset":-64}}',
        b'{"a":{"array":"u8","shape":[0,4000000000,4000000000],"offset":0}}',
    ],
)
def test_bad_manifests(manifest, refusal):
    assert "malformed" in refusal(sealed(manifest, bytes(64)), verify=False)


def test_tuples_nested_without_end(small, refusal):
    tree = to_tree(small)
    labels = tree["schema"]["labels"]
    for _ in range(600):
        labels["members"] = labels = dict(labels, members=None)
    assert "malformed" in refusal(to_file(tree))


# The example, the place in it, the cell (or None for the whole), its new value, and what was expected.
FORGERIES = [
    ("sets", "segments.0.rows.offsets", 0, 1, "rows that follow"),
    ("sets", "segments.0.rows.offsets", 9, 10**6, "rows that follow"),
    ("sets", "segments.0.rows.offsets", -1, 10**6, "rows that follow"),
    ("sets", "segments.0.rows.items", -1, 10**6, "items below the width"),
    ("sets", "segments.0.rows.items", slice(9), 0, "items that ascend"),
    ("sets", "segments.0.rows.width", None, 10**6, "as wide as"),
    ("sets", "segments.0.ranking.ranks", 0, 10**6, "a rank for each"),
    ("sets", "segments.0.ranking.ranks", slice(2), 0, "each rank once"),
    ("sets", "segments.0.ranking.common_counts", 0, 601, "counts that fall"),
    ("sets", "segments.0.ranking", None, None, "a ranking beside"),
    ("sets", "segments.0.postings.offsets", 1, 10**6, "postings for each"),
    ("sets", "segments.0.postings.rows", 0, 600, "postings of rows"),
    ("sets", "segments.0.postings.signatures", None, np.ones(1, "u8"), "a signature per"),
    ("sets", "segments.0.shelves.offsets", -1, 10**6, "shelves that follow"),
    ("sets", "segments.0.shelves.starts", -2, 600, "rows for each entry"),
    ("sets", "segments.0.shelves.rows", 0, 600, "shelves of rows"),
    ("sets", "segments.0.shelves.second_offsets", -1, 10**6, "second shelves in turn"),
    ("sets", "segments.0.shelves.second_entries", 0, 599, "second shelves of entries"),
    ("sets", "segments.0.rows", None, None, "rows"),
    ("sets", "segments.0.keys", None, np.zeros((600, 1), "i8"), "suit the schema"),
    ("sets", "segments.0.size", None, 2**32 + 600, "keys for each row"),
    ("sets", "segments", None, [], "one or more segments"),
    ("sets", "removed.0", -1, 1, "no removals past"),
    ("sets", "removed.0", None, np.zeros(8, "u8"), "a line of removals"),
    ("sets", "next_id", None, "5", "a next id"),
    ("sets", "next_id", None, "many", "hexadecimal"),
    ("sets", "memory", None, -1, "memory to be from 0"),
    ("sets-narrow-tail", "segments.1.ranking.columns", -1, 10**6, "ranked columns"),
    ("sets-typed", "schema.labels.tags", 0, 9, "known types"),
    ("sets-typed", "ids.numbers", 0, 4, "add up"),
    ("sets-typed", "ids.numbers", slice(2), (4, -1), "possible lengths"),
    ("sets-typed", "ids.text", 0, 255, "UTF-8"),
    ("bits", "segments.0.copies.1.order", 0, 2100, "sorted copies"),
    ("bits", "segments.0.copies.1.order", None, np.zeros(2100, "i4"), "array of uint32"),
    ("bits", "segments.0.copies", None, [], "a copy in input order"),
    ("bits", "schema.width", None, 12, "suit the schema"),
    ("bits-wide", "segments.0.rows.bits", (0, -1), 4, "no bits past"),
    ("bits-wide", "ids", None, np.arange(69), "an id for each row"),
    ("dnf", "schema.variables", None, 39, "suit the schema"),
    ("dnf", "schema.variables", None, 2**40, "variables"),
    ("ranges", "schema.types.0", None, "object", "known types"),
    ("ranges", "schema.types.0", None, "datetime64[9999999999s]", "known types"),
    ("ranges", "schema.cuts", (0, 0), 0, "cuts that ascend"),
    ("ranges", "segments.0.keys", None, np.zeros((200, 1), "i8"), "suit the schema"),
    ("ranges-typed", "schema.names.tags", 0, 9, "known types"),
]


@pytest.mark.parametrize(("name", "where", "cell", "value", "expected"), FORGERIES)
def test_bad_structure_under_a_right_checksum(name, where, cell, value, expected, refusal):
    tree = to_tree(example(name))
    ((parent, key),) = [(parent, key) for path, parent, key in places(tree) if path == where]
    if cell is None:
        parent[key] = value
    else:
        parent[key][cell] = value
    assert re.search(f"malformed: expected .*{expected}", refusal(to_file(tree)))


def test_a_fall_between_the_parts_of_a_long_array_is_seen(tmp_path, refusal):
    orthoset.SetIndex([range(100)] * 1400 + [range(100, 9000)], memory=2_000_000).save(tmp_path / "long.oset")
    assert len(orthoset.load(tmp_path / "long.oset")) == 1401
    tree = to_tree((tmp_path / "long.oset").read_bytes())
    items = tree["segments"][0]["rows"]["items"]
    items[2**17] = items[2**17 - 1]
    assert "items that ascend" in refusal(to_file(tree))


def _with_bit(bitmaps, place):
    bitmaps[0, place // 64] ^= np.uint64(1 << place % 64)
    return bitmaps


@pytest.mark.parametrize(
    ("name", "part", "key", "change", "expected"),
    [
        ("bits-paired", "shelves", "pair_offsets", lambda a: a[::-1], "parts of shelves that follow"),
        ("bits-paired", "shelves", "pair_offsets", lambda a: a[1:], "a part per shelf and tag"),
        ("bits-paired", "shelves", "crowds", lambda a: a + 10**6, "crowds in order"),
        ("bits-paired", "shelves", "crowds", lambda a: None, "a bitmap per crowd"),
        ("bits-paired", "shelves", "crowd_bitmaps", lambda a: a[:, :-8], "a bitmap per crowd"),
        (
            "bits-paired",
            "shelves",
            "crowd_bitmaps",
            lambda a: _with_bit(a, 3),
            "a bit for each row of a crowd",
        ),
        (
            "sets-long",
            "postings",
            "lines",
            lambda a: np.tile(a, (99, 1, 1)),
            "lines only for lists that exist",
        ),
        ("sets-columns", "postings", "rows", lambda a: a + 600, "postings of rows that exist"),
    ],
)
def test_the_arrays_of_layout_2_are_checked(refusal, name, part, key, change, expected):
    tree = to_tree(frozen_file(name).read_bytes())
    arrays = tree["segments"][0][part]
    changed = change(arrays[key].copy())
    arrays[key] = None if changed is None else changed.copy()
    assert expected in refusal(to_file(tree))


def test_the_arrays_of_layout_3_are_checked(refusal):
    tree = to_tree(frozen_file("bits-implied").read_bytes())
    (segment,) = tree["segments"]
    segment["implications"] = segment["implications"][1:]
    assert "implications for each common column" in refusal(to_file(tree), verify=False)
    for lines in 95, 98:
        segment["copies"][1]["lines"] = np.zeros((5, lines, 8), np.uint64)
        assert "a line per block and column" in refusal(to_file(tree), verify=False)


def test_a_little_fuzzing(tmp_path):
    accepted = sum(run_case(seed, tmp_path) for seed in range(300))
    assert 30 < accepted < 270
