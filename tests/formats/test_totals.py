import itertools

import pytest

from efxverify import make_instance
from efxverify.formats.totals import without_totals
from tests.formats.samples import CSV, ESTATE, notes, values


def flipped(text):
    return "\n".join(map(",".join, zip(*(line.split(",") for line in text.splitlines()), strict=True)))


@pytest.mark.parametrize(
    "text",
    [
        "heir,piano,desk,Subtotal furniture,lamp\nAnn,5,2,7,1\nBo,4,3,7,3",
        "heir,piano,desk,Furniture total,lamp,Lights total,Overall\nAnn,5,2,7,1,1,8\nBo,4,3,7,3,3,10",
        "heir,Furniture total,piano,desk,Lights total,lamp,Overall\nAnn,7,5,2,1,1,8\nBo,7,4,3,3,3,10",
        "heir,Overall,piano,desk,lamp\nAnn,8,5,2,1\nBo,10,4,3,3",
        *(f"heir,piano,desk,lamp,{word}\nAnn,5,2,1,8\nBo,4,3,3,10" for word in ("Gesamtwert", "I alt", "Yhteensä")),
        CSV + "Average value,4.5,2.5,2\nHighest bid,5,3,3",
        CSV + "Durchschnitt,5,3,2\nMax bid,5,3,3\nLowest of the two,4,2,1",
    ],
)
def test_totals_are_left_out(read, text):
    for instance in (read(text), read(flipped(text), transpose=True)):
        assert instance == ESTATE
        assert "left out" in notes(instance)


def test_a_sum_of_many_digits_needs_no_heading(read):
    wide = "heir,a,b,Kokku\nAnn,1250,431,1681\nBo,987,655,1642"
    long = "heir,item,value\nAnn,a,1250\nAnn,b,431\nAnn,Kokku,1681\nBo,a,987\nBo,b,655\nBo,Kokku,1642"
    assert read(wide) == read(long) == make_instance({"Ann": [1250, 431], "Bo": [987, 655]}, goods=["a", "b"])


@pytest.mark.parametrize(
    "text",
    [
        "heir,a,b,Kokku\nAnn,52,21,73\nBo,43,38,81",
        "heir,a,b,house\nAnn,123,377,500\nBo,251,249,500\nCy,311,189,500",
        "heir,a,b,Mööbel,c\nAnn,5210,2113,7323,9\nBo,4301,3800,8101,7",
        "heir,a,b,c\nAnn,52,21,17\nBo,43,38,11\nMax,52,38,17",
    ],
)
def test_what_could_be_either_is_asked(refusal, text):
    assert 'delete it or call it "total"' in refusal(text)


@pytest.mark.parametrize(
    "text",
    [
        "heir,a,Kokku,b\nAnn,52,73,21\nBo,43,81,38",
        "heir,a,b,c\nAnn,1000,1000,2000\nBo,500,1500,2000",
        "heir,a,b,c\nAnn,1000,1,1001\nBo,1,1000,1001",
        "heir,a,b,Total Gym\nAnn,1,1,2\nBo,1,1,2",
        "heir,a,b\nAnn,52,21\nSuma,52,21",
        "heir,a,b\nAnn,52,21\nBo,52,21\nMax,52,21",
        "heir,a,b,c\nAnn,52,21,17\nBo,43,38,11\nMax B,52,38,17",
    ],
)
def test_a_coincidence_loses_nothing(read, text):
    assert values(read(text)) == [list(map(int, line.split(",")[1:])) for line in text.splitlines()[1:]]


def test_no_small_table_of_digits_loses_a_good():
    for a, b, c, d in itertools.product(range(0, 10, 2), range(10), range(1, 10, 3), range(10)):
        assert without_totals("abc", "123", [(a, c), (b, d), (a + b, c + d)], "good", []) == [0, 1, 2]


@pytest.mark.parametrize(
    "text",
    [
        "heir,piano,desk,lamp,Total,Remaining\nAnn,5,2,1,8,2\nBo,4,3,3,10,0",
        "heir,piano,desk,lamp,Total,Budget,Points left\nAnn,5,2,1,8,9,1\nBo,4,3,3,10,9,-1",
        "heir,piano,desk,lamp,Overall,Unspent\nAnn,5,2,1,8,2\nBo,4,3,3,10,0",
    ],
)
def test_what_remains_after_a_total_is_no_good(read, text):
    (_, *goods), *rows = (line.split(",") for line in text.splitlines())
    cells = (f"{row[0]},{good},{value}\n" for row in rows for good, value in zip(goods, row[1:], strict=True))
    for instance in (read(text), read(flipped(text), transpose=True), read("heir,item,value\n" + "".join(cells))):
        assert instance == ESTATE
        assert "left out" in notes(instance)


@pytest.mark.parametrize(
    "text",
    [
        "heir,piano,desk,Remainder,Total\nAnn,5,2,1,8\nBo,4,3,3,10",
        "heir,piano,desk,Total,Remainder,Grand total\nAnn,5,2,7,1,8\nBo,4,3,7,3,10",
        "heir,piano,desk,Subtotal,Remainder\nAnn,5,2,7,1\nBo,4,3,7,3",
        "heir,piano,desk,Furniture total,Remainder,Total\nAnn,5,2,7,1,8\nBo,4,3,7,3,10",
    ],
)
def test_the_remainder_of_an_estate_is_a_good(read, text):
    assert read(text).goods == ("piano", "desk", "Remainder")


def test_anything_else_after_the_total_is_kept_with_a_note(read):
    text = "heir,piano,desk,Total,Jäljellä\nAnn,5,2,7,3\nBo,4,3,7,3"
    for instance in (read(text), read(flipped(text), transpose=True)):
        assert instance.goods == ("piano", "desk", "Jäljellä")
        assert 'kept, though it comes after "Total"' in notes(instance)
