"""Labels, numbered as the engine's columns."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ... import _kernel
from ..._engine.arrays import NONE, U32
from ..._engine.rows import SparseRows
from ..._inputs.items import as_items, look_up_rows, refuse_unhashable, warn_of_bit_vector
from ..._inputs.label_rows import LabelRows
from ..._lazy import lazy
from ..._limits import MAX_COLUMNS, check_limit

_UNKNOWN = NONE.to_bytes(4, "little")
_LABELS_REPAID_BY_A_QUERY = 32
_SLOTS_A_LABEL = 4


class _NumberTable(NamedTuple):
    generation: int  # That of the labels when it was made.
    labels: int  # How many there were. It lacks the later ones.
    slots: U32 | None


class Labels:
    """Two labels are one if a `set` would say so, because a dict does the comparing."""

    spelling: ClassVar[str] = "exact"  # As files and pickles name it.

    def __init__(self, labels: Iterable[Hashable] = ()) -> None:
        self._source = labels  # Not read until needed, so that a saved index opens at once.
        self._generation = 0  # Goes up whenever labels are forgotten, and their columns may be used again.
        self._table = _NumberTable(0, 0, None)
        self._queries_waiting = 0  # Asked since a new table became due.

    @lazy
    def by_column(self) -> list[Hashable]:
        return list(self._source)

    @lazy
    def columns(self) -> dict[Hashable, int]:
        return dict(zip(self.by_column, itertools.count()))

    def of_query(self, items: object, name: str) -> bytes:
        try:
            columns = _kernel.columns_of_labels(self.columns, items)
        except TypeError:
            columns = None
        if columns is None:
            columns = self._columns_of(items := as_items(items, name), name)
        if columns.startswith(_UNKNOWN):
            warn_of_bit_vector(items, name)
        return columns

    def _columns_of(self, labels: list[Hashable], name: str) -> bytes:
        """A column for each label, whatever it is, or NONE."""
        try:
            return _kernel.columns_of_labels(self.columns, labels) or (
                np.fromiter(map(self.columns.get, labels, itertools.repeat(NONE)), np.uint32).tobytes()
            )
        except TypeError:
            refuse_unhashable(labels, name)
            raise

    def of_batch(self, queries: object, name: str, threads: int = 1) -> SparseRows:
        by_number = self._by_number(len(queries) if isinstance(queries, list | tuple) else 0)
        offsets, columns = look_up_rows(
            self.columns, queries, name, "query", grow=False, by_number=by_number, threads=threads
        )
        if len(columns) and columns[0] == NONE and isinstance(queries, list | tuple | np.ndarray):
            warn_of_bit_vector(queries[0] if isinstance(queries[0], list | tuple | np.ndarray) else (), name)
        return SparseRows(offsets, columns, len(self.by_column))

    def _by_number(self, queries: int) -> U32 | None:
        """The columns of integer labels in an array, which is several times as quick as the dict."""
        table, generation = self._table, self._generation
        if table.generation != generation or len(self.by_column) > 2 * table.labels:
            self._queries_waiting += queries
            if _LABELS_REPAID_BY_A_QUERY * self._queries_waiting >= len(self.by_column):
                labels, self._queries_waiting = self.by_column.copy(), 0
                self._table = table = _NumberTable(generation, len(labels), _columns_by_number(labels))
        return table.slots if table.generation == self._generation else None

    def columns_apart(self, labels: list[Hashable], name: str) -> U32:
        """A column for each label. The unknown ones get distinct numbers past all columns."""
        spelled = self._respelled(labels, name)
        columns = np.frombuffer(found := self._columns_of(spelled, name), np.uint32)
        if _UNKNOWN not in found:
            return columns
        unknown: dict[Hashable, int] = {}
        columns = columns.copy()
        for place in np.flatnonzero(columns == NONE).tolist():
            columns[place] = MAX_COLUMNS + unknown.setdefault(spelled[place], len(unknown))
        return columns

    def _respelled(self, items: Any, where: str) -> list[Hashable]:
        return list(items)

    def learn(self, rows: LabelRows) -> SparseRows:
        """The rows over this table's columns, which grow by the labels that are new."""
        self._adopt(rows.labels)
        columns = self.columns
        column_of_code = np.fromiter(map(columns.__getitem__, rows.labels), np.uint32, len(rows.labels))
        return SparseRows.tidied(rows.offsets, column_of_code[rows.codes], len(self.by_column))

    def learn_one(self, row: Any) -> bytes | None:
        """The same for one row, if it is a plain collection of hashable labels."""
        try:
            columns = _kernel.columns_of_labels(self.columns, row)
        except TypeError:
            return None
        if columns is None or _UNKNOWN not in columns:
            return columns
        self._adopt(row)
        return _kernel.columns_of_labels(self.columns, row)

    def _adopt(self, labels: Iterable[Hashable]) -> None:
        columns = self.columns
        new = _in_fixed_order([label for label in dict.fromkeys(labels) if label not in columns])
        start = len(self.by_column)
        check_limit(start + len(new), MAX_COLUMNS, "distinct labels")
        self.by_column += new
        columns.update(zip(new, range(start, start + len(new)), strict=True))

    def forget_from(self, column: int) -> None:
        for label in self.by_column[column:]:
            self.columns.pop(label, None)
        del self.by_column[column:]
        self._generation += 1


def _columns_by_number(labels: list[Any]) -> U32 | None:
    """A number and its column in each slot. One that loses its slot gets the twin, if that is free."""
    columns = [column for column, label in enumerate(labels) if type(label) is int and 0 <= label < NONE]
    if not columns:
        return None
    numbers = np.array([labels[column] for column in columns])
    slots = 1 << min(int(numbers.max()) | 1, _SLOTS_A_LABEL * len(columns)).bit_length()
    table = np.full((slots, 2), NONE, np.uint32)
    entries, places = table.view(np.int64)[:, 0], numbers % slots
    pairs = numbers | np.array(columns) << 32
    entries[places] = pairs
    lost = (entries[places] != pairs) & (table[places ^ 1, 0] == NONE)
    entries[places[lost] ^ 1] = pairs[lost]
    return table


def _in_fixed_order(labels: list[Any]) -> Sequence[Hashable]:
    """Sets of strings iterate in another order in each process; the index must come out the same."""
    if set(map(type, labels)) in ({int}, {str}):
        return sorted(labels)
    return sorted(labels, key=_sort_key)


def _sort_key(label: object) -> str:
    if isinstance(label, tuple | frozenset):
        keys = [_sort_key(part) for part in label]
        return f"({','.join(keys if isinstance(label, tuple) else sorted(keys))})"
    return hex(label) if isinstance(label, int) else repr(label)  # `repr` refuses very long integers.
