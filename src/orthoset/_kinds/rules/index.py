"""An index over rules on named fields."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._errors import BadTypeError
from ..._index.selection import Within
from ..._index.signatures import with_conditions
from ..._index.store import Store
from ..._inputs.warning import warn_of_unused_index
from ..._public import public
from .codec import RuleCodec
from .schema import RuleSchema
from .verbs import RuleConditions, RuleVerbs


@with_conditions(RuleConditions, RuleConditions)
@public
class RuleIndex(RuleVerbs):
    """Which rules an event satisfies. A rule is a dict of tests by field, and all must pass.

    A test is a value, None for a missing value, a list of tests of which any must pass, or a dict of the
    operators `>`, `>=`, `<`, `<=`, `not`, `prefix` and `cidr`. The condition `satisfied_by` takes an event
    as a flat dict; in the `_many` verbs, a frame, a dict of columns or a list of dicts. With `limit`, the
    rules found are the earliest.

    >>> rules = RuleIndex([{"country": ["DE", "AT"], "amount": {">=": 100}}, {"country": {"not": "US"}}])
    >>> rules.find(satisfied_by={"country": "DE", "amount": 120}).tolist()
    [0, 1]
    """

    _schema = RuleSchema

    def __init__(
        self,
        rules: Iterable[Mapping[Any, Any]] = (),
        *,
        ids: Iterable[Hashable] | None = None,
        memory: int | str | None = None,
    ) -> None:
        self._store = Store.build(*RuleCodec.fitted(rules), ids, memory)
        warn_of_unused_index(rules, ids)

    def first(self, *, satisfied_by: Any, default: Any = None, within: Within | None = None) -> Any:
        """The id of the earliest added rule that the event satisfies, or `default` if there is none."""
        now = self._store.current or self._store.snapshot()
        conditions = {"satisfied_by": _required(satisfied_by)}
        quick = now.codec.quick_clauses(conditions) if within is None else None
        positions = now.searcher.find(quick or now.clauses(False, conditions | {"within": within}), 1)
        return now.ids_at(positions).item() if len(positions) else default

    def first_many(
        self,
        *,
        satisfied_by: Any,
        default: Any = None,
        within: Within | None = None,
        threads: int | None = None,
    ) -> NDArray[Any]:
        """`first` for each event of a batch.

        Integer ids come as int64, unless some event gets a `default` that is no integer; then as objects.
        """
        matches = self.find_many(
            satisfied_by=_required(satisfied_by), within=within, limit=1, threads=threads
        )
        if len(matches.ids) == len(matches):
            return matches.ids
        is_whole = isinstance(default, int | np.integer) and not isinstance(default, bool | np.timedelta64)
        fits = is_whole and -(2**63) <= default < 2**63
        firsts = np.empty(len(matches), matches.ids.dtype if fits else object)
        firsts.fill(default)
        firsts[np.diff(matches.offsets) > 0] = matches.ids
        return firsts


def _required(events: Any) -> Any:
    """Elsewhere a condition that is None is left out, which would make the earliest rule match anything."""
    if events is None:
        raise BadTypeError("satisfied_by: expected an event or a batch of them, found None")
    return events
