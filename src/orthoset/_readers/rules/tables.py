"""Decision tables: a column for each field, and a row for each rule."""

import itertools
from typing import Any

from ..contents import Rules, require_distinct
from ..options import Options
from ..tables.grid import Grid, as_table
from ..tables.roles import is_unnamed
from ..tables.table import Row, Table
from .columns import ALWAYS, ColumnOfTests


def read_decision_grid(grid: Grid, options: Options) -> Rules:
    return read_decision_table(named_table(grid, options), options)


def named_table(grid: Grid, options: Options) -> Table:
    if options.header is False:
        raise grid.origin.error("expected a header that names the fields, so --no-header does not apply")
    if not (head := grid.head()):
        raise grid.origin.error("expected a header that names the fields, found only empty cells")
    names = options.column_names or _first_names(head)
    return as_table(grid, Options(kind="rules", header=True, column=tuple(names)))


def _first_names(head: list[Row]) -> list[str]:
    """The header: the first row that is as wide as any, or has several cells and no blank line below."""
    width = max(sum(map(bool, cells)) for _, cells in head)
    for (line, cells), (next_line, _) in itertools.pairwise(head):
        names = list(filter(None, cells))
        if len(names) == width or (len(names) > 1 and next_line == line + 1):
            return names
    return []


def read_decision_table(table: Table, options: Options) -> Rules:
    ids = [table.position(selector) for selector in options.id_column]
    positions = list(dict.fromkeys(map(table.position, options.column))) or _field_positions(table, ids)
    names = field_names(table, positions)
    table.use("decision table", positions, ids)
    if blank := table.first_blank_line():
        table.origin.note("blank rows are skipped; a rule that always matches has - in a cell", blank)
    columns = [ColumnOfTests(table, position, options) for position in positions]
    marks = set().union(*(column.evident_marks() for column in columns))
    mark = options.decimal or ("," if "," in marks else "." if marks else None)
    rules: list[dict[Any, Any]] = [{} for _ in table.places]
    for name, column in zip(names, columns, strict=True):
        for rule, test in zip(rules, column.tests(mark), strict=True):
            if test is not ALWAYS:
                rule[name] = test
    return Rules(rules, rule_ids(table, ids), table.origin.unit, table.places)


def rule_ids(table: Table, positions: list[int]) -> list[Any] | None:
    return require_distinct(table.keys(positions), table.origin, table.places) if positions else None


def field_names(table: Table, positions: list[int]) -> list[Any]:
    names = [table.names[position] for position in positions]
    if "" in names:
        raise table.origin.error(f"expected a field's name above {table.title(positions[names.index('')])}")
    if len(set(names)) < len(names):
        twice = next(
            position for position, name in zip(positions, names, strict=True) if names.count(name) > 1
        )
        raise table.origin.error(f"expected each field once, found {table.title(twice)} twice")
    return names


def _field_positions(table: Table, ids: list[int]) -> list[int]:
    """Every column but the ids, the padding, and the index that a frame had."""

    def is_field(position: int) -> bool:
        if table.names[position] == "":
            is_index = position == 0 or not table.from_text
            return not is_index and bool(table.sample(position))
        return position not in table.index_columns and not is_unnamed(table, position)

    positions = [
        position for position in range(len(table.names)) if position not in ids and is_field(position)
    ]
    if not positions:
        raise table.origin.error("expected a named column of tests, found none")
    return positions
