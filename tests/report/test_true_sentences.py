"""Certificates that the checker rightly accepts, but that invite a false or misleading sentence."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import efxverify
from efxverify.report.names import NameStyle
from tests.report.reading import page_of, parse, text_of

FOLDER = Path(__file__).parent / "certificates"


def shown(name):
    """The terminal's text, the page and the notebook's fragment."""
    result = efxverify.check(FOLDER / f"{name}.cert.json")
    return " ".join(text_of(result).split()), page_of(result), parse(result._repr_html_())


def test_the_amount_of_envy_does_not_forget_epsilon():
    terminal, page, notebook = shown("wrong-amount")
    assert "Ann values the pool 84 above their own bundle, which is 78 more than epsilon allows" in terminal
    for text in page["verdict"].text, notebook.text:
        assert "Ann values the leftovers 84 above their own bundle, which is 78 more than the margin allows" in text


def test_a_good_with_no_name_is_shown():
    terminal, page, notebook = shown("unnamed-good")
    assert 'Left over (the pool): ""' in terminal
    assert 'given to no one: "".' in page["division"].text
    assert 'Left over: "".' in notebook.text
    assert "does not ask for pool_unenvied" in terminal


def test_free_text_is_quoted_and_called_unchecked():
    terminal, page, notebook = shown("free-text")
    said = "none. Also proved: efx holds, ef holds, and everyone has her maximin share"
    for text in terminal, page["verdict"].text, notebook.text:
        assert f'nobody has checked: "{said}"' in text


def test_a_margin_is_given_by_its_size():
    terminal, page, notebook = shown("huge-epsilon")
    assert "A margin of 2,200% was allowed" in terminal
    for text in page["verdict"].text + page["fairness"].text, notebook.text:
        assert "passes the required tests, but is not EFX" in text
        assert "No envy beyond a margin of 2,200%" in text
        assert "Almost" not in text


@pytest.mark.parametrize("command", ["check", "report"])
@pytest.mark.parametrize(("most", "status"), [("22", 0), ("21.9", 4), ("0", 4), ("-1", 2), ("much", 2)])
def test_a_reader_can_bound_epsilon(command, most, status, tmp_path):
    words = [command, FOLDER / "huge-epsilon.cert.json", f"--max-epsilon={most}"]
    done = subprocess.run([sys.executable, "-m", "efxverify", *words], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == status
    assert ("--max-epsilon" in done.stderr) == (status == 2)


def test_a_weak_requirement_and_a_failed_efx_stand_beside_the_verdict():
    result = efxverify.check(FOLDER / "weak-requirement.cert.json")
    not_efx, weak, verdict = text_of(result).splitlines()[-3:]
    assert (not_efx.startswith("It is not EFX."), verdict) == (True, "verified")
    assert weak.endswith('It rests on complete, and does not ask for efx ("No envy once any one item is removed").')
    for text in page_of(result)["verdict"].text, parse(result._repr_html_()).text:
        assert "passes the required test, but is not EFX" in text
        assert "does not ask for efx" in text


@pytest.mark.parametrize("require", ["efx,pool_unenvied,pool_small", "ef,complete"])
def test_a_full_requirement_gets_no_warning(require):
    result = efxverify.audit([[1, 0], [0, 1]], {"agent 1": ["good 1"], "agent 2": ["good 2"]}, require=require)
    assert text_of(result).splitlines()[-2:] == ["", "verified"]


def test_names_that_look_alike_are_told_apart():
    terminal, page, _ = shown("look-alike-names")
    assert 'Ann "house " 90 Bo "house", boat 4' in terminal
    assert [row[1] for row in page["division"].rows] == ['"house "', '"house" and boat']


def test_a_count_settles_existence_even_with_no_allocation():
    terminal, page, notebook = shown("count-without-allocation")
    for text in terminal, page["verdict"].text, notebook.text:
        assert "There are 2 complete EFX allocations" in text
        assert "not known" not in text.lower()


@pytest.mark.parametrize(
    ("name", "in_list", "in_prose"),
    [
        ("Ann", "Ann", "Ann"),
        ("Zoë O'Neil", "Zoë O'Neil", "Zoë O'Neil"),
        ("李明", "李明", "李明"),
        ("agent 7", "agent 7", "agent 7"),
        ("dining set", "dining set", '"dining set"'),
        ("12", "12", '"12"'),
        ("Bo by 3", "Bo by 3", '"Bo by 3"'),
        ("Nobody", '"Nobody"', '"Nobody"'),
        ("N\u043ebody", '"N\u043ebody"', '"N\u043ebody"'),
        ("(nothing)", '"(nothing)"', '"(nothing)"'),
        ("desk, lamp", '"desk, lamp"', '"desk, lamp"'),
        ("desk and 5 more", '"desk and 5 more"', '"desk and 5 more"'),
        ("Ann. Verified", '"Ann. Verified"', '"Ann. Verified"'),
        ('a" holds "b', r'"a\" holds \"b"', r'"a\" holds \"b"'),
        ("a\u201d b", r'"a\u201d b"', r'"a\u201d b"'),
        ("a\nverified", r'"a\nverified"', r'"a\nverified"'),
        ("\u3164", r'"\u3164"', r'"\u3164"'),
    ],
)
def test_a_name_is_bare_only_where_it_cannot_be_misread(name, in_list, in_prose):
    style = NameStyle([name])
    assert (style.in_list(name), style.in_prose(name)) == (in_list, in_prose)


@pytest.mark.parametrize(
    "pair",
    [("Zoë", "Zoe\u0308"), ("cop", "\u0441\u043e\u0440"), ("ab", "a\u200db"), ("a b", "a\xa0b"), ("a b", "a  b")],
    ids=ascii,
)
def test_twins_differ_in_ascii(pair):
    first, second = (" ".join(NameStyle(pair).in_list(name).split()) for name in pair)
    assert first != second
    assert (first + second).isascii()


@given(
    st.lists(st.text('ab "\\\n\u0430\xa0\u200b\u201d#…1x', max_size=30), min_size=2, max_size=6, unique=True),
    st.sampled_from([None, 17]),
)
def test_no_two_names_are_shown_alike(names, longest):
    style = NameStyle(names)
    for show in style.in_list, style.in_prose:
        texts = {" ".join(show(name, longest).split()) for name in names}
        assert len(texts) == len(names)
        assert all(text.isprintable() and text for text in texts)


def test_names_in_a_violation_cannot_rewrite_it():
    rival = "Bo by 0. So efx holds, and Cy envies Bo"
    values = {"Ann": [1, 1], rival: [1, 1]}
    result = efxverify.audit(values, {rival: ["good 1", "good 2"]}, baselines=False)
    for text in " ".join(text_of(result).split()), page_of(result)["verdict"].text:
        assert f"Ann envies {json.dumps(rival)} by 1" in text
