"""Whatever a file holds, a reader gives a sound result or an InputError that names the file."""

import csv
import io
import json
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from efxverify import make_instance
from efxverify.errors import InputError
from efxverify.formats.allocations import read_allocation
from efxverify.formats.instances import read_instance
from tests.formats.samples import CSV, ESTATE, ROWS, ods, unzipped, xlsx, zipped

WORDS = [
    *(
        "agent",
        "good",
        "value",
        "id",
        "notes",
        "total",
        "copies",
        "all",
        "Ann",
        "Bo",
        "piano",
        "desk",
        "pool",
    ),
    *(
        "",
        "",
        " ",
        "-",
        "0",
        "1",
        "2",
        "3",
        "1.5",
        "1,5",
        "1.234",
        "$2",
        "5%",
        "1/0",
        "NaN",
        '"',
        "\0",
        "é",
        ".",
    ),
]
KEYS = [
    *(
        "valuations",
        "agents",
        "goods",
        "items",
        "item_capacities",
        "agent_capacities",
        "item_conflicts",
        "name",
    ),
    *(
        "additive",
        "table",
        "xos",
        "coverage",
        "weights",
        "covers",
        "budget_additive",
        "bundles",
        "Ann",
        "piano",
    ),
]
OPTIONS = st.fixed_dictionaries({"transpose": st.booleans(), "decimal": st.sampled_from([None, ".", ","])})
JSON = st.recursive(
    st.one_of(st.none(), st.booleans(), st.integers(-1, 3), st.floats(), st.sampled_from(WORDS)),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(KEYS), inner, max_size=3),
    max_leaves=10,
)
BOOKS = [xlsx(Values=ROWS), ods(ROWS)]


def assert_sound(path, **options):
    try:
        instance = read_instance(path, **options)
        assert len(set(instance.agents)) == len(instance.valuations) > 0
        assert all(valuation.value(instance.all_goods) >= 0 for valuation in instance.valuations)
    except InputError as error:
        assert path.name in str(error)
    try:
        first, second = read_allocation(path, ESTATE)
        assert not first & second
    except InputError as error:
        assert path.name in str(error)


@st.composite
def damaged(draw, data):
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(data)))
        patch = draw(st.binary(max_size=3) | st.sampled_from(WORDS).map(str.encode))
        data = data[:at] + patch + data[at + draw(st.integers(0, 4)) :]
    return data


@given(st.integers(1, 4), st.sampled_from(",;\t |"), OPTIONS, st.data())
def test_tables_of_telling_words(saved, width, separator, options, data):
    row = st.lists(st.sampled_from(WORDS), min_size=width, max_size=width)
    rows = data.draw(st.lists(row, max_size=5))
    assert_sound(saved("\n".join(map(separator.join, rows))), **options)


@given(st.sampled_from([{}, {"valuations": {"Ann": {"piano": 1}}}, {"goods": ["piano"]}]), st.data())
def test_json_of_telling_keys(saved, start, data):
    more = data.draw(st.dictionaries(st.sampled_from(KEYS[:7]), JSON, max_size=2))
    assert_sound(saved(json.dumps(start | more or data.draw(JSON)), "estate.json"))


SAMPLES = [
    CSV.encode(),
    CSV.encode("utf-16"),
    b"1 2\n\n5 2\n\n1 2",
    b'{"Ann": ["piano"]}',
    b"[[1, 2]]",
    *BOOKS,
]


@given(st.binary() | st.sampled_from(SAMPLES).flatmap(damaged), st.sampled_from(["", ".csv", ".instance"]))
def test_damaged_files(saved, data, suffix):
    assert_sound(saved(data, "estate" + suffix))


@given(st.sampled_from(BOOKS), st.data())
def test_damaged_sheets(saved, book, data):
    parts = unzipped(book)
    name = "content.xml" if "content.xml" in parts else "xl/worksheets/sheet1.xml"
    assert_sound(saved(zipped(parts | {name: data.draw(damaged(parts[name]))}), "estate.book"))


@given(st.integers(1, 4), st.integers(1, 4), st.sampled_from(",;\t"), st.data())
def test_every_format_gives_the_same_instance(read, n, m, separator, data):
    def names(count, first):
        name = st.text("xyzé ,;\"'<1", max_size=4).map(lambda rest: (first + rest).strip())
        return data.draw(st.lists(name, min_size=count, max_size=count, unique=True))

    agents, goods = names(n, "P"), names(m, "Q")
    cents = st.lists(st.integers(0, 10**6).map(lambda cents: Decimal(cents) / 100), min_size=m, max_size=m)
    rows = data.draw(st.lists(cents, min_size=n, max_size=n))
    expected = make_instance(rows, agents=agents, goods=goods)
    wide = [["agent", *goods], *([agent, *row] for agent, row in zip(agents, rows, strict=True))]
    long = [
        ["agent", "good", "value"],
        *([row[0], good, row[at]] for row in wide[1:] for at, good in enumerate(goods, 1)),
    ]
    for table, transpose in ((wide, False), (long, False), (list(zip(*wide, strict=True)), True)):
        text = io.StringIO()
        csv.writer(text, delimiter=separator).writerows(table)
        assert read(text.getvalue(), transpose=transpose) == expected
    assert read(xlsx(Values=wide), "estate.xlsx") == read(ods(wide), "estate.ods") == expected
    assert (
        read(json.dumps({"valuations": rows, "agents": agents, "goods": goods}, default=str), "estate.json") == expected
    )
