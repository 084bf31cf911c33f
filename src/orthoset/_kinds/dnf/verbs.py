"""The conditions of a DnfIndex, and its verbs as type checkers see them."""

# mypy: disable-error-code="override"

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from ..._index.base import Index
from ..._index.results import Counts, Explanation, Flags, Ids, Matches
from ..._index.selection import Selection, Within


class DnfConditions(TypedDict, total=False):
    satisfied_by: Any
    within: Within | None


class DnfVerbs(Index):
    if TYPE_CHECKING:

        def find(self, *, limit: int | None = None, **conditions: Unpack[DnfConditions]) -> Ids: ...
        def count(self, **conditions: Unpack[DnfConditions]) -> int: ...
        def exists(self, **conditions: Unpack[DnfConditions]) -> bool: ...
        def select(self, **conditions: Unpack[DnfConditions]) -> Selection: ...
        def explain(self, **conditions: Unpack[DnfConditions]) -> Explanation: ...
        def find_many(
            self, *, limit: int | None = None, threads: int | None = None, **conditions: Unpack[DnfConditions]
        ) -> Matches: ...
        def count_many(
            self, *, threads: int | None = None, **conditions: Unpack[DnfConditions]
        ) -> Counts: ...
        def exists_many(
            self, *, threads: int | None = None, **conditions: Unpack[DnfConditions]
        ) -> Flags: ...
