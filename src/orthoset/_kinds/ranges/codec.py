"""Points and boxes, translated for the engine."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Self

from ..._engine.arrays import I64
from ..._engine.clauses import Clause
from ..._engine.segment import Encoded
from ..._errors import BadTypeError, BadValueError
from ..._index.codec import Codec
from ..._inputs.arguments import refuse_unknown
from ..._inputs.columns import Column, Names, Table, read_table
from ..._inputs.lists import plain_list
from ..._quoting import quoted
from ..axes import axis_named
from .boxes import Space
from .keys import InexactError, Keyed, keyed
from .thermometers import Thermometers, cuts_for


class MisfitError(BadValueError):
    """New rows need another type in some column."""


class RangeCodec(Codec):
    """A key for each value, which decides, and thermometer bits, which spare most rows the look at it."""

    def __init__(self, names: Names | None, types: tuple[str, ...], cuts: I64) -> None:
        self.names = names
        self.types = types  # As `axis_named` takes them.
        self.cuts = cuts  # (axes, cuts), the cuts being a multiple of 8.
        self.space = Space(names, tuple(map(axis_named, types)))
        self.thermometers = Thermometers(cuts)

    def state(self) -> tuple[Any, ...]:
        return self.names, self.types, self.cuts

    @classmethod
    def fitted(cls, names: Names | None, columns: Sequence[Keyed]) -> tuple[Self, Encoded]:
        codec = cls(names, tuple(column.axis.name for column in columns), cuts_for(columns))
        return codec, codec.thermometers.encode(columns)

    def encode(self, rows: Any) -> Encoded:
        columns = self.arranged(read_table(rows, "rows", len(self.types)))
        try:
            return self.thermometers.encode(
                [
                    keyed(column, axis, where)
                    for (where, column), axis in zip(columns, self.space.axes, strict=True)
                ]
            )
        except (InexactError, BadTypeError) as error:
            raise MisfitError(str(error)) from None

    def arranged(self, table: Table) -> list[tuple[str, Column]]:
        """The table's columns in this index's order, each with its name for error messages."""
        columns = table.columns
        if self.names is not None and table.names is not None:
            if set(table.names) != set(self.names):
                raise BadValueError(f"rows: expected the columns {self.names}, found {table.names}")
            columns = [columns[table.names.index(name)] for name in self.names]
        if len(columns) != len(self.types):
            raise BadValueError(f"rows: expected {len(self.types)} columns, found {len(columns)}")
        return [
            (f"rows, column {quoted(label)}", columns[place]) for place, label in enumerate(self.space.labels)
        ]

    def columns(self, encoded: Encoded) -> list[Keyed]:
        present = self.thermometers.present(encoded)
        return list(map(Keyed, self.space.axes, encoded.keys.T, present.T))

    def decode(self, row: Encoded) -> tuple[Any, ...]:
        return tuple(next(iter(plain_list(column.column().values)), None) for column in self.columns(row))

    def clauses(self, batch: bool, conditions: dict[str, Any], threads: int = 1) -> list[Clause]:
        refuse_unknown(conditions, ("low", "high"))
        low, high = conditions.get("low"), conditions.get("high")
        if low is None and high is None:
            return []
        if batch:
            return self.thermometers.batch_clauses(*self.space.boxes(low, high))
        return self.thermometers.clauses(self.space.box(low, high))

    def compact_bytes(self, encoded: Encoded) -> int:
        return encoded.keys.nbytes

    def describe(self) -> str:
        return f"{len(self.types)} column{'s' * (len(self.types) > 1)}"

    def refit(self, encoded: Encoded) -> tuple[Self, Encoded]:
        """Moves the cuts to the quantiles of the rows as they are now."""
        return self.fitted(self.names, self.columns(encoded))
