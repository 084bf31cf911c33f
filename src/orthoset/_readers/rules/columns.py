"""A column of a decision table as tests. Its cells together show what an unquoted value is."""

import re
from datetime import datetime, time
from typing import Any

from ..._errors import Error
from ..._kinds.rules.addresses import parse_address
from ..._kinds.sets.spelling import clean
from ..._quoting import shorten
from ..markup import SHEET_ERROR
from ..options import Options
from ..tables.dates import is_date
from ..tables.numbers import StoredNumber, is_missing_cell, marks_of
from ..tables.table import Table, is_empty
from .cells import ANYTHING, Bare, Bound, CellParser, is_code
from .literals import TRUTH_VALUES, dates_of, number_in, time_of_day

ALWAYS = object()  # The test of a cell that asks for nothing.

_WITH_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")
_HOW_TO_SETTLE = "give --decimal ',' or '.', or put a space after the commas of a list"


class ColumnOfTests:
    def __init__(self, table: Table, position: int, options: Options) -> None:
        self._table, self._position, self._options = table, position, options
        self._cells = table.cells(position)
        self._stored = {cell for cell in self._cells if isinstance(cell, StoredNumber)}
        self._parser = CellParser(options.item_sep)
        self._parsed: dict[str, Any] = {}
        self._bares: dict[str, int] = {}  # Each with the first row that has it.
        self._bounds: dict[str, int] = {}
        for row, cell in enumerate(self._cells):
            if isinstance(cell, str) and cell not in self._parsed:
                self._parsed[cell] = self._parse(clean(cell) if table.from_text else cell.strip(), row)

    def _parse(self, text: str, row: int) -> Any:
        if text in ANYTHING:
            return ALWAYS
        try:
            test = self._parser.parse(text)
        except Error as error:
            raise self._fault(str(error), row) from None
        for operand in self._parser.operands:
            (self._bounds if type(operand) is Bound else self._bares).setdefault(str(operand), row)
        return test

    def evident_marks(self) -> set[str]:
        """The decimal marks of the typed numbers that only one mark can explain, and that are no lists."""
        are_lists = self._options.item_sep is None
        sure = (text for text in self._bares if not (are_lists and "," in text) or re.search(r",0\d", text))
        return {
            marks
            for text in (*self._bounds, *sure)
            if not text.isdigit() and text not in self._stored and len(marks := marks_of(text)) == 1
        }

    def tests(self, mark: str | None) -> list[Any]:
        """One for each row. `mark` is the table's decimal mark, if it is known."""
        dated = {text: row for text, row in self._bounds.items() if is_date(text) and not marks_of(text)}
        dated |= {text: row for text, row in self._bares.items() if _WITH_YEAR.search(text) and _is_day(text)}
        dates = dates_of(dated, self._table, self._position, self._options)
        bounds = {text: dates.get(text) or self._bound(text, row, mark) for text, row in self._bounds.items()}
        are_codes = not bounds and (
            self._parser.has_code_prefixes or any(is_code(text) and marks_of(text) for text in self._bares)
        )
        bares = {
            text: dates.get(text) or self._bare(text, row, mark, are_codes)
            for text, row in self._bares.items()
        }
        self._point_out_strays(bares, bounds)
        tests = {cell: _resolved(test, bares, bounds) for cell, test in self._parsed.items()}
        return [
            tests[cell] if isinstance(cell, str) else ALWAYS if is_empty(cell) else cell
            for cell in self._cells
        ]

    def _bound(self, text: str, row: int, mark: str | None) -> Any:
        if (value := time_of_day(text) or self._number(text, row, mark)) is None:
            raise self._fault(f"expected a number or a time to compare with, found {shorten(text)}", row)
        return value

    def _bare(self, text: str, row: int, mark: str | None, are_codes: bool) -> Any:
        if not (marks := marks_of(text)) or text.lstrip("+-−").isalpha():
            if self._parser.has_blocks and parse_address(text) is not None:
                return {"cidr": text}
            return TRUTH_VALUES.get(text.lower(), time_of_day(text) or text)
        if "," in text and self._options.item_sep is None:
            if are_codes or self._is_list(text, marks, row, mark):
                return [self._bare(each, row, ".", are_codes) for each in text.split(",")]
            mark = mark or ("," if "," in marks and not re.search(r",0\d\d\b", text) else None)
        elif text in self._stored:
            mark = "."
        return text if are_codes or (number := self._number(text, row, mark)) is None else number

    def _is_list(self, text: str, marks: str, row: int, mark: str | None) -> bool:
        """For digits with commas between them, which could be one number."""
        if re.search(r",0\d", text):
            return False
        if self._options.decimal is not None:
            if self._options.decimal == "." and "." in marks:
                self._note(f"{shorten(text)} is read as a list; write one number without the comma", row)
            return self._options.decimal == "." or "," not in marks
        if self._parser.has_tight_lists and "," not in self.evident_marks():
            return True
        if mark == "," and "," in marks:
            return False
        if mark is None and marks == "," and self._table.origin.findings.separator == ";":
            self._note(f"{shorten(text)} is read as one number; for a list, put a space after the comma", row)
            return False
        raise self._fault(f"{shorten(text)} could be one number or a list; {_HOW_TO_SETTLE}", row)

    def _number(self, text: str, row: int, mark: str | None) -> int | float | None:
        marks = marks_of(text)
        if mark is None and "," in text and len(marks) == 2:
            raise self._fault(
                f"{shorten(text)} has a decimal or a thousands comma; give --decimal ',' or '.'", row
            )
        if marks and (mark or ".") not in marks:
            raise self._fault(f"expected a number with the decimal mark {mark!r}, found {shorten(text)}", row)
        return number_in(text, mark or ".")

    def _point_out_strays(self, bares: dict[str, Any], bounds: dict[str, Any]) -> None:
        """A value that was meant as something else would never match."""
        types = set(map(type, (*bares.values(), *bounds.values())))
        has_amounts = not types.isdisjoint({int, float, datetime, time})
        for text, row in self._bares.items():
            if type(bares[text]) is str:
                if SHEET_ERROR.fullmatch(text):
                    raise self._fault(f"expected a test, found the error {text}", row)
                if has_amounts and (re.search(r"\d", text) or is_missing_cell(text) or marks_of(text)):
                    self._note(
                        f"{shorten(text)} is read as text; an amount is written as 5, > 5 or [1..5]", row
                    )
                if self._options.item_sep is None and (mark := re.search(r"[;|]", text)):
                    self._note(f"{shorten(text)} is read as one value; --item-sep splits at {mark[0]!r}", row)
            elif type(bares[text]) in (int, float) and datetime in types:
                self._note(f"{shorten(text)} is read as a number, in a column that has dates", row)

    def _note(self, message: str, row: int) -> None:
        """The first for a column."""
        title = f"{self._table.title(self._position)}: "
        if not any(title in note for note in self._table.origin.notes):
            self._table.origin.note(title + message, self._table.places[row])

    def _fault(self, message: str, row: int) -> Error:
        return self._table.error(message, self._position, row)


def _is_day(text: str) -> bool:
    """Not a whole month, nor a code that starts like a date."""
    return is_date(text) and not re.fullmatch(r"\w+[- ]\w+|\d{4}-\d\d-\d\d[^Tt ].*", text)


def _resolved(test: Any, bares: dict[str, Any], bounds: dict[str, Any]) -> Any:
    if type(test) is Bare or type(test) is Bound:
        return (bares if type(test) is Bare else bounds)[test]
    if isinstance(test, list):
        return [_resolved(each, bares, bounds) for each in test]
    if isinstance(test, dict):
        return {operator: _resolved(each, bares, bounds) for operator, each in test.items()}
    return test
