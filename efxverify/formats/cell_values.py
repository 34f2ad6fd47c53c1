"""A block of cells as exact values, under one decimal mark for the whole table."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from efxverify.errors import InputError, quoted
from efxverify.formats.grid import Grid, StoredNumber
from efxverify.formats.limits import MAX_CHARACTERS
from efxverify.formats.numerals import Numeral, is_blank, numeral_in
from efxverify.formats.workbook_archive import UNCALCULATED
from efxverify.model.numbers import Number, exact, simplest

Locate = Callable[[int, int], str]


def read_values(
    block: Sequence[Sequence[str]], locate: Locate, grid: Grid, decimal: str | None, notes: list[str]
) -> list[list[Number]]:
    """`locate(i, j)` names the place of `block[i][j]`."""
    whole = [_whole_numbers(cells) for cells in block]
    first_seen: dict[tuple[str, bool], tuple[int, int]] = {}
    for i, cells in enumerate(block):
        if whole[i] is None:
            for j, cell in enumerate(cells):
                first_seen.setdefault(_key(cell), (i, j))
    spellings = _Spellings(block, first_seen, locate)
    values = spellings.values(decimal or spellings.decimal_mark(grid, notes))
    spellings.note_units(grid, notes)
    if spellings.blanks:
        count = sum(cell in spellings.blanks for cells in block for cell in cells)
        first = locate(*next(iter(spellings.blanks.values())))
        notes.append(f"{first}: empty cells count as 0 ({count:,} of them, starting here).")
    return [
        [values[_key(cell)] for cell in cells] if row is None else row for cells, row in zip(block, whole, strict=True)
    ]


def _whole_numbers(cells: Sequence[str]) -> list[Number] | None:
    """The fast path for a row of nothing but digits."""
    if all(cells) and "".join(cells).isdecimal() and max(map(len, cells)) < 600:
        return list(map(int, cells))
    return None


def _key(cell: str) -> tuple[str, bool]:
    return cell, isinstance(cell, StoredNumber)


class _Spellings:
    """Each distinct cell, read once, by the position where it first stands."""

    def __init__(
        self,
        block: Sequence[Sequence[str]],
        first_seen: dict[tuple[str, bool], tuple[int, int]],
        locate: Locate,
    ) -> None:
        self.block, self.locate = block, locate
        self.blanks: dict[str, tuple[int, int]] = {}
        self.numerals: dict[tuple[int, int], Numeral] = {}
        for (text, _), at in first_seen.items():
            if len(text) > MAX_CHARACTERS:
                raise InputError(f"{self.shown(at)} is past {MAX_CHARACTERS:,} characters. Round it.")
            if numeral := numeral_in(self.cell(at)):
                self.numerals[at] = numeral
            elif is_blank(text):
                self.blanks[text] = at
            elif text == UNCALCULATED:
                raise InputError(
                    f"{locate(*at)}: its formula has never been calculated. Open the workbook in a spreadsheet, "
                    "recalculate it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it."
                )
            elif text.startswith("###"):
                raise InputError(f"{self.shown(at)} is not a number. Widen the column, and save the file again.")
            else:
                raise InputError(f"{self.shown(at)} is not a number. Write a finite value such as 12, 0.25 or 1/3.")

    def cell(self, at: tuple[int, int]) -> str:
        return self.block[at[0]][at[1]]

    def shown(self, at: tuple[int, int]) -> str:
        return f"{self.locate(*at)}: {quoted(self.cell(at))}"

    def decimal_mark(self, grid: Grid, notes: list[str]) -> str:
        evidence: dict[str, tuple[int, int]] = {}
        doubtful = []
        for at, (readings, _) in self.numerals.items():
            if len(readings) == 1:
                evidence.setdefault(next(iter(readings)), at)
            elif readings["."] != readings[","]:
                doubtful.append(at)
        if len(evidence) == 2:
            first, second = evidence.values()
            raise InputError(
                f"{self.shown(second)} has another decimal mark than {quoted(self.cell(first))} before it. "
                "Write all numbers in one way."
            )
        mark = next(iter(evidence), ".")
        for at in [] if evidence else doubtful:
            readings, unit = self.numerals[at]
            # Where commas or spaces part the cells, and after these signs, the decimal mark is a point.
            if "," in self.cell(at):
                is_settled = grid.separator == "," or unit in ("$", "£")
            else:  # But money seldom has three decimals: 1.500 € may well be 1500.
                is_settled = grid.separator in (",", " ") and unit in ("", "%", "$", "£")
            if not is_settled:
                raise InputError(
                    f"{self.shown(at)} could be {readings['.']} or {readings[',']}. "
                    "Give --decimal . for the first, or --decimal , for the second."
                )
        if doubtful and (mark == "," or not evidence or "," in self.cell(doubtful[0])):
            reading = self.numerals[doubtful[0]].readings[mark]
            notes.append(f"{self.shown(doubtful[0])} is read as {reading}. If that is wrong, use --decimal.")
        elif mark == ",":
            notes.append(f"{grid.place}: read with a decimal comma.")
        return mark

    def values(self, mark: str) -> dict[tuple[str, bool], Number]:
        values: dict[tuple[str, bool], Number] = {_key(blank): 0 for blank in self.blanks}
        for at, (readings, unit) in self.numerals.items():
            if mark not in readings:
                raise InputError(
                    f"{self.shown(at)} is not a number with --decimal {mark} as the mark. "
                    "Correct the cell or the option."
                )
            value = exact(readings[mark], self.locate(*at))
            values[_key(self.cell(at))] = simplest(Fraction(value, 100)) if unit == "%" else value
        return values

    def note_units(self, grid: Grid, notes: list[str]) -> None:
        units: dict[str, tuple[int, int]] = {}
        for at, numeral in self.numerals.items():
            if numeral.unit:
                units.setdefault(numeral.unit, at)
        if len(units) > 1:
            first, second, *_ = units.values()
            raise InputError(
                f"{self.shown(second)} is in another unit than {quoted(self.cell(first))} before it. "
                "Convert the values to one unit."
            )
        if "%" in units:
            notes.append(f"{grid.place}: percentages are read as fractions, so 25% is 0.25.")
