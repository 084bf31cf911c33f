"""Dates and times as people type them. All of a column's dates have day, month and year in one order."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta, timezone
from typing import NamedTuple

from ..._quoting import shorten
from ..options import DateOrder
from .table import Table

_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {"sept": 9} | {
    spelling: number for number, name in enumerate(_MONTH_NAMES.split(), 1) for spelling in (name, name[:3])
}
_ISO = re.compile(r"\d{4}-\d\d-\d\d")
_PART = r"\d{1,4}(?:st|nd|rd|th)?|[a-z]{3,9}"
_GAP = r"(?:[-/.,年月]\ ?|\.,\ |\ (?:of\ )?|(?<=\d)(?=[a-z]{3})|(?<=[a-z]{3})(?=\d))"
_DATE = re.compile(
    rf"""(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\ )?
    (?P<first>{_PART}){_GAP}(?P<second>{_PART}){_GAP}(?P<third>{_PART})[.日]?
    (?:(?:,?\ (?:at\ )?|t)(?P<hour>\d\d?)(?=:|\ ?[ap])
        (?::(?P<minute>\d\d)(?::(?P<seconds>\d\d)(?:[.,](?P<fraction>\d{{1,9}}))?)?)?
        (?:\ ?(?P<half>[ap])\.?m\.?)?
        (?:\ ?(?P<zone>z|utc|gmt|(?:utc|gmt)?[-+]\d\d(?::?\d\d)?))?
    )?""",
    re.VERBOSE | re.ASCII,
)
_WHOLE_MONTH = re.compile(
    r"(?P<year>\d{4})-(?P<month>\d\d)|(?P<name>[a-z]{3,9})[- ](?P<late_year>\d{4})", re.ASCII
)
_CENTURY_TURN = 69  # As in POSIX: 68 is 2068, and 69 is 1969.
_IN_WORDS = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}


class _Typed(NamedTuple):
    """A date's three parts in the order written, and the whole match for its time of day."""

    parts: tuple[str, ...]
    match: re.Match[str]


def is_date(cell: str) -> bool:
    if _ISO.match(cell):
        return True
    typed = _split(cell)
    return typed is not None and any(_as_time(typed, order) for order in _orders(typed, None))


def date_column(
    table: Table, position: int, cells: list[str], rows: Iterable[int], order: DateOrder | None
) -> list[datetime]:
    """The cells of `rows` as times."""
    texts = [cells[row] for row in rows]
    with suppress(ValueError):
        return list(map(datetime.fromisoformat, texts))

    def fault(message: str, text: str) -> Exception:
        return table.error(message, position, cells.index(text))

    # What each text means in each order that all texts so far allow.
    readings: dict[str, dict[str, datetime]] = {each: {} for each in ([order] if order else _IN_WORDS)}
    for text in dict.fromkeys(texts):
        meanings = _meanings(text, order)
        if not meanings:
            expected = f"a date as {_IN_WORDS[order]}" if order else "a date such as 2025-03-14"
            raise fault(f"expected {expected}, found {shorten(text)}", text)
        if readings.keys().isdisjoint(meanings):
            expected = _IN_WORDS[next(iter(readings))]
            raise fault(f"expected a date as {expected} like those above, found {shorten(text)}", text)
        readings = {each: times for each, times in readings.items() if each in meanings}
        for each, times in readings.items():
            times[text] = meanings[each]
    (chosen, times), *others = readings.items()
    for text, time in times.items():
        if any(other[text] != time for _, other in others):
            flags = " or ".join(f"--date-order {each}" for each in readings)
            rival = "year" if readings.keys() == {"dmy", "ymd"} else "month"
            raise fault(f"cannot tell the day from the {rival} in {shorten(text)}; give {flags}", text)
    if not others:
        table.origin.findings.dates = _IN_WORDS[chosen]
    return list(map(times.__getitem__, texts))


def _meanings(text: str, given: DateOrder | None) -> dict[str, datetime]:
    """The time that a text stands for, in a column of each order."""
    if _ISO.match(text):
        with suppress(ValueError):
            return dict.fromkeys(_IN_WORDS, datetime.fromisoformat(text))
    if (typed := _split(text)) is None:
        return {}
    times = {order: time for order in _orders(typed, given) if (time := _as_time(typed, order))}
    if times and _shows_its_order(typed):
        return dict.fromkeys(_IN_WORDS, next(iter(times.values())))
    return times


def _split(text: str) -> _Typed | None:
    text = " ".join(text.lower().split())
    if month := _WHOLE_MONTH.fullmatch(text):
        text = f"{month['year'] or month['late_year']}-{month['month'] or month['name']}-1"
    match = _DATE.fullmatch(text)
    if match is None:
        return None
    parts = match.group("first", "second", "third")
    return _Typed(tuple(part if part.isalpha() else part.rstrip("stndrh") for part in parts), match)


def _shows_its_order(typed: _Typed) -> bool:
    return len(typed.parts[0]) == 4 or any(map(str.isalpha, typed.parts))


def _orders(typed: _Typed, given: DateOrder | None) -> tuple[str, ...]:
    first, second, third = typed.parts
    if first.isalpha():
        return ("mdy",)
    if len(first) == 4:
        return ("ymd",)
    if second.isalpha():  # 14-Mar-25, as spreadsheets show it.
        return ("ymd",) if given == "ymd" and len(third) < 4 else ("dmy",)
    return tuple(_IN_WORDS)


def _as_time(typed: _Typed, order: str) -> datetime | None:
    year, month, day = (typed.parts[order.index(letter)] for letter in "ymd")
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    hour, minute, seconds, fraction, half, zone = typed.match.groups("")[3:]
    if half and not 1 <= int(hour) <= 12:
        return None
    try:
        century = 0 if len(year) == 4 else 2000 if int(year) < _CENTURY_TURN else 1900
        return datetime(
            century + int(year),
            _MONTHS.get(month) or int(month),
            int(day),
            int(hour) % 12 + 12 * (half == "p") if half else int(hour or 0),
            int(minute or 0),
            int(seconds or 0),
            int(fraction[:6].ljust(6, "0")),
            _zone(zone) if zone else None,
        )
    except ValueError:
        return None


def _zone(text: str) -> timezone:
    digits = re.sub(r"\D", "", text)
    offset = timedelta(hours=int(digits[:2] or 0), minutes=int(digits[2:] or 0))
    return timezone(-offset if "-" in text else offset)
