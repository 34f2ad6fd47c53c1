"""Shares, Nash optima, counts and ratios: the true figure is accepted, and its neighbours are not."""

import json
import math
import random
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest

from efxverify.checker.fair_allocations import FairAllocationSearch
from efxverify.checker.instance import CertifiedInstance
from efxverify.checker.reading import Work
from tests import brute_force as brute
from tests.checker.forge import (
    HOLDS,
    OPEN,
    Forge,
    accepted,
    any_bundles,
    any_valuation,
    fails,
    interval,
    is_accepted,
    rejection,
    spelt,
    texts,
)

BATCHES = pytest.mark.parametrize("batch", range(3))
HAIR = Fraction(1, 1000)


def heading(forge, certificate):
    shared = {
        key: certificate[key] for key in ("verdict", "command", "instance_sha256", "assumptions") if key in certificate
    }
    return {"agents": forge.agents, "goods": forge.goods, **shared}


@cache
def baselines(batch):
    rng, found = random.Random(batch), []
    while len(found) < 6:
        goods = rng.randint(2, 4)
        forge = Forge(*(any_valuation(rng, goods) for _ in range(rng.randint(1, 3))), goods=goods)
        if not all("additive" in entry for entry in forge.rows):
            found.append((forge, forge.shares(), forge.nash(), any_bundles(rng, forge, complete=True)))
    return found


@BATCHES
def test_enumerated_shares(batch):
    for forge, shares, _, _ in baselines(batch):
        certificate = forge.certificate("mms", mms=shares)
        exact = {agent: interval(entry["lower"]) for agent, entry in shares.items()}
        assert accepted(certificate) == {**heading(forge, certificate), "mms": exact}
        agent, entry = list(shares.items())[-1]
        for key, change in ("upper", -HAIR), ("lower", HAIR), ("lower", -HAIR), ("upper", HAIR):
            changed = {**shares, agent: {**entry, key: spelt(Fraction(entry[key]) + change)}}
            assert is_accepted(forge.certificate("mms", "undecided", mms=changed)) == ((key, change) == ("upper", HAIR))


@BATCHES
def test_enumerated_nash_optima(batch):
    for forge, _, nash, _ in baselines(batch):
        certificate = forge.certificate("nash", nash=nash)
        bundles = forge.bundles("|".join(map("".join, nash["bundles"].values())))
        figures = {key: nash[key] for key in ("positive_agents", "lower", "upper")}
        assert accepted(certificate) == {**heading(forge, certificate), **forge.described(bundles), "nash": figures}
        for key, change in ("upper", -HAIR), ("lower", HAIR), ("lower", -HAIR), ("upper", HAIR):
            changed = {**nash, key: spelt(Fraction(nash[key]) + change)}
            assert is_accepted(forge.certificate("nash", "undecided", nash=changed)) == (
                (key, change) == ("upper", HAIR)
            )


@BATCHES
def test_the_summary_of_an_audit(batch):
    for forge, shares, nash, text in baselines(batch):
        certificate = forge.judged(text, {"efx": OPEN, "complete": HOLDS}, required=["complete"], mms=shares, nash=nash)
        bundles = forge.bundles(text)
        positive, reached = brute.nash_welfare(forge.values, bundles)
        ratios = {
            "efx": spelt(brute.efx_ratio(forge.values, bundles)),
            "nash": interval(reached / Fraction(nash["lower"]) if positive == nash["positive_agents"] else 0),
        }
        dues = [Fraction(entry["lower"]) for entry in shares.values()]
        if any(dues):
            ratios["mms"] = interval(
                min(own / due for own, due in zip(forge.worths(bundles), dues, strict=True) if due)
            )
        assert accepted(certificate) == {
            **heading(forge, certificate),
            **{key: certificate[key] for key in ("bundles", "pool", "values", "required", "claims")},
            "mms": {agent: interval(entry["lower"]) for agent, entry in shares.items()},
            "nash": {key: nash[key] for key in ("positive_agents", "lower", "upper")},
            "ratios": ratios,
        }


@pytest.mark.parametrize(("bundles", "nash"), [("a|bc", ("1/2", 1)), ("b|a", ("1/50", "1/12")), ("abc|", (0, 0))])
def test_ratios_to_intervals_are_intervals(bundles, nash):
    forge = Forge([5, 1, 1], [1, 2, 3])
    sections = {"nash": forge.nash("ac|b", upper=50)}  # That allocation gives 12, and the optimum is 25.
    sections["mms"] = forge.shares(A={"upper": "10"}, B={**interval(0, 4), "partition": []})
    own, other = forge.worths(forge.bundles(bundles))
    ratios = accepted(forge.judged(bundles, {"efx": OPEN}, **sections))["ratios"]
    assert ratios["nash"] == interval(*nash)
    assert ratios["mms"] == interval(min(own / 10, other / 4), own / 2)


BY_COUNT = [["weights", [1, 1], 3]]
TRIPLED = [15, 12, 12, 12, 12]


@pytest.mark.parametrize(
    ("second", "entry", "reason"),
    [
        (TRIPLED, {"proof": BY_COUNT}, None),
        (TRIPLED, {"proof": []}, None),
        ([1, 1, "5/4", 1, 1], {"proof": [], "upper": "2.49"}, None),
        (TRIPLED, {"proof": [["branch"], ["branch"]]}, "goes on"),
        (TRIPLED, {"proof": [], "upper": "26.9"}, "case open"),
        ([4, 4, 4, 5, 5], {"proof": [], "upper": "9"}, "case open"),
        (TRIPLED, {"partition": [[0, 1], [1, 2]]}, "in two bundles"),
        (TRIPLED, {"partition": [[0, 1], [2, 5]]}, "from 0 to 4"),
        (TRIPLED, {"partition": [[0, 1]]}, "does not give the lower"),
        (TRIPLED, {"partition": [[0], [1], [2]], "lower": "12"}, None),
        ({"unit_demand": ["1"] * 5}, {"proof": []}, "for additive"),
    ],
)
def test_a_share_proof_serves_again_only_for_the_same_row_and_target(second, entry, reason):
    forge = Forge([4, 4, 4, 4, 5], second)
    shares = forge.shares(A={"proof": BY_COUNT, "upper": "9.5"}, B=entry)
    certificate = forge.certificate("mms", "undecided", mms=shares)
    assert reason in rejection(certificate) if reason else accepted(certificate)["mms"]["A"] == interval(9, "9.5")


# A, B and C compete for a and b. The best is 6 for A and 1.5 for B, and D's 14 from the rest.
SCARCE = Forge([6, 2, 0, 0, 0], [2, "1.5", 0, 0, 0], ["0.5", "0.5", 0, 0, 0], [20, 0, 4, 0, 10])
COVER = {
    "positive_agents": 3,
    **interval(126),
    "bundles": SCARCE.named(SCARCE.bundles("a|b||cde")),
    "served": [3],
    "scarce": [1, 0],
    "evidence": {"factors": ["2", "1.5"], "core": 7, "proof": [["all"]]},
}


@pytest.mark.parametrize("factors", [(2, "1.5"), (6, "1.5"), (1, 1), ("1/4", "1/3"), (9, "1/2"), (5, 7)], ids=str)
def test_the_factors_bound_the_scarce_goods(factors):
    b = list(map(Fraction, factors))
    surpluses = (max(1, Fraction(row[0]) / b[0], Fraction(row[1]) / b[1]) for row in SCARCE.rows[:3])
    bound = math.prod([*surpluses, *b, 14])
    nash = {**COVER, "evidence": {**COVER["evidence"], "factors": texts(b)}, "upper": spelt(bound)}
    assert is_accepted(SCARCE.certificate("nash", "verified" if bound == 126 else "undecided", nash=nash))
    assert "upper bound" in rejection(SCARCE.certificate("nash", nash={**nash, "upper": spelt(bound - HAIR)}))


@pytest.mark.parametrize(
    ("changes", "evidence", "reason"),
    [
        ({}, {"core": 6}, "may pass"),
        ({}, {"factors": ["2", "0"]}, "must be positive"),
        ({}, {"factors": ["2", "1.5", "1"]}, "expected 2 entries"),
        ({"scarce": [0]}, {"factors": ["2"]}, "not scarce"),
        ({"scarce": [0, 1, 3]}, {"factors": ["2", "1.5", "1"]}, "not shown to be the most"),
        ({"scarce": [0, 5]}, {}, "from 0 to 4"),
        ({"served": [4]}, {}, "from 0 to 3"),
        ({"positive_agents": 2}, {}, "does not give the lower"),
        ({"positive_agents": "4"}, {}, "does not give the lower"),
        ({"bundles": SCARCE.named(SCARCE.bundles("a|b||ce"))}, {}, "not complete"),
    ],
)
def test_a_faulty_cover_is_rejected(changes, evidence, reason):
    nash = {**COVER, **changes, "evidence": {**COVER["evidence"], **evidence}}
    assert reason in rejection(SCARCE.certificate("nash", nash=nash))


@pytest.mark.parametrize(("small", "holds"), [(3, False), ("2.9", True)])
def test_a_ceiling_hides_only_the_scarce_goods_above_it(small, holds):
    """A alone can use a, so she has 6 in the one optimum. Without a she has b, and C has nothing."""
    forge = Forge([6, small], [0, 4], [0, 4])
    cover = {"served": [], "scarce": [0, 1], "evidence": {"factors": ["6", "4"], "core": 1, "proof": [["all"]]}}
    nash = {"positive_agents": 2, **interval(24), "bundles": forge.named(forge.bundles("a|b|")), **cover}
    claim = {**fails(agent="B"), "evidence": {**cover["evidence"], "factors": ["1", "4"]}}
    assert is_accepted(forge.judged("b||", {"half_nash": claim}, nash=nash)) == holds


@cache
def censuses(batch):
    rng, found = random.Random(batch), []
    for _ in range(7):
        goods, agents = rng.randint(2, 4), rng.choice([1, 2, 2, 3, 3])
        forge = Forge(*(any_valuation(rng, goods) for _ in range(agents)), goods=goods)
        notion, alpha = rng.choice([("efx", 1), ("efx", 1), ("ef", 1), ("efx", "1/2"), ("efx", "0.7")])
        count = len(brute.fair_allocations(forge.values, forge.everything, notion == "efx", Fraction(alpha)))
        pools = (
            len(pool)
            for pool, *bundles in brute.partitions(forge.everything, agents + 1)
            if brute.is_efx(forge.values, bundles) and brute.is_unenvied(forge.values, bundles, pool)
        )
        best = max(brute.efx_ratio(forge.values, bundles) for bundles in brute.partitions(forge.everything, agents))
        figures = {"count": count, "best_alpha": spelt(best), "smallest_pool": min(pools)}
        found.append((forge, {"notion": notion, "alpha": spelt(alpha), **figures}))
    return found


@BATCHES
def test_a_census(batch):
    for forge, exists in censuses(batch):
        certificate = forge.certificate("exists", "undecided" if exists["count"] else "refuted", exists=exists)
        assert accepted(certificate) == {**heading(forge, certificate), "exists": exists}


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"count": 1}, "count is wrong"),
        ({"count": 3}, "count is wrong"),
        ({"best_alpha": "0.999"}, "another alpha"),
        ({"best_alpha": "0"}, "another alpha"),
        ({"best_alpha": "1.001"}, "another alpha"),
        ({"smallest_pool": 1}, "another pool"),
        ({"alpha": "0"}, "notion is unknown"),
        ({"alpha": "1.001"}, "notion is unknown"),
        ({"notion": "ef", "alpha": "0.999"}, "notion is unknown"),
        ({"notion": "ef1"}, "notion is unknown"),
    ],
)
def test_a_faulty_census_is_rejected(changes, reason):
    forge, exists = (
        Forge([1, 1], [1, 1]),
        {"notion": "efx", "alpha": "1", "count": 2, "best_alpha": "1", "smallest_pool": 0},
    )
    assert is_accepted(forge.certificate("exists", "undecided", exists=exists))
    assert reason in rejection(forge.certificate("exists", "undecided", exists=exists | changes))


@pytest.mark.parametrize(
    ("exists", "claims", "epsilon", "reason"),
    [
        (("efx", "1.0"), {"efx": HOLDS}, None, None),
        (("ef", "1"), {"ef": HOLDS}, None, None),
        (("efx", "2/5"), {"epsilon_efx": HOLDS}, "1.5", None),
        (("ef", "1"), {"efx": HOLDS}, None, "too little"),
        (("efx", "1"), {"efx": OPEN}, None, "not shown to be complete and fair"),
        (("efx", "1"), {"epsilon_efx": HOLDS}, "1", "does not match alpha"),
        (("efx", "1/3"), {"epsilon_efx": HOLDS}, "1", "does not match alpha"),
    ],
)
def test_an_allocation_answers_only_the_question_that_was_asked(exists, claims, epsilon, reason):
    (notion, alpha), sections = exists, {"epsilon": epsilon} if epsilon else {}
    certificate = Forge([1, 1], [1, 1]).judged(
        "a|b", {**claims, "complete": HOLDS}, "exists", exists={"notion": notion, "alpha": alpha}, **sections
    )
    if reason:
        assert reason in rejection(certificate)
    else:
        assert accepted(certificate)["exists"] == {"notion": notion, "alpha": spelt(alpha)}


def test_a_question_alone_is_undecided():
    assert is_accepted(Forge([1]).certificate("exists", "undecided", exists={"notion": "efx", "alpha": "1"}))


def test_the_core_numbers_only_valued_goods_and_reads_long_integers():
    forge, padding = Forge([0, 3, 1], [0, 1, 2]), "0" * 200
    proof = [["split", 0, [0]], ["split", 1, [0]], ["all"], ["all"], ["all"]]
    evidence = {"factors": [], "core": padding + "6", "proof": proof}
    nash = {**forge.nash(), "positive_agents": padding + "2", "evidence": evidence}
    assert accepted(forge.certificate("nash", nash=nash))["nash"] == {"positive_agents": 2, **interval(6)}


@pytest.mark.parametrize(("agents", "goods"), [(3, 5), (2, 0)])
def test_where_nothing_has_value_every_allocation_counts(agents, goods):
    exists = {"notion": "efx", "alpha": "1", "count": agents**goods, "best_alpha": "1", "smallest_pool": 0}
    assert is_accepted(Forge(*[[0] * goods] * agents).certificate("exists", "undecided", exists=exists))


@pytest.mark.parametrize("alpha", [Fraction(1, 2), Fraction(2, 3), 1])
def test_what_it_takes_to_beat_an_alpha(alpha):
    search = FairAllocationSearch(CertifiedInstance(Forge([0, 1, 3, 4]).instance, Work(10**4)), 0)
    dues = search.values_less_one()
    for rest, minimum in zip(dues[0], search.minimums(dues, alpha, strictly=True)[0], strict=True):
        assert minimum == next(own for own in range(10) if not rest or Fraction(own, rest) > alpha)


@cache
def without_complete_efx():
    """The instance, and its best alpha by brute force."""
    data = json.loads((Path(__file__).parents[2] / "instances" / "no-complete-efx-symmetric.json").read_text())
    tables = [agent["table"] for agent in data["agents"]]
    masks = {bundle: sum(2**good for good in bundle) for bundle, _ in brute.partitions(range(8), 2)}
    values = [{bundle: table[mask] for bundle, mask in masks.items()}.get for table in tables]
    best = max(brute.efx_ratio(values, bundles) for bundles in brute.partitions(range(8), 3))
    assert best < 1 and any(
        brute.is_efx(values, bundles) and brute.is_unenvied(values, bundles, frozenset({0}))
        for bundles in brute.partitions(range(1, 8), 3)
    )
    return Forge(*({"table": texts(table)} for table in tables), goods=8), best


@pytest.mark.parametrize(("error", "pool"), [(0, 1), (HAIR, 1), (-HAIR, 1), (0, 0)])
def test_a_census_that_finds_no_complete_efx_allocation(error, pool):
    forge, best = without_complete_efx()
    exists = {"notion": "efx", "alpha": "1", "count": 0, "best_alpha": spelt(best + error), "smallest_pool": pool}
    assert is_accepted(forge.certificate("exists", "refuted", exists=exists)) == ((error, pool) == (0, 1))


@pytest.mark.parametrize(("mask", "size"), [(0b001, 1), (0b100, 1), (0b101, 2)])
def test_every_pool_is_tried(monkeypatch, mask, size):
    """No small instance needs one particular pool, so the search is told that this one does."""
    monkeypatch.setattr(FairAllocationSearch, "_leaving", lambda _, pool, *__, **___: [[0]] if pool == mask else [])
    assert FairAllocationSearch(CertifiedInstance(Forge([1, 1, 1]).instance, Work(10**4)), 0).smallest_pool() == size
