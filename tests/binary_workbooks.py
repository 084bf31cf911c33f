"""Writes small .xlsb workbooks, record by record."""

import io
import struct
import zipfile
from typing import NamedTuple

LINKS = '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>'
FORMATS = [0, 14, 31]  # General, a date, and an East Asian date.


class Cell(NamedTuple):
    kind: int  # The type of its record.
    value: bytes
    format: int = 0


def record(kind, content=b""):
    def varying(number):
        return bytes([number] if number < 128 else [number & 127 | 128, number >> 7])

    return varying(kind) + varying(len(content)) + content


SHEET_END = record(146) + record(130)


def text(value):
    encoded = value.encode("utf-16-le")
    return struct.pack("<I", len(encoded) // 2) + encoded


def as_cell(value):
    if isinstance(value, Cell):
        return value
    if value is None:
        return Cell(1, b"")
    if value == "#REF!":
        return Cell(3, bytes([23]))
    return Cell(6, text(value)) if isinstance(value, str) else Cell(5, struct.pack("<d", value))


def _row(number, values, short):
    records, values = [record(0, struct.pack("<I", number) + bytes(13))], _numbered(values)
    for column, value in values.items():
        cell = as_cell(value)
        content = struct.pack("<I", FORMATS.index(cell.format)) + cell.value
        if short and column - 1 in values:
            records.append(record(cell.kind + 11, content))
        else:
            records.append(record(cell.kind, struct.pack("<I", column) + content))
    return b"".join(records)


def _numbered(values):
    return values if isinstance(values, dict) else dict(enumerate(values))


def binary_workbook(rows, short=False, from_1904=False):
    """Rows and their cells are lists, or dicts by number from 0. `short` leaves out the columns it can."""
    cells = b"".join(_row(number, values, short) for number, values in _numbered(rows).items())
    sheet = record(129) + record(148, bytes(16)) + record(145) + cells + SHEET_END
    book = record(153, struct.pack("<III", from_1904, 0, 0))
    book += record(156, struct.pack("<II", 0, 1) + text("rId1") + text("menu")) + record(144) + record(132)
    styles = record(617, struct.pack("<I", len(FORMATS)))
    styles += b"".join(record(47, struct.pack("<HH", 0, each) + bytes(12)) for each in FORMATS) + record(618)
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        archive.writestr("[Content_Types].xml", "<Types/>")
        archive.writestr("xl/workbook.bin", book)
        archive.writestr("xl/_rels/workbook.bin.rels", LINKS)
        archive.writestr("xl/styles.bin", styles)
        archive.writestr("xl/worksheets/sheet1.bin", sheet)
    return out.getvalue()
