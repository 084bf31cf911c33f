import gzip
import shlex

import pytest
from paper_cases import is_hamiltonian, satisfies

from orthoset._cli.paper.dimacs import read_cnf
from orthoset._cli.paper.graphs import read_graph
from orthoset._readers.text import read_text
from orthoset.paper import AverageOV, WorstCaseOV


@pytest.fixture
def run(cli):
    return lambda *arguments: cli(shlex.join(["paper", *map(str, arguments)]))


@pytest.fixture
def write(tmp_path):
    def write(content):
        path = tmp_path / "input"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


CNF = "c café\np cnf 3 2\n1 -2 0\n3 0\n"


@pytest.mark.parametrize(
    "content",
    [
        CNF,
        CNF.replace("\n", "\r\n").encode("utf-16"),
        CNF.encode("utf-8-sig"),
        CNF.encode("cp1252"),
        gzip.compress(CNF.encode(), mtime=0),
        CNF + "%\n0\n",
        "p  cnf\t3 2\n 1\nc inside a clause\n-2 0 +3",
    ],
)
def test_forms_of_cnf(write, content):
    assert read_cnf(read_text(write(content))) == (3, [[1, -2], [3]])


@pytest.mark.parametrize(
    ("content", "directed"),
    [
        ("c a comment\r\np edge 3 2\r\ne 1 2\r\ne 2 3", False),
        ("p col 3 2\nn 1 7\ne 1 2 5\ne 2 3 5\n", False),
        ("p sp 3 2\na 1 2 9\na 2 3 9\n", True),
        ("# a comment\n1 2\n\n2\t3  # another\n", True),
        ("Source,Target,Weight\n1,2,0.5\n2,3,1e3\n,,\n", True),
        ('sep=;\n"von";"nach"\n"1";"2"\n2; 3\n', True),
        ("weight,to,note,from\nNaN,2,a;b,1\n,3,,2\n", True),
        ("1 -> 2\n2->3\n", True),
        ("1 2 {}\n2 3 {'weight': 1}\n", True),
    ],
)
def test_forms_of_graph(write, content, directed):
    graph = read_graph(read_text(write(content)))
    assert ([str(name) for name in graph.names], graph.edges) == (["1", "2", "3"], [(0, 1), (1, 2)])
    assert graph.directed is directed


@pytest.mark.parametrize(
    ("command", "content", "message"),
    [
        ("sat", "", "header 'p cnf VARIABLES CLAUSES', found none"),
        ("sat", "1 2 0\n", "line 1: expected the header"),
        ("sat", "p cnf 2 2\n1 2 0\n", "expected 2 clauses, as the header says, found 1"),
        ("sat", "p cnf 2 1\n1 3 0\n", "line 2: expected a literal from -2 to 2, found '3'"),
        ("sat", "p cnf 2000000000 0\n", "at most 28 variables"),
        ("hampath", "", "found no edge"),
        ("hampath", "e 1 2\n", "expected the header"),
        ("hampath", "p cnf 2 1\n1 2 0\n", "expected the header 'p edge"),
        ("hampath", "p edge 2 1\ne 0 1\n", "line 2: expected a vertex from 1 to 2"),
        ("hampath", "p edge 3 2\ne 1 2\n", "expected 2 edges"),
        ("hampath", "p edge 3 2\ne 1 2\na 2 3\n", "found both"),
        ("hampath", "p edge 2000000000 0\n", "at most 15 vertices"),
        ("hampath", "target,weight\na,1\n", "expected the columns source and target"),
        ("hampath", 'a,"b\nc",d\n', "line 1: expected a closing quote"),
        ("hampath", "a b c\n", "line 1: expected two vertices"),
        ("hampath", "a b\nc\n", "line 2: expected two vertices"),
        ("hampath", "1 2\n2 3 4\n", "line 2: expected 2 fields"),
    ],
)
def test_bad_files(run, write, command, content, message):
    done = run(command, write(content))
    assert done.status == 2
    assert message in done.err


def test_sat(run, write):
    yes = run("sat", write("p cnf 2 2\n-1 0\n1 2 0\n"))
    assert (yes.status, yes.out) == (0, "s SATISFIABLE\nv -1 2 0\n")
    no = run("sat", write("p cnf 1 2\n-1 0\n1 0\n"))
    assert (no.status, no.out) == (1, "s UNSATISFIABLE\n")


def test_hampath(run, write):
    yes = run("hampath", write("c,Gate #3\nGate #3,e\np,c\n"))
    assert (yes.status, yes.out) == (0, "p -> c -> Gate #3 -> e\n")
    assert "4 vertices, 3 directed edges" in yes.err
    assert run("hampath", write("a,\x1b[2J\n")).out == "a -> \\x1b[2J\n"
    fork = write("a b\na c\n")
    assert run("hampath", fork).status == 1
    assert run("hampath", fork, "--undirected").out in ("b -> a -> c\n", "c -> a -> b\n")


@pytest.mark.parametrize("number", range(1, 6))
def test_uf20_is_satisfiable(run, data, number):
    path = data / f"cnf/uf20-0{number}.cnf"
    _, *model, _ = run("sat", path).out.splitlines()[1].split()
    clauses = [[int(word) for word in line.split()[:3]] for line in path.read_text().splitlines()[8:99]]
    assert [abs(int(literal)) for literal in model] == list(range(1, 21))
    assert satisfies(list(map(int, model)), clauses)


def test_hole4_is_unsatisfiable(run, data):
    assert run("sat", data / "cnf/hole4.cnf").out == "s UNSATISFIABLE\n"


@pytest.mark.parametrize(("name", "n", "k"), [("myciel3", 11, 3), ("planar16", 16, 4)])
def test_dimacs_graphs(run, data, name, n, k):
    file = data / f"graphs/{name}.col"
    lines = [line.split() for line in file.read_text().splitlines() if line.startswith("e")]
    edges = [(int(u) - 1, int(v) - 1) for _, u, v in lines]
    path = [int(v) - 1 for v in run("hampath", file, "-k", k).out.split(" -> ")]
    assert is_hamiltonian(path, n, edges + [(v, u) for u, v in edges])


def test_bounds(run):
    lines = [" ".join(line.split()) for line in run("bounds", "-n", 64, "-d", 6).out.splitlines()]
    assert len(lines) == 1 + 2 + 6 + 6 + 1
    assert "WorstCaseOV i=3 6,336 576 25,344 1.5" in lines
    assert "1.15e+602" in run("bounds", "-n", 64, "-d", 2000).out


def test_bounds_mark_what_is_unproved(run):
    *rows, last = (" ".join(line.split()) for line in run("bounds", "-n", 256, "-d", 20).out.splitlines())
    assert [row.split()[1] for row in rows if "*" in row] == [f"t={t}" for t in range(5, 11)]
    assert "AverageOV t=9 25,914,600* 80* 2.21e+9 0.0156*" in rows
    assert last.startswith("* unproved")


def test_bounds_for_a_target(run):
    def names(done):
        return [line.split()[1] for line in done.out.splitlines()[3:]]

    assert names(run("bounds", "-n", 2**64, "-d", 256, "--epsilon", 10 / 64)) == ["t=13", "i=4"]
    assert names(run("bounds", "-n", 2**64, "-d", 256, "--epsilon", 10 / 64, "-p", 0.25)) == ["t=7", "i=4"]
    done = run("bounds", "-n", 2**20, "-d", 1280, "--delta", 0.6)
    assert names(done) == ["t=4", "i=1280"]
    assert "AverageOV: the space bound is n^3.28" in done.err
    assert "WorstCaseOV: the query bound is 2,532 times a scan" in done.err
    assert "found both" in run("bounds", "-n", 4, "-d", 4, "--delta", 1, "--epsilon", 0.1).err


def test_the_instances_are_reported(run, write):
    err = run("sat", write("p cnf 10 3\n1 10 0\n-1 0\n-10 0\n"), "--beta", 0.6, "--delta", 0.7).err
    assert "OV instance: 64 vectors, dimension 48, sparsity 3" in err
    assert "OV queries: 16 asked, of up to 16" in err
    assert run("sat", write("p cnf 0 0\n")).out == "s SATISFIABLE\nv 0\n"
    err = run("hampath", write("a b\nb c\nc d\nd e\n")).err
    assert "3-SUM instance: 3 sets of 15 integers, dimension 6 bits, sparsity 2" in err
    assert "3-SUM queries: 1 asked, of up to 30" in err


def test_show(run):
    X = [[0, 0, 1], [1, 0, 0]]
    for flag, structure in ("-t", AverageOV(X, 2)), ("-i", WorstCaseOV(X, 2)):
        expected = f"{structure.describe()}\n\n{structure.trace(orthogonal_to=[1, 1, 0])}\n"
        assert run("show", flag, 2, "001", "100", "--query", "110").out == expected
    for arguments, message in [
        ("01", "one of -t and -i"),
        ("-t 1 -i 1 01", "one of -t and -i"),
        ("-t 1 02", "zeros and ones"),
        ("-t 1 01 --query 011", "expected 2 bits"),
        ("-i 3 01", "from 1 to 2"),
    ]:
        done = run("show", *arguments.split())
        assert (done.status, done.out) == (2, "")
        assert message in done.err
