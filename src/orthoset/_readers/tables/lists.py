"""Text cells that each hold several items: as a printed list, or with a separator between them."""

import csv
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from ..._inputs.items import number_rows
from ..._inputs.label_rows import LabelRows
from ..._quoting import shorten
from ..text import HEAD
from .notations import BRACKETED, DUCKDB, POSTGRES, RULES, Items, Notation, R, is_r_vector
from .table import Table

_SEPARATORS = "|;\t\n,"
_WHOLE_NUMBERS = re.compile(r"[-\d\s]*")
_UNQUOTED_GAP = re.compile(r""".\s*+[^"'|; ]++[|; ]\s*+[^\]}]""")
_R_START = re.compile(r'(?:c|list)\((?:\w+ = )?(?:"|NA\b|-?[\d.]+L?[,:])|(?:character|integer|numeric)\(0\)')
# What stands for a missing list among printed ones.
_NULLS = frozenset({"", "None", "null", "NULL", "nan", "NaN", "NA", "N/A", "n/a", "#N/A", "<NA>", "\\N"})
# '(no genres listed)' is an item, so round brackets count only around quotes or numbers.
_BRACKETS = re.compile(
    r"""(?:ARRAY)?\[.*[\]}]|\{.*\}|\[['"].*|\((?:u?['"].*|np\..*|[-\d, ]*)\)|(?:<[^<>]++>\s*+)++
    |(?:array|Index|tensor|dict_keys|frozenset|set|WrappedArray|ArraySeq|ArrayBuffer|List|Set|Vector)\(.*\)""",
    re.DOTALL | re.VERBOSE,
)


def are_lists(texts: list[str]) -> bool:
    """Whether most of some trimmed cells look like printed lists. Lone tags could be mail addresses."""
    has_tags_only = all(text.startswith("<") and text.count("<") == 1 for text in texts if text not in _NULLS)
    return (_most_are(_BRACKETS.fullmatch, texts) and not has_tags_only) or any(map(is_r_vector, texts))


def is_list(text: str) -> bool:
    return _is_bracketed_list(text) or is_r_vector(text)


def split_cells(table: Table, position: int, texts: list[str], separator: str | None) -> LabelRows:
    """`texts` are the column's cells, trimmed."""
    sample = [text for text in texts[:: len(texts) // HEAD + 1] if text] or list(filter(None, texts))[:HEAD]
    if _most_are(_is_bracketed_list if separator else _BRACKETS.fullmatch, sample):
        return _printed_lists(table, position, texts, BRACKETED, separator)
    if any(map(_R_START.match, texts)):  # Most of R's cells may be lone items, which have no brackets.
        return _printed_lists(table, position, texts, (R,), separator)
    return _separated_items(table, position, texts, separator)


def _is_bracketed_list(text: str) -> bool:
    return bool(_BRACKETS.fullmatch(text)) and _in_any_notation(text) is not None


def _most_are(test: Callable[[str], object], texts: list[str]) -> bool:
    results = [test(text) not in (None, False) for text in texts if text not in _NULLS]
    return bool(results) and sum(results) >= len(results) / 2


def _in_any_notation(text: str) -> Items:
    for notation in BRACKETED:
        if (items := notation.items(text)) is not None:
            return items
    return R.items(text) if is_r_vector(text) else None


def _printed_lists(
    table: Table, position: int, texts: list[str], notations: tuple[Notation, ...], separator: str | None
) -> LabelRows:
    """One program printed the column, so its rules hold for each cell: {None} is a word next to {red}."""

    def rows(notation: Notation) -> Iterator[list[Any]]:
        splits_items = separator not in (None, ",") and notation in (POSTGRES, DUCKDB, R)
        for text in texts:
            if (items := [] if text in _NULLS else notation.items(text)) is None:
                return
            yield [part for item in items for part in item.split(separator)] if splits_items else items

    for notation in (*notations, Notation("lists in several notations", _in_any_notation)):
        coded = number_rows(rows(notation))
        if len(coded.offsets) > len(texts):
            break
    else:
        row = len(coded.offsets) - 1
        if notations == (R,):
            row = next(row for row, text in enumerate(texts) if text and R.items(text) is None)
        raise table.error(f"expected a whole, flat list of items, found {shorten(texts[row])}", position, row)
    table.origin.findings.lists = notation.name
    if notation is RULES:
        table.origin.note(
            f"{table.title(position)} holds rules; each row is the items on the left of its arrow"
        )
    elif notation in (POSTGRES, DUCKDB) and not separator and _may_have_other_separator(texts):
        table.origin.note(f"{table.title(position)}: each list is read as one item; --item-sep splits them")
    return coded


def _may_have_other_separator(texts: list[str]) -> bool:
    """As in [a b] or {a|b}."""
    return not any("," in text for text in texts) and any(map(_UNQUOTED_GAP.match, texts))


def _separated_items(table: Table, position: int, texts: list[str], separator: str | None) -> LabelRows:
    # A few printed lists may stand among plain cells, but '[deleted]' is an item.
    printed = {
        text: items
        for text in texts
        if text.endswith(("]", "}")) and re.search("""[,'"]|^..$""", text)
        if (items := _in_any_notation(text)) is not None
    }
    plain = [text for text in texts if text not in printed] if printed else texts
    mark = separator or _find_separator(plain, table, position)
    table.origin.findings.lists = f"separated by {mark!r}"
    return number_rows(printed[text] if text in printed else _split(text, mark) for text in texts)


def _split(cell: str, separator: str) -> list[str]:
    items = cell.split() if separator == " " else cell.split(separator)
    if '"' in cell and len(separator) == 1:  # Quotes that guard a separator, as `find --format csv` writes.
        with suppress(csv.Error, ValueError):
            (guarded,) = csv.reader([cell], delimiter=separator, skipinitialspace=True, strict=True)
            return guarded if len(guarded) < len(items) else items
    return items


def _find_separator(texts: list[str], table: Table, position: int) -> str:
    counts = {each: count for each in _SEPARATORS if (count := sum(each in text for text in texts))}
    where = table.title(position)
    if not counts:
        if all(map(_WHOLE_NUMBERS.fullmatch, texts)):
            return " "
        if any(" " in text or "/" in text for text in texts):
            table.origin.note(f"{where}: each cell is read as one item; --item-sep splits them")
        return _SEPARATORS[0]
    best, *others = counts
    if others:
        if counts[best] < 2 * max(counts[other] for other in others):
            raise table.origin.error(
                f"{where}: both {best!r} and {others[0]!r} could separate the items; choose with --item-sep"
            )
        table.origin.note(f"{where}: items are split at {best!r}, not {others[0]!r}; --item-sep sets another")
    return best
