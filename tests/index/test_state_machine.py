"""Any run of updates, queries, saves and pickles leaves an index equal to a plain dict."""

import operator
import pickle
import tempfile
from contextlib import nullcontext, suppress
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from index_models import KINDS, Model, pick, smallest_bytes

import orthoset
from orthoset._index.building import OverBudgetError

COUNTS = st.sampled_from([0, 1, 1, 2, 40, 150])
IDS = st.one_of(st.integers(-3, 900), st.sampled_from(["a", b"a", None, 2.5, 7.0, (1, "b"), 2**70]))


class IndexMachine(RuleBasedStateMachine):
    @initialize(
        kind=st.sampled_from(["sets", *KINDS]),
        count=st.sampled_from([0, 3, 200, 700]),
        spare=st.sampled_from([None, None, 0, 300, 3000, 30_000]),
        seed=st.integers(0, 99),
    )
    def build(self, kind, count, spare, seed):
        self.memory = None if spare is None else spare + smallest_bytes(kind, count, seed)
        self.model = Model(KINDS[kind], count, memory=self.memory, seed=seed)
        self.removed = []
        self.selections = []

    def unless_full(self):
        return nullcontext() if self.memory is None else suppress(OverBudgetError)

    @rule(count=COUNTS)
    def add(self, count):
        with self.unless_full():
            assert set(self.model.add(self.model.new_rows(count))).isdisjoint(self.removed)

    @rule(ids=st.lists(IDS, min_size=1, max_size=3))
    def add_with_ids(self, ids):
        rows = self.model.new_rows(len(ids))
        if len(set(ids) - self.model.rows.keys()) < len(ids):
            with pytest.raises(orthoset.Error, match="ids: expected"):
                self.model.add(rows, ids)
        else:
            with self.unless_full():
                self.model.add(rows, ids)

    @precondition(lambda self: self.removed and self.removed[-1] not in self.model.rows)
    @rule()
    def add_an_equal_row_under_a_removed_id(self):
        with self.unless_full():
            self.model.add(list(self.model.rows.values())[:1] or self.model.new_rows(1), self.removed[-1:])

    @rule()
    def add_a_bad_row(self):
        with pytest.raises(orthoset.Error):
            self.model.add([*self.model.new_rows(2), self.model.kind.bad_row])

    @precondition(lambda self: self.model.rows)
    @rule(count=COUNTS)
    def remove(self, count):
        live = list(self.model.rows)
        ids = list(dict.fromkeys(pick(self.model.rng, live) for _ in range(count)))
        with pytest.raises(KeyError):
            self.model.remove([*ids, "unknown"])
        with self.unless_full():
            self.model.remove(ids)
            self.removed += ids

    @rule()
    def query(self):
        self.model.check(queries=3)
        assert self.memory is None or self.model.index.nbytes <= self.memory

    @rule()
    def select(self):
        model = self.model
        conditions = model.kind.query(model.rng)
        ids = {key for key, row in model.rows.items() if model.kind.matches(row, **conditions)}
        self.selections.append((model.index.select(**conditions), ids, list(model.rows)))

    @precondition(lambda self: self.selections)
    @rule()
    def use_earlier_selections(self):
        (one, ids, listed), (two, others, others_listed) = (
            pick(self.model.rng, self.selections) for _ in "12"
        )
        assert one.mask.tolist() == [key in ids for key in listed]
        assert set(~one) == set(listed) - ids
        assert all((key in one) == (key in ids) for key in [*listed[:3], *self.removed[-2:]])
        for within in one, ids:
            assert self.model.index.find(within=within).tolist() == [
                key for key in self.model.rows if key in ids
            ]
        assert (one == two) == (ids == others)
        for combine in operator.and_, operator.or_, operator.xor, operator.sub:
            if listed == others_listed:
                assert list(combine(one, two)) == list(filter(combine(ids, others).__contains__, listed))
            else:
                with pytest.raises(orthoset.Error, match="within="):
                    combine(one, two)

    @rule(verify=st.booleans())
    def save_and_load(self, verify):
        with tempfile.TemporaryDirectory() as folder:
            self.model.index.save(Path(folder, "index.oset"))
            self.model.index = orthoset.load(Path(folder, "index.oset"), verify=verify)

    @rule(protocol=st.sampled_from([2, 4, 5]))
    def pickle(self, protocol):
        self.model.index = pickle.loads(pickle.dumps(self.model.index, protocol))

    @invariant()
    def knows_its_rows_without_merging(self):
        assert len(self.model.index) == len(self.model.rows)
        for row_id in [*self.removed[-2:], *list(self.model.rows)[-2:]]:
            assert (row_id in self.model.index) == (row_id in self.model.rows)

    def teardown(self):
        if hasattr(self, "model"):
            self.query()
            if self.selections:
                self.use_earlier_selections()


TestIndex = IndexMachine.TestCase
TestIndex.settings = settings(
    max_examples=40,
    stateful_step_count=25,
    derandomize=True,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
