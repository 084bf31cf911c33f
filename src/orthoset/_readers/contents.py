"""What a reader returns: the input of one kind of index."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from .._inputs.label_rows import LabelRows
from .._quoting import shorten
from .origin import Origin

Ids = list[Any] | None


@dataclass(frozen=True)
class Sets:
    rows: LabelRows
    ids: Ids = None


@dataclass(frozen=True)
class Bits:
    rows: Any  # Whatever BitIndex takes.
    ids: Ids = None


@dataclass(frozen=True)
class Terms:
    rows: list[str] | list[list[int]]
    ids: Ids = None


@dataclass(frozen=True)
class Points:
    rows: dict[str, Any] | NDArray[Any]
    ids: Ids = None


@dataclass(frozen=True)
class Rules:
    rows: list[Any]
    ids: Ids
    unit: str  # What `places` count, such as lines.
    places: Sequence[int]


@dataclass(frozen=True)
class Molecules:
    rows: list[Any]  # Whatever MoleculeIndex takes.
    ids: Ids
    places: Sequence[int]
    are_blocks: bool = False  # Whether the rows are the records of an SD file instead.


Contents = Sets | Bits | Terms | Points | Molecules | Rules


def require_distinct(ids: list[Any], origin: Origin, places: Sequence[int], hint: str = "") -> list[Any]:
    if len(set(ids)) < len(ids):
        first_place: dict[Any, int] = {}
        for id_, place in zip(ids, places, strict=True):
            if id_ in first_place:
                raise origin.error(
                    f"the id {shorten(id_)} repeats {origin.unit} {first_place[id_]}{hint}", place
                )
            first_place[id_] = place
    return ids


def numbered_repeats(ids: list[Any], origin: Origin, places: Sequence[int]) -> list[Any]:
    """For formats that let ids repeat: the second x becomes 'x#2', unless the file has that id too."""
    taken = set(ids)
    if len(taken) == len(ids):
        return ids
    last_number: dict[Any, int] = {}
    distinct, renamed = [], []
    for id_, place in zip(ids, places, strict=True):
        name, number = id_, last_number.get(id_, 0) + 1
        if number > 1:
            while (name := f"{id_}#{number}") in taken:
                number += 1
            renamed.append((id_, name, place))
        last_number[id_] = number
        distinct.append(name)
    id_, name, place = renamed[0]
    others = f", and {len(renamed) - 1:,} more likewise" if len(renamed) > 1 else ""
    origin.note(f"the id {shorten(id_)} repeats, so this row is {shorten(name, 50)}{others}", place)
    return distinct
