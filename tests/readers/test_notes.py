"""Doubts that draw a note."""

import numpy as np
import pyarrow as pa
import pyarrow.parquet
import pytest
from readers_support import AB_C, parquet, saved, workbook

import orthoset


@pytest.mark.parametrize(
    ("name", "content", "options", "rows", "note"),
    [
        (
            "f.csv",
            "n,i\n-,\n1,a\n",
            {"id_column": "n", "item_column": "i"},
            1,
            "line 2: this is taken for a row of units",
        ),
        (
            "f.csv",
            "n,i\n-,\n1,a\n",
            {"column": "i", "header": True},
            2,
            "line 2: this looks like a row of units",
        ),
        ("f.csv", "n,i\nno.,name\n1,a\n2,b\n", {"column": "i"}, 3, "line 2: this looks like a row of units"),
        ("f.csv", "n,i\n1,a\nn,i\n2,b\n", {"column": "i"}, 2, "line 3: this repeats the header"),
        ("f.csv", "a,b,c\n1,,\n,,\n,1,1\n", {}, 2, "line 3: blank rows"),
        ("f.csv", 'i\n"a\nb"\nc\n\nd\n', {"column": "i"}, 3, "line 5: blank rows"),
        ("f.csv", "a b\na c d\n", {}, 2, "each line is read as one item"),
        ("f.csv", "genres\na|b\nb\na|b|c\n", {}, 4, "line 1: read as a basket"),
        ("f.txt", "# my baskets\na b\nc\n", {}, 3, "line 1: read as a basket"),
        ("f.csv", "Item 1,Item 2\na,b\nc,d\n", {"kind": "baskets"}, 3, "line 1: read as a basket"),
        ("f.csv", "x,a|b\ny,b|c\n", {"kind": "baskets"}, 2, "'a|b' look like markup"),
        ("f.csv", "1,a,b\n2,a\n3,c,d,a\n", {}, 3, "--id-column 1"),
    ],
)
def test_doubts_draw_a_note(parse, name, content, options, rows, note):
    parsed = parse(content, name, **options)
    assert (len(parsed.rows), len(parsed.notes)) == (rows, 1)
    assert note in parsed.notes[0]


def test_a_utility_file_says_what_is_left_out_and_names_a_bad_line(parse):
    (note,) = parse("1 2:10:4 6\n", "f.txt").notes
    assert "utilities" in note
    with pytest.raises(orthoset.Error, match=r"3.*expected items:total:utilities"):
        parse("1 2:10:4 6\n3:5:5\n4 5:9:9\n", "f.txt")


@pytest.mark.parametrize(
    ("content", "ignored"),
    [
        ("title\n1 2\n3\n", ["--sheet", "--pla-output"]),
        ("title\n.i 2\n.o 1\n1- 1\n", ["--sheet"]),
        (workbook(s=[["title"], ["a", "b"], ["b"]]), ["--pla-output"]),
        (parquet(items=[["a"]]), ["--skip", "--sheet", "--pla-output"]),
        (saved(lambda out: np.save(out, np.eye(2))), ["--skip", "--sheet", "--pla-output"]),
    ],
    ids=["text", "pla", "workbook", "parquet", "npy"],
)
def test_options_that_a_format_has_no_use_for_are_pointed_out(parse, content, ignored):
    notes = parse(content, "f", skip=1, sheet="s" if content[:2] == b"PK" else 1, pla_output=1).notes
    assert [note.split()[1] for note in notes] == ignored


def test_frames_and_saved_indexes_point_out_unused_options(tmp_path):
    orthoset.SetIndex(AB_C).save(tmp_path / "f.oset")
    for source in (pa.table({"items": [["a"], ["b"]]}), tmp_path / "f.oset"):
        with pytest.warns(UserWarning, match="skip= does not apply"):
            assert len(orthoset.read(source, skip=1)) == 2


def test_a_line_break_in_a_cell_takes_no_row_of_a_sheet(parse):
    notes = parse(workbook(s=[["i"], ["a\nb"], [], ["c"]]), column="i").notes
    assert "row 3: blank rows" in notes[0]
