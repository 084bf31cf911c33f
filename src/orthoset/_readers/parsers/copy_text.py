r"""The text that PostgreSQL's COPY and MySQL write: tabs, no quoting, backslash escapes, \N for null."""

import re
from collections.abc import Iterator

from ..tables.table import Row
from ..text import Text

NULL = "\\N"
_END = "\\."
_NULL_OR_END = re.compile(r"\\(?<![^\t\n]\\)(?:N(?![^\t\n])|\.\s*\Z)")
# An array escapes its quotes and backslashes, and COPY then doubles those backslashes.
_ESCAPED_ARRAY = re.compile(
    r'\{(?<![^\t\n]\{)(?:[^\t\n\\"]|"(?!:))*+\\(?:\\\\\\|\\"[^,}]|\\"",|\\""\}|[nrt])'
)
_QUOTED_CELL = re.compile(r'"(?<![^\t\n]")((?:[^"]|"")*+"(?![^\t\n]))?')
_ESCAPE = re.compile(r"\\(.)")
_CONTROLS = {"b": "\b", "f": "\f", "n": "\n", "r": "\r", "t": "\t", "v": "\v", "\\": "\\"}


def is_copy_text(text: Text) -> bool:
    """Only backslashes tell it from TSV, and without them the two read alike."""
    content = text.content
    if "\\" not in content or not (_NULL_OR_END.search(content) or _ESCAPED_ARRAY.search(content)):
        return False
    quoted = [bool(match[1]) for match in _QUOTED_CELL.finditer(content)]
    return not (quoted and all(quoted))


def copy_rows(text: Text) -> Iterator[Row]:
    for number, line in enumerate(text.every_line(), 1):
        if line.strip() and line != _END:
            cells = line.split("\t")
            yield number, list(map(_unescaped, cells)) if "\\" in line else cells


def _unescaped(cell: str) -> str:
    """Other escapes are never written, so they stay as they are."""
    return "" if cell == NULL else _ESCAPE.sub(lambda match: _CONTROLS.get(match[1], match[0]), cell)
