"""One spelling for each item and id, however the file or the query wrote it."""

import itertools
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from .._inputs.label_rows import LabelRows, keep_items
from .._inputs.missing import is_missing
from .._kinds.sets.spelling import WHOLE_NUMBER, clean, number_spelled


def name_key(name: object) -> str:
    """What two spellings of a column's name have in common."""
    return " ".join(clean(str(name), ignore_case=True).split())


def numbering() -> dict[Any, int]:
    """A mapping that gives each new key the next number."""
    return defaultdict(itertools.count().__next__)


def tidy(values: Iterable[Any], *, from_text: bool, ignore_case: bool = False) -> list[Any]:
    """Cleans text and turns what is empty into None. A text file's values are ints if all of them can be."""
    tidied = [
        (clean(value, ignore_case) or None)
        if isinstance(value, str)
        else None
        if is_missing(value)
        else value
        for value in values
    ]
    if from_text and all(value is None or WHOLE_NUMBER.fullmatch(str(value)) for value in tidied):
        return [number_spelled(str(value)) for value in tidied]
    return tidied


def tidy_rows(rows: LabelRows, *, from_text: bool, ignore_case: bool) -> LabelRows:
    return relabel(rows, tidy(rows.labels, from_text=from_text, ignore_case=ignore_case))


def relabel(rows: LabelRows, labels: Sequence[Hashable]) -> LabelRows:
    """Gives the codes new labels. None takes an item out, and equal labels become one."""
    numbers = numbering()
    new_codes = np.array([-1 if label is None else numbers[label] for label in labels], np.int32)
    codes = new_codes[rows.codes]
    return keep_items(LabelRows(rows.offsets, codes, list(numbers)), codes >= 0)
