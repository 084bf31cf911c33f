"""A batch looks up whole numbers in a table of its own, which must agree with the dict."""

import numpy as np
import pytest

import orthoset
from orthoset import SetIndex
from orthoset._kinds.sets.relabelling import labels_of


def test_integer_labels_in_a_batch_follow_updates():
    index = SetIndex([{1, 2}, {2, "2"}, {5.0}])
    queries = [[1], [2], [True], [5], [3], [-1], [2**70], ["2"]]
    assert index.count_many(superset_of=queries).tolist() == [1, 2, 1, 1, 0, 0, 0, 1]
    sharing_slots = SetIndex([[number << 20] for number in range(40)])
    assert sharing_slots.find_many(superset_of=[[number << 20] for number in range(41)]).ids.tolist() == list(
        range(40)
    )
    labels = labels_of(index)
    known = len(labels.by_column)
    labels.learn_one(
        set(range(6, 30))
    )  # As an update does that another thread queries beside, and that then fails.
    index.count_many(superset_of=queries)
    labels.forget_from(known)
    index.add([{9}, {-1}])
    assert index.count_many(superset_of=[*queries, [9], [6]]).tolist() == [1, 2, 1, 1, 0, 1, 0, 1, 1, 0]


@pytest.mark.parametrize("count", [2048, 33_000])
def test_several_threads_look_up_what_one_does(count):
    rng = np.random.default_rng(count)
    labels = [*rng.integers(2**32, size=300).tolist(), 0, 1, -1, 2**30, 2**32 - 1, 2**70, "text", 2.5]
    index = SetIndex([[label] for label in labels])
    asked = [*labels, 7, -2, 2**64 - 1, 2**32 + 1, True, 1.0, np.int64(0), "other"]
    forms = list, tuple, set, iter
    picks = [asked[number::101][: number % 4] for number in rng.integers(len(asked), size=count).tolist()]
    row_of = {label: row for row, label in enumerate(labels)}
    found = index.find_many(intersects=[forms[i % 7 % 4](pick) for i, pick in enumerate(picks)], threads=3)
    assert [ids.tolist() for ids in found] == [
        sorted({row_of[x] for x in pick if x in row_of}) for pick in picks
    ]
    with pytest.raises(orthoset.Error, match=f"query {count - 1}"):
        index.count_many(intersects=[*picks[:-1], [1, []]], threads=3)


@pytest.mark.parametrize(
    "change", [list.clear, lambda items: items.extend([[1]] * 50 if len(items) < 3040 else [])]
)
def test_a_label_may_change_the_batch_that_is_being_read(change):
    class Meddler:
        def __hash__(self):
            change(batch)
            return 0

    batch = [[1], [Meddler()], *[[2]] * 3000]
    counts = SetIndex([{1}, {1, 2}]).count_many(superset_of=batch, threads=2).tolist()
    assert counts == ([2, 0] + [1] * 3000 + [2] * 50 if batch else [2, 0])
