"""Pickles of every release keep opening. Never write those in tests/index/pickles again.

Each `.pickle.xz` holds a dict by the names of `saved_examples.EXAMPLES`, and `others`.
"""

import copy
import lzma
import pickle
import pickletools
from pathlib import Path

import pytest
from saved_examples import EXAMPLES

from orthoset import BitIndex, SetIndex

FOLDER = Path(__file__).with_name("pickles")
FROZEN = ["by-class-protocol-2", "by-class-protocol-5", "by-state"]


def frozen(name):
    return pickle.loads(lzma.decompress((FOLDER / f"{name}.pickle.xz").read_bytes()))


@pytest.mark.parametrize("name", [*FROZEN, "rules"])
def test_frozen_indexes_open_answer_and_change(name):
    indexes = frozen(name)
    assert indexes.keys() >= ({"rules"} if name == "rules" else {"sets", "bits", "dnf", "ranges"})
    for example in indexes.keys() - {"others"}:
        model = EXAMPLES[example]()
        model.index = indexes[example]
        model.check()
        model.add(model.new_rows(5))
        model.remove(list(model.rows)[::2])
        model.check(copy.deepcopy(model.index))


@pytest.mark.parametrize("name", FROZEN)
def test_frozen_spellings_results_and_packed_bits_open(name):
    others = frozen(name)["others"]
    assert others["caseless"].find(superset_of=["CRÈME", 39]).tolist() == [0]
    assert others["tidy"].find(superset_of=[" egg "]).tolist() == [1]
    assert others["tidy"].find(superset_of=["EGG"]).tolist() == []
    assert [ids.tolist() for ids in others["matches"]] == [[1], [0, 1]]
    assert others["explanation"].matches == 1
    assert BitIndex(others["packed"]).find(pattern="101").tolist() == [0]


def test_a_frozen_joblib_file_opens():
    import joblib

    indexes = joblib.load(FOLDER / "by-class.joblib.xz")
    for example in "sets", "bits", "dnf", "ranges":
        EXAMPLES[example]().check(indexes[example])


@pytest.mark.parametrize("example", EXAMPLES)
def test_a_new_pickle_names_only_what_cannot_move(example):
    index = EXAMPLES[example]().index
    names = {name for code, name, _ in pickletools.genops(pickle.dumps(index, 2)) if code.name == "GLOBAL"}
    ours = {name for name in names if name.startswith("orthoset")}
    assert ours == {"orthoset _unpickle", f"orthoset {type(index).__name__}"}


class Pantry(SetIndex):
    pass


def test_a_subclass_and_labels_of_any_type_survive():
    index = pickle.loads(pickle.dumps(Pantry([{frozenset("ab")}, {range(2)}])))
    assert type(index) is Pantry
    assert index.find(superset_of=[range(2)]).tolist() == [1]
