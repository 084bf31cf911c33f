"""Cells with no known value, and the limit on a sheet's extent."""

import io
import random
import re
import zipfile
from datetime import datetime

import pytest
from readers_support import saved, workbook

import orthoset
from orthoset._readers.parsers import sheet_xml

SHEET = "xl/worksheets/sheet1.xml"
BOOK = workbook(s=[["id", "nuts", "milk"], ["cake", 7, 1], ["tea", 0, 1], ["bar", 1, 0]])


def rewritten(change, book=BOOK):
    """`change` takes a member's name and content, and gives new ones."""

    def save(out):
        with zipfile.ZipFile(io.BytesIO(book)) as source, zipfile.ZipFile(out, "w") as target:
            for name in source.namelist():
                target.writestr(*change(name, source.read(name).decode()))

    return saved(save)


def replaced(pattern, new):
    return rewritten(lambda name, xml: (name, re.sub(pattern, new, xml)))


def with_b2(cell):
    return replaced('<c r="B2".*?</c>', cell)


@pytest.mark.parametrize("cell", ["#REF!", "#N/A", "#DIV/0!", "=1"])
@pytest.mark.parametrize(
    ("rows", "options", "name"),
    [
        (lambda x: [["id", "nuts", "milk"], ["cake", x, 1], ["tea", 0, 1], ["bar", 1, 0]], {}, "B2"),
        (lambda x: [["id", "nuts", "milk"], ["cake", x, 1], ["tea", x, 1], ["bar", x, 0]], {}, "B2"),
        (lambda x: [["id", x, "milk"], ["cake", 1, 1], ["tea", 0, 1]], {}, "B1"),
        (lambda x: [["a", "b"], ["a"], ["b", "c", x]], {}, "C3"),
        (lambda x: [["a", "b"], [x], ["b"]], {}, "A2"),
        (lambda x: [[x]], {"column": 1}, "A1"),
        (lambda x: [["n", "i"], [1, "a|b"], [2, x]], {"column": "i"}, "B3"),
        (lambda x: [["n", "i"], [1, "a"], [x, "b"]], {"id_column": "n", "item_column": "i"}, "A3"),
        (lambda x: [[], [None, "x", "y"], [None, 1.5, 2], [None, 3, x]], {"column": ["x", "y"]}, "C4"),
    ],
)
def test_a_cell_with_no_value_is_named(parse, cell, rows, options, name):
    with pytest.raises(orthoset.Error, match=f"the cell {name} holds (the error {cell}|a formula)"):
        parse(workbook(s=rows(cell)), **options)


@pytest.mark.parametrize("cell", ["#REF!", "=1"])
def test_such_cells_may_be_where_nothing_is_read(parse, cell):
    rows = [["Report", cell], [], ["n", "i", "cost"], [1, "a|b", cell], [2, "c", 3]]
    assert parse(workbook(s=rows, t=[[cell]]), column="i").rows == [{"a", "b"}, {"c"}]
    assert parse(workbook(s=[[cell], ["a", "b"], ["a"]]), skip=1).rows == [{"a", "b"}, {"a"}]


@pytest.mark.parametrize(
    "cell",
    [
        "<c t='e' r='B2'><v>#REF!</v></c>",
        '<c t="e"><v>#REF!</v></c>',
        '<c r="B2" t="e"><f>A1</f><v>#REF!</v></c>',
        '<x:c xmlns:x="x" r="B2"><x:f>1</x:f></x:c>',
        '<c r="B2" t="str"><f>A1</f></c>',
        '<c r="B2"><f t="shared" si="0"/></c>',
    ],
)
def test_such_cells_are_found_however_they_are_spelled(parse, cell):
    with pytest.raises(orthoset.Error, match="the cell B2"):
        parse(with_b2(cell))


@pytest.mark.parametrize(
    ("cell", "items"),
    [
        ('<c r="B2"><f>2-1</f><v>1</v></c>', {"nuts", "milk"}),
        ("<c\nr='B2'><f>2-1</f><v>1</v></c>", {"nuts", "milk"}),
        ('<c r="B2" t="str"><f>""</f><v></v></c>', {"milk"}),
        ("<c t='str'><f>A9</f><v/></c>", {"milk"}),
    ],
)
def test_a_stored_value_is_used(parse, cell, items):
    parsed = parse(with_b2(cell))
    assert (parsed.rows[0], parsed.notes) == (items, [])


def test_formulas_that_were_never_worked_out_draw_a_note(parse):
    assert "every formula holds 0" in parse(with_b2('<c r="B2"><f>2-1</f><v>0</v></c>')).notes[0]


@pytest.mark.parametrize(
    "row",
    [
        "<row r='1048576'><c r='XFD1048576'><v>1</v></c></row>",
        '<row><c\nr = "xfd1048576"><v>1</v></c></row>',
        '<row><c s="0" r="XFD1048576" x="/"><v>1</v></c></row>',
        '<row><a.b:c xmlns:a.b="x" r="XFD1048576"><v>1</v></a.b:c></row>',
        '<row r="1048576">' + "<c/>" * 16383 + "<c><v>1</v></c></row>",
        '<row><c r="XFD9"><v>1</v></c></row><row r="1048575"/><row><c><v>1</v></c></row>',
    ],
    ids=range(6),
)
def test_the_extent_is_limited_however_it_is_spelled(parse, row):
    with pytest.raises(orthoset.Error, match="XFD1048576, beyond the limit"):
        parse(replaced("</sheetData>", row + "</sheetData>"))


def test_a_sheet_may_have_any_name_and_encoding(parse):
    def moved(row, encoding):
        def change(name, xml):
            xml = xml.replace("worksheets/sheet1.xml", "data").replace("</sheetData>", row + "</sheetData>")
            return ("xl/data", xml.encode(encoding)) if name == SHEET else (name, xml)

        return rewritten(change)

    for encoding in "utf-8", "utf-16":
        with pytest.raises(orthoset.Error, match="beyond the limit"):
            parse(moved('<row><c r="XFD1048576"><v>1</v></c></row>', encoding))
    with pytest.raises(orthoset.Error, match="the cell C5"):
        parse(moved('<row><c r="C5" t="e"><v>#N/A</v></c></row>', "utf-8"), column="milk")


def test_macros_are_no_sheet(parse):
    content = rewritten(
        lambda name, xml: ("xl/vbaProject.bin", b"Dim sheetData\0") if "theme" in name else (name, xml)
    )
    assert len(parse(content, column="milk").rows) == 3


def test_a_far_cell_that_is_only_formatted_does_not_count(parse):
    content = replaced("</sheetData>", '<row><c r="XFD1048576" s="0"/></row></sheetData>')
    assert len(parse(content, column="milk").rows) == 3


@pytest.mark.parametrize(
    "cell",
    ['<c r="B2" t="s"><v>99</v></c>', '<c r="2B"><v>1</v></c>', "<c><is><row/></is></c>", "<c r=B2></c>"],
)
def test_damage_is_reported(parse, cell):
    with pytest.raises(orthoset.Error, match="cannot read it as one"):
        parse(with_b2(cell))


def test_the_quick_survey_against_the_parser():
    rng = random.Random(0)
    types = ["", ' t="s"', ' t="str"', ' s="1" t="n"', ' t="e"']
    bodies = ["", "<v>1</v>", "<v>#N/A</v>", "<v></v>", "<v/>", "<is><t>a</t></is>", "<v> </v>"]
    quick = 0
    for _ in range(1000):
        cells = "".join(
            f'<c r="{sheet_xml.cell_name(rng.randint(1, 99), rng.randint(1, 999))}"{rng.choice(types)}>'
            + rng.choice(["", "", "<f>1</f>", '<f t="shared"/>'])
            + f"{rng.choice(bodies)}</c>"
            for _ in range(2)
        )
        xml = f'<worksheet a=""><sheetData><row>{cells}</row></sheetData></worksheet>'.encode()
        if survey := sheet_xml._survey_plain(xml):
            quick += 1
            assert survey == sheet_xml._SheetParser().survey(xml)
    assert quick > 100


@pytest.mark.parametrize(
    "number_format", ['"14"', '"31"', '"164"']
)  # Built in, East Asian, and the file's own.
def test_a_number_formatted_as_a_date_is_one(parse, number_format):
    days = [datetime(2025, 3, 14), datetime(2025, 3, 14, 12)]

    def formatted(name, xml):
        return name, xml.replace('<xf numFmtId="164"', f"<xf numFmtId={number_format}")

    content = rewritten(formatted, workbook(s=[["day", "x"], *([day, 1] for day in days)]))
    assert parse(content, column=["day", "x"]).rows["day"] == days
