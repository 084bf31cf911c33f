"""What a table's columns hold."""

import datetime
import json

import pytest
from readers_support import parquet, workbook, write

import orthoset
from orthoset._index.internals import snapshot_of
from orthoset._readers.options import Options
from orthoset._readers.rules.events import event_table, read_events
from orthoset._readers.source import open_source


@pytest.mark.parametrize(
    "cell",
    [
        '["a", "b,]"]',
        "['a', 'b,]']",
        "['a' 'b,]']",
        "{'a', \"b,]\"}",
        "('a', 'b,]', None)",
        "frozenset({'a', 'b,]'})",
        '{a,"b,]"}',
        'c("a", "b,]")',
        r"['\x61', 'b,]']",
    ],
)
def test_list_cells(parse, cell):
    assert parse(f"n\titems\n1\t{cell}\n2\t[]\n3\t\n", "f.tsv", column="items").rows == [
        {"a", "b,]"},
        set(),
        set(),
    ]


@pytest.mark.parametrize(
    ("content", "options", "columns", "ids"),
    [
        ("x,y\n1.5,2\n,-3\n", {}, {"x": [1.5, None], "y": [2, -3]}, None),
        ("x;y\n1,5;1.200\n1.000,25;NA\n", {}, {"x": [1.5, 1000.25], "y": [1200, None]}, None),
        ('x,y\n"1,200",0.5\n3,1e3\n', {}, {"x": [1200, 3], "y": [0.5, 1000]}, None),
        ("x;y\n1,200;3\n2;4\n", {"decimal": ","}, {"x": [1.2, 2], "y": [3, 4]}, None),
        ("name,x,y\np,1.5,2\nq,3,4\n", {}, {"x": [1.5, 3], "y": [2, 4]}, ["p", "q"]),
        (",x,y\n0,1.5,2\n1,3,4\n", {}, {"x": [1.5, 3], "y": [2, 4]}, [0, 1]),
        ("1 2.5\n3 4\n", {"kind": "points"}, {"1": [1, 3], "2": [2.5, 4]}, None),
        (f"x\n{2**63 - 1}\nNA\n", {"kind": "points"}, {"x": [2**63 - 1, None]}, None),
        (
            "t,x\n2024-01-02T03:00+01:00,1\n",
            {"column": ["t", "x"]},
            {"t": [datetime.datetime(2024, 1, 2, 2, tzinfo=datetime.UTC)], "x": [1]},
            None,
        ),
        (parquet(x=[2**62 + 1, None], y=[0.5, 2.0]), {}, {"x": [2**62 + 1, None], "y": [0.5, 2]}, None),
    ],
    ids=lambda value: str(value)[:20] if isinstance(value, str) else "",
)
def test_points(parse, content, options, columns, ids):
    parsed = parse(content, "f.txt", **options)
    assert (parsed.rows, parsed.ids) == (columns, ids)


def as_workbook(*cells):
    return workbook(s=[["x"], *([cell] for cell in cells)])


def as_json(*cells):
    return json.dumps([{"x": cell} for cell in cells])


@pytest.mark.parametrize("save", [as_workbook, as_json])
def test_a_stored_number_has_no_decimal_mark(parse, save):
    assert parse(save(1.234, "1,5", 2.5), "f", kind="points").rows == {"x": [1.234, 1.5, 2.5]}
    assert parse(save(1.234, 2), "f", kind="points", decimal=",").rows == {"x": [1.234, 2]}
    with pytest.raises(orthoset.Error, match="'1,234' has a decimal or a thousands comma"):
        parse(save(2.5, "1,234"), "f", kind="points")


def test_nor_has_one_in_rules_and_events(tmp_path):
    with pytest.raises(orthoset.Error, match="'1,234' has a decimal or a thousands comma"):
        orthoset.read(write(tmp_path, "rules.xlsx", as_workbook(2.5, "> 1,234")), kind="rules")
    rules = orthoset.read(write(tmp_path, "rules.xlsx", as_workbook(1.234, "> 1,5")), kind="rules")
    assert rules.rows(rules) == [{"x": 1.234}, {"x": {">": 1.5}}]
    vocabulary = snapshot_of(rules).codec.vocabulary
    table = event_table(
        open_source(write(tmp_path, "events.xlsx", as_workbook(1.234, "1,5"))), None, vocabulary
    )
    assert read_events(table, vocabulary, Options()) == [{"x": 1.234}, {"x": 1.5}]
