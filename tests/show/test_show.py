"""What `show` prints is the same instance, whatever its names."""

import json
import random
import re
import shutil
import subprocess
import sys
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest
from hypothesis import given, settings

import efxverify
from efxverify.model.families import monotone_table
from efxverify.model.valuations import bundle_of
from tests import strategies as some
from tests.show.reader import Shown, untexed

ROOT = Path(__file__).parents[2]
CORPUS = sorted((ROOT / "instances").glob("*.json"))
SYMMETRIC = ROOT / "instances" / "no-complete-efx-symmetric.json"
AWKWARD = [
    *(r"\input{x}", "$a^b_c$ % & # ~", "}{", "R&D #1_a--b''", "[1cm]", "*", "<|>!`", "a\\", 'say "a", b: c', "a  b"),
    *("\x1b[31mred", "two\nlines", "\u202eoverride", "Zoë", "Zoe\u0308", "Straße, Çà", "Анна", "家具", "5", "x, y"),
    *("The rules are these.", "A bundle earns", "Ann: as Bo"),
]
NO_LATEX = not shutil.which("pdflatex")


def readings(instance):
    return Shown(efxverify.show(instance)), Shown(untexed(efxverify.show(instance, format="latex")))


def assert_reads_back(instance):
    goods, rng = len(instance.goods), random.Random(0)
    masks = range(1 << goods) if goods <= 8 else [rng.getrandbits(goods) for _ in range(20)]
    for shown in readings(instance):
        assert (set(shown.values), set(shown.kind_of)) == (set(instance.agents), set(instance.goods))
        for agent, valuation in zip(instance.agents, instance.stated or instance.valuations, strict=True):
            for bundle in map(bundle_of, masks if not instance.additive else list(masks)[::7]):
                assert shown.value(agent, instance.names(bundle)) == valuation.value(bundle)


def with_awkward_names(kind):
    if kind == "additive":
        return efxverify.make_instance({a: {g: len(a) * len(g) % 7 for g in AWKWARD} for a in AWKWARD})
    tables = [monotone_table([0, *random.Random(seed).choices(range(3), k=7)]) for seed in range(len(AWKWARD))]
    agents = [{"name": name, "table": table} for name, table in zip(AWKWARD, tables, strict=True)]
    return efxverify.make_instance({"goods": AWKWARD[:3], "agents": agents})


def test_the_corpus_reads_back():
    for path in CORPUS:
        if path.name.startswith(("kind-", "edge-", "names-", "large-", "exact-", "identical-", "no-", "estate")):
            assert_reads_back(efxverify.read_instance(path))


@settings(max_examples=40)
@given(some.monotone_cases(goods=(0, 4)))
def test_any_mixture_of_kinds_reads_back(case):
    instance = case.instance
    for shown, (agent, value) in product(readings(instance), zip(instance.agents, case.values, strict=True)):
        for bundle in map(bundle_of, range(1 << len(case.goods))):
            assert shown.value(agent, [f"g{good}" for good in bundle]) == value(bundle)


@pytest.mark.parametrize("seed", range(10))
def test_planted_kinds_and_symmetry_are_found(seed):
    rng = random.Random(seed)
    kinds = rng.sample([0, 0, 1, 1, 2, 2, 3], 7)
    bundles = list(product(range(3), range(3), range(3), range(2)))
    worth = dict(zip(bundles, [0, *(1000 * sum(each) + rng.randrange(1000) for each in bundles[1:])], strict=True))
    held = [[kinds[good] for good in bundle_of(mask)] for mask in range(128)]
    orders = [(0, 1, 2, 3), (1, 2, 0, 3), (2, 1, 0, 3), (1, 2, 0, 3)]
    tables = [[worth[tuple(map(each.count, order))] for each in held] for order in orders]
    instance = efxverify.make_instance({"goods": list("abcdefg"), "agents": [{"table": each} for each in tables]})
    text = efxverify.show(instance)
    assert (len(Shown(text).kinds), text.count(": as agent 1, with"), "agent 2: agent 4" in text) == (4, 2, True)
    assert_reads_back(instance)


def test_agents_who_only_look_alike_are_listed_in_full():
    """A ring of six goods and two rings of three have the same values, and each good has the same sums."""
    rings = [[0b000011, 0b000110, 0b001100, 0b011000, 0b110000, 0b100001], [3, 6, 5, 24, 48, 40]]
    tables = [[2 if mask.bit_count() > 2 else int(mask in ring) for mask in range(64)] for ring in rings]
    instance = efxverify.make_instance({"goods": list("abcdef"), "agents": [{"table": each} for each in tables]})
    assert "replaced" not in efxverify.show(instance)
    assert_reads_back(instance)


def test_goods_that_are_their_own_letters_need_no_key():
    instance = efxverify.make_instance({"goods": ["a", "b"], "agents": [{"table": [0, 1, 2, 2]}]})
    assert efxverify.show(instance).splitlines()[1:3] == ["The goods are these.", "  goods: a, b"]
    assert_reads_back(instance)


def test_an_agent_with_no_clause_is_not_lost():
    assert_reads_back(efxverify.make_instance({"goods": ["a"], "agents": [{"xos": []}, {"xos": [[1]]}]}))


@pytest.mark.parametrize("kind", ["additive", "table"])
def test_names_stay_text(kind):
    instance = with_awkward_names(kind)
    assert_reads_back(instance)
    assert all(line.isprintable() for line in efxverify.show(instance).split("\n"))
    assert efxverify.show(instance, format="latex").isascii()


def test_every_rule_reads_back():
    stated = {
        "valuations": {"Ann": dict(zip("wxyz", (4, 3, 3, 1), strict=True)), "Bo": dict.fromkeys("wxyz", 2)},
        "item_capacities": {"w": 2, "x": 1, "y": 3, "z": 2},
        "agent_capacities": {"Ann": 2, "Bo": 3},
        "agent_conflicts": {"Bo": ["z", "x"]},
        "item_conflicts": {"x": ["w", "y"]},
        "item_categories": {"y": "Late", "z": "Late"},
        "category_capacities": {"Late": 1},
        "agent_minimums": {"Bo": 1},
        "item_minimums": {"y": 2},
    }
    for shown in readings(stated):
        assert shown.rules == {
            "2 copies": ["w", "z"],
            "3 copies": ["y"],
            "copies of a good for one agent": ["at most one"],
            "must give out at least 2": ["y"],
            "may hold at most 2": ["Ann"],
            "may hold at most 3": ["Bo"],
            "must hold at least 1": ["Bo"],
            "category Late": ["y", "z"],
            "may hold at most 1 of Late": ["Ann", "Bo"],
            "forbidden to Bo": ["x", "z"],
            "never held with w": ["x"],
            "never held with x": ["y"],
        }
    for shown in readings(ROOT / "instances" / "estate-with-will.json"):
        assert shown.rules == {
            "entitlement 0.5": ["Margaret"],
            "entitlement 0.25": ["Tom", "Zoe"],
            "bequeathed to Zoe": ["ring"],
            "cash after debts": ["1800"],
        }


def large():
    rng = random.Random(0)
    return efxverify.make_instance([[Fraction(rng.randrange(999), 3) for _ in range(30)] for _ in range(50)])


def test_a_wide_table_is_cut_to_the_width():
    assert max(map(len, efxverify.show(large()).splitlines())) <= 100
    assert_reads_back(large())


@pytest.mark.skipif(NO_LATEX, reason="pdflatex is not on PATH")
def test_the_latex_compiles_and_loses_no_character(tmp_path):
    files = SYMMETRIC.stem, "kind-mixed", "edge-no-goods", "courses", "estate-with-will", "names-non-ascii"
    fitting = [*(SYMMETRIC.with_stem(stem) for stem in files), large()]

    def log_of(instances):
        first, *others = (efxverify.show(each, format="latex") for each in instances)
        bodies = (each.split("\\begin{document}")[1] for each in others)
        document = "".join(each.removesuffix("\\end{document}\n") for each in (first, *bodies)) + "\\end{document}\n"
        (tmp_path / "shown.tex").write_text(document)
        command = ["pdflatex", "-no-shell-escape", "-draftmode", "-halt-on-error", "-interaction=nonstopmode", "shown"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout
        return (tmp_path / "shown.log").read_text()

    assert not re.search("Missing character|Overfull", log_of(fitting))
    assert "Missing character" not in log_of(map(with_awkward_names, ["additive", "table"]))


def test_the_manual_shows_what_the_command_prints():
    sessions = re.findall(r"```console\n\$ efxverify (.*)\n([^`]*)```", (ROOT / "docs" / "show.md").read_text())
    assert sessions
    for arguments, shown in sessions:
        command = [sys.executable, "-m", "efxverify", *arguments.split()]
        assert subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout == shown


@pytest.mark.parametrize(
    ("instance", "options", "message"),
    [
        ([[1]], {"format": "html"}, "Choose text or latex"),
        ({"goods": list(range(17)), "agents": [{"function": len}]}, {}, "at most 16 goods"),
        ({"goods": ["a", "b"], "agents": [{"function": lambda goods: len(goods) % 2}]}, {}, "not monotone"),
    ],
)
def test_bad_input_is_explained(instance, options, message):
    with pytest.raises(efxverify.InputError, match=message):
        efxverify.show(instance, **options)


def test_the_published_instance_has_its_published_form():
    listed = efxverify.show(json.loads(SYMMETRIC.read_text())).split("A:\n")[1].splitlines()
    assert listed[:6] == ["  7: BCx", "  6: Ay", "  5: BC", "  4: Ax", "  3: By, Cy", "  2: AB, AC"]
