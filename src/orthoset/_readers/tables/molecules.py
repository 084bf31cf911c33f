"""A table with a column of SMILES, and the ids of molecules from any file."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from ..contents import Ids, Molecules, numbered_repeats
from ..labels import name_key, tidy
from ..options import Options
from ..origin import Origin
from .header import is_tabular
from .table import Table, is_empty, listed

_SMILES_NAME = re.compile(
    r"(?:.*[ _.(-])?(?:canonical|isomeric|can|iso|cx|std)?smiles?(?:[ _.()-].*|\d)?|smi"
)
_SMILES = re.compile(
    r"(?=[A-Zbcnops*[])(?:Cl|Br|[BCNOPSFIbcnops*\d()=#$:/\\.%~<>-]|\[[^][\s,;]+\])+(?: +\|.*\|)?"
)


def is_smiles_name(name: object) -> bool:
    return bool(_SMILES_NAME.fullmatch(name_key(name).strip('"')))


def looks_like_smiles(cell: object) -> bool:
    """By its characters alone, which is enough to tell columns apart."""
    return isinstance(cell, str) and bool(_SMILES.fullmatch(cell.strip()))


def with_molecule_options(rows: list[list[str]], options: Options) -> Options:
    """What a grid's first rows settle, if it holds molecules: its header, and that it is no baskets."""
    if options.kind not in (None, "molecules") or options.item_column is not None:
        return options
    if options.kind is None and not any(map(is_smiles_name, rows[0])):
        return options
    tops = [
        top
        for top, *below in zip_longest(*rows, fillvalue="")
        if _mostly_smiles([cell for cell in below or [top] if cell])
    ]
    is_named = any(map(is_smiles_name, tops))
    if options.kind is None and not is_named:
        return options
    if options.header is None and not options.column_names and (tops or len(rows) == 1):
        has_names = any(map(is_smiles_name, rows[0]))
        options = replace(options, header=has_names or not any(map(looks_like_smiles, tops)))
    is_settled = options.kind or options.column or is_tabular(rows)
    return options if is_settled else replace(options, kind="molecules")


def is_smiles_column(table: Table, chosen: list[int]) -> bool:
    return len(chosen) == 1 and bool(named_smiles_columns(table, chosen))


def named_smiles_columns(table: Table, positions: Sequence[int]) -> list[int]:
    named = (position for position in positions if is_smiles_name(table.names[position]))
    return [position for position in named if _mostly_smiles(table.sample(position))]


def read_molecule_table(table: Table, chosen: list[int], ids: list[int]) -> Molecules:
    everything = [position for position in range(len(table.names)) if position not in ids]
    found = (
        chosen
        or named_smiles_columns(table, everything)
        or [position for position in everything if _mostly_smiles(table.sample(position))]
        or [position for position in everything if is_smiles_name(table.names[position])]
    )
    if len(found) != 1:
        names = listed([table.names[position] or position + 1 for position in found or everything])
        raise table.origin.error(
            f"cannot tell which of the columns {names} holds the SMILES; give one --column"
        )
    table.use("a molecule in each row", found, ids)
    rows = [None if is_empty(cell) else _molecule(cell) for cell in table.cells(found[0])]
    columns = [table.labels(position) for position in ids]
    return Molecules(rows, molecule_ids(columns, table.origin, table.places, from_text=False), table.places)


def molecule_ids(columns: list[list[Any]], origin: Origin, places: Sequence[int], *, from_text: bool) -> Ids:
    """Real libraries repeat some names and lack others, which is no reason to lose a molecule."""
    tidied = [tidy(column, from_text=from_text) for column in columns]
    if all(name is None for column in tidied for name in column):
        return None
    names: list[Any] = tidied[0] if len(tidied) == 1 else list(zip(*tidied, strict=True))
    if nameless := [row for row, name in enumerate(names) if name is None]:
        others = f", and {len(nameless) - 1:,} more likewise" if len(nameless) > 1 else ""
        origin.note(f"this molecule has no name, so its id is '#{nameless[0]}'{others}", places[nameless[0]])
        names = [f"#{row}" if name is None else name for row, name in enumerate(names)]
    return numbered_repeats(names, origin, places)


def _molecule(cell: Any) -> Any:
    """A frame may hold RDKit's own molecules."""
    return cell if type(cell).__module__.startswith("rdkit.") else str(cell)


def _mostly_smiles(cells: Sequence[Any]) -> bool:
    return sum(looks_like_smiles(cell) or hasattr(cell, "GetNumAtoms") for cell in cells) > len(cells) / 2
