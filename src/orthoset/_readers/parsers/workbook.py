"""A sheet of an Excel workbook, read as the same text cells that its CSV would have."""

import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, time
from typing import Any, TypeVar
from xml.parsers.expat import ExpatError

from ..._errors import Error
from ..options import Options
from ..origin import Origin
from ..source import Source, refuse_bomb
from ..tables.grid import Grid
from ..tables.header import holds_names
from ..tables.numbers import StoredNumber
from ..tables.table import Row, listed, pick
from ..text import HEAD
from .sheet_binary import BOOK, survey_binary_book
from .sheet_survey import Survey, cell_name
from .sheet_xml import may_be_sheet, survey_sheet
from .workbook_parts import part_key, sheet_parts

T = TypeVar("T")

MAX_CELLS = 100_000_000
_DAMAGE = (
    EOFError,
    ExpatError,
    KeyError,
    NotImplementedError,
    OSError,
    ValueError,
    zipfile.BadZipFile,
    zlib.error,
)


def read_workbook(source: Source, options: Options, read_grid: Callable[[Grid, Options], T]) -> T:
    from python_calamine import CalamineWorkbook

    origin = replace(source.origin, unit="row")
    with _damage_reported(origin):
        surveys = _survey_sheets(source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        name = _chosen_sheet(book, surveys, options, origin)
        survey = Survey() if name is None else surveys[name]
        values = [] if name is None else book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    origin.findings.format, origin.findings.sheet = "Excel workbook", name
    if survey.has_only_zero_results:
        origin.note("every formula holds 0; if a program wrote the file, open and save it to work them out")

    def rows() -> Iterator[Row]:
        for number, row in enumerate(values[options.skip :], options.skip + 1):
            if row.count("") < len(row) and "".join(cells := list(map(_as_text, row))).strip():
                yield number, cells

    # Cells with no value pass for empty ones until it is known which columns are used.
    try:
        contents = read_grid(Grid(origin, rows), options)
    except Error:
        if origin.findings.layout or not options.selectors or not next(rows(), None):
            _refuse_unknown_cells(survey, options, origin)
        raise
    _refuse_unknown_cells(survey, options, origin)
    return contents


def _survey_sheets(source: Source) -> dict[str, Survey]:
    """By name. calamine allocates a sheet's whole rectangle, so one far-off cell would abort the process."""
    surveys = {}
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        refuse_bomb(sum(member.file_size for member in archive.infolist()), len(source.data), source.origin)
        for member in archive.infolist():
            if may_be_sheet(xml := archive.read(member)):
                surveys[part_key(member.filename)] = _within_limit(survey_sheet(xml), source)
        if BOOK in map(part_key, archive.namelist()):
            return {name: _within_limit(each, source) for name, each in survey_binary_book(archive).items()}
        return {name: surveys.get(part, Survey()) for name, part in sheet_parts(archive).items()}


def _within_limit(survey: Survey, source: Source) -> Survey:
    if survey.width * survey.height > MAX_CELLS:
        corner = cell_name(survey.height, survey.width)
        raise source.origin.error(f"a sheet reaches to {corner}, beyond the limit of {MAX_CELLS:,} cells")
    return survey


def _chosen_sheet(book: Any, surveys: dict[str, Survey], options: Options, origin: Origin) -> str | None:
    """Sheets are loaded one at a time, as each may be as large as the limit allows."""
    from python_calamine import SheetVisibleEnum

    if options.sheet is not None:
        return str(book.sheet_names[pick(options.sheet, book.sheet_names, "sheet", origin)])
    names: list[str] = [
        sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible
    ]
    names = [name for name in names if surveys[name].height]
    if len(names) > 1:
        tops = {name: book.get_sheet_by_name(name).to_python(nrows=HEAD) for name in names}
        names = [name for name in names if tops[name] or surveys[name].unknown]
        fitting = [
            name for name in names if any(holds_names(row, options.column_names) for row in tops[name])
        ]
        names = (options.column_names and fitting) or names
    if len(names) > 1:
        raise origin.error(f"the sheets {listed(names)} have data; choose with --sheet")
    return names[0] if names else None


def _refuse_unknown_cells(survey: Survey, options: Options, origin: Origin) -> None:
    """Baskets use every cell. A table uses its chosen columns, from the header down."""
    findings = origin.findings
    used = findings.columns.keys() | findings.id_columns.keys()
    for row, column, held in survey.unknown:
        # Without its name, a column that would have been used may have been passed over.
        is_name = row == findings.header and not options.wants_table
        is_used = not findings.columns or column - 1 in used or is_name
        if is_used and row > options.skip and row >= (findings.header or 0):
            hint = "" if findings.layout or options.selectors else "; --column picks other columns to use"
            raise origin.error(f"the cell {cell_name(row, column)} holds {held}{hint}") from None


def _as_text(value: object) -> str:
    if type(value) is str:
        return value
    if isinstance(value, float):  # Excel has no other way to store 39.
        return str(int(value)) if value.is_integer() and abs(value) < 2**53 else StoredNumber(value)
    return value.isoformat() if isinstance(value, date | time) else str(value)


@contextmanager
def _damage_reported(origin: Origin) -> Iterator[None]:
    from python_calamine import CalamineError

    try:
        yield
    except BaseException as error:
        # A panic in Rust has no class that could be imported, and is no Exception.
        is_damage = isinstance(error, (CalamineError, *_DAMAGE)) or type(error).__name__ == "PanicException"
        if isinstance(error, Error) or not is_damage:
            raise
        raise origin.error(f"expected an Excel workbook, but cannot read it as one ({error})") from None
