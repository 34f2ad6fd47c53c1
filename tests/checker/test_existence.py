"""Forgeries of what `exists` says about a pool, shares, and the class of the valuations."""

import json
import random
from fractions import Fraction
from pathlib import Path

import pytest

from efxverify.checker.existence import check_existence
from efxverify.checker.instance import CertifiedInstance
from efxverify.checker.reading import Rejected, Work
from tests.checker.forge import HOLDS, Forge, accepted, any_valuation, edited, fails, is_accepted, rejection, texts
from tests.exists_truth import allocations, is_in_class, ratio_by

FROZEN = Path(__file__).parents[1] / "frozen" / "exists-v1"
EFX = {"notion": "efx", "alpha": "1"}
TWINS = Forge([5, 1, 1], [5, 1, 1])
# Each splits the goods into pairs in her own way, and any other two goods are worth only 2 of her share of 3.
PAIRS = Forge(
    *({"xos": [texts(row) for row in rows]} for rows in ([[2, 1, 0, 0], [0, 0, 2, 1]], [[2, 0, 0, 1], [0, 1, 2, 0]])),
    goods=4,
)


def asking(forge, **section):
    return forge.certificate("exists", "refuted" if section.get("count") == 0 else "undecided", exists=EFX | section)


@pytest.mark.parametrize("notion", ["mms", "pmms"])
@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"count": 1}, "count is wrong"),
        ({"alpha": "2/3"}, "count is wrong"),
        ({"best_alpha": "0.667"}, "another alpha"),
        ({"best_alpha": "0.666"}, "another alpha"),
        ({"best_alpha": "1"}, "another alpha"),
        ({"smallest_pool": 0}, "unknown to this checker"),
        ({"alpha": "1.01"}, "notion is unknown"),
        ({"notion": ["mms"]}, "notion is unknown"),
    ],
)
def test_each_figure_about_shares(notion, change, reason):
    true = {"notion": notion, "count": 0, "best_alpha": "2/3"}
    assert min(map(Fraction, accepted(asking(PAIRS, **true))["nearest"]["values"].values())) == 2
    assert reason in rejection(asking(PAIRS, **true | change))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"count": 0}, "count is wrong"),  # The count if the pool had to be unenvied.
        ({"pool": 2, "count": 3}, "count is wrong"),
        ({"pool": 3}, "count is wrong"),
        ({"pool": 0}, "a pool of 0 is not stated"),
        *(({"pool": pool}, "whole number") for pool in (-1, True, "1", None)),
    ],
)
def test_a_count_with_a_pool(change, reason):
    true = {"notion": "ef", "pool": 1, "count": 2, "best_alpha": "1", "smallest_pool": 0}
    assert is_accepted(asking(TWINS, **true))
    assert reason in rejection(asking(TWINS, **true | change))


@pytest.mark.parametrize("key", ["pool", "types"])
def test_a_bound_may_be_any_whole_number_that_json_holds_exactly(key):
    def bounded(bound):
        return TWINS.judged("b|c", {"efx": HOLDS}, "exists", exists=EFX | {"pool": 1, key: bound})

    assert is_accepted(bounded(2**53 - 1))
    assert not is_accepted(bounded(2**53))


def test_an_allocation_may_leave_as_many_goods_as_the_question_allows():
    def shown(bundles, **section):
        return TWINS.judged(bundles, {"efx": HOLDS}, "exists", exists=EFX | section)

    assert is_accepted(shown("b|c", pool=1))
    assert is_accepted(shown("b|", pool=2))
    assert "leaves too many goods" in rejection(shown("b|", pool=1))
    assert "too little is required" in rejection(shown("b|c"))


@pytest.mark.parametrize("forge", [PAIRS, Forge([1, 1, 1, 3], [1, 1, 1, 3])], ids=["xos", "additive"])
@pytest.mark.parametrize(("notion", "claim"), [("mms", HOLDS), ("pmms", HOLDS | {"evidence": []})])
def test_an_allocation_with_two_thirds_of_a_share(forge, notion, claim):
    def shown(alpha, epsilon, name=f"epsilon_{notion}", claim=claim):
        sections = {"exists": {"notion": notion, "alpha": alpha}, "epsilon": epsilon, "mms": forge.shares()}
        return forge.judged("ab|cd", {name: claim, "complete": HOLDS}, "exists", **sections)

    assert is_accepted(shown("2/3", "0.5"))
    assert notion in rejection(shown("1000/1499", "0.499"))
    assert "epsilon does not match" in rejection(shown("1", "0.5"))
    assert "too little is required" in rejection(shown("2/3", "0.5", "epsilon_efx", HOLDS))
    assert "does not refute" in rejection(shown("1000/1499", "0.499", claim=fails(agent="A")))


@pytest.mark.parametrize("notion", ["mms", "pmms"])
def test_the_figures_about_shares_are_those_of_brute_force(notion):
    rng = random.Random(notion)
    for _ in range(8):
        forge = Forge(*(any_valuation(rng, 4) for _ in range(3)), goods=4)
        ratios = list(map(ratio_by(notion, forge.values, forge.everything), allocations(forge.everything, 3, 0)))
        assert is_accepted(asking(forge, notion=notion, count=ratios.count(1), best_alpha=str(max(ratios))))


def test_the_share_of_a_lone_agent_is_everything_to_the_last_unit():
    assert is_accepted(asking(Forge([2**60, 1]), notion="mms", pool=1, count=1, best_alpha="1"))


def test_a_part_of_the_share_needs_its_upper_bound():
    certificate = json.loads((FROZEN / "mms.cert.json").read_text())
    assert is_accepted(certificate)
    assert "not proved" in rejection(edited(certificate, {"mms": ...}))
    assert "not proved" in rejection(edited(certificate, {f"mms.{agent}.upper": "4" for agent in certificate["mms"]}))


@pytest.mark.parametrize("name", ["additive", "submodular", "subadditive"])
def test_a_class_is_accepted_exactly_if_every_valuation_is_in_it(name):
    rng, outcomes = random.Random(name), set()
    for _ in range(40):
        forge = Forge([1, 2, 0, 1], any_valuation(rng, 4))
        outcomes.add(is_true := is_in_class(name, forge.values[1], forge.everything))
        assert is_accepted(asking(forge, valuations=name)) == is_true
    assert outcomes == {True, False}


@pytest.mark.parametrize("name", ["additive", "submodular", "subadditive"])
@pytest.mark.parametrize("raised", [mask for mask in range(16) if mask.bit_count() > 1])
def test_one_set_worth_a_little_more_leaves_every_class(name, raised):
    def with_extra(extra):
        table = texts(100 * mask.bit_count() + (extra if mask == raised else 0) for mask in range(16))
        return asking(Forge({"table": table}, goods=4), valuations=name)

    assert is_accepted(with_extra(0))
    assert f'agent "A": the valuation is not "{name}"' in rejection(with_extra(1))


@pytest.mark.parametrize("common", range(3))
def test_two_goods_that_gain_from_each_other_only_beside_a_third_are_not_submodular(common):
    table = [0 if not mask else 10 if mask.bit_count() == 1 else 15 for mask in range(8)]
    table[0b111], table[0b111 ^ 1 << common] = 21, 20
    assert 'not "submodular"' in rejection(asking(Forge({"table": texts(table)}, goods=3), valuations="submodular"))


@pytest.mark.parametrize("name", ["monotone", "xos", None, ["submodular"]])
def test_an_unknown_class(name):
    assert "class of valuations is unknown" in rejection(asking(TWINS, valuations=name))


def test_distinct_valuations_are_counted_by_their_values():
    """The first two are written differently, and the third is only their multiple."""
    forge = Forge([2, 4], {"budget_additive": {"values": ["2", "4"], "budget": "7"}}, [1, 2])
    assert is_accepted(asking(forge, types=2))
    assert "more distinct valuations" in rejection(asking(forge, types=1))
    assert "whole number" in rejection(asking(forge, types="2"))


COUNTED = {"count": 0, "best_alpha": "1"}


@pytest.mark.parametrize(
    ("section", "within", "beyond"),
    [
        ({"valuations": "subadditive"}, (4, 12), (5, 12)),
        ({"types": 9}, (4, 12), (5, 12)),
        ({"pool": 1, "smallest_pool": 0, **COUNTED}, (5, 9), (5, 10)),
        ({"notion": "pmms", **COUNTED}, (2, 13), (2, 14)),
        ({"notion": "pmms", **COUNTED}, (3, 12), (3, 13)),
    ],
)
def test_the_size_and_the_work_are_limited(section, within, beyond):
    for (agents, goods), reason in (within, "--max-work"), (beyond, "too large"):
        work = Work(600_000 if "notion" in section else 10_000)  # For pmms, enough to value every set.
        with pytest.raises(Rejected, match=reason):
            check_existence(CertifiedInstance(Forge(*[[1] * goods] * agents).instance, work), EFX | section)
