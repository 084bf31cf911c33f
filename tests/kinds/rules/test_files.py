"""Saved rules that are misaligned or forged."""

import pickle

import fuzz_rules
import numpy as np
import pytest
from forged_files import to_file, to_tree

import orthoset
from orthoset import RuleIndex
from orthoset._kinds.rules.nodes import ALL, ANY, ONE_OF, OPEN_HIGH, SLOT_SHIFT


def test_buffers_out_of_band_may_start_at_any_byte():
    buffers = []
    data = pickle.dumps(RuleIndex([{"a": [1, 2]}] * 40), 5, buffer_callback=buffers.append)
    index = pickle.loads(data, buffers=[memoryview(b"." + bytes(each))[1:] for each in buffers])
    assert index.count(satisfied_by={"a": 2}) == 40


def _node(at, word, value):
    return lambda tree: tree["segments"][0]["blobs"][0]["data"].view(np.uint32).put(3 * at + word, value)


def _slot(key, value):
    return lambda tree: tree["schema"]["slots"][0].update({key: value})


def _scale(key, value):
    return lambda tree: tree["schema"]["slots"][0]["scales"][0][key].put(0, value)


# The nodes are: a rule, its negation, that one's list, two values, an address block; a rule, a missing value.
@pytest.mark.parametrize(
    ("forge", "expected"),
    [
        (_node(0, 0, ANY), "a root for each rule"),
        (_node(0, 1, 7), "a root for each rule"),
        (_node(1, 0, 7), "known kinds"),
        (_node(1, 0, ANY | 2 << SLOT_SHIFT), "slots that exist"),
        (_node(1, 0, ONE_OF), "one or more leaves"),
        (_node(2, 1, 0), "one or more leaves"),
        (_node(2, 1, 3), "within their parent"),
        (_node(1, 1, 2**32 - 1), "within their parent"),
        (_node(3, 2, 99), "constants that exist"),
        (_node(3, 2, 0), "the test's slot"),
        (_node(3, 0, 1 << SLOT_SHIFT), "the test's slot"),
        (_node(7, 0, OPEN_HIGH), "the test's slot"),
        (lambda tree: tree["segments"][0]["blobs"][0]["offsets"].put(1, 70), "whole nodes"),
        (_scale("numbers", 99), "numbered once"),
        (_slot("cuts", np.array([0], "u4")), "the slot's own constants"),
        (_slot("cuts", np.array([4, 2], "u4")), "cuts that ascend"),
        (_slot("is_address", True), "their own slot"),
    ],
)
def test_forged_rules_are_refused(forge, expected, tmp_path):
    RuleIndex([{"a": {"not": [1, 2]}, "b": {"cidr": "::/0"}}, {"a": None}]).save(path := tmp_path / "r.oset")
    forge(tree := to_tree(path.read_bytes()))
    path.write_bytes(to_file(tree))
    with pytest.raises(orthoset.Error, match=f"malformed: expected .*{expected}"):
        orthoset.load(path)


def test_nodes_that_would_exhaust_the_stack_are_refused(tmp_path):
    RuleIndex([{"a": list(range(99))}]).save(path := tmp_path / "r.oset")
    tree = to_tree(path.read_bytes())
    nodes = tree["segments"][0]["blobs"][0]["data"].view(np.uint32).reshape(-1, 3)
    nodes[:, 0], nodes[:, 1] = ALL, np.arange(len(nodes))[::-1]
    path.write_bytes(to_file(tree))
    with pytest.raises(orthoset.Error, match="nested at most"):
        orthoset.load(path)


def test_a_little_fuzzing_of_the_readers(tmp_path):
    assert 30 < sum(fuzz_rules.run_case(seed, tmp_path) for seed in range(200)) < 170
