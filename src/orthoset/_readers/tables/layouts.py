"""The ways in which a table holds rows: a list column, an item per row, one-hot columns, or points."""

from typing import Any

import numpy as np

from ..._errors import BadValueError
from ..._inputs.items import number_rows
from ..._inputs.label_rows import from_flags, group_pairs
from ..._quoting import shorten
from ..contents import Bits, Contents, Points, Sets
from ..labels import numbering, relabel, tidy, tidy_rows
from ..options import Options
from ..text import HEAD
from .amounts import amount_flags, with_amounts
from .cells import flag_column, holds_lists, list_column
from .molecules import is_smiles_column, named_smiles_columns, read_molecule_table
from .numbers import holds_numbers, holds_times, number_columns
from .roles import ID_NAME, holds_flags, is_key, is_unique, is_unnamed
from .table import Table, is_empty, listed
from .vectors import column_of_vectors, evident_rows, is_evident, point_out_packed, vector_column

_VECTORS = "a bit vector in each row"


def read_table(table: Table, options: Options) -> Contents:
    contents = _read_layout(table, options)
    if contents.ids is None:
        used = table.origin.findings.columns
        if unused := [table.names[position] for position in table.index_columns if position not in used]:
            table.origin.note(
                f"the pandas index {listed(unused)} is not used, so ids are row numbers; "
                "--id-column takes its name, as ids= of an index takes its values"
            )
    return contents


def _read_layout(table: Table, options: Options) -> Contents:
    ids = [table.position(selector) for selector in options.id_column]
    if options.item_column is not None:
        return _long(table, ids, table.position(options.item_column), options)
    chosen = list(dict.fromkeys(table.position(selector) for selector in options.column))
    if options.kind == "molecules" or (options.kind is None and is_smiles_column(table, chosen)):
        return read_molecule_table(table, chosen, ids)
    if len(chosen) == 1 and options.kind is None:
        if len(table.names) == 1:
            _point_out_blank_row(table)
        return _one_column(table, chosen[0], ids, options)
    rest = [position for position in range(len(table.names)) if position not in ids]
    columns = chosen or [
        position for position in rest if table.names[position] != "" or table.sample(position)
    ]
    if options.kind == "baskets":
        table.use("baskets", columns, ids)
        cells = zip(*(table.labels(position) for position in columns), strict=True)
        rows = tidy_rows(number_rows(cells), from_text=table.from_text, ignore_case=options.ignore_case)
        return Sets(rows, table.ids(ids))
    if options.kind == "dnf":
        raise table.origin.error("expected a PLA or DIMACS file for --kind dnf, found a table")
    if options.kind == "bits" and (position := column_of_vectors(table, columns, chosen)) is not None:
        table.use(_VECTORS, [position], ids)
        return Bits(vector_column(table, position), table.ids(ids))
    smiles = [] if options.kind else named_smiles_columns(table, rest)  # Their brackets look like lists.
    lists = [each for each in columns if each not in smiles and holds_lists(table.sample(each))]
    if not lists and not chosen and options.kind is None:
        lists = [position for position in columns if is_evident(table, position)]
    if len(lists) == 1 and options.kind is None and not chosen:
        return _one_column(table, lists[0], ids, options)
    if lists and options.kind is None:
        raise _which_columns(table, options)
    return _many_columns(table, columns, ids, options, has_smiles=bool(smiles))


def _many_columns(
    table: Table, columns: list[int], ids: list[int], options: Options, has_smiles: bool
) -> Contents:
    """A column for each item, bit or coordinate. Failing that, a column of SMILES among others."""
    chosen = columns if options.column else []
    keys = [] if chosen else [position for position in columns if is_key(table, position)]
    columns = [position for position in columns if position not in keys]
    flags = [position for position in columns if holds_flags(table, position)]
    if options.kind == "one-hot" and not chosen:
        flags = with_amounts(table, columns, flags)
    numbers = [position for position in columns if holds_numbers(table, position)]
    numbers += [position for position in chosen if holds_times(table, position)]
    kind = options.kind or _evident_kind(table, columns, flags, numbers, has_ids=bool(ids or keys))
    values = chosen or (numbers if kind == "points" else flags)
    if chosen and kind is None and (known := {*numbers, *flags}) and (odd := set(chosen) - known):
        found = shorten(table.sample(min(odd))[0])
        raise table.origin.error(
            f"{table.title(min(odd))}: expected numbers, dates or zeros and ones, found {found}"
        )
    if kind is None and not chosen and has_smiles:
        return read_molecule_table(table, chosen, ids)
    if kind is None or not values or (not table.places and not options.kind):
        raise _which_columns(table, options)
    others = [position for position in columns if position not in values]
    if not ids:
        # A named key beats a frame's unnamed index. Beside one-hot columns, a lone other column is the id.
        ids = sorted(keys, key=lambda position: is_unnamed(table, position))[:1]
        if len(others) == 1 and all(is_unnamed(table, key) for key in keys) and is_unique(table, others[0]):
            ids, others = others, []
    if unused := [key for key in keys if key not in ids and not is_unnamed(table, key)] + others:
        table.origin.note(
            f"left out: {', '.join(map(table.title, unused))}; --column picks the columns to use"
        )
    return _read_values(table, kind, values, ids, options)


def _read_values(table: Table, kind: str, values: list[int], ids: list[int], options: Options) -> Contents:
    table.use(kind, values, ids)
    if kind == "points":
        return Points(_points(table, values, options), table.ids(ids))
    if options.kind == "one-hot":
        marks = amount_flags(table, values, options)
    else:
        marks = [flag_column(table, position) for position in values]
    if kind == "bits":
        return Bits(np.column_stack(marks), table.ids(ids))
    if nameless := [position for position in values if table.names[position] == ""]:
        raise table.origin.error(f"expected an item's name above {table.title(nameless[0])}, found none")
    if not ids and any(is_empty(cell) for position in values for cell in table.cells(position, HEAD)):
        _point_out_blank_row(table)
    rows = from_flags(marks, [table.names[position] for position in values])
    return Sets(tidy_rows(rows, from_text=table.from_text, ignore_case=options.ignore_case), table.ids(ids))


def _one_column(table: Table, position: int, ids: list[int], options: Options) -> Contents:
    """A whole row in each cell."""
    if not options.item_sep and is_evident(table, position):
        table.use(_VECTORS, [position], ids)
        if (vectors := evident_rows(table, position)) is not None:
            return Bits(vectors, table.ids(ids))
    table.use("a list in each row", [position], ids)
    point_out_packed(table, position)
    return Sets(list_column(table, position, options), table.ids(ids))


def _point_out_blank_row(table: Table) -> None:
    """For tables in which a row with no items looks just like a blank line."""
    if blank := table.first_blank_line():
        table.origin.note("blank rows are skipped; to keep a row with no items, give it an id", blank)


def _evident_kind(
    table: Table, columns: list[int], flags: list[int], numbers: list[int], has_ids: bool
) -> str | None:
    """The kind of a table whose columns are nearly all alike."""

    def covers(positions: list[int]) -> bool:
        others = [position for position in columns if position not in positions]
        return not others or (len(others) == 1 and len(positions) > 1 and is_unique(table, others[0]))

    has_header = any(name != "" for name in table.names)
    if flags and (covers(flags) or (has_header and len(flags) >= 0.8 * len(columns))):
        return "one-hot" if has_header else "bits"
    # Two columns of whole numbers could as well be a long table.
    is_long = len(columns) + has_ids == 2 and all(
        isinstance(label, int) for position in columns for label in table.labels(position)
    )
    is_long = is_long or any(ID_NAME.fullmatch(str(table.names[position])) for position in columns)
    if has_header and len(numbers) > 1 and covers(numbers) and not is_long and len(flags) <= len(numbers) / 2:
        return "points"
    return None


def _which_columns(table: Table, options: Options) -> BadValueError:
    names = [name if name != "" else position for position, name in enumerate(table.names, 1)]
    if options.kind:
        expected = "numbers" if options.kind == "points" else "zeros and ones"
        return table.origin.error(f"expected columns of {expected}, found none among {listed(names)}")
    barred = [
        name
        for position, name in enumerate(names)
        if any("|" in str(cell) for cell in table.sample(position))
    ]
    guess = f" (perhaps {shorten(barred[0])})" if len(barred) == 1 else ""
    return table.origin.error(
        f"cannot tell which of the columns {listed(names)} hold the items. Give --column for one column of "
        f"lists{guess}, --id-column and --item-column for an item per row, or --kind baskets if every cell "
        "is an item; or --kind one-hot, --kind bits, "
        "--kind points, --kind molecules or --kind rules"
    )


def _long(table: Table, ids: list[int], items: int, options: Options) -> Sets:
    """An id whose item is missing still gets its row."""
    if items in ids:
        raise table.origin.error(f"{table.title(items)} cannot hold both the ids and the items")
    table.use("an item in each row", [items], ids)
    row_of, code_of = numbering(), numbering()
    rows = np.fromiter(map(row_of.__getitem__, table.keys(ids)), np.int64)
    codes = np.fromiter(map(code_of.__getitem__, table.labels(items, options.ignore_case)), np.int64)
    return Sets(relabel(group_pairs(rows, codes, len(row_of), []), list(code_of)), list(row_of))


def _points(table: Table, positions: list[int], options: Options) -> dict[str, Any]:
    names = tidy((table.names[position] for position in positions), from_text=False)
    names = [
        str(position + 1 if name is None else name) for name, position in zip(names, positions, strict=True)
    ]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise table.origin.error(f"two columns are named {repeated[0]!r}; pick one by number with --column")
    return dict(zip(names, number_columns(table, positions, options), strict=True))
