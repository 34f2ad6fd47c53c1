"""A table with one value in each row: agent, good, value."""

from collections import defaultdict
from itertools import product
from typing import NamedTuple

from efxverify.errors import InputError, quoted
from efxverify.formats import headings
from efxverify.formats.cell_values import read_values
from efxverify.formats.layout import Table
from efxverify.formats.limits import require_room
from efxverify.formats.matrix import Matrix
from efxverify.formats.names import one_spelling
from efxverify.formats.numerals import is_text
from efxverify.formats.totals import without_totals
from efxverify.model.numbers import Number


class LongColumns(NamedTuple):
    agent: int
    good: int
    value: int


def long_columns(table: Table, transpose: bool, notes: list[str]) -> LongColumns | None:
    """Where a long table keeps each part, or None if the table is wide."""
    words = {column: headings.keyword(table.heading(column)) for column in table.columns}

    def headed(*kinds: frozenset[str]) -> int | None:
        return next((column for kind in kinds for column, word in words.items() if word in kind), None)

    agent, good, value = headed(headings.AGENT, headings.NAME), headed(headings.GOOD), headed(headings.VALUE)
    if agent is not None and good is not None:
        if value is None and len(words) == 3 and any(map(is_text, table.cells(good))):
            (value,) = set(words) - {agent, good}
        if value is not None:
            return LongColumns(agent, good, value)
        if words[agent] in headings.AGENT and all(map(is_text, table.cells(good))):
            raise InputError(
                f"{table.grid.place}: there are columns of agents and goods, but none of values. "
                'Head that column "value". A table of who gets what is an allocation, not an instance.'
            )
    if len(words) != 3 or headings.REMARK.intersection(words.values()):
        return None
    first, second, third = words
    names = [table.cells(first), table.cells(second)]
    repeats = any(len(set(cells)) < len(cells) for cells in names)
    is_likely = repeats or value == third or table.header is None
    if not is_likely or not all(is_text(cell) for cells in names for cell in cells):
        return None
    if transpose or good == first or agent == second:
        first, second = second, first
    notes.append(
        f"{table.grid.place}: read with agents in {table.column_name(first)}, goods in "
        f'{table.column_name(second)} and one value a row. The headings "agent,good,value" settle this.'
    )
    return LongColumns(first, second, third)


def read_long(table: Table, columns: LongColumns, decimal: str | None, notes: list[str]) -> Matrix:
    place = table.grid.place
    for column in table.columns:
        if column in columns:
            continue
        if table.header and not table.heading(column) and column > columns.value:
            raise InputError(f"{place}, column {column + 1}: it has no heading. Give it one, or delete it.")
        notes.append(f"{place}, {table.column_name(column)}: left out, as it is not agent, good or value.")
    is_summary = {name: headings.is_summary(name) for at in columns[:2] for name in set(table.cells(at))}
    rows = [row for row in table.body if not any(is_summary[row.at(at)] for at in columns[:2])]
    if totals := len(table.body) - len(rows):
        notes.append(f"{place}: rows of totals are left out ({totals:,} of them).")
    pairs = [(table.name_at(row, columns.agent), table.name_at(row, columns.good)) for row in rows]
    pairs = _respelled(pairs, place, notes)
    position: dict[tuple[str, str], int] = {}
    for at, (agent, good) in enumerate(pairs):
        if (earlier := position.setdefault((agent, good), at)) != at:
            raise InputError(
                f"{table.grid.row_place(rows[at])}: the value of {quoted(good)} to {quoted(agent)} is "
                f"already in row {rows[earlier].number}. Keep one of the two rows."
            )
    agents = list(dict.fromkeys(agent for agent, _ in pairs))
    goods = list(dict.fromkeys(good for _, good in pairs))
    require_room(len(agents), len(goods), place)
    cells = [row.at(columns.value) for row in rows]
    (values,) = read_values(
        [cells], lambda _, at: table.cell_place(rows[at], columns.value), table.grid, decimal, notes
    )
    if missing := len(agents) * len(goods) - len(pairs):
        # An example shows up a misspelt name, which makes an agent or a good of its own.
        agent, good = next(pair for pair in product(agents, goods) if pair not in position)
        notes.append(
            f"{place}: missing entries count as 0 ({missing:,} of them), "
            f"such as the value of {quoted(good)} to {quoted(agent)}."
        )
    given = dict(zip(pairs, values, strict=True))

    def kept(names: list[str], kind: str, lines: list[list[Number]]) -> list[str]:
        places = [f"{place}, {kind} {quoted(name)}" for name in names]
        return [names[at] for at in without_totals(names, places, lines, kind, notes)]

    agents = kept(agents, "agent", [[given.get((agent, good), 0) for good in goods] for agent in agents])
    goods = kept(goods, "good", [[given.get((agent, good), 0) for agent in agents] for good in goods])
    return Matrix(agents, goods, [[given.get((agent, good), 0) for good in goods] for agent in agents])


def _respelled(pairs: list[tuple[str, str]], place: str, notes: list[str]) -> list[tuple[str, str]]:
    goods_of, agents_of = defaultdict(list), defaultdict(list)
    for agent, good in pairs:
        goods_of[agent].append(good)
        agents_of[good].append(agent)
    agents = one_spelling(agents_of.values(), place, notes)
    goods = one_spelling(goods_of.values(), place, notes)
    return [(agents[agent], goods[good]) for agent, good in pairs]
