"""How assignments are typed, and terms are shown."""

from typing import Any, ClassVar

import numpy as np

from .bits import typed_bits
from .options import Option
from .syntax import Syntax, split_at


class DnfSyntax(Syntax):
    kind = "dnf"
    noun = "DNF terms"
    conditions: ClassVar = {"satisfied_by": Option("BITS", "Terms that this assignment satisfies.")}
    columns = ("literals",)

    def takes_row(self, condition: str) -> bool:
        return True

    def _parse(self, condition: str, value: Any) -> Any:
        return typed_bits(value, self.width, or_more=True)[: self.width]

    def _cells(self, encoded: Any) -> list[list[Any]]:
        rows = encoded.rows.sparse()
        columns = rows.items.astype(np.int64)  # Two for each variable: its negation, then itself.
        return [split_at(((columns // 2 + 1) * (2 * (columns % 2) - 1)).tolist(), rows.offsets)]
