"""Spliddit's `.instance` files: `n m`, n rows of m values, and a row with the copies of each good."""

import re

from efxverify.errors import InputError, quoted
from efxverify.formats.limits import MAX_CHARACTERS
from efxverify.formats.matrix import Matrix
from efxverify.formats.source import Source
from efxverify.model.numbers import exact
from efxverify.model.shapes import numbered

_SIZES = re.compile(r"[0-9]{1,9} [0-9]{1,9}")


def is_spliddit(source: Source, text: str) -> bool:
    """Under another name, such a file is known by two sizes that no second pair of numbers follows."""
    if source.suffix == ".instance" or source.is_named_as_table:
        return source.suffix == ".instance"
    lines = [" ".join(line.split()) for line in text[:200].strip().splitlines()[:2]]
    return len(lines) == 2 and bool(_SIZES.fullmatch(lines[0])) and lines[1].count(" ") != 1


def read_spliddit(text: str, place: str, notes: list[str]) -> Matrix:
    lines = [(number, line.split()) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    (number, sizes), *rows = lines
    if not _SIZES.fullmatch(" ".join(sizes)):
        raise InputError(
            f"{place}, line {number}: found {quoted(' '.join(sizes))}. "
            'Start with the numbers of agents and of goods, such as "4 7".'
        )
    agents, goods = map(int, sizes)
    if len(rows) != agents + 1:
        raise InputError(
            f"{place}, line {number}: {agents} agents need {agents + 1} more lines, not {len(rows)}. "
            "Give a line of values for each agent, then a line with the copies of each good."
        )
    for number, cells in rows:
        if len(cells) != goods:
            raise InputError(f"{place}, line {number}: {len(cells)} numbers for {goods} goods. Give one each.")
        if max(map(len, cells)) > MAX_CHARACTERS:
            raise InputError(f"{place}, line {number}: a number is past {MAX_CHARACTERS:,} digits. Round it.")
    number, copies = rows.pop()
    values = [
        [exact(cell, f"{place}, line {line}, good {good}") for good, cell in enumerate(cells, 1)]
        for line, cells in rows
    ]
    matrix = Matrix(numbered("agent", agents), numbered("good", goods), values)
    return matrix.with_copies(copies, f"{place}, line {number}", notes)
