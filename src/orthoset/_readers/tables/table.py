"""Named columns of equal length, whichever format they came from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from numpy.typing import NDArray

from ..._errors import BadValueError
from ..._inputs.label_rows import LabelRows
from ..._quoting import shorten
from ..contents import Ids, require_distinct
from ..labels import name_key, tidy
from ..options import Selector, as_position
from ..origin import Origin
from ..text import HEAD

Row = tuple[int, list[str]]  # A line number and the cells that start on it.


@dataclass
class Table:
    """A column's name is '' if it has none. `places` holds each row's line or record number."""

    origin: Origin
    names: list[Any]
    columns: Sequence[Any]
    places: Sequence[int]
    from_text: bool = False
    index_columns: Sequence[int] = ()  # Those that were a pandas index with a name.

    def cells(self, position: int, limit: int | None = None) -> list[Any]:
        """The first `limit` values of a column. A missing one is None, NaN or ''."""
        return list(self.columns[position][:limit])

    def ready_column(self, position: int) -> Any:
        """The column as a frame's library holds it, if one does."""
        return None

    def ready_lists(self, position: int) -> LabelRows | None:
        """A column of lists, if the format can give it without a loop."""
        return None

    def ready_numbers(self, position: int) -> NDArray[Any] | None:
        """A column of numbers, truth values or times, if the format can give it without a loop."""
        return None

    def sample(self, position: int) -> list[Any]:
        """Some values of a column, none of them missing."""
        for limit in (HEAD, None):
            if values := [cell for cell in self.cells(position, limit) if not is_empty(cell)]:
                return values[:HEAD]
        return []

    def position(self, selector: Selector) -> int:
        return pick(selector, self.names, "column", self.origin)

    def use(self, layout: str, values: Iterable[int], ids: Iterable[int]) -> None:
        """Announces the columns that are about to be read, for `orthoset info` and a workbook's checks."""
        findings = self.origin.findings
        findings.layout = layout
        findings.columns = {position: self.names[position] for position in values}
        findings.id_columns = {position: self.names[position] for position in ids}

    def title(self, position: int) -> str:
        name = self.names[position]
        return f"column {position + 1 if name == '' else shorten(name)}"

    def error(self, message: str, position: int, row: int) -> BadValueError:
        return self.origin.error(f"{self.title(position)}: {message}", self.places[row])

    def first_blank_line(self) -> int | None:
        """The first one that was skipped between the rows of a text file or a sheet."""
        for row, (line, next_line) in enumerate(pairwise(self.places) if self.from_text else ()):
            if next_line > line + 1:
                breaks = sum(column[row].count("\n") for column in self.columns)
                blank = line + 1 + (breaks if self.origin.unit == "line" else 0)
                if blank < next_line:
                    return blank
        return None

    def labels(self, position: int, ignore_case: bool = False) -> list[Any]:
        """A column of single values, each cleaned once however often it occurs."""
        cells = self.cells(position)
        try:
            distinct = dict.fromkeys(cells)
        except TypeError:
            row = next(
                row for row, cell in enumerate(cells) if cell.__hash__ is None or isinstance(cell, tuple)
            )
            raise self.error(f"expected a single value, found {shorten(cells[row])}", position, row) from None
        tidied = tidy(distinct, from_text=self.from_text, ignore_case=ignore_case)
        return list(map(dict(zip(distinct, tidied, strict=True)).__getitem__, cells))

    def keys(self, positions: Iterable[int]) -> list[Any]:
        """Each row's value in one column, or its tuple of values in several."""
        columns = []
        for position in positions:
            columns.append(self.labels(position))
            if None in columns[-1]:
                raise self.error("expected an id, found an empty cell", position, columns[-1].index(None))
        return columns[0] if len(columns) == 1 else list(zip(*columns, strict=True))

    def ids(self, positions: Sequence[int]) -> Ids:
        hint = "; for a table with one item per row, give --id-column and --item-column"
        return require_distinct(self.keys(positions), self.origin, self.places, hint) if positions else None


def is_empty(cell: object) -> bool:
    if isinstance(cell, str):
        return not cell.strip()
    return cell is None or (isinstance(cell, float) and cell != cell)


def pick(selector: Selector, names: Sequence[Any], what: str, origin: Origin) -> int:
    """The position of a name, in any letter case unless that leaves a doubt, or else of a number from 1."""
    found = [position for position, name in enumerate(names) if name == selector]
    if not found and isinstance(selector, str):
        found = [position for position, name in enumerate(names) if name_key(name) == name_key(selector)]
    if len(found) > 1:
        raise origin.error(f"{len(found)} {what}s are named {shorten(selector)}; give the {what}'s number")
    if found:
        return found[0]
    position = as_position(selector)
    if position is not None and 0 <= position < len(names):
        return position
    known = f" or one of {listed(names)}" if any(name != "" for name in names) else ""
    raise origin.error(f"no {what} {shorten(selector)}; expected a number from 1 to {len(names)}{known}")


def listed(names: Sequence[Any], most: int = 12) -> str:
    return ", ".join(map(shorten, names[:most])) + (
        f" and {len(names) - most} more" if len(names) > most else ""
    )
