"""Unquoted values as numbers, truth values and times."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime, time
from typing import Any

from ..options import Options
from ..tables.dates import date_column
from ..tables.numbers import number_with
from ..tables.table import Table

TRUTH_VALUES = {"true": True, "false": False}
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d(\.\d{1,6})?)?", re.ASCII)


def number_in(text: str, mark: str) -> int | float | None:
    """None also for digits that no float comes near."""
    number = number_with(text, mark)
    return None if isinstance(number, float) and math.isinf(number) and "inf" not in text.lower() else number


def time_of_day(text: str) -> time | None:
    with suppress(ValueError):
        if _TIME_OF_DAY.fullmatch(text):
            return time.fromisoformat(text if text[2] == ":" else "0" + text)
    return None


def dates_of(rows: Mapping[str, int], table: Table, position: int, options: Options) -> dict[str, datetime]:
    """Texts from one column, which have day and month in one order. `rows` says where each stands."""
    texts: list[Any] = list(rows)
    own = Table(table.origin, table.names, [], [table.places[row] for row in rows.values()])
    return dict(
        zip(texts, date_column(own, position, texts, range(len(texts)), options.date_order), strict=True)
    )
