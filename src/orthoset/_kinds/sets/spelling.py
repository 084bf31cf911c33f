"""Labels that came from a file, and so match an item however a query or a new row spells it."""

import re
import unicodedata
from collections.abc import Hashable
from typing import Any, ClassVar

import numpy as np

from ..._engine.rows import SparseRows
from ..._inputs.arguments import iterate
from ..._inputs.items import PLAIN_COLLECTIONS, as_items, refuse_unhashable
from ..._inputs.label_rows import LabelRows
from ..._inputs.missing import unboxed
from .labels import Labels

# What str(int) gives, so that '007' and '+1' stay text; and '39.0', which pandas writes beside empty cells.
WHOLE_NUMBER = re.compile(r"(0|-?[1-9][0-9]{0,99})(?:\.0)?")


def number_spelled(text: str) -> int | None:
    match = WHOLE_NUMBER.fullmatch(text)
    return int(match[1]) if match else None


def clean(text: str, ignore_case: bool = False) -> str:
    """Trimmed, with composed accents and ordinary spaces. Saved indexes depend on these very rules."""
    if text.isascii():
        return text.strip().lower() if ignore_case else text.strip()
    text = text.replace("\xa0", " ").replace("\u200b", "")
    if ignore_case:
        text = unicodedata.normalize("NFD", text).casefold()
    return unicodedata.normalize("NFC", text).strip()


class TidyLabels(Labels):
    """A label that the index lacks is tried again cleaned, and as a number for text or text for a number."""

    spelling = "tidy"
    ignore_case: ClassVar[bool] = False

    def of_query(self, items: object, name: str) -> bytes:
        return super().of_query(self._respelled(items, name), name)

    def of_batch(self, queries: object, name: str, threads: int = 1) -> SparseRows:
        queries = queries if isinstance(queries, list) else list(iterate(queries, name, "a batch of queries"))
        if all(type(items) in PLAIN_COLLECTIONS for items in queries):
            rows = super().of_batch(queries, name, threads)
            if rows.items.max(initial=0) < len(self.by_column):
                return rows
        respelled = [
            self._respelled(items, f"{name}, query {number}") for number, items in enumerate(queries)
        ]
        return super().of_batch(respelled, name)

    def learn(self, rows: LabelRows) -> SparseRows:
        return super().learn(LabelRows(rows.offsets, rows.codes, self._respelled(list(rows.labels), "rows")))

    def learn_one(self, row: Any) -> bytes | None:
        if type(row) not in PLAIN_COLLECTIONS:
            return None
        return super().learn_one(self._respelled(row, "rows, row 0"))

    def _respelled(self, items: Any, where: str) -> list[Hashable]:
        known = self.columns
        items = items if type(items) in PLAIN_COLLECTIONS else as_items(items, where)
        try:
            return [item if item in known else self._other_spelling(item) for item in items]
        except TypeError:
            refuse_unhashable(items, where)
            raise

    def _other_spelling(self, item: Hashable) -> Hashable:
        if isinstance(item, str):
            text = clean(item, self.ignore_case)
            number = number_spelled(text)
            is_known_as_number = number is not None and number in self.columns and text not in self.columns
            return number if is_known_as_number else text
        own: Hashable = unboxed(item)
        if own is not item:
            return own if own in self.columns else self._other_spelling(own)
        if isinstance(item, np.timedelta64):  # NumPy counts it among the integers.
            return item
        if isinstance(item, int | np.integer) and int(item).bit_length() < 300 and str(item) in self.columns:
            return str(item)
        return item


class CaselessLabels(TidyLabels):
    spelling = "caseless"
    ignore_case = True


SPELLINGS = {labels.spelling: labels for labels in (Labels, TidyLabels, CaselessLabels)}
