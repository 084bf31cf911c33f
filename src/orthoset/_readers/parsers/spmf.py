"""What SPMF writes around the items of a line: names, end marks, amounts, times and measures."""

import itertools
import re
from collections.abc import Hashable, Iterator

import numpy as np

from ..._inputs.label_rows import LabelRows
from ..._quoting import shorten
from ..labels import relabel
from ..text import HEAD, Text

COMMENT_STARTS = "#%@"
_END_MARKS = ("-1", "-2")
_NAME = re.compile(r"@ITEM=(-?\d+)=(.*\S.*)")
_MEASURE = re.compile(r"#[A-Z][-A-Z_ ]{1,20}: ?[-+]?\d")  # As in '1 2 #SUP: 3 #UTIL: 40'.
_KNOWN_MEASURE = re.compile(r"#(SUP|UTIL|SID|TID|CONF)[A-Z]*: ?[-+]?\d")
_WITH_AMOUNT = re.compile(r"(\d+)(?:\[[-\d.]+\]|\([-\d.]+\))")  # A utility, a cost or a probability.
_NO_ITEM = re.compile(r"<\d+>|SUtility:[-\d.]+")  # An itemset's time, and a sequence's utility.
_ARROW = "==>"


class _Ending:
    """Figures that follow the items on every line of a file."""

    def __init__(self, mark: str, pattern: str, form: str, what: str) -> None:
        self.mark, self.form, self.what = mark, form, what
        self._match = re.compile(rf"([0-9\s]+){pattern}").fullmatch

    def items_before(self, line: str) -> list[str]:
        """Empty if the line has another form or lacks an item's own figure."""
        if not (match := self._match(line)):
            return []
        items = match[1].split()
        return items if match.lastindex == 1 or len(match[2].split()) == len(items) else []


_ENDINGS = (
    _Ending(":", r":[-0-9.\s]+:([-0-9.\s]+)(?::[-0-9.\s]+)*", "items:total:utilities", "utilities"),
    _Ending("|", r"\|\s*[0-9]+", "items|time", "times"),
    _Ending(" (", r"(?<= )\([0-9.]+%?\)", "items (support)", "supports"),
)


def is_spmf(text: Text) -> bool:
    """Whether the file has syntax that only SPMF and its like write."""
    lines = [line for _, line in text.head(without=COMMENT_STARTS)]
    if any(map(_KNOWN_MEASURE.search, lines)) or _has_names(text):
        return True
    for ending in _ENDINGS:
        # Some row must have several items, since '12:30:45' alone is more likely a time.
        lengths = [len(ending.items_before(line)) for line in lines if ending.mark in line]
        if sum(map(bool, lengths)) > len(lines) / 2 and max(lengths) > 1:
            return True
    return _has_amounts([word for line in lines for word in line.split(None, 9)[:9]])


def _has_names(text: Text) -> bool:
    return "@" in text.content and bool(re.search(r"@ITEM=(?<![^\n]@ITEM=)-?\d+=", text.content))


def _has_amounts(words: list[str]) -> bool:
    """Whether all items are numbers, and some have an amount or a time."""
    marked = (word for word in words if not word.lstrip("-").isdigit())
    checks = (_WITH_AMOUNT.fullmatch(word) or _NO_ITEM.fullmatch(word) for word in marked)
    return bool(next(checks, None)) and all(checks)


class SpmfFile:
    """Which syntax a file has is decided from all its lines."""

    def __init__(self, text: Text, has_comments: bool, has_header: bool) -> None:
        self._text, self._origin, self._has_header = text, text.origin, has_header
        self._has_measures = "#" in text.content and (
            bool(_KNOWN_MEASURE.search(text.content)) or (has_comments and self._measures_follow_items())
        )
        self._comment_starts = COMMENT_STARTS if has_comments or self._has_measures else ""
        self._has_rules = self._has_measures and _ARROW in text.content
        self._ending = next(filter(self._has_ending, _ENDINGS), None)
        self.names = self._names() if has_comments else {}
        if self._has_rules:
            self._found("these are rules; each row holds the items on the left of its ==>")
        elif self._has_measures:
            self._found("these are mined patterns; the measures after the items, such as #SUP, are left out")
        elif self._ending:
            self._found(f"the {self._ending.what} after the items are left out")

    def rows(self) -> Iterator[list[str]]:
        if self._ending or self._has_measures:
            return itertools.starmap(self._words, self._lines())
        return (line.split() for _, line in self._lines())

    def without_syntax(self, rows: LabelRows) -> LabelRows:
        """Takes out what stands among the items, and gives the items their names."""
        if _has_amounts(words := list(map(str, rows.labels))):
            self._found("the amounts and times that go with the items are left out")
            rows = relabel(rows, list(map(_without_amount, words)))
        if self._has_measures and "|" in words:  # The name that SPMF gives to -1.
            rows = relabel(rows, ["-1" if label == "|" else label for label in rows.labels])
        if self._has_end_marks(rows):
            rows = relabel(rows, [None if label in _END_MARKS else label for label in rows.labels])
        if not self.names:
            return rows
        self._origin.findings.format = "SPMF"
        if unnamed := [label for label in rows.labels if label not in self.names]:
            raise self._origin.error(
                f"no @ITEM line names {shorten(unnamed[0])}", self.first_with(unnamed[0])
            )
        return LabelRows(rows.offsets, rows.codes, [self.names[str(label)] for label in rows.labels])

    def first_with(self, item: Hashable) -> int | None:
        return next((number for number, line in self._lines() if item in self._words(number, line)), None)

    def _found(self, note: str) -> None:
        self._origin.findings.format = "SPMF"
        self._origin.note(note)

    def _lines(self) -> Iterator[tuple[int, str]]:
        starts = self._comment_starts
        if self._has_measures:  # The empty itemset's line starts with its measure.
            lines = self._text.lines()
            lines = (each for each in lines if each[1][0] not in starts or _KNOWN_MEASURE.match(each[1]))
        else:
            lines = self._text.lines(without=starts)
        return itertools.islice(lines, self._has_header, None)

    def _line_of(self, row: int) -> int:
        return next(itertools.islice(self._lines(), row, None))[0]

    def _words(self, number: int, line: str) -> list[str]:
        if self._has_measures and (measure := _MEASURE.search(line)):
            line = line[: measure.start()]
        if self._has_rules:
            return line.partition(_ARROW)[0].replace(",", " ").split()
        if self._ending is None:
            return line.split()
        if not (items := self._ending.items_before(line)):
            message = f"expected {self._ending.form} as on other lines, found {shorten(line)}"
            raise self._origin.error(message, number)
        return items

    def _measures_follow_items(self) -> bool:
        return any(_MEASURE.search(line) for _, line in self._text.lines(without=COMMENT_STARTS))

    def _has_ending(self, ending: _Ending) -> bool:
        if ending.mark not in self._text.content:
            return False
        return any(len(ending.items_before(line)) > 1 for _, line in self._lines() if ending.mark in line)

    def _names(self) -> dict[str, str]:
        names: dict[str, str] = {}
        for number, line in self._text.lines() if "@ITEM" in self._text.content else ():
            if line.startswith("@ITEM"):
                if not (match := _NAME.match(line)):
                    raise self._origin.error(f"expected @ITEM=number=name, found {shorten(line)}", number)
                if names.setdefault(match[1], match[2]) != match[2]:
                    raise self._origin.error(f"item {match[1]} has another name above", number)
        return names

    def _has_end_marks(self, rows: LabelRows) -> bool:
        """Whether -1 and -2 end itemsets and sequences, as they do if most lines end with one."""
        is_mark = np.array([label in _END_MARKS for label in rows.labels], bool)
        if not is_mark.any():
            return False
        is_ended = is_mark[rows.codes[rows.offsets[1:].astype(np.int64) - 1]] | (np.diff(rows.offsets) == 0)
        if max(is_ended.mean(), is_ended[:HEAD].mean()) <= 0.5:
            negatives = sum(str(label).startswith("-") for label in rows.labels)
            if is_ended.any() and negatives == is_mark.sum() and "-1" not in self.names:
                message = "-1 and -2 are read as items, since most lines do not end with them"
                self._origin.note(message, self._line_of(int(is_ended.argmax())))
            return "-1" in self.names
        if not is_ended.all():
            row = int(is_ended.argmin())
            found = shorten(rows.labels[rows.codes[rows.offsets[row + 1] - 1]])
            message = f"expected the line to end with -1 as others do, found {found}"
            raise self._origin.error(message, self._line_of(row))
        if "-3" in rows.labels:
            message = "this is an SPMF file of sequences with dimensions, which is not read"
            raise self._origin.error(message, self.first_with("-3"))
        self._origin.findings.format = "SPMF"
        self._point_out_sequences(rows)
        return True

    def _point_out_sequences(self, rows: LabelRows) -> None:
        if "-1" in rows.labels:
            places = np.flatnonzero(rows.codes == rows.labels.index("-1"))
            owners = np.searchsorted(rows.offsets, places, side="right") - 1
            if len(repeats := owners[1:][owners[1:] == owners[:-1]]):
                message = "the itemsets of each sequence are merged into one row"
                self._origin.note(message, self._line_of(int(repeats[0])))


def _without_amount(word: str) -> str | None:
    if match := _WITH_AMOUNT.fullmatch(word):
        return match[1]
    return None if _NO_ITEM.fullmatch(word) else word
