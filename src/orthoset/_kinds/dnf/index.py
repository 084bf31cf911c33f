"""An index over the terms of a formula in disjunctive normal form."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

from ..._index.signatures import with_conditions
from ..._index.store import Store
from ..._inputs.warning import warn_of_unused_index
from ..._public import public
from .codec import DnfCodec
from .schema import DnfSchema
from .verbs import DnfConditions, DnfVerbs


@with_conditions(DnfConditions, DnfConditions)
@public
class DnfIndex(DnfVerbs):
    """Which terms an assignment satisfies. `exists` is the formula's value.

    A term is signed variable numbers from 1, as in DIMACS, or a string such as "01-". The one condition is
    `satisfied_by`: zeros and ones, at least as many as there are variables.

    >>> DnfIndex([[1, -2], "-1-", [3]]).find(satisfied_by=[1, 0, 1]).tolist()
    [0, 2]
    """

    _schema = DnfSchema

    def __init__(
        self,
        terms: Iterable[Iterable[int] | str] | Any,
        *,
        ids: Iterable[Hashable] | None = None,
        memory: int | str | None = None,
    ) -> None:
        codec = DnfCodec(0)
        self._store = Store.build(codec, codec.encode(terms), ids, memory)
        warn_of_unused_index(terms, ids)
