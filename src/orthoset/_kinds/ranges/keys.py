"""Columns of points as keys, on an axis that holds each value exactly."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._engine.arrays import I64
from ..._errors import BadTypeError, BadValueError
from ..._inputs.arguments import describe
from ..._inputs.columns import Column
from ..._inputs.quantities import Family, quantity
from ..axes import MIN_KEY, ZONED, Axis, axis_named

_NUMBER_TYPES = ("int64", "float64", "uint64")


class InexactError(BadValueError):
    """A value would be changed by its column's type."""


@dataclass(frozen=True)
class Keyed:
    axis: Axis
    keys: I64  # MIN_KEY where the value is missing.
    present: NDArray[np.bool_]

    def column(self) -> Column:
        return Column(self.axis.values(self.keys[self.present]), self.present, self.axis.family)


def keyed(column: Column, axis: Axis, where: str) -> Keyed:
    keys, sure = axis.quick_keys(column)
    values = column.values
    if values.dtype != object and len(values) and not axis.family.admits(column.family):
        known = values == values
        if known.any():
            row = column.row_of(int(known.argmax()))
            raise BadTypeError(
                f"{where}, row {row}: expected {axis.family.value}, found {column.family.value}"
            )
    unsure = ~sure if values.dtype == object else ~sure & (values == values)
    for cell in np.flatnonzero(unsure).tolist():
        try:
            amount = axis.amount(values[cell])
        except BadTypeError as error:
            raise BadTypeError(f"{where}, row {column.row_of(cell)}: {error}") from None
        if amount != amount:
            continue
        if (key := axis.exact_key(amount)) is None:
            raise InexactError(
                f"{where}, row {column.row_of(cell)}: expected a value that {axis.name} holds exactly, found "
                f"{describe(values[cell])}; no 64-bit type holds the whole column, so convert it first"
            )
        keys[cell], sure[cell] = key, True
    if len(keys) == len(column) and sure.all():
        return Keyed(axis, keys, sure)
    present, all_keys = column.rows.copy(), np.full(len(column), MIN_KEY)
    present[column.rows] = sure
    all_keys[present] = keys[sure]
    return Keyed(axis, all_keys, present)


def keyed_together(columns: list[Column], where: str) -> list[Keyed]:
    """The columns on the first axis that holds them all, trying their own types in turn."""
    kinds = {kind: None for column in columns for kind in _kinds(column, where)}
    errors: list[BadTypeError | BadValueError] = []
    for axis in map(axis_named, _suited_types(list(kinds))):
        try:
            return [keyed(column, axis, where) for column in columns]
        except (InexactError, BadTypeError) as error:
            errors.append(error)
    raise errors[0]


def _kinds(column: Column, where: str) -> Iterator[tuple[Family, str]]:
    """The families of the values, each with a dtype that suits them."""
    if column.values.dtype != object:
        yield column.family, column.values.dtype.name
        return
    for cell, value in enumerate(column.values):
        if (found := quantity(value)) is None:
            row = column.row_of(cell)
            raise BadTypeError(f"{where}, row {row}: expected a number or a time, found {describe(value)}")
        if found.amount == found.amount:
            yield found.family, found.dtype


def _suited_types(kinds: list[tuple[Family, str]]) -> list[str]:
    families = {family for family, _ in kinds}
    zoned = {Family.ZONED_TIME, Family.NUMPY_TIME} if Family.ZONED_TIME in families else set()
    own = [dtype + ZONED if family in zoned else dtype for family, dtype in kinds]
    return list(dict.fromkeys([*own, *_NUMBER_TYPES] if Family.NUMBER in families or not own else own))
