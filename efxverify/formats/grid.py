"""Rows of text cells: what a CSV file and a sheet have in common."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple


class StoredNumber(str):
    """A number that a workbook holds as a number, so that its point is surely a decimal point."""


class Row(NamedTuple):
    number: int
    cells: list[str]

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell.strip()]


@dataclass(frozen=True)
class Grid:
    place: str
    rows: list[Row]  # Blank rows are left out.
    separator: str | None = None  # None in a workbook.
    has_header: bool = False  # Whether the first row is known to be the header.

    def row_place(self, row: Row) -> str:
        return f"{self.place}, row {row.number}"


def filled_rows(rows: Iterable[list[str]], first: int = 1) -> list[Row]:
    return [Row(number, cells) for number, cells in enumerate(rows, first) if any(map(str.strip, cells))]
