"""Items as they are typed, matched with labels of any type and spelling."""

import csv
import os
from collections import defaultdict
from collections.abc import Hashable
from functools import cached_property

from ..._errors import BadValueError
from ..._kinds.sets.index import SetIndex
from ..._kinds.sets.relabelling import ignores_case, labels_of
from ..._kinds.sets.spelling import clean, number_spelled
from ..._quoting import shorten
from ..terminal import note

_MOST_NOTES = 5


def split_items(text: str) -> list[str]:
    """Commas separate the items, and one that holds a comma stands in double quotes, as in CSV."""
    if '"' not in text:
        return [item for item in text.split(",") if item.strip()]
    try:
        (items,) = csv.reader([text.strip()], skipinitialspace=True, strict=True)
    except csv.Error:
        raise BadValueError(f'expected items such as a,"b, c",d, found {shorten(text)}') from None
    return [item for item in items if item.strip()]


def from_argument(text: str) -> str:
    """In an ASCII locale Python keeps the bytes of an accented argument undecoded."""
    return text if text.isprintable() else os.fsencode(text).decode(errors="surrogateescape")


def spelling(label: object, ignore_case: bool = False) -> str:
    return clean(str(label), ignore_case)


class Vocabulary:
    def __init__(self, index: SetIndex) -> None:
        self._labels = labels_of(index).columns
        self._ignore_case = ignores_case(index)
        self._found: dict[Hashable, Hashable] = {}
        self._unknown = 0

    def label(self, item: Hashable) -> Hashable:
        """The label that an item stands for. An unknown one draws a note, and stands for its spelling."""
        if item not in self._found:
            self._found[item] = self._look_up(item)
        return self._found[item]

    def has_spaces(self) -> bool:
        return any(isinstance(label, str) and " " in label for label in self._labels)

    def _look_up(self, item: Hashable) -> Hashable:
        text = spelling(item, self._ignore_case)
        number = number_spelled(text)
        likely = dict.fromkeys([item, text, text if number is None else number])
        labels = [label for label in likely if label in self._labels] or self._by_spelling.get(text, [])
        if len(labels) > 1:
            note(f"the data has both {' and '.join(map(ascii, labels))}; taking the first")
        if labels:
            return labels[0]
        self._unknown += 1
        if self._unknown <= _MOST_NOTES:
            note(f"the data has no item {shorten(spelling(item))}{self._suggestion(text)}")
        elif self._unknown == _MOST_NOTES + 1:
            note("the data lacks further items, which are not listed")
        return text

    @cached_property
    def _by_spelling(self) -> dict[str, list[Hashable]]:
        labels = defaultdict(list)
        for label in self._labels:
            labels[spelling(label, self._ignore_case)].append(label)
        return labels

    def _suggestion(self, text: str) -> str:
        import difflib

        by_lower_case = {known.casefold(): known for known in self._by_spelling}
        if same := by_lower_case.get(text.casefold()):
            return f"; did you mean {shorten(same)}? --ignore-case would match it"
        if len(words := text.split()) > 1 and all(word in self._by_spelling for word in words):
            return f"; did you mean {shorten(','.join(words))}?"
        for known in self._by_spelling:
            if "," in known and text in map(str.strip, known.split(",")):
                return f"; did you mean '\"{known}\"', with both pairs of quotes?"
        if text.isdigit():  # A number that is spelled nearly alike is no help.
            return ""
        nearest = difflib.get_close_matches(text.casefold()[:200], by_lower_case, n=1)
        return f"; did you mean {shorten(by_lower_case[nearest[0]])}?" if nearest else ""
