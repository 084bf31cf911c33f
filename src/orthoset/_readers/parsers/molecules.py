"""SMILES files and SD files. They are only split up here: RDKit reads the molecules as the index is built."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..contents import Molecules
from ..options import Options
from ..tables.molecules import is_smiles_name, looks_like_smiles, molecule_ids
from ..tables.table import pick
from ..text import Text
from .delimited import is_declared

_SMILES_SUFFIXES = (".smi", ".smiles", ".ism", ".can", ".cxsmiles")
_SD_SUFFIXES = (".sdf", ".sd", ".mol")
_COUNTS = re.compile(r"(?m)^[ \d]{6,}[Vv][23]000 *$")
_END_OF_RECORD = re.compile(r"(?m)^\$\$\$\$[^\n]*\n?")
_FIELD = re.compile(r"(?m)^>[^<\n]*<([^\n]*)>[^\n]*\n((?:[^\n]*\S[^\n]*\n?)*)")
# The extensions of CXSMILES, between bars, belong to the SMILES.
_SMILES_AND_REST = re.compile(r"(\S+(?: +\|[^|]*\|(?!\S))?)[^\S\t]*\t?(.*)")


def with_implied_kind(text: Text, options: Options) -> Options:
    is_implied = (
        not options.kind and options.item_column is None and text.suffix in _SMILES_SUFFIXES + _SD_SUFFIXES
    )
    return replace(options, kind="molecules") if is_implied else options


def is_sd(text: Text, options: Options) -> bool:
    has_version = _COUNTS.search(text.content[:1000])
    return options.kind in (None, "molecules") and (text.suffix in _SD_SUFFIXES or bool(has_version))


def is_smiles_lines(text: Text, options: Options) -> bool:
    """Whether each line starts with a SMILES. Any other file of molecules is a table."""
    if options.kind != "molecules" or options.column or is_declared(text, options):
        return False
    head = [line for _, line in text.head(without="#")] or [""]
    firsts = [line.split()[0] for line in head if line]
    if sum(bool(re.search("[,;]", first)) for first in firsts) > len(firsts) / 2:
        return False
    first, *others = head[0].split() or [""]
    if is_smiles_name(first) or (not looks_like_smiles(first) and any(map(is_smiles_name, others))):
        return is_smiles_name(first)
    smiles_first = sum(map(looks_like_smiles, firsts))
    smiles_later = sum(any(map(looks_like_smiles, line.split()[1:])) for line in head)
    return smiles_first >= max(smiles_later, 0 if text.suffix in _SMILES_SUFFIXES else len(firsts) / 2)


def read_smiles_lines(text: Text, options: Options) -> Molecules:
    """A SMILES, then perhaps a name. That runs to the next tab, or else to the end of the line."""
    origin, lines = text.origin, list(text.lines(without="#"))
    origin.findings.format, origin.findings.header = "SMILES file", 0
    top = lines[0][1] if lines else ""
    names = top.split("\t" if "\t" in top else None)
    has_header = bool(options.column_names) or is_smiles_name(top.split()[0] if top else "")
    if lines and (has_header if options.header is None else options.header):
        origin.findings.header = lines.pop(0)[0]
    else:
        names = []
    rows, places = [_cells(line, len(names)) for _, line in lines], [number for number, _ in lines]
    names += [""] * (max(map(len, rows), default=0) - len(names))
    positions = [pick(selector, names, "column", origin) for selector in options.id_column] or [1]
    columns = [[row[position] if position < len(row) else None for row in rows] for position in positions]
    return Molecules([row[0] for row in rows], molecule_ids(columns, origin, places, from_text=True), places)


def _cells(line: str, width: int) -> list[str]:
    """Below a header of `width` names, spaces separate all cells but the words of the molecule's name."""
    smiles, rest = _SMILES_AND_REST.fullmatch(line).groups()  # type: ignore[union-attr]
    return [smiles, *(rest.split("\t") if "\t" in line else rest.rsplit(None, max(width - 2, 0)))]


def read_sd(text: Text, options: Options) -> Molecules:
    """Ids are the records' titles, or the data fields that `--id-column` names."""
    origin = text.origin
    origin.findings.format = "SD file"
    if options.column or options.item_column is not None:
        raise origin.error("an SD file has no column to pick; --id-column names the data field of the ids")
    places, blocks, fields = [], [], []
    for line, record in _records(text):
        block, end, data = record.partition("\nM  END")
        if "\nM  END" in data:
            raise origin.error("expected $$$$ after this molecule, found another molecule", line)
        places.append(line)
        blocks.append(block + end)
        if options.id_column:
            fields.append({name: value.strip() for name, value in _FIELD.findall(data)})
    columns: list[list[Any]] = [[block.partition("\n")[0] for block in blocks]]
    if options.id_column:
        names = list(dict.fromkeys(name for record in fields for name in record))
        chosen = [_field_named(selector, names, text) for selector in options.id_column]
        origin.findings.id_columns = {names.index(name): name for name in chosen}
        columns = [[record.get(name) for record in fields] for name in chosen]
    return Molecules(blocks, molecule_ids(columns, origin, places, from_text=True), places, are_blocks=True)


def _records(text: Text) -> Iterator[tuple[int, str]]:
    """Each with its first line. A title may be blank, so only the line of counts shows where one starts."""
    content, start, line = text.content, 0, 1
    for end in (*_END_OF_RECORD.finditer(content), None):
        record = content[start : None if end is None else end.start()]
        if record.strip():
            counts = _COUNTS.search(record)
            above = 3 if counts is None else record.count("\n", 0, counts.start())
            blank = min(max(above - 3, 0), len(record) - len(record.lstrip("\n")))
            yield line + blank, "\n" * (3 - above) + record[blank:]
        start, line = len(content) if end is None else end.end(), line + record.count("\n") + 1


def _field_named(selector: Any, names: list[str], text: Text) -> str:
    if not names:
        raise text.origin.error("--id-column names a data field, and these molecules have none")
    return names[pick(selector, names, "data field", text.origin)]
