"""The survey of a sheet in an .xlsx workbook."""

import re

from .sheet_survey import Survey, cell_name
from .workbook_parts import Attributes, local_name, new_parser

# A sheet as the usual programs spell it. An empty cell matches with no place.
_PLAIN_START = re.compile(
    rb"""(?:<\?xml version=["']1.0["'] encoding=["'](?i:utf-8)["'][^>]*>)?\s*<worksheet """
)
_PLACE, _STYLE, _TYPE = rb'([A-Z]{1,3})([0-9]{1,7})"', rb'(?: s="\d++")?+', rb'(?: t="(?!e)\w++")?+'
_FORMULA = rb"<f(?: [^<>]*+)?+>(?:[^<]*+</f>)?+"
_PLAIN_CELL = re.compile(
    rb'<c r="(?:%b%b(?:%b>(?:<v>[^<\s]|<is>|%b(?:<v>[^<\s]|<is>|(?:<v></v>|<v ?/>)?</c>))| t="e">(?:%b)?<v>#)'
    % (_PLACE, _STYLE, _TYPE, _FORMULA, _FORMULA)
    + rb'|\w++"%b%b(?: ?/>|></c>))' % (_STYLE, _TYPE)
)
_PLAIN_UNKNOWN_CELL = re.compile(
    rb'<c r="%b%b(?: t="e">(?:%b)?<v>([^<]++)|(?: t="str">%b|(?! t="str")%b>%b(?:<v></v>|<v ?/>)?)</c>)'
    % (_PLACE, _STYLE, _FORMULA, _FORMULA, _TYPE, _FORMULA)
)
_OTHER_CELL_TAGS = (re.compile(rb"<c[\t\n\r/>]"), re.compile(rb":c[\s/>]"))
_SHEET_DATA = re.compile(rb"sheetData(?<=[<:]sheetData)[\s/>]")
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,7})\$?([0-9]{1,10})")


def survey_sheet(xml: bytes) -> Survey:
    """Raises ValueError or ExpatError for XML that calamine might understand in another way."""
    survey = _survey_plain(xml) or _SheetParser().survey(xml)
    survey.has_only_zero_results = 0 < xml.count(b"</f><v>0</v>") == xml.count(b"</f>")
    return survey


def may_be_sheet(content: bytes) -> bool:
    """By content, since a workbook can give its parts any names."""
    is_wide_text = b"<\0" in content[:8] or b"\0<" in content[:8]
    return bool(_SHEET_DATA.search(content.replace(b"\0", b"") if is_wide_text else content))


def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters.upper())))


def _survey_plain(xml: bytes) -> Survey | None:
    """Several times as fast as parsing. None unless the patterns account for every cell."""
    if not _PLAIN_START.match(xml) or any(tag.search(xml) for tag in _OTHER_CELL_TAGS):
        return None
    cells = _PLAIN_CELL.findall(xml)
    if len(cells) != xml.count(b"<c "):
        return None
    survey = Survey()
    survey.height = max(map(int, {digits for _, digits in cells} - {b""}), default=0)
    survey.width = max(
        (_column_number(each.decode()) for each in {letters for letters, _ in cells}), default=0
    )
    if b"<f" in xml or b'"e"' in xml:
        for letters, digits, error in _PLAIN_UNKNOWN_CELL.findall(xml):
            row, column = int(digits), _column_number(letters.decode())
            if error:
                survey.add_error(row, column, error.decode(errors="replace"))
            else:
                survey.add_bare_formula(row, column)
    return survey


class _SheetParser:
    """A row or cell that does not give its place follows the one before."""

    def __init__(self) -> None:
        self._survey = Survey()
        self._in_data = False
        self._row, self._column = 1, 0
        self._cell: tuple[int, int, str] | None = None  # The open one's row, column and type.
        self._parts: dict[str, str] = {}  # The text of each element in that cell.
        self._part = ""

    def survey(self, xml: bytes) -> Survey:
        parser = new_parser()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text
        parser.Parse(xml if b"\0" in xml[:4] else xml.lstrip(), True)
        return self._survey

    def _start(self, name: str, attributes: Attributes) -> None:
        name = local_name(name)
        if self._cell:
            if name in ("c", "row"):
                raise ValueError(f"the cell {cell_name(*self._cell[:2])} has another inside it")
            self._part, self._parts[name] = name, ""
        elif name == "sheetData":
            self._in_data = True
        elif self._in_data and name == "row":
            self._row = int(self._place(attributes) or self._row)
        elif self._in_data and name == "c":
            row, self._column = self._row, self._column + 1
            if place := self._place(attributes):
                if not (match := _REFERENCE.fullmatch(place)):
                    raise ValueError(f"{place[:20]!r} is no cell's name")
                row, self._column = int(match[2]), _column_number(match[1])
            self._cell, self._parts = (row, self._column, attributes.get("t", "n")), {}

    def _text(self, text: str) -> None:
        if self._part and text.strip():
            self._parts[self._part] = text

    def _end(self, name: str) -> None:
        name, self._part = local_name(name), ""
        if name == "row" and self._in_data:
            self._row, self._column = self._row + 1, 0
        elif name == "c" and self._cell:
            self._take_cell(*self._cell)
            self._cell = None

    def _take_cell(self, row: int, column: int, type_: str) -> None:
        survey, parts = self._survey, self._parts
        if parts:
            survey.reach(row, column)
        has_value = parts.get("v") or "is" in parts or (type_ == "str" and "v" in parts)
        if type_ == "e":
            survey.add_error(row, column, parts.get("v") or "#")
        elif "f" in parts and not has_value:
            survey.add_bare_formula(row, column)

    @staticmethod
    def _place(attributes: Attributes) -> str | None:
        places = [value for key, value in attributes.items() if key == "r" or key.endswith(":r")]
        if places and places != [attributes.get("r")]:
            raise ValueError("a row or cell gives its place with a prefix")
        return places[0] if places else None
