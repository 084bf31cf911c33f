"""The last line of defence: items that still look like the syntax of some format draw a note."""

import re

import numpy as np

from .._inputs.label_rows import LabelRows
from .._quoting import shorten
from .origin import Origin
from .text import HEAD

_MARKUP = re.compile(
    r"""[\[{].*[\]}]$ | <.*>$ | &lt; | ['"‘“].*['"’”],?$ | \w+\(['"] | \(.*,.*\)$  # In brackets or quotes.
    | .*(=>|->|\w\|\w) | \d+:[-\d.]+(?<!:[0-5]\d)$ | \d+(\ \d+)+$  # Rules, weights, or several numbers.
    | \([\d.]+%?\)$ | [!-/:-@\[-`{-~]+$  # Only punctuation.
    """,
    re.VERBOSE | re.DOTALL,
)
SHEET_ERROR = re.compile(r"#(?:N/A|NAME\?|[A-Z/0]+!)")
_ITEMS_OF_A_ROW = 20


def point_out_markup(rows: LabelRows, origin: Origin) -> None:
    """Looks at rows from all over the file."""
    if errors := sorted(
        each for each in rows.labels if isinstance(each, str) and SHEET_ERROR.fullmatch(each)
    ):
        origin.note(f"{shorten(errors[0])} is read as an item, though it is a spreadsheet's error value")
    filled = np.flatnonzero(np.diff(rows.offsets))
    sample = [_texts_at_the_ends(rows, row) for row in filled[:: len(filled) // HEAD + 1].tolist()]
    odd = {item for item in set().union(*sample) if _is_markup(item)}
    # By rows, since a list that was split at its commas shows only in its first and last item.
    examples = [min(found, key=row.index) for row in sample if (found := odd.intersection(row))]
    if len(examples) > len(sample) / 2 or sum(map(_is_torn, examples)) > len(sample) / 4:
        origin.note(
            f"items such as {shorten(examples[0])} look like markup; is this format read as you meant?"
        )


def _texts_at_the_ends(rows: LabelRows, row: int) -> list[str]:
    codes = rows.codes[rows.offsets[row] : rows.offsets[row + 1]].tolist()
    del codes[_ITEMS_OF_A_ROW:-1]
    return [str(rows.labels[code]) for code in codes]


def _is_markup(item: str) -> bool:
    return _is_torn(item) or bool(_MARKUP.match(item[:1000]))


def _is_torn(item: str) -> bool:
    return sum(map(item.count, "([{")) != sum(map(item.count, ")]}"))
