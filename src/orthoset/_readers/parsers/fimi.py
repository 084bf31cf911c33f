"""A row per line with white space between items: FIMI, and SPMF's files, which build on it."""

import re

import numpy as np

from ..._inputs.items import number_rows
from ..._inputs.label_rows import LabelRows, offsets_of
from ..._quoting import shorten
from ..contents import Sets
from ..labels import tidy_rows
from ..markup import point_out_markup
from ..options import Options
from ..tables.baskets import point_out_title
from ..text import Text
from .dimacs import is_bare_dimacs
from .spmf import COMMENT_STARTS, SpmfFile, is_spmf

_NUMBERS = re.compile(r"[-0-9\s]+")


def is_fimi(text: Text) -> bool:
    rows = _first_rows(text)
    return (bool(rows) and all(map(_NUMBERS.fullmatch, rows))) or is_spmf(text)


def is_spaced_numbers(text: Text) -> bool:
    """FIMI under a name that promises CSV."""
    rows = _first_rows(text)
    is_spaced = any(" " in row for row in rows) and not any("\t" in row for row in rows)
    return (is_spaced or all(row.endswith(("\t-1", "\t-2")) for row in rows)) and is_fimi(text)


def read_fimi(text: Text, options: Options) -> Sets:
    text.origin.findings.format = "a row of items on each line"
    text.origin.findings.separator = " "
    rows = None if options.header else _plain_numbers(text)
    return Sets(rows or _any_items(text, options))


def _first_rows(text: Text) -> list[str]:
    return [line for _, line in text.head(without=COMMENT_STARTS)]


def _plain_numbers(text: Text) -> LabelRows | None:
    """The usual file, without a loop over its lines: only numbers that fit int64, and no leading zeros."""
    values, lengths = [], []
    for piece in text.pieces():
        data = f"\n{piece}\n".encode(errors="replace")
        if data.translate(None, b"0123456789 \t\n"):
            return None
        letters = np.frombuffer(data, np.uint8)
        starts, ends = (np.flatnonzero(np.diff(letters >= ord("0"))) + 1).reshape(-1, 2).T
        sizes = ends - starts
        if sizes.max(initial=0) > 18 or (letters[starts[sizes > 1]] == ord("0")).any():
            return None
        if len(starts):
            values.append(np.fromstring(data, np.int64, sep=" "))
            per_line = np.diff(starts.searchsorted(np.flatnonzero(letters == ord("\n"))))
            lengths.append(per_line[per_line > 0])
    if not values:
        return None
    if (highest := max(part.max() for part in values)) < len(text.content):  # A table beats sorting.
        is_used = np.zeros(highest + 1, bool)
        for part in values:
            is_used[part] = True
        labels, code_of = np.flatnonzero(is_used), np.cumsum(is_used, dtype=np.int32) - 1
        codes = np.concatenate([code_of[part] for part in values])
    else:
        labels, codes = np.unique(np.concatenate(values), return_inverse=True)
    return LabelRows(offsets_of(np.concatenate(lengths)), codes, labels.tolist())


def _any_items(text: Text, options: Options) -> LabelRows:
    # Among words, '#tag' and '@name' are items.
    file = SpmfFile(text, has_comments=is_fimi(text), has_header=bool(options.header))
    rows = file.without_syntax(number_rows(file.rows()))
    if not file.names:
        _point_out_strays(text, file, rows, options)
    rows = tidy_rows(rows, from_text=True, ignore_case=options.ignore_case)
    point_out_markup(rows, text.origin)
    return rows


def _point_out_strays(text: Text, file: SpmfFile, rows: LabelRows, options: Options) -> None:
    words = [label for label in rows.labels if not _NUMBERS.fullmatch(str(label))]
    if 0 < len(words) < len(rows.labels) / 2:
        message = f"{shorten(words[0])} is an item here, though most items are numbers"
        text.origin.note(message, file.first_with(words[0]))
    elif options.kind is None and options.header is None:
        if words:
            point_out_title(text.origin, [(number, line.split()) for number, line in text.head()])
        elif any(str(label).startswith("-") for label in rows.labels) and is_bare_dimacs(text):
            text.origin.note("the 0 that ends each line is read as an item; --kind dnf reads DNF terms")
