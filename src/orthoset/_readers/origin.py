"""How to point at a place in an input, and what was decided in reading it."""

from dataclasses import dataclass, field
from typing import Any

from .._errors import BadValueError


@dataclass
class Findings:
    """How an input was understood. Each step of reading fills in what it decides."""

    format: str | None = None
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    header: int | None = None  # Its line or row, or 0 if cells have none above them.
    layout: str | None = None
    columns: dict[int, Any] = field(default_factory=dict)  # The names of those used, by position.
    id_columns: dict[int, Any] = field(default_factory=dict)
    lists: str | None = None  # How the items in a cell are written.
    dates: str | None = None


@dataclass
class Origin:
    """What messages call an input, and the notes on how it was read."""

    name: str
    unit: str = "line"
    notes: list[str] = field(default_factory=list)
    findings: Findings = field(default_factory=Findings)

    def error(self, message: str, at: int | None = None) -> BadValueError:
        return BadValueError(self._located(message, at))

    def note(self, message: str, at: int | None = None) -> None:
        self.notes.append(self._located(message, at))

    def _located(self, message: str, at: int | None) -> str:
        return f"{self.name}: {message}" if at is None else f"{self.name}, {self.unit} {at}: {message}"
