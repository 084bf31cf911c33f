"""Binary workbooks get the checks of the others."""

import struct
from datetime import datetime

import pytest
from binary_workbooks import Cell, binary_workbook, text

import orthoset

both_forms = pytest.mark.parametrize("short", [False, True])


def menu(nuts, short=False):
    return binary_workbook(
        [["id", "nuts", "milk"], ["cake", nuts, 1], ["tea", None, 1], ["bar", 1, 0]], short
    )


@both_forms
def test_it_is_read(parse, short):
    parsed = parse(menu(1, short), "menu.xlsb")
    assert (parsed.rows, parsed.ids) == ([{"nuts", "milk"}, {"milk"}, {"nuts"}], ["cake", "tea", "bar"])


@both_forms
def test_an_error_cell_is_named(parse, short):
    with pytest.raises(orthoset.Error, match="B2 holds the error #REF!"):
        parse(menu("#REF!", short), "menu.xlsb")
    with pytest.raises(orthoset.Error, match="C2 holds the error #REF!"):
        parse(binary_workbook([["a", "b"], ["b", None, "#REF!"]], short), "baskets.xlsb")


def test_text_with_formatting_of_its_own_does_not_pass_for_an_empty_cell(parse):
    with pytest.raises(orthoset.Error, match="B2 holds formatted text"):
        parse(menu(Cell(62, b"\0" + text("yes"))), "menu.xlsb")


@both_forms
def test_its_extent_is_limited(parse, short):
    with pytest.raises(orthoset.Error, match="reaches to CV1048576"):
        parse(binary_workbook({0: ["a"] * 100, 2**20 - 1: ["b"]}, short), "far.xlsb")


@pytest.mark.parametrize(
    "rows",
    [[["a"], {2**14: "b"}], {0: ["a"], 2**21: ["b"]}, [[Cell(7, struct.pack("<I", 9))]]],
    ids=["column", "row", "shared text"],
)
def test_damage_is_reported(parse, rows):
    with pytest.raises(orthoset.Error, match="cannot read it as one"):
        parse(binary_workbook(rows), "f.xlsb")


def test_a_sheet_that_is_cut_short(parse, monkeypatch):
    monkeypatch.setattr("binary_workbooks.SHEET_END", b"")
    with pytest.raises(orthoset.Error, match="cannot read it as one"):
        parse(menu(1), "f.xlsb")


@pytest.mark.parametrize(("from_1904", "day"), [(False, 45730), (True, 44268)])
@pytest.mark.parametrize("number_format", [14, 31])
def test_a_number_formatted_as_a_date_is_one(parse, number_format, from_1904, day):
    whole = Cell(2, struct.pack("<I", day << 2 | 2), number_format)
    noon = Cell(5, struct.pack("<d", day + 0.5), number_format)
    content = binary_workbook([["day", "x"], [whole, 1], [noon, 2]], from_1904=from_1904)
    assert parse(content, column=["day", "x"]).rows["day"] == [
        datetime(2025, 3, 14),
        datetime(2025, 3, 14, 12),
    ]
