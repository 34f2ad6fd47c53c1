"""Allocations, from and to files."""

import codecs
import csv
import io
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from efxverify.errors import InputError, quoted
from efxverify.formats.allocation_table import allocation_sheet, gifts_in_table
from efxverify.formats.decoding import decode, is_utf8
from efxverify.formats.delimited import grid_from_text
from efxverify.formats.exact_json import parse_json
from efxverify.formats.gifts import Gift, Roster, allocation_of, inert
from efxverify.formats.source import read_source
from efxverify.formats.workbook import read_sheets
from efxverify.model.allocation import Allocation
from efxverify.model.instance import Instance


def read_allocation(path: str | os.PathLike[str], instance: Instance, *, encoding: str | None = None) -> Allocation:
    """Read `{"Ann": ["piano"]}`, or a table with the columns agent and good. Goods not named are the pool."""
    source = read_source(path)
    if source.is_workbook:
        grid = allocation_sheet(read_sheets(source), source.name)
    else:
        if source.data.startswith(b"{") and b"\0" not in source.data and is_utf8(source.data):
            encoding = None  # Our own JSON stays readable beside an instance that needs --encoding.
        text = decode(source, encoding, [])
        if source.is_json(text):
            gifts = _gifts_in_json(parse_json(text, source.name, verbatim=True), source.name)
            return allocation_of(gifts, instance, Roster(instance.agents), Roster(instance.goods))
        grid = grid_from_text(text, source.name)
    agents, goods = Roster(instance.agents, in_table=True), Roster(instance.goods, in_table=True)
    return allocation_of(gifts_in_table(grid, agents, goods), instance, agents, goods)


def allocation_bytes(bundles: Mapping[str, Sequence[str]], suffix: str) -> bytes:
    """The contents of a ".csv" or ".json" file that `read_allocation` reads back."""
    if suffix.lower() == ".json":
        data = {agent: list(goods) for agent, goods in bundles.items()}
        return (json.dumps(data, ensure_ascii=False, indent=2) + "\n").encode(errors="backslashreplace")
    if suffix.lower() != ".csv":
        raise InputError(f"An allocation cannot be saved as {quoted(suffix)}. End the name in .csv or .json.")
    text = io.StringIO(newline="")
    writer = csv.writer(text)
    writer.writerow(("agent", "good"))
    for agent, goods in bundles.items():
        writer.writerows((inert(agent), inert(good)) for good in goods or [""])
    content = text.getvalue().encode()
    # Without the mark, Excel takes UTF-8 for the local code page.
    return content if content.isascii() and b"\0" not in content else codecs.BOM_UTF8 + content


def _gifts_in_json(data: Any, place: str) -> Iterator[Gift]:
    if isinstance(data, dict) and isinstance(data.get("bundles"), dict):
        data = data["bundles"]
    if not isinstance(data, dict):
        raise InputError(f'{place}: expected each agent with her goods, such as {{"Ann": ["piano"]}}.')
    for agent, goods in data.items():
        here = f"{place}, agent {quoted(agent)}"
        if not isinstance(goods, list) or not all(type(good) in (str, int) for good in goods):
            raise InputError(f'{here}: expected a list of goods, such as ["piano", "desk"].')
        yield Gift(agent, [str(good) for good in goods], here)
