"""Who gets what, as a table with the columns agent and good."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from efxverify.errors import InputError
from efxverify.formats import headings
from efxverify.formats.gifts import Gift, Roster
from efxverify.formats.grid import Grid, Row
from efxverify.formats.headings import is_summary, keyword
from efxverify.formats.names import listed

_TOP_ROWS = 50
_RECIPIENT = frozenset({"to", "given to", "goes to", "assigned to", "allocated to"})
_BUNDLE = frozenset({"bundle", "gets", "receives"})


class _Header(NamedTuple):
    position: int
    agent: int
    good: int


def allocation_sheet(sheets: dict[str, Grid], place: str) -> Grid:
    """The one sheet that says who gets what. Another may well hold the values."""
    grids = list(sheets.values())
    if len(grids) > 1:
        grids = [grid for grid in grids if _header_of(grid)]
    if len(grids) > 1:
        grids = [grid for grid in grids if not _has_values(grid)]
    if len(grids) != 1:
        raise InputError(
            f"{place}: it is unclear which of the sheets {listed(sheets)} is the allocation. "
            'Keep just one with the headings "agent" and "good".'
        )
    return grids[0]


def gifts_in_table(grid: Grid, agents: Roster, goods: Roster) -> Iterator[Gift]:
    header = _header_of(grid)
    if header and any(_is_gift(row, agents, goods) for row in grid.rows[: header.position]):
        header = None  # The rows above it are no title.
    headed = grid.rows[header.position] if header else Row(0, [])
    position, agent_column, good_column = header or _guessed_columns(grid, agents, goods)
    for row in grid.rows[position + 1 :]:
        agent = row.at(agent_column)
        # Further goods may follow in cells with no heading, or with a heading such as "good 2".
        cells = [
            cell
            for column, cell in enumerate(row.cells)
            if cell.strip() and column != agent_column and _holds_goods(headed.at(column), column, good_column)
        ]
        if is_summary(row.filled[0]) and not agents.matches(agent) and not any(map(goods.matches, cells)):
            continue
        if not agent.strip():
            raise InputError(f'{grid.row_place(row)}: the agent is missing. Name one in every row, or write "pool".')
        yield Gift(agent, [name for cell in cells for name in _names_in(cell, goods)], grid.row_place(row))


def _header_of(grid: Grid) -> _Header | None:
    for position, row in enumerate(grid.rows[:_TOP_ROWS]):
        words = [keyword(cell).rstrip(" 0123456789") for cell in row.cells]
        agents = [at for kind in (headings.AGENT, _RECIPIENT, {"name"}) for at, w in enumerate(words) if w in kind]
        goods = [at for at, word in enumerate(words) if word in headings.GOOD | _BUNDLE]
        if agents and goods and not keyword(row.at(agents[0]))[-1].isdigit():  # "agent 1" is a name.
            return _Header(position, agents[0], goods[0])
    return None


def _has_values(grid: Grid) -> bool:
    header = _header_of(grid)
    return bool(header and headings.VALUE.intersection(map(keyword, grid.rows[header.position].cells)))


def _is_gift(row: Row, agents: Roster, goods: Roster) -> bool:
    return any(map(agents.matches, row.filled)) and any(map(goods.matches, row.filled))


def _guessed_columns(grid: Grid, agents: Roster, goods: Roster) -> _Header:
    for row in grid.rows[:1]:
        first, *rest = (column for column, cell in enumerate(row.cells) if cell.strip())
        if agents.matches(row.at(first)) or goods.matches(row.at(first + 1)):
            return _Header(-1, first, first + 1)
        if len(rest) == 1 and (goods.matches(row.at(first)) or agents.matches(row.at(rest[0]))):
            return _Header(-1, rest[0], first)
    place = grid.row_place(grid.rows[0]) if grid.rows else grid.place
    raise InputError(f'{place}: expected the headings "agent" and "good". Put them above a row for each good.')


def _holds_goods(heading: str, column: int, good_column: int) -> bool:
    if not heading.strip():
        return column >= good_column
    return column == good_column or re.sub(r"[ _]?\d+$", "", heading.strip().lower()) in headings.GOOD


def _names_in(cell: str, goods: Roster) -> list[str]:
    """One good, or a list such as "piano; desk" if the cell as a whole is no name."""
    if not goods.matches(cell):
        for separator in "\n;,":
            parts = [part.strip() for part in cell.split(separator) if part.strip()]
            if any(map(goods.matches, parts)):
                return parts
    return [cell]
