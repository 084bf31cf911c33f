"""The expressions of `--where`: items combined with and, or, not and parentheses."""

import functools
import operator
import re
from collections.abc import Callable
from typing import NamedTuple, NoReturn, TypeAlias

from ..._errors import BadValueError
from ..._index.selection import Selection
from ..._quoting import shorten
from .items import from_argument

MOST_NESTING = 100
_TOKEN = re.compile(r"""[()]|"(?:[^"]|"")*+"|'(?:[^']|'')*+'|["']|[^\s()"]+""")
_SYMBOLS = ("and", "or", "not", "(", ")")
_SHOWN_BEFORE = 30

# Given the rows that hold each item, the rows that match.
Expression: TypeAlias = Callable[[Callable[[str], Selection]], Selection]


class _Token(NamedTuple):
    kind: str  # One of the symbols, "item" or "end".
    text: str
    start: int


def parse_where(text: str) -> Expression:
    """`not` binds tightest, then `and`, then `or`."""
    parser = _Parser(from_argument(text))
    expression = parser.any_of(0)
    parser.close("end", "'and' or 'or'")
    return expression


class _Parser:
    def __init__(self, text: str) -> None:
        self._text = text
        tokens = [
            _Token(match[0].lower() if match[0].lower() in _SYMBOLS else "item", match[0], match.start())
            for match in _TOKEN.finditer(text)
        ]
        self._tokens = [_Token("end", "", len(text)), *reversed(tokens)]  # The next one is last.

    def any_of(self, depth: int) -> Expression:
        parts = [self._all_of(depth)]
        while self._takes("or"):
            parts.append(self._all_of(depth))
        return _combined(operator.or_, parts)

    def close(self, kind: str, expected: str) -> None:
        if not self._takes(kind):
            is_item = self._tokens[-1].kind == "item"
            self._refuse(expected, '; an item with spaces goes in quotes, as in "sold out"' * is_item)

    def _all_of(self, depth: int) -> Expression:
        parts = [self._factor(depth)]
        while self._takes("and"):
            parts.append(self._factor(depth))
        return _combined(operator.and_, parts)

    def _factor(self, depth: int) -> Expression:
        is_negated = False
        while self._takes("not"):
            is_negated = not is_negated
        if depth == MOST_NESTING and self._tokens[-1].kind == "(":
            self._refuse(f"at most {MOST_NESTING} levels of parentheses")
        if self._takes("("):
            inner = self.any_of(depth + 1)
            self.close(")", "'and', 'or' or ')'")
        else:
            inner = _rows_with(self._item())
        return (lambda holding: ~inner(holding)) if is_negated else inner

    def _item(self) -> str:
        kind, text, _ = self._tokens[-1]
        if kind != "item":
            self._refuse("an item, 'not' or '('")
        if (quote := text[0]) in "\"'":
            if text == quote:
                self._refuse("a pair of quotes", ", which is never closed")
            text = text[1:-1].replace(2 * quote, quote)
        self._tokens.pop()
        return text

    def _takes(self, kind: str) -> bool:
        return self._tokens[-1].kind == kind and bool(self._tokens.pop())

    def _refuse(self, expected: str, hint: str = "") -> NoReturn:
        _, text, start = self._tokens[-1]
        before = self._text[:start].strip()
        before = before if len(before) <= _SHOWN_BEFORE else "..." + before[-_SHOWN_BEFORE:]
        place = f"at character {start + 1}" + (f", after {before!r}" if before else "")
        raise BadValueError(
            f"{place}: expected {expected}, found {shorten(text) if text else 'the end'}{hint}"
        )


def _rows_with(item: str) -> Expression:
    return lambda holding: holding(item)


def _combined(combine: Callable[[Selection, Selection], Selection], parts: list[Expression]) -> Expression:
    if len(parts) == 1:
        return parts[0]
    return lambda holding: functools.reduce(combine, (part(holding) for part in parts))
