"""Each limit, from both sides, in each reader that it applies to."""

import io
import itertools
import json
import re
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from efxverify import InputError, make_instance, read_instance
from efxverify.formats.allocations import read_allocation
from efxverify.model import limits
from tests.formats.samples import CSV, ESTATE, ROWS, ods, unzipped, values, xlsx, zipped

DOCUMENTED = {
    "Agents": "MAX_AGENTS",
    "Goods": "MAX_GOODS",
    "Values": "MAX_VALUES",
    "Digits of a value that counts as one": "MAX_SHORT_DIGITS",
    "Goods of a `table` valuation": "MAX_GOODS_IN_A_TABLE",
    "Characters of one number or name": "MAX_CHARACTERS",
    "Exponent": "MAX_EXPONENT",
    "Characters of all names": "MAX_CHARACTERS_OF_NAMES",
    "Cells": "MAX_CELLS",
    "Bytes of a file": "MAX_FILE_BYTES",
    "Lines of a table": "MAX_LINES",
    "Spare rows of an allocation": "MAX_SPARE_ROWS",
    "Lists and objects in JSON": "MAX_JSON_BRACKETS",
    "Nesting in JSON": "MAX_NESTING",
    "Bytes of a workbook, unpacked": "MAX_UNPACKED_BYTES",
    "Unpacked to packed size": "MAX_PACKING_RATIO",
    "Cells in a workbook's empty rows and columns": "MAX_CELLS_IN_GAPS",
}


def test_the_manual_states_every_limit_as_it_is():
    page = (Path(__file__).parents[2] / "docs" / "limits.md").read_text(encoding="utf-8")
    stated = {
        DOCUMENTED[what]: int(number.replace(",", "")) * (2**20 if unit else 1)
        for what, number, unit in re.findall(r"^\| (.*?) \| ([\d,]+)( MiB)? \|", page, re.MULTILINE)
    }
    assert stated == {name: value for name, value in vars(limits).items() if name.startswith("MAX_")}


def test_real_sizes_have_room():
    for agents, goods in (1000, 10_000), (2876, 50), (100, 100_000):
        limits.require_room(agents, goods, "here")
        assert agents * goods < limits.MAX_LINES and 2 * agents * goods < limits.MAX_CELLS  # As a long table.


def goods_of(rows):
    return [f"g{good}" for good in range(len(rows[0]))]


def wide(rows):
    return [["agent", *goods_of(rows)], *([f"p{agent}", *row] for agent, row in enumerate(rows))]


def long(rows):
    cells = ([f"p{agent}", f"g{good}", value] for agent, row in enumerate(rows) for good, value in enumerate(row))
    return [["agent", "good", "value"], *cells]


def by_name(rows):
    return {f"p{agent}": dict(zip(goods_of(rows), row, strict=True)) for agent, row in enumerate(rows)}


def general(goods, *agents):
    return {"goods": [f"g{good}" for good in range(goods)], "agents": list(agents)}


def text(rows, separator=","):
    return "\n".join(separator.join(map(str, row)) for row in rows)


FILES = {
    "wide.csv": lambda rows: text(wide(rows)),
    "wide.tsv": lambda rows: text(wide(rows), "\t"),
    "spaced.txt": lambda rows: text(wide(rows), "  "),
    "long.csv": lambda rows: text(long(rows)),
    "lists.json": json.dumps,
    "dicts.json": lambda rows: json.dumps({"valuations": by_name(rows)}),
    "general.json": lambda rows: json.dumps(general(len(rows[0]), *({"additive": row} for row in rows))),
    "spliddit.instance": lambda rows: text([[len(rows), len(rows[0])], *rows, [1] * len(rows[0])], " "),
    "wide.ods": lambda rows: ods(wide(rows)),
    "wide.xlsx": lambda rows: xlsx(Values=wide(rows)),
}
OBJECTS = {"lists": list, "dicts": by_name, "array": np.array, "frame": pd.DataFrame}


@pytest.fixture(params=[*FILES, *OBJECTS, "transposed", "standard input"])
def reader(request, read, monkeypatch):
    def from_rows(rows):
        if request.param in FILES:
            return read(FILES[request.param](rows), request.param)
        if request.param in OBJECTS:
            return make_instance(OBJECTS[request.param](rows))
        if request.param == "transposed":
            return read(text(zip(*wide(rows), strict=True)).replace("agent", "good"), transpose=True)
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text(wide(rows)).encode())))
        return read_instance("-")

    return from_rows


def ones(agents, goods, value=1):
    return [[value] * goods] * agents


@pytest.mark.parametrize(
    ("limit", "most", "within", "past", "message"),
    [
        ("MAX_AGENTS", 4, ones(4, 3), ones(5, 3), "more than 4 agents"),
        ("MAX_GOODS", 4, ones(3, 4), ones(3, 5), "more than 4 (goods|columns)"),
        ("MAX_VALUES", 12, ones(4, 3), ones(1, 13), "more than 12 values"),
        ("MAX_VALUES", 12, ones(4, 3, "2e99"), ones(4, 3, "2e105"), "106 digits"),
        ("MAX_VALUES", 48, ones(4, 3, "2e199"), ones(4, 3, "2e203"), "204 digits"),
        ("MAX_EXPONENT", 10_000, ones(2, 3, "1e10000"), ones(2, 3, "1e10001"), "exponent"),
        ("MAX_EXPONENT", 10_000, ones(2, 3, "1e-10000"), ones(2, 3, "1e-999999999"), "exponent"),
        ("MAX_CHARACTERS", 200, ones(2, 3, "7" * 200), ones(2, 3, "7" * 201), "past 200 characters"),
    ],
    ids=["agents", "goods", "values", "short digits", "long digits", "exponent", "small exponent", "characters"],
)
def test_every_reader_keeps_the_limits_on_an_instance(reader, monkeypatch, limit, most, within, past, message):
    monkeypatch.setattr(limits, limit, most)
    assert values(reader(within)) == [list(map(Fraction, row)) for row in within]
    with pytest.raises(InputError, match=message):
        reader(past)


@pytest.mark.parametrize(
    ("limit", "size", "name", "content", "message"),
    [
        ("MAX_FILE_BYTES", len(CSV), "a.csv", CSV, "Give a smaller file"),
        ("MAX_LINES", 5, "a.csv", CSV + "\n\n", "more than 4 lines"),
        ("MAX_CELLS", 9, "a.csv", CSV, "more than 8 cells"),
        ("MAX_CELLS", 12, "a.csv", "The estate\n" + CSV, "more than 11 cells"),
        ("MAX_CELLS", 12, "a.xlsx", xlsx(Values=ROWS), "more than 11 cells"),
        ("MAX_CELLS", 13, "a.xlsx", xlsx(About=[["Read me"]], Values=ROWS), "more than 12 cells"),
        ("MAX_CELLS", 12, "a.ods", ods(ROWS), "more than 11 cells"),
        ("MAX_CELLS", 5, "a.json", json.dumps(by_name([[5, 2, 1], [4, 3, 3]])), "more than 4 entries"),
        ("MAX_JSON_BRACKETS", 3, "a.json", "[[5, 2, 1], [4, 3, 3]]", "more than 2 lists and objects"),
        ("MAX_CHARACTERS_OF_NAMES", 18, "a.csv", CSV, "more than 17 characters"),
        ("MAX_CHARACTERS", 5, "a.csv", CSV, "name of good 1 is past 4 characters"),
        ("MAX_CELLS_IN_GAPS", 8, "a.xlsx", xlsx(Values=[[], *(["", *row] for row in ROWS)]), "empty rows"),
        ("MAX_CELLS_IN_GAPS", 8, "a.ods", ods([[], [], *ROWS]), "empty rows"),
        ("MAX_UNPACKED_BYTES", sum(map(len, unzipped(ods(ROWS)).values())), "a.ods", ods(ROWS), "unpacks to"),
    ],
    ids=lambda value: value if str(value).startswith(("MAX", "a.")) else "",
)
def test_the_limits_on_a_file(read, refusal, monkeypatch, limit, size, name, content, message):
    monkeypatch.setattr(limits, limit, size)
    assert values(read(content, name)) == values(ESTATE)
    monkeypatch.setattr(limits, limit, size - 1)
    assert message in refusal(content, name)


@pytest.mark.parametrize(
    ("limit", "size", "name", "content"),
    [
        ("MAX_FILE_BYTES", 20, "a.csv", "agent,good\nAnn,piano"),
        ("MAX_SPARE_ROWS", 1, "a.csv", "agent,good\nAnn,piano" + "\nBo,-" * 5),
        ("MAX_CELLS", 2, "a.csv", "agent,good\nAnn,piano"),
        ("MAX_CELLS", 4, "a.ods", ods([["agent", "good"], ["Ann", "piano"]])),
        ("MAX_JSON_BRACKETS", 2, "a.json", '{"Ann": ["piano"]}'),
        ("MAX_NESTING", 2, "a.json", '{"Ann": ["piano"]}'),
    ],
    ids=lambda value: value if str(value).startswith(("MAX", "a.")) else "",
)
def test_the_limits_on_an_allocation(saved, monkeypatch, limit, size, name, content):
    monkeypatch.setattr(limits, limit, size)
    assert read_allocation(saved(content, name), ESTATE) == ({0}, set())
    monkeypatch.setattr(limits, limit, size - 1)
    with pytest.raises(InputError, match=r"(more|larger) than"):
        read_allocation(saved(content, name), ESTATE)


@pytest.mark.parametrize(
    ("limit", "size", "data"),
    [
        ("MAX_VALUES", 8, general(2, {"xos": [{}, {}, {}]}, {"additive": {}})),
        ("MAX_VALUES", 8, general(2, {"table": [0, 1, 1, 2]}, {"table": [0, 1, 1, 2]})),
        ("MAX_VALUES", 8, general(2, {"coverage": {"weights": [1, 1, 1], "covers": [[0, 1], [2]]}})),
        ("MAX_VALUES", 3, general(2, {"budget_additive": {"values": [1, 1], "budget": 1}})),
        ("MAX_VALUES", 8, general(2, {"unit_demand": [Fraction(1, 2**330), Fraction(1, 3**210)]})),
        ("MAX_VALUES", 8, general(1, {"xos": [[Fraction(1, 2**330)], [Fraction(1, 3**210)]]})),
        ("MAX_GOODS_IN_A_TABLE", 2, general(2, {"table": [0, 1, 1, 2]})),
        ("MAX_GOODS", 5, {"valuations": [[1, 1]], "item_capacities": [2, 3]}),
        ("MAX_VALUES", 10, {"valuations": [[1, 1], [1, 1]], "item_capacities": [2, 3]}),
        ("MAX_VALUES", 20, {"valuations": [["2e199", 1]], "item_capacities": [2, 3]}),
    ],
)
def test_every_kind_and_every_copy_counts(monkeypatch, limit, size, data):
    expected = make_instance(data)
    monkeypatch.setattr(limits, limit, size)
    assert make_instance(data) == expected
    monkeypatch.setattr(limits, limit, size - 1)
    with pytest.raises(InputError, match=r"more than|at most|too long"):
        make_instance(data)


def test_real_limits_from_both_sides(read, refusal):
    assert values(read(f"[[{'9' * 100_000}]]", "a.json")) == [[10**100_000 - 1]]
    assert "past 100,000 characters" in refusal(f"[[{'9' * 100_001}]]", "a.json")
    assert values(read('{"valuations": [[1]], "comment": ' + "[" * 31 + "]" * 31 + "}", "a.json")) == [[1]]
    assert "more than 32 deep" in refusal('{"valuations": [[1]], "comment": ' + "[" * 32 + "]" * 32 + "}", "a.json")
    assert len(read("1 1\n7\n250000", "a.instance").goods) == 250_000
    assert "more than 250,000 goods" in refusal("1 1\n7\n250001", "a.instance")
    assert len(read(text(ones(1, 2499, "1e10000"))).goods) == 2499
    assert "10,001 digits" in refusal(text(ones(1, 2500, "1e10000")))


def test_only_a_long_table_may_have_more_rows_than_agents(read, refusal, monkeypatch):
    monkeypatch.setattr(limits, "MAX_AGENTS", 4)
    assert values(read(text(long(ones(4, 100))))) == ones(4, 100)
    assert "more than 4 agents" in refusal(text(wide(ones(400, 2))) + '\n"never read')


def test_the_packing_ratio(read, refusal, monkeypatch):
    data = zipped({**unzipped(ods(ROWS)), "padding": bytes(2**24)})
    assert "unpacks to more than 16 MiB" in refusal(data, "a.ods")
    ratio = sum(map(len, unzipped(data).values())) // len(data)
    monkeypatch.setattr(limits, "MAX_PACKING_RATIO", ratio)
    assert "unpacks to" in refusal(data, "a.ods")
    monkeypatch.setattr(limits, "MAX_PACKING_RATIO", ratio + 1)
    assert read(data, "a.ods") == ESTATE


def sheet_of(rows):
    parts = unzipped(xlsx(Values=ROWS))
    sheet = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
    return zipped({**parts, "xl/worksheets/sheet1.xml": sheet})


def repeated(rows, columns, content):
    cell = f'<table:table-cell office:value-type="string" table:number-columns-repeated="{columns}">'
    row = f"{cell}<text:p>{content}</text:p></table:table-cell>"
    return ods([], after=f'<table:table-row table:number-rows-repeated="{rows}">{row}</table:table-row>')


ONE = "<c><v>1</v></c>"
SMALL_BUT_VAST = {
    "agents.instance": (lambda: "100001 1", "more than 100,000 agents"),
    "goods.csv": (lambda: "1," * 250_001, "more than 250,000 columns"),
    "lines.csv": (lambda: CSV + "\n" * 12_500_000, "more than 12,500,000 lines"),
    "ragged.csv": (lambda: text(wide(ones(1, 10_000))) + "\nx" * 2500, "more than 25,000,000 cells"),
    "sparse.csv": (lambda: text([long([[1]])[0], *([f"p{k}", f"g{k}", 1] for k in range(5001))]), "25,000,000 values"),
    "commas.json": (lambda: "[" + "," * 25_000_001, "more than 25,000,000 entries"),
    "brackets.json": (lambda: "[]" * 2_000_001, "more than 2,000,000 lists"),
    "clauses.json": (lambda: json.dumps(general(10_000, {"xos": [{}] * 2501})), "25,000,000 values"),
    "table.json": (lambda: json.dumps(general(21, {"table": []})), "at most 20 goods"),
    "one tiny value.csv": (lambda: "1e-10000" + ",1" * 2500, "10,001 digits"),
    "names.json": (lambda: json.dumps({"valuations": [{"x" * 1000: 1}], "item_capacities": 25_001}), "the names"),
    "shared text.xlsx": (lambda: xlsx(Values=[["x" * 30_000] * 600]), "unpacks to"),
    "no addresses.xlsx": (lambda: sheet_of(f"<row>{ONE * 16_000}</row>" + f"<row>{ONE}</row>" * 1600), "stray"),
    "repeated text.ods": (lambda: repeated(1, 600, "x" * 30_000), "unpacks to"),
    "repeated spaces.ods": (lambda: repeated(1, 1, '<text:s text:c="2000000000"/>'), "unpacks to"),
    "repeated rows.ods": (lambda: repeated(10**6, 20, 1), "unpacks to"),
}


@pytest.mark.parametrize("name", SMALL_BUT_VAST)
def test_a_small_file_cannot_ask_for_much(refusal, name):
    content, message = SMALL_BUT_VAST[name]
    assert message in refusal(content(), name)


def test_a_sheet_with_no_addresses_is_read(read):
    assert values(read(sheet_of(f"<row>{ONE * 3}</row>" * 2), "a.xlsx")) == ones(2, 3)


@pytest.mark.parametrize(
    "data",
    [
        np.broadcast_to(1, (10**5, 10**5)),
        [range(10**12)],
        [[1] * 10**4] * 10**4,
        [[1]] * 100_001,
        [[1 << 2_000_000]],
    ],
    ids=["view", "range", "shared rows", "agents", "long integer"],
)
def test_a_small_python_object_cannot_ask_for_much(data):
    with pytest.raises(InputError, match=r"more than|too long"):
        make_instance(data)


def test_an_endless_iterable_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_VALUES", 100)
    with pytest.raises(InputError, match="more than 100 values"):
        make_instance([itertools.count()], goods=["a"])
    with pytest.raises(InputError, match="already given"):
        read_allocation({"Ann": itertools.repeat("piano")}, ESTATE)


def test_an_allocation_cannot_ask_for_billions_of_copies(read, saved):
    instance = read("1 1\n7\n10000", "a.instance")
    with pytest.raises(InputError, match=r"row 3: every copy"):
        read_allocation(saved("agent,good,quantity\n" + "agent 1,good 1,10000\n" * 20_000), instance)
