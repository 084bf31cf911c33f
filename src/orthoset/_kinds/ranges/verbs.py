"""The conditions of a RangeIndex, and its verbs as type checkers see them."""

# mypy: disable-error-code="override"

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from ..._index.base import Index
from ..._index.results import Counts, Explanation, Flags, Ids, Matches
from ..._index.selection import Selection, Within


class RangeConditions(TypedDict, total=False):
    low: Any
    high: Any
    within: Within | None


class RangeVerbs(Index):
    if TYPE_CHECKING:

        def find(self, *, limit: int | None = None, **conditions: Unpack[RangeConditions]) -> Ids: ...
        def count(self, **conditions: Unpack[RangeConditions]) -> int: ...
        def exists(self, **conditions: Unpack[RangeConditions]) -> bool: ...
        def select(self, **conditions: Unpack[RangeConditions]) -> Selection: ...
        def explain(self, **conditions: Unpack[RangeConditions]) -> Explanation: ...
        def find_many(
            self,
            *,
            limit: int | None = None,
            threads: int | None = None,
            **conditions: Unpack[RangeConditions],
        ) -> Matches: ...
        def count_many(
            self, *, threads: int | None = None, **conditions: Unpack[RangeConditions]
        ) -> Counts: ...
        def exists_many(
            self, *, threads: int | None = None, **conditions: Unpack[RangeConditions]
        ) -> Flags: ...
