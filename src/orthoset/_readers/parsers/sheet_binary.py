"""The surveys of the sheets in an .xlsb workbook, whose records [MS-XLSB] lays out."""

import zipfile
from collections.abc import Iterator

from .sheet_survey import Survey
from .workbook_parts import linked_parts, members_by_key

BOOK = "xl/workbook.bin"
_LAST_ROW, _LAST_COLUMN = 2**20, 2**14
_ROW, _SHEET = 0, 156
_RICH_TEXT = 62  # calamine passes over it.
_CELLS = frozenset({*range(1, 12), _RICH_TEXT})
_SHORT_CELLS = range(12, 19)  # These give no column, and follow the cell before.
_BLANK_CELLS, _ERROR_CELLS = (1, 12), (3, 11, 14)
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def survey_binary_book(archive: zipfile.ZipFile) -> dict[str, Survey]:
    """By the sheets' names. Raises ValueError or KeyError for a damaged workbook."""
    members = members_by_key(archive)
    targets, surveys = linked_parts(archive, BOOK), {}
    for kind, content in _records(archive.read(members[BOOK])):
        if kind == _SHEET:
            link, rest = _text(content[8:])
            surveys[_text(rest)[0]] = _survey(archive.read(members[targets[link]])) if link else Survey()
    return surveys


def _survey(sheet: bytes) -> Survey:
    survey, row, column = Survey(), 1, 0
    for kind, content in _records(sheet):
        if kind == _ROW:
            row, column = _number(content) + 1, 0
        elif kind in _CELLS or kind in _SHORT_CELLS:
            column, value = (
                (_number(content) + 1, content[8:]) if kind in _CELLS else (column + 1, content[4:])
            )
            if kind not in _BLANK_CELLS:
                survey.reach(row, column)
            if kind in _ERROR_CELLS:
                survey.add_error(row, column, _ERRORS.get(_number(value[:1]), "#"))
            elif kind == _RICH_TEXT:
                survey.unknown.append(
                    (row, column, "formatted text that is not read; save the file as .xlsx")
                )
    if survey.height > _LAST_ROW or survey.width > _LAST_COLUMN:
        raise ValueError("a cell lies outside the largest sheet")
    return survey


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(part):
        kind, at = _varying(part, at, most_bytes=2)
        size, at = _varying(part, at, most_bytes=4)
        yield kind, part[at : at + size]
        at += size


def _varying(part: bytes, start: int, most_bytes: int) -> tuple[int, int]:
    """A number of seven bits to a byte, and where it ends."""
    number = 0
    for place, byte in enumerate(part[start : start + most_bytes]):
        number |= (byte & 0x7F) << 7 * place
        if byte < 0x80 or place + 1 == most_bytes:
            return number, start + place + 1
    raise ValueError("a record is cut short")


def _number(content: bytes) -> int:
    return int.from_bytes(content[:4], "little")


def _text(content: bytes) -> tuple[str, bytes]:
    """The text at the start, and what follows it."""
    length = _number(content)
    end = 4 if length == 2**32 - 1 else 4 + 2 * length
    return content[4:end].decode("utf-16-le"), content[end:]
