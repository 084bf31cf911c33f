import csv
import io
import json
import random
from pathlib import Path

import numpy as np
import pytest

import orthoset

MENU = "menu.csv --column ingredients --id-column dish"


@pytest.mark.parametrize("seed", range(5))
def test_set_conditions_against_python(cli, seed):
    rng = random.Random(seed)
    rows = [set(rng.sample(range(9), rng.randint(1, 4))) for _ in range(60)]
    Path("f.dat").write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
    query = set(rng.sample(range(10), rng.randint(1, 4)))
    tests = {
        "--superset-of": lambda row: row >= query,
        "--subset-of": lambda row: row <= query,
        "--extra 1 --subset-of": lambda row: len(row - query) <= 1,
        "--disjoint-from": lambda row: not row & query,
        "--intersects": lambda row: row & query,
        "--exactly 1 --overlap": lambda row: len(row & query) == 1,
        "--at-least 2 --overlap": lambda row: len(row & query) >= 2,
        "--at-most 1 --overlap": lambda row: len(row & query) <= 1,
    }
    Path("q.txt").write_text(" ".join(map(str, query)))
    for option, test in tests.items():
        expected = [str(number) for number, row in enumerate(rows) if test(row)]
        done = cli(f"find f.dat {option} {','.join(map(str, query))}")
        assert (done.ids, done.status) == (expected, 0 if expected else 1)
        numbers, _, role = option.rpartition("--")
        assert cli(f"find f.dat {numbers} --queries q.txt --as {role}").out.split()[1::2] == expected


@pytest.mark.parametrize(
    ("line", "out"),
    [
        ("recipes.csv --superset-of egg --superset-of milk --disjoint-from flour", "11\tegg,milk,sugar\n"),
        ("recipes.csv --superset-of egg --count", "6\n"),
        ("recipes.csv --superset-of '' --count", "12\n"),
        ("recipes.csv --superset-of egg --count --limit 2", "2\n"),
        ("recipes.csv --superset-of egg --count --format jsonl", '{"count": 6}\n'),
        ("recipes.csv --superset-of EGG -i --exists", "true\n"),
        (MENU + """ --superset-of '"salt, coarse", flour'""", 'pretzel\tflour,"salt, coarse",yeast\n'),
        ("bits.txt --orthogonal-to 110000", "1\t001100\n"),
        ("bits.txt --pattern '1****1'", "2\t100001\n"),
        ("bits.txt --superset-of hex:21", "2\t100001\n"),
        ("bits.txt --subset-of 0,0,1,1,0,1", "1\t001100\n"),
        ("bits.txt --inner-product 011010 --exactly 2", "0\t110010\n"),
        ("adder.pla --pla-output sum --satisfied-by 10", "1\t1,-2\n"),
        ("menu.csv --id-column dish --low 6, --high Minutes=20", "crêpes\t6.5\t20\ncaprese\t8.0\t5\n"),
        ("menu.csv --id-column dish --column price --nearest 10", "risotto\t1.5\n"),
    ],
)
def test_answers(cli, line, out):
    assert cli("find " + line)[:2] == (0, out)


def test_no_match_and_explain(cli):
    assert cli("find recipes.csv --superset-of egg,basil") == (1, "", "")
    assert cli("find recipes.csv --superset-of egg,basil --exists") == (1, "false\n", "")
    assert cli("find recipes.csv --superset-of egg,basil --format csv") == (1, "id,items\n", "")
    assert len(cli("find recipes.csv --superset-of egg --limit 4").ids) == 4
    assert cli("find recipes.csv --superset-of egg --explain").out.startswith("6 matched")


def test_printed_rows_can_be_read_again(cli):
    Path("out.csv").write_text(cli(f"find {MENU} --format csv").out)
    assert cli("find out.csv --column items --id-column id").out == cli(f"find {MENU}").out


def test_a_column_named_id_does_not_hide_the_ids(cli):
    Path("f.csv").write_text("id,x\n5,1\n5,2\n")
    assert cli("find f.csv --low x=2 --format jsonl").out == '{"row_id": 1, "id": 5, "x": 2}\n'
    assert "row_id  id  x" in cli("info f.csv --kind points --format table").out


def test_times(cli):
    Path("f.csv").write_text("day,n\n2024-01-01,1\n2024-03-01,2\n,3\n")
    assert cli("find f.csv --column day --column n --low day=2024-02-01").out == "1\t2024-03-01\t2\n"


@pytest.mark.parametrize(
    ("items", "hint"),
    [
        ("buter", "did you mean 'butter'?"),
        ("EGG", "--ignore-case"),
        ("'egg milk'", "'egg,milk'"),
        ("'salt, coarse'", "'\"salt, coarse\"'"),
    ],
)
def test_unknown_items(cli, items, hint):
    done = cli(f"find {MENU} --superset-of {items}")
    assert done.status == 1
    assert hint in done.err


def test_labels_of_any_type_and_spelling(cli):
    orthoset.SetIndex([{39, "cre\u0300me"}, {2.5, "Egg", "thé"}, {"egg", (1, 2)}, {7, "007"}]).save("f.oset")
    for items, ids in [
        ("39,crème", "0"),
        ("2.5,the\u0301", "1"),
        ("EGG -i", "12"),
        ("""'"(1, 2)"'""", "2"),
        ("007", "3"),
    ]:
        done = cli(f"find f.oset --superset-of {items}")
        assert (done.ids, done.err) == (list(ids), "")


@pytest.mark.parametrize(
    ("line", "name", "queries", "out"),
    [
        ("recipes.csv --as subset-of --count", "q.csv", "egg,flour,butter\nbasil\n", "0\t2\n1\t0\n"),
        ("recipes.csv --as superset-of", "q", "soy sauce\npine nuts\n", "0\t5\n1\t9\n"),
        (
            "recipes.csv --as superset-of --disjoint-from egg --exists",
            "q",
            "almonds\nrice\n",
            "0\tfalse\n1\ttrue\n",
        ),
        ("recipes.csv --as superset-of", "q", '{"x": ["yeast"]}', "x\t7\n"),
        ("recipes.csv -c", "q", 'id,Superset-of,disjoint_from\na,egg,"milk,rice"\nb,,egg\n', "a\t3\nb\t6\n"),
        ("recipes.csv -c", "q", "subset-of\negg,flour\n", "0\t1\n"),
        ("recipes.csv -c", "q", '{"superset_of": []}\n{"subset_of": ["egg", "flour"]}\n', "0\t12\n1\t1\n"),
        (MENU + " --as subset-of", "q", "dish,ingredients\nmine,egg|butter\n", "mine\tomelette\n"),
        (MENU + " --as subset-of", "q", "egg,butter\n", "0\tomelette\n"),
        ("bits.txt --as pattern", "q", "00****\n*****1\n", "0\t1\n1\t2\n"),
        ("bits.txt --as superset-of", "q", "#FPS1\n#num_bits=6\n21\tm\n", "m\t2\n"),
        ("bits.txt --as inner-product --at-least 3", "q", "110010\n", "0\t0\n"),
        ("adder.pla --pla-output carry --as satisfied-by --exists", "q", "01\n11\n", "0\tfalse\n1\ttrue\n"),
        (
            "menu.csv --kind points -c",
            "q",
            '{"low": {"price": 6}, "high": [null, 20]}\n{"low": [9, 0], "high": ","}',
            "0\t2\n1\t1\n",
        ),
        ("menu.csv --as nearest", "q", "5,10\n", "0\t1\t0.0\n"),
        ("menu.csv --as high -c", "q", '[5, null]\n{"minutes": 5}\n', "0\t2\n1\t1\n"),
        ("recipes.csv --as size -c", "q", "[2, null]\n[null, 3]\n2\n", "0\t12\n1\t7\n2\t2\n"),
        ("recipes.csv --as size -c", "q", "2 ..\n..3\n2\n", "0\t12\n1\t7\n2\t2\n"),
        ("recipes.csv --as size -c", "q", "[[2, null],\n [null, 3]]", "0\t12\n1\t7\n"),
        ("recipes.csv --as size -c", "q", "[null, 3]", "0\t7\n"),
        ("bits.txt --as size -c", "q", "[0, 1]\n[2, null]\n", "0\t0\n1\t4\n"),
    ],
)
def test_batches(cli, line, name, queries, out):
    Path(name).write_text(queries)
    assert cli(f"find {line} --queries {name}")[:2] == (0, out)


def test_a_batch_from_an_array(cli):
    np.save("q.npy", [[1, 1, 1, 1, 1, 1]])
    assert cli("find bits.txt --queries q.npy --as orthogonal-to -c")[:2] == (1, "0\t0\n")
    assert "a value for --low on each line" in cli("find menu.csv --queries q.npy --as low").err


def test_users_text_stays_text(cli):
    ids = ["=1+1", "@x", -5, "a;=b"]
    rows = [["\x1b[31m[bold]"], ["-2"], ["a\tb\n\x9b\u202e"], ["+x"]]
    orthoset.SetIndex(rows, ids=ids).save("f.oset")
    for format_ in "table", "lines", "csv", "jsonl":
        assert not {"\x1b", "\x9b", "\u202e"} & set(cli(f"find f.oset --format {format_}").out)
    assert r"\x1b[31m[bold]" in cli("find f.oset --format table").out
    assert len(cli("find f.oset").ids) == 4
    lines = cli("find f.oset --format jsonl").out.splitlines()
    assert list(map(json.loads, lines)) == [
        {"id": id_, "items": row} for id_, row in zip(ids, rows, strict=True)
    ]
    out = cli("find f.oset --format csv").out
    assert [row[0] for row in csv.reader(io.StringIO(out))] == ["id", "'=1+1", "'@x", "-5", "a;=b"]
    assert out.endswith('"a;=b","\'+x"\n')
    assert "\x1b" not in cli("find '\x1b[2J'").err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("nowhere.csv", "nowhere.csv: No such file"),
        (".", "Is a directory"),
        ("menu.csv --superset-of egg", "--column"),
        ("recipes.csv --supersetof egg", "--superset-of"),
        ("recipes.csv --pattern 01", "does not apply to sets"),
        ("recipes.csv --superset-of '\"a'", "--superset-of: expected items"),
        ("recipes.csv --extra 1", "goes with --subset-of"),
        ("recipes.csv --overlap egg", "--exactly"),
        ("recipes.csv --at-least 1", "--overlap"),
        ("recipes.csv --count --exists", "only one"),
        ("recipes.csv --limit -1", "--limit"),
        ("recipes.csv --queries pantries.csv", "--as"),
        ("recipes.csv --queries pantries.csv --as subset-of --subset-of egg", "both"),
        ("recipes.csv --queries bits.txt --as pattern", "does not apply"),
        ("recipes.csv --item-sep ' '", "would stay one item"),
        ("bits.txt --orthogonal-to 110 --orthogonal-to 000", "expected it once"),
        ("bits.txt --orthogonal-to 01", "expected 6 zeros and ones, found 2"),
        ("bits.txt --orthogonal-to 012000", "found '2'"),
        ("bits.txt --orthogonal-to hex:ff", "beyond"),
        ("bits.txt --queries recipes.csv --as pattern", "recipes.csv, line 1"),
        ("menu.csv --low 1", "price, minutes"),
        ("menu.csv --low cost=1", "'cost'"),
        ("menu.csv --low price=cheap", "cheap"),
        ("menu.csv --low price=nan", "NaN"),
        ("menu.csv --nearest 1,2 --count", "--nearest"),
    ],
)
def test_mistakes(cli, line, message):
    done = cli("find " + line)
    assert done[:2] == (2, "")
    assert done.err.splitlines()[-1].startswith("orthoset: error: ")
    assert message in done.err.splitlines()[-1]


def test_retail(cli, data):
    assert cli(f"find {data}/fimi/retail.dat --superset-of 39,48 --count") == (0, "29142\n", "")


def test_many_rows_print_as_they_were_read(cli):
    rng = random.Random(0)
    rows = [sorted(rng.sample(range(number + 5), 3)) for number in range(9000)]
    Path("f.dat").write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
    assert cli("find f.dat").out == "".join(f"{n}\t{a},{b},{c}\n" for n, (a, b, c) in enumerate(rows))
