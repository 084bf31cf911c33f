import json
import random
from pathlib import Path

import pytest

import orthoset

METRICS = {
    "jaccard": ("jaccard", 0.4),
    "Tanimoto": ("jaccard", 0.4),
    "dice": ("dice", 0.5),
    "cosine": ("cosine", 0.5),
    "containment": ("containment", 0.5),
    "tversky:0.7,0.3": (("tversky", 0.7, 0.3), 0.5),
    "shared": ("shared", 2),
    "hamming": ("hamming", 3),
}


def scored(done):
    return [(*line.split("\t")[:-1], float(line.split("\t")[-1])) for line in done.out.splitlines()]


@pytest.mark.parametrize("typed", METRICS)
def test_as_the_library_answers(cli, typed):
    rng, (metric, threshold) = random.Random(0), METRICS[typed]
    rows = [set(rng.sample(range(9), rng.randint(1, 5))) for _ in range(40)]
    index = orthoset.SetIndex(rows, ids=[f"r{number}" for number in range(40)])
    index.remove(["r0", "r7"])
    index.save("f.oset")
    Path("q.txt").write_text("1 2 3 99\n")
    for options, k, least in ("--top 7", 7, None), (f"--threshold {threshold}", None, threshold):
        ids, scores = index.most_similar({1, 2, 3, 99}, k, threshold=least, metric=metric, disjoint_from={8})
        line = f"find f.oset {options} --metric {typed} --disjoint-from 8"
        records = list(map(json.loads, cli(f"{line} --similar-to 1,2,3,99 --format jsonl").out.splitlines()))
        expected = [(id_, score, index[id_]) for id_, score in zip(ids, scores, strict=True)]
        assert [(each["id"], each["score"], set(each["items"])) for each in records] == expected != []
        assert scored(cli(f"{line} --queries q.txt --as similar-to")) == [("0", *e[:2]) for e in expected]
        assert cli(f"{line} --similar-to 1,2,3,99 --count").out == f"{len(ids)}\n"
        assert cli(f"{line} --queries q.txt --as similar-to -c").out == f"0\t{len(ids)}\n"
    for files, sides in ("f.oset", [index]), ("f.oset f.oset", [index, index]):
        chunks = orthoset.similar_pairs(*sides, threshold=threshold, metric=metric)
        pairs = [pair for chunk in chunks for pair in zip(*chunk, strict=True)]
        assert (
            scored(cli(f"join {files} --on similar --threshold {threshold} --metric {typed}")) == pairs != []
        )


@pytest.mark.parametrize(
    ("line", "out"),
    [
        ("find f.csv --similar-to a,b --top 2", "1\t1.0\ta,b\n0\t0.6666666666666666\ta,b,c\n"),
        ("find f.csv --similar-to a,b --top 3 --limit 1", "1\t1.0\ta,b\n"),
        ("find f.csv --similar-to 'a,b,x, x,X' -i --threshold 0.6 --metric dice --top 1", "1\t0.8\ta,b\n"),
        ("find f.csv --similar-to d --top 1 --metric hamming --format csv", "id,score,items\n2,0,d\n"),
        ("find f.csv --similar-to a,b --top 1 --where 'not c' --item-counts", "a\t1\nb\t1\n"),
        ("find f.csv --similar-to a,b --threshold 1 --exists", "true\n"),
        (
            "find f.csv --similar-to a --top 1 --size 3 --format table",
            "id  score   items\n0   0.3333  a, b, c\n1 of 3 rows\n",
        ),
        ("find bits.txt --similar-to 110011 --threshold 1 --metric hamming", "0\t1\t110010\n"),
        ("join f.csv --on similar --threshold 0.5", "0\t1\t0.6666666666666666\n"),
        ("join f.csv --on similar --threshold 2 --metric shared --format csv", "left,right,score\n0,1,2\n"),
        ("join f.csv f.csv --on similar --threshold 0.5 --count", "5\n"),
        ("find f.csv --queries q.jsonl --top 1", "0\t2\t1.0\n1\t0\t\n1\t1\t\n"),
    ],
)
def test_answers(cli, line, out):
    Path("f.csv").write_text("a,b,c\na,b\nd\n")
    Path("q.jsonl").write_text('{"similar_to": ["d"]}\n{"superset_of": ["a"]}\n')
    assert cli(line)[:2] == (0, out)


def test_no_match_and_explain(cli):
    assert cli("find recipes.csv --similar-to egg --threshold 1")[:2] == (1, "")
    assert cli("find recipes.csv --similar-to egg --top 0")[:2] == (1, "")
    assert cli("join recipes.csv --on similar --threshold 1")[:2] == (1, "")
    assert cli("find recipes.csv --similar-to egg,flour --threshold 1 --explain").out.startswith("1 matched")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("find unread --similar-to egg", "--top, --threshold or both"),
        ("find unread --top 3", "--top goes with --similar-to"),
        ("find unread --similar-to egg --top -1", "--top"),
        ("find unread --similar-to egg --threshold 70", "from 0 to 1"),
        ("find unread --similar-to egg --threshold nan", "from 0 to 1"),
        ("find unread --similar-to egg --top 1 --metric jacard", "jaccard, dice"),
        ("find unread --similar-to egg --top 1 --metric tversky", "tversky:0.7,0.3"),
        ("find unread --similar-to egg --top 1 --metric tversky:1,-1", "0 or more"),
        ("find unread --similar-to egg --top 1 --explain", "not with --top"),
        ("find menu.csv --kind points --similar-to 1,2 --top 1", "does not apply to points"),
        ("find recipes.csv --queries pantries.csv --as similar-to --threshold 1 --explain", "single query"),
        ("join unread --on similar", "--threshold"),
        ("join unread --on similar --threshold 2", "from 0 to 1"),
        ("join unread --on subset", "RIGHT"),
        ("join unread unread --on subset --metric dice", "--on similar"),
        ("join adder.pla --pla-output sum --on similar --threshold 1", "found DNF terms"),
    ],
)
def test_mistakes(cli, line, message):
    done = cli(line)
    assert done[:2] == (2, "")
    assert message in done.err
