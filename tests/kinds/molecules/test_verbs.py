"""The verbs of a MoleculeIndex, alone and with several conditions."""

import numpy as np
import pytest
from molecule_cases import DRUGS, ODDITIES, containing, mol
from rdkit import Chem, DataStructs
from rdkit.Chem import rdFingerprintGenerator

import orthoset
from orthoset._kinds.molecules.matching import Structure
from orthoset.chem import MoleculeIndex

TEXTS = DRUGS + ODDITIES
MOLS = list(map(mol, TEXTS))
MORGAN = rdFingerprintGenerator.GetMorganGenerator(radius=2, fpSize=2048)
ACIDS = containing(MOLS, mol("C(=O)[OH]", Chem.MolFromSmarts))
BENZENES = containing(MOLS, mol("c1ccccc1"))


@pytest.fixture(scope="module")
def library():
    return MoleculeIndex(TEXTS)


def scores_of(text, similarity=DataStructs.BulkTanimotoSimilarity):
    return np.array(similarity(MORGAN.GetFingerprint(mol(text)), list(map(MORGAN.GetFingerprint, MOLS))))


def test_every_verb(library):
    both = {"substructure": "C1=CC=CC=C1", "smarts": "C(=O)[OH]"}
    expected = [row for row in ACIDS if row in BENZENES]
    assert library.find(**both).tolist() == library.select(**both).ids.tolist() == expected == [0, 3, 8]
    assert (library.count(**both), library.exists(**both)) == (3, True)
    assert not library.exists(smarts="C1=CC=CC=C1")
    assert library.find(**both, limit=2, threads=2).tolist() == expected[:2]
    assert library.count(**both, within=~library.select(smarts="S")) == 2
    assert library.find(**both, within=[8, 9, 999], fragment_of=None).tolist() == [8]
    assert list(library) == list(range(len(TEXTS)))
    assert library.rows([2, 0]) == [library[2], library[0]] == [Chem.CanonSmiles(TEXTS[n]) for n in (2, 0)]

    batch = {"substructure": ["c1ccccc1", MOLS[0], "[U]"], "smarts": np.array(["*", "O", "C"])}
    assert [ids.tolist() for ids in library.find_many(**batch)] == [BENZENES, [0], []]
    assert library.find_many(**batch, limit=1).ids.tolist() == [0, 0]
    assert library.count_many(**batch, within=range(3)).tolist() == [2, 1, 0]
    assert library.exists_many(**batch).tolist() == [True, True, False]
    assert len(library.find_many(smarts=[])) == len(library.most_similar_many([], 1)) == 0
    assert library.most_similar_many([], 1, smarts=[]).scores.tolist() == []


def test_explain(library):
    explanation = library.explain(smarts="[NX3;H2]c")
    assert isinstance(explanation, orthoset.Explanation)
    assert explanation.screened == len(TEXTS) > explanation.candidates > explanation.matches == 1
    assert f"candidates: {explanation.candidates}; hits: 1" in repr(explanation)


def test_a_limit_stops_the_matching(library, monkeypatch):
    matched, hits = [], Structure.hits
    monkeypatch.setattr(Structure, "hits", lambda *given: matched.extend(given[2]) or hits(*given))
    assert library.exists(smarts="[#6]")
    assert len(library.find(smarts="[#6]", limit=3)) == 3
    assert len(library.most_similar("CCO", 2, smarts="[#6]")[0]) == 2
    assert len(matched) <= 20 < library.count(smarts="[#6]")


@pytest.mark.parametrize(
    ("conditions", "admitted"),
    [({}, range(len(TEXTS))), ({"smarts": "C(=O)[OH]"}, ACIDS), ({"within": BENZENES}, BENZENES)],
)
def test_the_most_similar_are_rdkits(library, conditions, admitted):
    queries = ["CCO", DRUGS[0]]
    batch = {name: [value] * 2 if name == "smarts" else value for name, value in conditions.items()}
    for k, threshold in (3, None), (500, None), (None, 0.15), (2, 0.15), (0, None):
        many = library.most_similar_many(queries, k, threshold=threshold, **batch)
        for number, query in enumerate(queries):
            right = scores_of(query)
            best = [
                n for n in np.argsort(-right, kind="stable") if n in admitted and right[n] >= (threshold or 0)
            ]
            ids, scores = library.most_similar(query, k, threshold=threshold, **conditions)
            assert ids.tolist() == many[number].tolist() == best[:k]
            assert scores.tolist() == many[number : number + 1].scores.tolist() == right[best[:k]].tolist()


def test_similar_to_is_a_condition(library):
    dice = scores_of(DRUGS[0], DataStructs.BulkDiceSimilarity)
    near, similar = np.flatnonzero(dice >= 0.3).tolist(), {"similar_to": (MOLS[0], 0.3), "metric": "dice"}
    assert library.find(**similar).tolist() == near
    assert library.find(**similar, smarts="C(=O)[OH]").tolist() == [row for row in near if row in ACIDS]
    assert library.count_many(similar_to=(DRUGS[:1], 0.3), metric="dice").tolist() == [len(near)]
    assert library.most_similar(DRUGS[0], 2, metric="dice")[1].tolist() == sorted(dice)[::-1][:2]


@pytest.mark.parametrize(
    ("verb", "arguments", "message"),
    [
        ("find", {"substructure": "c1cccc1"}, r"substructure: cannot read 'c1cccc1' as SMILES: \w"),
        ("find", {"smarts": "[C"}, r"smarts: cannot read '\[C' as SMARTS: \w"),
        ("find", {"fragment_of": ""}, "it has no atoms"),
        ("find", {"substructure": "CC O"}, "it holds a space"),
        ("find", {"substructure": "CC\nO"}, "several lines"),
        ("find", {"smarts": "CC–O"}, "not ASCII"),
        ("find", {"substructure": ["C"]}, "expected SMILES or an RDKit Mol, found list"),
        ("find", {"superset_of": "C"}, "conditions among"),
        ("find", {"smarts": "C", "chirality": "no"}, "expected True or False"),
        ("count", {"similar_to": ("C", 0.5), "chirality": True}, "chirality: expected one of"),
        ("count", {"metric": "dice"}, "expected similar_to beside it"),
        ("count", {"similar_to": "CC"}, r"expected \(query, threshold\)"),
        ("find_many", {"smarts": "CC"}, "put it in a list"),
        ("find_many", {"smarts": ["C", "]"]}, "smarts, query 1: cannot read"),
        ("count_many", {"smarts": ["C"], "substructure": []}, "batches of equal length"),
        ("exists_many", {}, "expected a condition"),
        ("most_similar", {"query": "C"}, "expected k"),
        ("most_similar_many", {"queries": ["C"], "k": 1, "smarts": []}, "batches of equal length"),
        ("most_similar_many", {"queries": [], "k": 1, "smarts": ["C"]}, "batches of equal length"),
    ],
)
def test_bad_queries(library, verb, arguments, message, capfd):
    with pytest.raises(orthoset.Error, match=message):
        getattr(library, verb)(**arguments)
    assert capfd.readouterr() == ("", "")
