"""The syntax of a cell in a decision table. What its unquoted values are is decided later, by the column."""

import re
from typing import Any

from ..._errors import BadValueError
from ..._kinds.rules.nodes import MOST_NESTING
from ..._kinds.rules.operands import block_of
from ..._quoting import shorten
from ..tables.dates import is_date
from ..tables.numbers import is_number

ANYTHING = frozenset({"", "-", "–", "—", "*"})

_SPACE = re.compile(r"\s*")
_QUOTED = re.compile(r"""(?:"((?:[^"]|"")*+)"|[“„]([^“”]*+)[”“]|'([^']*+)'(?!\w))(\*?)""")
_NOT = re.compile(r"not\s*+\(", re.IGNORECASE)
_RANGE = re.compile(r"([\[(\]])((?:[^\[\]().]|\.(?!\.))*+)\.\.([^\[\]()]*+)([\])\[])")
_COMPARISON = re.compile(r"(>=|<=|=>|=<|<>|!=|==|[<>=≥≤≠])\s*")
_BLOCK = re.compile(r"(?:\d++(?:\.\d++){2,}|[\da-f]*+:[\da-f]*+:[\da-f:.]*+)/[\d.]*+", re.IGNORECASE)
_UNCLEAR = re.compile(r"^[\[\]({\"“„]|^\w++\(|\*")
_SPELLINGS = {"≥": ">=", "=>": ">=", "≤": "<=", "=<": "<=", "==": "=", "<>": "!=", "≠": "!="}


class Bare(str):
    """A value without quotes. If it has a comma, it is a number or a list of them."""


class Bound(str):
    """A value in a comparison or a range, which must be a number or a time."""


class CellParser:
    """Parses the cells of one column. The errors lack the place."""

    def __init__(self, item_sep: str | None) -> None:
        self.operands: list[Bare | Bound] = []  # Of the last cell.
        self.has_blocks = self.has_code_prefixes = self.has_tight_lists = False
        self._separator = item_sep or ","
        # A comma between digits may be a decimal mark, and one between brackets is part of a name.
        kept = "" if item_sep else r"|(?<=\d),(?=\d)"
        self._plain = re.compile(rf"(?:(?!{re.escape(self._separator)})[^()]|\([^()]*+\){kept})*+")

    def parse(self, cell: str) -> Any:
        self.operands, self._text, self._at = [], cell, 0
        if "," in cell and re.search(r"[a-z]{3}.*\d{4}", cell, re.IGNORECASE | re.DOTALL) and is_date(cell):
            return self._operand(Bound(cell))
        test = self._list(MOST_NESTING)
        if self._at < len(cell):
            raise self._fault(f"{self._separator!r} or the end of the cell")
        return test

    def _list(self, room: int) -> Any:
        tests = [self._item(room)]
        while self._text.startswith(self._separator, self._at) or (
            self._take(_SPACE) and self._text.startswith(self._separator, self._at)
        ):
            self._at += len(self._separator)
            tests.append(self._item(room))
        return tests[0] if len(tests) == 1 else tests

    def _item(self, room: int) -> Any:
        self._take(_SPACE)
        if self._take(_NOT):
            if not room:
                raise BadValueError(f"expected not() nested at most {MOST_NESTING} deep, found more")
            test = self._list(room - 1)
            if not self._text.startswith(")", self._at):
                raise self._fault("the ')' that closes not(")
            self._at += 1
            return {"not": test}
        if found := self._take(_RANGE):
            return self._range(
                ">=" if found[1] == "[" else ">", found[2], "<=" if found[4] == "]" else "<", found[3]
            )
        found = self._take(_COMPARISON)
        operator = _SPELLINGS.get(found[1], found[1]) if found else "="
        if operator not in ("=", "!="):
            return {operator: self._operand(Bound(self._word()))}
        return self._value() if operator == "=" else {"not": self._value()}

    def _value(self) -> Any:
        if found := self._take(_QUOTED):
            text = found[1].replace('""', '"') if found[1] else found[2] or found[3] or ""
            return {"prefix": text} if found[4] else text
        word = self._word()
        has_commas = self._separator == "," and "," in word and "(" not in word
        if not has_commas or all(map(_may_be_one_number, word.split("..", 1))):
            return self._unquoted(word)
        self.has_tight_lists |= all(map(is_number, word.split(",")))
        return [self._unquoted(each.strip()) for each in word.split(",")]

    def _unquoted(self, word: str) -> Any:
        if word.lower() == "null":
            return None
        if _BLOCK.fullmatch(word):
            block_of(word)
            self.has_blocks = True
            return {"cidr": word}
        low, dots, high = word.partition("..")
        if dots and re.match(r"[-+−]?\d", low) and not _UNCLEAR.search(word):
            return self._range(">=", low, "<=", high)
        stem = word.removesuffix("*")
        if word in ANYTHING or _UNCLEAR.search(stem) or _COMPARISON.match(stem):
            raise BadValueError(
                f"expected a test such as gold, > 5, (1..5], not(US, CA) or /api/*, found {shorten(word)}; "
                "text that is meant as it stands goes in double quotes"
            )
        if stem == word:
            return self._operand(Bare(word))
        self.has_code_prefixes |= stem.isdigit()
        return {"prefix": stem}

    def _range(self, above: str, low: str, below: str, high: str) -> dict[str, Any]:
        if high.startswith("."):
            raise BadValueError(f"expected two dots between the ends of a range, found {shorten(self._text)}")
        return {above: self._operand(Bound(low.strip())), below: self._operand(Bound(high.strip()))}

    def _word(self) -> str:
        start = self._at
        self._take(self._plain)
        if not (word := self._text[start : self._at].strip()):
            raise self._fault("a value")
        return word

    def _operand(self, operand: Bare | Bound) -> Bare | Bound:
        self.operands.append(operand)
        return operand

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self._text, self._at):
            self._at = found.end()
        return found

    def _fault(self, expected: str) -> BadValueError:
        return BadValueError(f"expected {expected} at character {self._at + 1} of {shorten(self._text)}")


def is_code(word: str) -> bool:
    """Digits that a number would not start with, as in a postcode or a dialling code."""
    return bool(re.match(r"0\d|\+\d", word))


def _may_be_one_number(word: str) -> bool:
    return is_number(word) and not is_code(word)
