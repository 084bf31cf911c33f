"""SPMF's syntax never becomes items, wherever in the file it first shows."""

import pytest

import orthoset

NAMES = "@CONVERTED_FROM_TEXT\n" + "".join(f"@ITEM={n}=n{n}\n" for n in range(1, 301))


@pytest.mark.parametrize("name", ["f", "f.csv"])
@pytest.mark.parametrize("top", ["", "# a remark, of many\n" * 300], ids=["bare", "comments"])
@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("1 2 #SUP: 4\n3 #SUP: 3\n", "mined"),
        ("1 2  #UTIL: 40 #SUP: 2 #TID: 0 4\n3  #UTIL: 7.5 #SUP: 1 #TID: 9\n", "mined"),
        ("1 -1 2 -1 #SUP: 4\n3 -1 #SUP: 3\n", "merged"),
        ("<0> 1 -1 <1> 2 -1 #SUP: 4\n<0> 3 -1 #SUP: 3\n", "times"),
        ("1 2 ==> 5 #SUP: 3 #CONF: 0.75\n3 ==> 6 7 #SUP: 3 #CONF: 1.0\n", "left of"),
        ("1,2 ==> 5 #SUP: 3 #CONF: 0,75\n3 ==> 6,7 #SUP: 3 #CONF: 1,0\n", "left of"),
        ("1 2:9:4 5:1\n3:6:6:2\n", "utilities"),
        ("1 2:9:4 5:0.5 0.9\n3:-6:-6:0.1\n", "utilities"),
        ("1 2|10\n3|11\n", "times"),
        ("1[5] -1 2[3] -1 -2 SUtility:8\n3[1] -1 -2 SUtility:1\n", "amounts"),
        ("1(0.5) 2(0.4)\n3(0.6)\n", "amounts"),
        ("1 2 (40)\n3 (12)\n", "supports"),
    ],
)
def test_annotated_forms(parse, content, note, top, name):
    parsed = parse(top + content, name)
    assert parsed.rows == [{1, 2}, {3}]
    assert note in " ".join(parsed.notes)


@pytest.mark.parametrize(
    ("content", "last_rows"),
    [
        (NAMES + "@ITEM=-1=|\n1 2 -1\n3 -1\n", [{"n1", "n2"}, {"n3"}]),
        (NAMES + "1 2:9:4 5\n3:6:6\n", [{"n1", "n2"}, {"n3"}]),
        ("1\n" * 300 + "1 2\n@ITEM=1=a\n@ITEM=2=b\n", [{"a"}, {"a", "b"}]),
        ("7:5:5\n" * 300 + "1 2:9:4 5\n", [{7}, {1, 2}]),
        ("7 8\n" * 300 + "1 2 #SUP: 3\n", [{7, 8}, {1, 2}]),
        ("tea | jam | #SUP: 3\nrice | #SUP: 2\n", [{"tea", "jam"}, {"rice"}]),
        ("#SUP: 5\ntea #SUP: 2\n", [set(), {"tea"}]),
        ("tea\njam\n" * 150 + "tea,jam\n", [{"jam"}, {"tea", "jam"}]),
    ],
    ids=range(8),
)
def test_the_whole_file_decides(parse, content, last_rows):
    assert parse(content, "f").rows[-2:] == last_rows


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("7 8\n" * 300 + "1 2 -1\n" * 400, "line 1: .*end with -1"),
        ("7 8\n" * 300 + "1 2:9:4 5\n", "line 1: .*items:total:utilities"),
        ("1 1 -3 2 4 -1 -2\n", "sequences with dimensions"),
    ],
    ids=range(3),
)
def test_a_file_of_two_forms_is_refused(parse, content, message):
    with pytest.raises(orthoset.Error, match=message):
        parse(content, "f")


def test_a_few_end_marks_draw_a_note(parse):
    assert "line 3: -1 and -2 are read as items" in parse("1 2\n3\n4 -1\n", "f").notes[0]


def test_sequential_patterns_may_start_with_the_empty_one(parse):
    assert parse("#SUP: 4\n1 -1 #SUP: 3\n1 2 -1 #SUP: 2\n", "f.txt").rows == [set(), {1}, {1, 2}]
