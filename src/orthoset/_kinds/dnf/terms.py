"""The terms of a formula in the forms that users have them, as rows of literals."""

from __future__ import annotations

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from ..._engine.arrays import I64, U32, chunks, offsets_of
from ..._engine.rows import SparseRows, join_rows
from ..._errors import BadTypeError, BadValueError
from ..._inputs.arguments import describe
from ..._inputs.frames import unwrapped
from ..._inputs.items import number_rows
from ..._inputs.label_rows import LabelRows, without_nulls
from ..._inputs.libraries import is_frame, is_series
from ..._inputs.lists import as_list
from ..._inputs.missing import is_missing, unboxed
from ..._limits import MAX_COLUMNS, MAX_ITEMS, check_limit

MAX_VARIABLES = MAX_COLUMNS // 2
_EXPECTED = "signed variable numbers or a string for each term"


def term_rows(terms: Any) -> SparseRows:
    """Rows of two columns for each variable up to the highest."""
    if isinstance(terms := unwrapped(terms), Mapping) or is_frame(terms):
        raise BadTypeError(f"terms: expected {_EXPECTED}, found a {type(terms).__name__}")
    if type(terms) is np.ndarray and terms.ndim == 2 and terms.dtype.kind in "iu":
        literals, codes = np.unique(terms, return_inverse=True)
        coded = LabelRows(np.arange(len(terms) + 1) * terms.shape[1], codes.ravel(), literals.tolist())
        return _from_numbers(coded)

    is_column, terms = is_series(terms), _listed(terms)
    are_text = [issubclass(kind, str) for kind in set(map(type, terms))]
    if not any(are_text):
        return _from_lists(terms, is_column)
    if all(are_text):
        return _from_strings(terms, np.arange(len(terms)))
    places = np.flatnonzero([isinstance(term, str) for term in terms])
    numbers = _from_lists([() if isinstance(term, str) else term for term in terms], is_column)
    strings = _from_strings([terms[place] for place in places.tolist()], places)
    order = np.arange(len(terms))
    order[places] = len(terms) + np.arange(len(places))
    return join_rows([numbers, strings]).take(order).sparse()


def _listed(source: Any) -> list[Any]:
    terms = as_list(source, "terms", _EXPECTED)
    if not {list, tuple, str}.issuperset(map(type, terms)):
        terms = list(map(unboxed, terms))
        for row, term in enumerate(terms):
            if term is None or is_missing(term):  # As an empty term, it would make the formula true.
                raise BadTypeError(f"terms, row {row}: expected a term, found {term}")
    return terms


def _from_lists(terms: list[Any], is_column: bool) -> SparseRows:
    rows = number_rows(terms, "terms")
    return _from_numbers(without_nulls(rows) if is_column else rows)


def _from_numbers(terms: LabelRows) -> SparseRows:
    literals = np.fromiter(map(_literal, terms.labels), np.int64, len(terms.labels))
    if not literals.all() and len(wrong := np.flatnonzero((literals == 0)[terms.codes])):
        found = terms.labels[terms.codes[wrong[0]]]
        row = np.searchsorted(terms.offsets, wrong[0], side="right") - 1
        raise (BadValueError if _is_number(found) else BadTypeError)(
            f"terms, row {row}: expected signed variable numbers from 1 to {MAX_VARIABLES:,}, "
            f"found {describe(found)}" + ("; leave out the 0 that ends a DIMACS line" if found == 0 else "")
        )
    sizes = np.abs(literals)
    columns = (2 * sizes - 2 + (literals > 0)).astype(np.uint32)
    return SparseRows.tidied(terms.offsets, columns[terms.codes], 2 * int(sizes.max(initial=0)))


def _literal(label: Any) -> int:
    """The label as an integer, or 0 if it is no literal."""
    is_literal = _is_number(label) and -MAX_VARIABLES <= label <= MAX_VARIABLES and label % 1 == 0
    return int(label) if is_literal else 0


def _is_number(label: object) -> bool:
    return isinstance(label, Real) and not isinstance(label, bool)


def _from_strings(terms: list[str], row_numbers: I64) -> SparseRows:
    length = len(terms[0])
    check_limit(length, MAX_VARIABLES, "variables")
    if len(uneven := np.flatnonzero(np.fromiter(map(len, terms), np.int64, len(terms)) != length)):
        raise BadValueError(
            f"terms, row {row_numbers[uneven[0]]}: expected {length} characters as in row {row_numbers[0]}, "
            f"found {len(terms[uneven[0]])}"
        )
    lengths = np.empty(len(terms), np.uint32)
    items: list[U32] = []
    for part in chunks(len(terms), length):
        text = "".join(terms[part]).encode("ascii", "replace")
        if text.translate(None, b"01-"):
            row, place = divmod(len(text) - len(text.lstrip(b"01-")), length)
            raise BadValueError(
                f"terms, row {row_numbers[part][row]}: expected 0, 1 and -, "
                f"found {terms[part][row][place]!r} at {place}"
            )
        symbols = np.frombuffer(text, np.uint8).reshape(part.stop - part.start, length)
        is_literal = symbols != ord("-")
        lengths[part] = is_literal.sum(axis=1)
        cells = np.flatnonzero(is_literal)
        items.append((2 * (cells % max(1, length)) + (symbols.ravel()[cells] == ord("1"))).astype(np.uint32))
    check_limit(sum(map(len, items)), MAX_ITEMS, "literals")
    return SparseRows(offsets_of(lengths), np.concatenate(items), 2 * length)
