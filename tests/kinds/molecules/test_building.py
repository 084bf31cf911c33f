"""Input rows, the rows that RDKit refuses, worker processes, and a machine without RDKit."""

import os
import signal
import subprocess
import sys
import threading

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from molecule_cases import DRUGS, mol
from rdkit import Chem, rdBase

import orthoset
from orthoset._kinds.molecules import building, workers
from orthoset.chem import MoleculeIndex


def test_refused_rows_are_skipped_and_the_others_keep_their_numbers(capfd):
    before = rdBase.LogStatus()
    rows = ["C(C", "CCO", None, "CN(C)(C)(C)C", mol("CO"), "", "CCé", float("nan")]
    with pytest.warns(UserWarning, match=r"left out 6 of 8 .* row 0, 'C\(C' .* and 3 more") as caught:
        library = MoleculeIndex(rows)
    assert [warning.filename for warning in caught] == [__file__]
    assert library.find(substructure="CO").tolist() == [1, 4]
    assert [each.row for each in library.skipped] == [0, 2, 3, 5, 6, 7]
    assert library.skipped[2].text == "CN(C)(C)(C)C"
    with pytest.warns(UserWarning, match="left out 2 of 3"):
        assert library.add(["x", "N", "y"]).tolist() == [9]
    assert library.add(["S"]).tolist() == [11]
    with pytest.warns(UserWarning, match="valence"):
        assert library.add([Chem.MolFromSmiles(rows[3], sanitize=False), "P"], ["a", "b"]).tolist() == ["b"]
    assert library.skipped[-1][:2] == (0, "a")
    assert capfd.readouterr() == ("", "")
    assert rdBase.LogStatus() == before


@pytest.mark.parametrize("missing", [pd.NA, pd.NaT, pa.scalar(None, pa.string())])
def test_any_missing_value_in_a_list_is_skipped_as_in_a_column(missing):
    with pytest.warns(UserWarning, match="left out 1 of 3 .* row 1, .*it is missing"):
        assert MoleculeIndex(["C", missing, pa.scalar("N")]).rows([0, 2]) == ["C", "N"]


def test_the_forms_of_input(tmp_path, capfd):
    texts = ["CCO", "c1ccccc1"]
    forms = [iter(texts), pd.Series(texts), pl.Series(texts), pd.DataFrame({"smiles": texts})]
    forms += [map(mol, texts), ["OCC ethanol", Chem.MolFromSmiles("C1=CC=CC=C1", sanitize=False)]]
    for form in forms:
        assert MoleculeIndex(form, ["a", "b"]).rows(["a", "b"]) == texts
    (tmp_path / "a.smi").write_text("x a\nCCO b\n")
    with pytest.warns(UserWarning, match="left out 1 of 2"):
        assert list(MoleculeIndex(Chem.SmilesMolSupplier(str(tmp_path / "a.smi"), titleLine=False))) == [1]
    assert capfd.readouterr() == ("", "")
    assert MoleculeIndex([]).most_similar("C", 3, smarts="C")[0].tolist() == []


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ("CCO", {}, "put it in a list"),
        (["C", 5], {}, "row 1: expected SMILES or an RDKit Mol, found int"),
        ({"a": "C"}, {}, "found a mapping"),
        (pd.DataFrame({"a": ["C"], "b": ["C"]}), {}, "found a table"),
        (["ethanol", "water"], {}, "can read none of these"),
        (iter(["C", "N"]), {"ids": [1]}, "one for each of the 2 rows"),
        (["C"], {"threads": 0}, "threads"),
        (["C"], {"memory": 10}, "memory: expected at least"),
    ],
)
def test_bad_input(rows, options, message):
    with pytest.raises(orthoset.Error, match=message):
        MoleculeIndex(rows, **options)


@pytest.fixture
def started(monkeypatch):
    """The worker processes. Chunks are made so small that a few rows need them."""
    processes, start = [], subprocess.Popen
    monkeypatch.setattr(building, "CHUNK_ROWS", 1)
    monkeypatch.setattr(
        subprocess, "Popen", lambda *a, **k: processes.append(start(*a, **k)) or processes[-1]
    )
    return processes


def test_workers_serve_any_thread_and_keep_the_order(started):
    rows, built = [*DRUGS, *map(mol, DRUGS)], []
    thread = threading.Thread(target=lambda: built.append(MoleculeIndex(rows, threads=2)))
    thread.start()
    thread.join()
    assert built[0].rows(range(len(rows))) == list(map(Chem.CanonSmiles, DRUGS)) * 2
    assert [process.returncode for process in started] == [-signal.SIGKILL] * 2


@pytest.mark.parametrize("fault", ["interrupt", "death"])
def test_workers_end_with_the_build(started, fault):
    def rows():
        yield from DRUGS
        if fault == "interrupt":
            raise KeyboardInterrupt
        started[0].kill()
        started[0].wait()
        yield from DRUGS * 100

    with pytest.raises(KeyboardInterrupt if fault == "interrupt" else orthoset.Error):
        MoleculeIndex(rows(), threads=2)
    assert [process.returncode for process in started] == [-signal.SIGKILL] * 2


def test_the_work_is_done_here_if_workers_cannot_start(started, monkeypatch):
    monkeypatch.setattr(workers, "_START", "raise SystemExit")
    assert len(MoleculeIndex(DRUGS, threads=2)) == len(DRUGS)
    assert len(started) == 2


SCRIPT = """
import sys, orthoset
assert "rdkit" not in sys.modules
sys.modules["rdkit"] = None
for use in "import orthoset.chem", f"orthoset.load({sys.argv[1]!r})":
    try:
        exec(use)
    except orthoset.Error as error:
        print(error)
del sys.modules["rdkit"]

from orthoset._kinds.molecules import building
from orthoset.chem import MoleculeIndex
building.CHUNK_ROWS = 1
print(len(MoleculeIndex(["CCO"] * 20, threads=2)))
"""


def test_a_script_without_rdkit_and_then_without_a_main_guard(tmp_path):
    MoleculeIndex(["C"]).save(saved := tmp_path / "a.oset")
    (script := tmp_path / "script.py").write_text(SCRIPT)
    environment = os.environ | {"PYTHONPATH": os.path.dirname(orthoset.__path__[0])}
    done = subprocess.run([sys.executable, script, saved], capture_output=True, text=True, env=environment)
    *refusals, count = done.stdout.splitlines()
    assert [line.endswith("pip install 'orthoset[chem]'") for line in refusals] == [True, True]
    assert (count, done.stderr) == ("20", "")
