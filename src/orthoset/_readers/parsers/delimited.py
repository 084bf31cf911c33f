"""CSV and its relatives: finding the separator, and splitting lines into cells."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from ..._errors import Error
from ..options import Options
from ..tables.grid import Grid
from ..tables.header import holds_names, usual_width
from ..tables.lists import is_list
from ..tables.table import Row
from ..text import HEAD, MAX_LINE, Text
from .copy_text import NULL, copy_rows, is_copy_text

WHITESPACE = " "
# Rarer in ordinary text comes first, but for the bar, which more often separates the items in a cell.
SEPARATORS = "\t;,|"
_BY_SUFFIX = {".csv": ",", ".tsv": "\t", ".tab": "\t"}
_QUOTED_WORDS = re.compile(r'\n*"[^"\n]*" "')  # As R's write.table starts a file.
_EXCEL_HINT = re.compile(r'\n*"?sep=(.)"?[\t;, ]*\n', re.IGNORECASE)


def is_named_delimited(text: Text) -> bool:
    return text.suffix in _BY_SUFFIX


def is_declared(text: Text, options: Options) -> bool:
    """Whether the user or the file's name says that the text is delimited."""
    return bool(options.sep) or is_named_delimited(text)


def delimited_grid(text: Text, separator: str) -> Grid:
    if hint := _EXCEL_HINT.match(text.content):
        text = text.without_first_lines(hint[0].count("\n"))
    findings = text.origin.findings
    findings.separator = separator
    if separator == "\t" and is_copy_text(text):
        findings.format = "PostgreSQL's COPY text"
        return Grid(text.origin, lambda: copy_rows(text))
    findings.format = {",": "CSV", ";": "CSV", "\t": "TSV"}.get(separator, "delimited text")
    text = _without_spaces_after_quotes(text, separator)
    if "\\" in text.content and NULL in text.content:
        return Grid(text.origin, lambda: _without_nulls(_rows(text, separator)))
    return Grid(text.origin, lambda: _rows(text, separator))


def list_lines_grid(text: Text) -> Grid:
    """Each line is one cell, whatever separators it holds."""
    text.origin.findings.format = "a list on each line"
    if "\t" not in text.content and is_copy_text(text):
        return Grid(text.origin, lambda: copy_rows(text))
    return Grid(text.origin, lambda: ((number, [line]) for number, line in text.lines()))


def is_list_lines(head: list[str]) -> bool:
    """Printed lists, perhaps below a column's name."""
    lines = [line for line in head[head[0][0] not in "[{(<" :] if line != NULL]
    lists = [line for line in lines[:20] if is_list(line)]
    is_lone_item = all(re.fullmatch(r"[\[(<](?![-\d.\s]+ [-\d])[^,'\"<]+", line) for line in lists)
    return len(lists) > len(lines[:20]) / 2 and not is_lone_item


def find_separator(text: Text, options: Options) -> str:
    if options.sep:
        return options.sep
    if hint := _EXCEL_HINT.match(text.content):
        return hint[1]
    text = _from_first_separator(text)
    head = "\n".join(line for _, line in text.head())
    default = _BY_SUFFIX.get(text.suffix, WHITESPACE)
    samples = {each: _sample(text, each) for each in SEPARATORS if each in head}
    if names := options.column_names:
        for separator in (*samples, ",", WHITESPACE):
            rows = _sample(text, separator)
            if any(holds_names(row, names) and len(row) > 1 for row in rows):
                return separator
            # The lone name of a lone column: whatever splits the lines below is between items.
            if len(names) == 1 and rows and len(rows[0]) == 1 and holds_names(rows[0], names):
                return "\t"
    lines_split = Counter({each: sum(len(row) > 1 for row in rows) for each, rows in samples.items()})
    ranked = [each for each, count in lines_split.most_common() if count]
    if not ranked:
        is_quoted = head.startswith('"') or any(map(is_list, re.findall(r'(?m)^"(.+)"$', head)))
        return "," if default == WHITESPACE and is_quoted else default
    if default == "\t" and default in ranked:
        return default
    for separator in samples:
        width, share = usual_width(samples[separator])
        if width > 1 and share >= 0.8 and lines_split[separator] >= 0.8 * lines_split[ranked[0]]:
            return separator
    if default == "," and "|" in ranked:  # Bars in a ragged CSV file belong to its items.
        ranked = [each for each in ranked if each != "|"] or ranked
    if len(ranked) > 1 and lines_split[ranked[1]] > lines_split[ranked[0]] / 2:
        raise text.origin.error(
            f"both {ranked[0]!r} and {ranked[1]!r} could separate the cells; choose with --sep"
        )
    if ranked[0] != default and lines_split[ranked[0]] < len(samples[ranked[0]]) / 4:
        text.origin.note(f"cells are split at {ranked[0]!r}, though few lines have one; --sep sets another")
    return ranked[0]


def _from_first_separator(text: Text) -> Text:
    """A file that is sorted by length starts with rows of one item, which show no separator."""
    head = [line for _, line in text.head()]
    if len(head) < HEAD or any(each in line for line in head for each in SEPARATORS):
        return text
    places = [place for place in map(text.content.find, SEPARATORS) if place >= 0]
    if not places:
        return text
    rest = replace(text, content=text.content[text.content.rfind("\n", 0, min(places)) + 1 :])
    later = [line for _, line in rest.head()]
    are_split = sum(any(each in line for each in SEPARATORS) for line in later) > len(later) / 2
    return rest if are_split and (len(later) > 1 or not any(" " in line for line in head)) else text


def _without_nulls(rows: Iterator[Row]) -> Iterator[Row]:
    return ((line, ["" if cell == NULL else cell for cell in cells]) for line, cells in rows)


def _sample(text: Text, separator: str) -> list[list[str]]:
    """The first rows, up to one that this separator cannot parse."""
    rows = []
    try:
        for _, cells in itertools.islice(_rows(text, separator, strict=False), HEAD):
            rows.append(cells)
    except Error:
        pass
    return rows


def _rows(text: Text, separator: str, strict: bool = True) -> Iterator[Row]:
    if separator == WHITESPACE and not _QUOTED_WORDS.match(text.content):
        yield from ((number, line.split()) for number, line in text.lines())
        return
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE))
    last_line = ""
    lines = ((last_line := line) + "\n" for line in text.every_line())
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    start = 1
    try:
        for cells in reader:
            # A lone "" is how pandas writes an empty cell in a table of one column.
            if "".join(cells).strip() or (cells == [""] and '"' in last_line):
                yield start, cells
            start = reader.line_num + 1
    except csv.Error as error:
        message = f"a quoted cell is not closed, or text follows its closing quote ({error})"
        raise text.origin.error(message, start) from None


def _without_spaces_after_quotes(text: Text, separator: str) -> Text:
    """The csv module allows them only in the lax mode in which a stray quote swallows rows."""
    ends = re.escape(separator) + r"\n"
    if not re.search(rf'" ++(?![^{ends}])', text.content):
        return text
    quoted_cell = rf'(?<![^{ends}]) *+("(?:[^"]|"")*+")(?: ++(?![^{ends}]))?'
    return replace(text, content=re.sub(quoted_cell, r"\1", text.content))
