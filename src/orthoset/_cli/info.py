"""`orthoset info`."""

from typing import Any

import click
import numpy as np

from .._index.saving import file_facts
from .._readers.indexing import is_saved_index
from .._readers.options import Options
from .._readers.origin import Findings
from .._sizes import format_size
from .inputs import FILE, Command, open_with_findings, reading_options
from .kinds.ranges import PointSyntax
from .kinds.registry import syntax_of
from .kinds.syntax import Syntax
from .output import as_text, format_option, write_records
from .terminal import harmless

Facts = dict[str, Any]
_FIRST_ROWS = 5
_SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", " ": "white space"}


@click.command("info", cls=Command)
@click.argument("path", metavar="FILE", type=FILE)
@format_option
@reading_options
def command(path: str, format_: str | None, options: Options) -> int:
    """Describe a saved index, or say how a data file is understood.

    \b
    Examples:
      orthoset info recipes.oset
      orthoset info menu.csv --column ingredients
    """
    index, findings = open_with_findings(path, options)
    syntax = syntax_of(index)
    is_saved = is_saved_index(path)
    facts = _of_saved_index(path, syntax) if is_saved else _of_data_file(findings, syntax)
    first = np.arange(0 if is_saved else min(len(index), _FIRST_ROWS))
    if format_ == "jsonl" and not is_saved:
        facts["first_rows"] = list(syntax.records(first, as_text=False))
    if format_ in ("csv", "jsonl"):
        write_records(list(facts), [list(facts.values())], format_)
        return 0
    for name, value in facts.items():
        if value is not None:
            shown = f"{value} ({format_size(value)})" if name.endswith("_bytes") else as_text(value)
            print(f"{name.replace('_', ' ') + ':':16}{harmless(shown)}")
    if len(first):
        print("first rows:")
        write_records([syntax.id_header, *syntax.columns], syntax.records(first, as_text=False), format_)
    return 0


def _of_saved_index(path: str, syntax: Syntax) -> Facts:
    saved = file_facts(path)
    return {
        "kind": saved["kind"],
        "rows": len(syntax.index),
        "columns": syntax.width,
        "column_names": list(syntax.columns) if isinstance(syntax, PointSyntax) else None,
        "file_bytes": saved["file_bytes"],
        "memory_bytes": saved["memory"],
        "format_version": saved["format_version"],
    }


def _of_data_file(findings: Findings, syntax: Syntax) -> Facts:
    unit = "line" if findings.sheet is None else "row"
    return {
        "format": findings.format,
        "encoding": findings.encoding,
        "separator": findings.separator and _SEPARATORS.get(findings.separator, findings.separator),
        "sheet": findings.sheet,
        "header": {None: None, 0: "none"}.get(findings.header, f"{unit} {findings.header}"),
        "layout": findings.layout,
        "columns_used": _names(findings.columns),
        "id_columns": _names(findings.id_columns),
        "lists": findings.lists,
        "dates": findings.dates,
        "holds": syntax.noun,
        "rows": len(syntax.index),
        "columns": syntax.width,
    }


def _names(columns: dict[int, Any]) -> list[Any] | None:
    """A column without a name goes by its number."""
    return [position + 1 if name == "" else name for position, name in columns.items()] or None
