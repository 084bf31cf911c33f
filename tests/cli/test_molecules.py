"""`orthoset find` on molecules."""

import shutil
import struct
from pathlib import Path

import pytest
from molecule_cases import mol
from rdkit import Chem

XANTHINES = ["caffeine", "theophylline", "theobromine"]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    import orthoset

    path = tmp_path_factory.mktemp("molecules") / "drugs.oset"
    orthoset.read(Path(__file__).parents[2] / "examples" / "drugs.smi").save(path)
    return path


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--substructure C1=CC=NC=C1", ["nicotine", "nicotinamide"]),
        ("--smarts '[n;H0,H1]c=O' --limit 3", XANTHINES),
        ("--substructure c1ccccc1 --smarts '[NH2]'", ["benzocaine", "sulfanilamide"]),
        ("--fragment-of 'CCOc1ccc(NC(C)=O)cc1'", ["paracetamol", "phenacetin"]),
        ("--substructure 'CN1CCC[C@@H]1c1cccnc1'", ["nicotine"]),
        ("--substructure 'CN1CCC[C@@H]1c1cccnc1' --chirality", []),
        ("--similar-to 'Cn1cnc2c1c(=O)n(C)c(=O)n2C' --top 1 --smarts '[nH]'", ["theobromine"]),
        ("--similar-to 'Cn1cnc2c1c(=O)n(C)c(=O)n2C' --threshold 0.4 --count", ["3"]),
    ],
)
def test_conditions(cli, saved, options, expected):
    done = cli(f"find {saved} {options}")
    assert (done.status, done.ids, done.err) == (0 if expected else 1, expected, "")


def test_a_condition_implies_the_kind_and_skipped_rows_are_a_note(cli):
    Path("a.txt").write_text("CCO ethanol\nC(C broken\n")
    done = cli("find a.txt --substructure CO")
    assert done.out == "ethanol\tCCO\n"
    assert done.err.startswith("orthoset: note: a.txt: left out 1 of 2 molecules")
    assert done.err.count("\n") == 1


def test_build_info_and_verify(cli):
    assert "12 rows, molecules" in cli("build drugs.smi -o a.oset").err
    assert "molecules" in cli("info a.oset").out
    assert "SMILES file" in cli("info drugs.smi").out
    assert cli("verify a.oset").status == 0


def test_join_points_to_a_batch(cli, saved):
    done = cli(f"join {saved} --on similar --threshold 0.5")
    assert done.status == 2
    assert "found molecules; 'orthoset find FILE --queries" in done.err


def test_files_of_queries(cli, saved):
    Path("a.txt").write_text("[NH2,OH]c aniline or phenol\n[#16] sulfur\n")
    assert cli(f"find {saved} --queries a.txt --as smarts -c").out == "aniline or phenol\t4\nsulfur\t1\n"
    Path("a.sdf").write_text(Chem.MolToMolBlock(mol("c1ccncc1")) + "$$$$\n")
    assert cli(f"find {saved} --queries a.sdf --as substructure -c").out == "0\t2\n"
    best = cli(f"find {saved} --queries drugs.smi --as similar-to --top 1").out
    assert best.splitlines()[1].startswith("salicylic acid\tsalicylic acid\t1")
    Path("a.smi").write_text("CC\nC(C\n")
    assert (
        "a.smi, line 2: --substructure: cannot read"
        in cli(f"find {saved} --queries a.smi --as substructure").err
    )


def test_drawing(cli, saved):
    pytest.importorskip("rdkit.Chem.Draw.rdMolDraw2D", exc_type=ImportError)
    shutil.copy(saved, "a.oset")
    assert cli("find a.oset --smarts nc=O --draw a.png").ids == XANTHINES
    assert struct.unpack(">II", Path("a.png").read_bytes()[16:24]) == (3 * 360, 280)
    assert cli("find a.oset --smarts 'S=O' --draw a.svg").ids == ["sulfanilamide"]
    assert Path("a.svg").read_text().count("<ellipse") == 2  # The highlighted atoms.
    done = cli("find a.oset --smarts '[U]' --draw b.png")
    assert (done.status, "is not written" in done.err, Path("b.png").exists()) == (1, True, False)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--substructure 'C(C'", "--substructure: cannot read 'C(C' as SMILES"),
        ("--smarts C --draw a.jpg", "ends in .png or .svg"),
        ("--smarts C --draw a.png --count", "give only one of"),
        ("--queries drugs.smi --as substructure --draw a.png", "takes a single query"),
        ("--chirality", "--chirality goes with"),
        ("--superset-of C", "does not apply to molecules"),
    ],
)
def test_bad_options(cli, saved, options, message):
    done = cli(f"find {saved} {options}")
    assert (done.status, done.out) == (2, "")
    assert message in done.err
