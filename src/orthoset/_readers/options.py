"""What a user may say about how to read an input."""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral
from typing import Literal, get_args

from .._errors import BadTypeError, BadValueError
from .._quoting import quoted
from .origin import Origin

Kind = Literal["baskets", "one-hot", "bits", "dnf", "points", "molecules", "rules"]
DateOrder = Literal["dmy", "mdy", "ymd"]
Selector = str | int  # A name, or a number from 1.


@dataclass(frozen=True)
class Options:
    kind: Kind | None = None
    column: tuple[Selector, ...] = ()
    id_column: tuple[Selector, ...] = ()
    item_column: Selector | None = None
    item_sep: str | None = None
    sep: str | None = None
    header: bool | None = None
    skip: int = 0
    sheet: Selector | None = None
    decimal: str | None = None
    date_order: DateOrder | None = None
    encoding: str | None = None
    ignore_case: bool = False
    pla_output: Selector | None = None

    def __post_init__(self) -> None:
        if self.kind not in (None, *get_args(Kind)):
            raise BadValueError(
                f"--kind: expected one of {', '.join(get_args(Kind))}, found {quoted(self.kind)}"
            )
        if self.sep is not None and (
            not isinstance(self.sep, str) or len(self.sep) != 1 or self.sep in '"\r\n'
        ):
            raise BadValueError(f"--sep: expected one character other than a quote, found {quoted(self.sep)}")
        if self.item_sep is not None and not (isinstance(self.item_sep, str) and self.item_sep):
            raise BadValueError(f"--item-sep: expected some text, found {quoted(self.item_sep)}")
        if self.decimal not in (None, ".", ","):
            raise BadValueError(f"--decimal: expected '.' or ',', found {quoted(self.decimal)}")
        if self.date_order not in (None, *get_args(DateOrder)):
            raise BadValueError(f"--date-order: expected dmy, mdy or ymd, found {quoted(self.date_order)}")
        # pandas writes header=0 for "there is a header", which must not pass for False.
        if not isinstance(self.header, bool | None):
            raise BadTypeError(f"header: expected True, False or None, found {quoted(self.header)}")
        if not isinstance(self.skip, Integral) or self.skip < 0:
            raise BadValueError(f"--skip: expected a number of lines, found {quoted(self.skip)}")
        for selector in (*self.selectors, self.sheet, self.pla_output):
            if not isinstance(selector, str | Integral | None):
                raise BadTypeError(
                    f"expected a name or a number for a column or sheet, found {quoted(selector)}"
                )
        if self.item_column is not None and (self.column or self.kind or not self.id_column):
            raise BadValueError("--item-column needs --id-column, and goes with neither --column nor --kind")
        if self.column and self.kind == "baskets":
            raise BadValueError("--kind baskets takes every cell as an item, so it does not go with --column")

    @property
    def selectors(self) -> tuple[Selector, ...]:
        return (*self.column, *self.id_column, *(() if self.item_column is None else (self.item_column,)))

    @property
    def column_names(self) -> list[str]:
        """The columns that were picked by name, which shows that there is a header."""
        return [
            selector
            for selector in self.selectors
            if as_position(selector) is None and isinstance(selector, str)
        ]

    @property
    def wants_table(self) -> bool:
        return (
            bool(self.column)
            or self.item_column is not None
            or self.kind in ("one-hot", "bits", "points", "molecules", "rules")
        )

    def point_out_unused(self, origin: Origin, *used: str) -> None:
        """For the options that only some formats have. No error, as a join's sides share options."""
        given = {"--skip": self.skip or None, "--sheet": self.sheet, "--pla-output": self.pla_output}
        for flag, value in given.items():
            if value is not None and flag not in used:
                origin.note(f"{flag} does not apply to this format, and is ignored")


def as_position(selector: Selector) -> int | None:
    """The position from 0 that a selector stands for, if it is a number."""
    text = quoted(selector) if type(selector) is int else str(selector).strip()
    return int(text) - 1 if text.isascii() and text.isdigit() and len(text) < 10 else None


def selectors(value: Selector | Iterable[Selector] | None) -> tuple[Selector, ...]:
    if value is None:
        return ()
    return tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)
