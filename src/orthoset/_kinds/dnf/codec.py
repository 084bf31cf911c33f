"""Terms and assignments, translated for the engine."""

from __future__ import annotations

from array import array
from dataclasses import replace
from typing import Any, cast

import numpy as np

from ... import _kernel
from ..._engine.arrays import U8, ceil_div, pack, unpack
from ..._engine.clauses import OUTSIDE, Clause, Operand
from ..._engine.rows import PackedRows, Rows, SparseRows
from ..._engine.segment import Encoded
from ..._errors import BadValueError
from ..._index.codec import Codec, Single
from ..._inputs.arguments import refuse_unknown
from ..._inputs.bit_text import bit_digits
from ..._inputs.bits import bit_rows, bit_vector
from ..._inputs.frames import unwrapped
from ..._inputs.libraries import is_sparse
from ..._inputs.matrices import cells_or_matrix
from ..._inputs.packed import HEX_PREFIXES, Packed
from .terms import MAX_VARIABLES, term_rows

_BYTE = unpack(np.arange(256, dtype=np.uint8)[:, np.newaxis])
# For the values of eight variables as a byte, their sixteen columns.
_TRUE_LITERALS = pack(np.dstack([1 - _BYTE, _BYTE]).reshape(256, 16)).view(np.uint16).ravel()
_NEGATED = bytes.maketrans(b"\0\1", b"\1\0")
_DIGITS = bytes({ord("0"): 0, ord("1"): 1}.get(byte, 2) for byte in range(256))


class DnfCodec(Codec):
    """Variable v has column 2v - 2 for "false" and 2v - 1 for "true".

    A term is satisfied when it is a subset of the assignment's true literals.
    """

    def __init__(self, variables: int) -> None:
        self.variables = variables

    def state(self) -> tuple[Any, ...]:
        return (self.variables,)

    def gather(self, rows: Any) -> SparseRows:
        return rows if isinstance(rows, SparseRows) else term_rows(rows)

    def encode(self, rows: Any) -> Encoded:
        literals = self.gather(rows)
        self.variables = max(self.variables, literals.width // 2)
        return Encoded.of(replace(literals, width=2 * self.variables))

    def encode_one(self, row: Any) -> Single | None:
        if type(row) is np.ndarray or not all(type(literal) is int and literal for literal in row):
            return None
        if (variables := max(map(abs, row), default=0)) > MAX_VARIABLES:
            return None
        self.variables = max(self.variables, variables)
        columns = array("I", [2 * abs(literal) - 2 + (literal > 0) for literal in row])
        return columns.tobytes(), 2 * self.variables

    def decode(self, row: Encoded) -> tuple[int, ...]:
        columns = row.rows.sparse().items.tolist()
        return tuple((column // 2 + 1) * (1 if column % 2 else -1) for column in columns)

    def clauses(self, batch: bool, conditions: dict[str, Any], threads: int = 1) -> list[Clause]:
        refuse_unknown(conditions, ("satisfied_by",))
        if (satisfied_by := conditions.get("satisfied_by")) is None:
            return []
        return [(OUTSIDE, (self._of_batch if batch else self._of_query)(satisfied_by), 0, 0)]

    def _of_query(self, assignment: Any) -> Operand:
        values = _plain_values(assignment)
        if values is None or len(values) < self.variables or values.translate(None, b"\0\1"):
            if isinstance(assignment, str):
                return self._of_batch([assignment])
            return self._true_literals(bit_vector(assignment, "satisfied_by"))
        literals = bytearray(2 * len(values))
        literals[::2], literals[1::2] = values.translate(_NEGATED), values
        return cast(bytes, _kernel.columns_of_bytes(bytes(literals), len(literals)))

    def _of_batch(self, assignments: Any) -> Operand:
        if not isinstance(assignments, Packed) and not is_sparse(assignments):
            assignments = cells_or_matrix(unwrapped(assignments), "satisfied_by")
        # An assignment may have any length, so nothing would tell hex from a mistyped bit but its prefix.
        if isinstance(assignments, list) and all(_is_unmarked_text(text) for text in assignments):
            texts = [bit_digits(text) or text for text in assignments]
            assignments = _parse_assignments(texts) if texts else np.zeros((0, self.variables))
        return self._true_literals(bit_rows(assignments, "satisfied_by"))

    def _true_literals(self, assignments: Rows) -> PackedRows:
        variables = self.variables
        if assignments.width < variables:
            raise BadValueError(
                f"satisfied_by: expected a value for each of the {variables:,} variables, "
                f"found {assignments.width:,}"
            )
        values = assignments.packed(assignments.width).bits[:, : ceil_div(variables, 8)]
        # A row must have a byte even if there are no variables. Literals past the width are in no term.
        values = values if variables else np.zeros((len(assignments), 1), np.uint8)
        return PackedRows(_TRUE_LITERALS.take(values).view(np.uint8), 16 * values.shape[1])

    def describe(self) -> str:
        return f"{self.variables:,} variables"

    def mark(self) -> int:
        return self.variables

    def rewind(self, mark: int) -> None:
        self.variables = mark


def _plain_values(assignment: Any) -> bytes | None:
    """A byte for each value, if the assignment has one of the forms that are quick to read."""
    kind = type(assignment)
    if kind is str:
        return bytes(assignment, "ascii", "replace").translate(_DIGITS)
    if kind is np.ndarray and assignment.ndim == 1 and assignment.dtype.kind in "biu":
        if assignment.itemsize == 1:
            return assignment.tobytes()  # type: ignore[no-any-return]
        assignment = assignment.tolist()
    elif kind is not list and kind is not tuple:
        return None
    try:
        return bytes(assignment)
    except (TypeError, ValueError):
        return None


def _is_unmarked_text(assignment: object) -> bool:
    return isinstance(assignment, str) and not assignment.startswith(HEX_PREFIXES)


def _parse_assignments(texts: list[str]) -> U8:
    for number, text in enumerate(texts):
        where = f"satisfied_by, query {number}" if len(texts) > 1 else "satisfied_by"
        if rest := text.lstrip("01"):
            raise BadValueError(f"{where}: expected 0 and 1, found {rest[0]!r} at {len(text) - len(rest)}")
        if len(text) != len(texts[0]):
            raise BadValueError(f"{where}: expected {len(texts[0])} characters, found {len(text)}")
    values = np.frombuffer("".join(texts).encode().translate(_DIGITS), np.uint8)
    return values.reshape(len(texts), len(texts[0]))
