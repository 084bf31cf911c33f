"""The conditions on sets and on bits, which differ only in their names and in how an operand is read."""

from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable
from functools import partial
from typing import Any, ClassVar

import numpy as np

from .. import _kernel
from .._engine.clauses import ANY, EVERY, INSIDE, OUTSIDE, SIMILAR, SIZE, Clause, Measure, Operand
from .._errors import BadTypeError
from .._index.codec import Codec
from .._inputs.arguments import describe, refuse_unknown, whole_number
from .._inputs.lists import as_list
from .metrics import query_and_measure

# Scope, low and high.
BOUNDS = {
    "superset_of": (INSIDE, EVERY, ANY),
    "subset_of": (OUTSIDE, 0, 0),
    "disjoint_from": (INSIDE, 0, 0),
    "orthogonal_to": (INSIDE, 0, 0),
    "intersects": (INSIDE, 1, ANY),
}
_COUNTED = {"overlap": "items", "inner_product": "q"}
_LARGEST_BOUND = ANY - 1  # Beyond any row's count of ones, so that larger bounds can be cut down to it.


class ColumnCodec(Codec):
    """A codec whose queries are sets of columns."""

    CONDITIONS: ClassVar[tuple[str, ...]]
    # The conditions that only one kind has. Each takes the codec, whether it is a batch, and the value.
    OWN_CLAUSES: ClassVar[dict[str, Callable[[Any, bool, object], list[Clause]]]] = {}
    of_query: Callable[[object, str], Operand]  # Takes the operand, and the condition's name for errors.

    @abstractmethod
    def of_batch(self, operands: object, name: str, threads: int = 1) -> Operand: ...

    def of_scored(self, batch: bool, value: object, name: str) -> Operand:
        """The operand of a score, in which each item counts, even one that the index lacks."""
        return self.of_batch(value, name) if batch else self.of_query(value, name)

    def score_clause(self, batch: bool, value: object, name: str, measure: Measure) -> Clause:
        return SIMILAR, self.of_scored(batch, value, name), measure, 0

    @abstractmethod
    def labels_or_width(self) -> dict[Hashable, int] | int: ...

    def quick_clauses(self, conditions: dict[str, Any]) -> list[Clause] | None:
        if not conditions:  # No reason to read a saved index's labels yet.
            return None
        bounds = {name: BOUNDS[name] for name in self.CONDITIONS if name in BOUNDS}
        quick = partial(_kernel.plain_clauses, bounds, self.labels_or_width())
        self.quick_clauses = quick  # type: ignore[method-assign]  # Later calls run no Python at all.
        return quick(conditions)

    def clauses(self, batch: bool, conditions: dict[str, Any], threads: int = 1) -> list[Clause]:
        read = partial(self.of_batch, threads=threads) if batch else self.of_query
        clauses: list[Clause] = []
        operand: Any
        for name, value in conditions.items():
            if name not in self.CONDITIONS:
                refuse_unknown(conditions, self.CONDITIONS)
            if value is None:
                continue
            if name in BOUNDS:
                scope, low, high = BOUNDS[name]
                if scope == OUTSIDE and "extra" in conditions:
                    high = _spare_items(conditions)
                clauses.append((scope, read(value, name), low, high))
            elif name in _COUNTED:
                operand, low, high = _counted(value, name, _COUNTED[name])
                clauses.append((INSIDE, read(operand, name), low, high))
            elif name == "extra":
                _spare_items(conditions)  # Refuses it without a `subset_of`.
            elif name == "equal_to":
                operand = read(value, name)
                clauses += (INSIDE, operand, EVERY, ANY), (OUTSIDE, operand, 0, 0)
            elif name == "size":
                clauses.append(_size_clause(batch, value))
            elif name == "similar_to":
                query, measure = query_and_measure(value, conditions.get("metric"))
                clauses.append(self.score_clause(batch, query, name, measure))
            elif name == "metric":
                if conditions.get("similar_to") is None:
                    raise BadTypeError("metric: expected similar_to beside it, found none")
            else:
                clauses += self.OWN_CLAUSES[name](self, batch, value)
        return clauses


def _size_clause(batch: bool, size: Any) -> Clause:
    """A number or a tuple serves every query of a batch. Any other collection has an entry for each."""
    if not batch or isinstance(size, tuple) or not isinstance(size, Iterable):
        return SIZE, b"", *_size_bounds(size)
    bounds = list(map(_size_bounds, as_list(size, "size", "a size for each query")))
    return SIZE, np.array(bounds, np.int64).reshape(-1, 2), 0, 0


def _size_bounds(size: Any) -> tuple[int, int]:
    is_pair = isinstance(size, tuple | list) or np.ndim(size) == 1
    if is_pair and (len(size) != 2 or isinstance(size, range)):  # A range would not include its end.
        raise BadTypeError(f"size: expected k or (low, high), found {describe(size)}")
    return _counted((None, *size) if is_pair else (None, size), "size", "")[1:]


def _spare_items(conditions: dict[str, Any]) -> int:
    """How many items a subset may have outside the query."""
    if conditions["extra"] is None:
        return 0
    if conditions.get("subset_of") is None:
        raise BadTypeError("extra: expected subset_of beside it, found none")
    return min(whole_number(conditions["extra"], "extra"), _LARGEST_BOUND)


def _counted(condition: Any, name: str, operand: str) -> tuple[Any, int, int]:
    """Splits `(operand, k)` or `(operand, low, high)`, in which None leaves a side open."""
    if not isinstance(condition, tuple | list) or len(condition) not in (2, 3):
        raise BadTypeError(
            f"{name}: expected ({operand}, k) or ({operand}, low, high), found {describe(condition)}"
        )
    low, high = condition[1], condition[-1]
    if len(condition) == 3:
        low, high = 0 if low is None else low, _LARGEST_BOUND if high is None else high
    low, high = (min(whole_number(bound, f"the count in {name}"), _LARGEST_BOUND) for bound in (low, high))
    return condition[0], low, high
