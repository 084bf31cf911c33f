"""What calamine does not tell about a sheet: how far it reaches, and which cells only seem empty."""

from dataclasses import dataclass, field


@dataclass
class Survey:
    height: int = 0
    width: int = 0
    # Row and column from 1, and what the cell holds, in the words of a message.
    unknown: list[tuple[int, int, str]] = field(default_factory=list)
    has_only_zero_results: bool = False

    def reach(self, row: int, column: int) -> None:
        self.height, self.width = max(self.height, row), max(self.width, column)

    def add_error(self, row: int, column: int, error: str) -> None:
        self.unknown.append((row, column, f"the error {error[:20]}"))

    def add_bare_formula(self, row: int, column: int) -> None:
        remedy = "to store it, open and save the file in a spreadsheet program"
        self.unknown.append((row, column, f"a formula with no stored value; {remedy}"))


def cell_name(row: int, column: int) -> str:
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row}"
