"""Rules and events, translated for the engine."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, Self

from ..._engine.blocks import copy_bytes
from ..._engine.clauses import RULES, Clause
from ..._engine.rows import SparseRows, sparse_bytes
from ..._engine.segment import Encoded
from ..._errors import BadTypeError
from ..._index.building import BUDGET_RATIO
from ..._index.codec import Codec
from ..._inputs.arguments import refuse_unknown
from ..._inputs.libraries import is_frame, is_series
from ..._inputs.lists import as_list
from .compiling import compile_rules
from .decompiling import decompile
from .events import place_event, place_events
from .nodes import Trees
from .screen import screened, with_cuts
from .slots import Scale, Slot
from .vocabulary import Vocabulary

_RANKING_BYTES = 12  # At most, for a column.


def _rule_name(number: int) -> str:
    return f"rule {number}"


class RuleCodec(Codec):
    """A tree of tests for each rule, which decides, and columns, which spare most rules the run of it."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = self._before = vocabulary

    @classmethod
    def fitted(cls, rules: Any, where: Callable[[int], str] = _rule_name) -> tuple[Self, Encoded]:
        """`where` names a rule in an error, given its number."""
        return cls._cut_for(*compile_rules(_as_rules(rules), where))

    @classmethod
    def _cut_for(cls, vocabulary: Vocabulary, trees: Trees) -> tuple[Self, Encoded]:
        codec = cls(with_cuts(vocabulary, trees))
        return codec, screened(codec.vocabulary, trees)

    def state(self) -> tuple[Any, ...]:
        return tuple(
            (
                slot.field,
                slot.is_address,
                slot.cuts,
                {family: (own.amounts, own.numbers) for family, own in slot.scales.items()},
            )
            for slot in self.vocabulary.slots
        )

    @classmethod
    def from_state(cls, *state: Any) -> Self:
        slots = (
            Slot(field, is_address, {family: Scale(*own) for family, own in scales.items()}, cuts)
            for field, is_address, cuts, scales in state
        )
        return cls(Vocabulary(tuple(slots)))

    def encode(self, rows: Any) -> Encoded:
        more = compile_rules(_as_rules(rows), _rule_name)
        vocabulary, trees = self.vocabulary.joined(*more)
        encoded = screened(vocabulary, trees)
        self.vocabulary = vocabulary
        return encoded

    def decode(self, row: Encoded) -> dict[Any, Any]:
        return decompile(self.vocabulary, Trees.of(*row.blobs).nodes)

    def clauses(self, batch: bool, conditions: dict[str, Any], threads: int = 1) -> list[Clause]:
        refuse_unknown(conditions, ("satisfied_by",))
        if (events := conditions.get("satisfied_by")) is None:
            return []
        vocabulary = self.vocabulary
        return [(RULES, (place_events if batch else place_event)(vocabulary, events), vocabulary.program, 0)]

    def quick_clauses(self, conditions: dict[str, Any]) -> list[Clause] | None:
        if len(conditions) != 1 or type(event := conditions.get("satisfied_by")) is not dict:
            return None
        vocabulary = self.vocabulary
        return [(RULES, place_event(vocabulary, event), vocabulary.program, 0)]

    def compact_bytes(self, encoded: Encoded) -> int:
        """Rules are searched in input order, so the budget that follows has room for no sorted copy."""
        rows = encoded.rows
        if isinstance(rows, SparseRows):
            columns = BUDGET_RATIO * sparse_bytes(len(rows), rows.item_count)
        else:
            columns = copy_bytes(len(rows), rows.width, is_sorted=False)
        return (columns + _RANKING_BYTES * rows.width + encoded.bytes_beside_rows) // BUDGET_RATIO + 1

    def describe(self) -> str:
        count = len(self.vocabulary.fields)
        return f"{count:,} field{'s' * (count != 1)}"

    def refit(self, encoded: Encoded) -> tuple[Self, Encoded]:
        """Forgets what only removed rules named, and moves the cuts to suit the others."""
        return self._cut_for(*self.vocabulary.pruned(Trees.of(*encoded.blobs)))

    def mark(self) -> int:
        # A vocabulary is replaced and never grows, so the old one is the mark.
        self._before = self.vocabulary
        return 0

    def rewind(self, mark: int) -> None:
        self.vocabulary = self._before


def _as_rules(rules: Any) -> list[Any]:
    if is_frame(rules):
        raise BadTypeError(
            "rules: expected a list of dicts, found a frame; orthoset.read(frame, kind='rules') reads a "
            "decision table"
        )
    if is_series(rules) and "struct" in str(getattr(rules, "type", None) or rules.dtype).lower():
        raise BadTypeError(
            "rules: expected a list of dicts, found a column of structs, in which a field that a rule leaves "
            "out cannot be told from a test for a missing value"
        )
    if isinstance(rules, Mapping):
        raise BadTypeError(
            "rules: expected a list of dicts, found one dict; put a rule in a list, and give names as ids="
        )
    return as_list(rules, "rules", "a list of dicts")
