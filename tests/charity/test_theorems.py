"""Each theorem of the paper, held against the definitions."""

import math
import random
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from efxverify.charity.envied import minimal_envied_subset
from efxverify.charity.rules import RULES
from efxverify.charity.run import DEFAULT_ORDER, new_division, run_charity
from efxverify.charity.variants import _leave_pool_to, trim_to_efx
from efxverify.model.allocation import from_owners
from tests import brute_force as brute
from tests import strategies as some

ANY_EPSILON = st.just(0) | some.EPSILONS


def pool_of(case, bundles):
    return case.goods.difference(*bundles)


def worths(case, bundles):
    return [value(own) for value, own in zip(case.values, bundles, strict=True)]


def nobody_loses(case, before, after):
    return all(old <= new for old, new in zip(worths(case, before), worths(case, after), strict=True))


def assert_charity(case, bundles, epsilon=0):
    pool = pool_of(case, bundles)
    assert sum(map(len, bundles)) + len(pool) == len(case.goods)
    assert brute.is_efx(case.values, bundles, epsilon)
    assert brute.is_unenvied(case.values, bundles, pool, epsilon)
    assert len(pool) < brute.count_sources(case.values, bundles, epsilon)


def replay(case, steps):
    bundles = [frozenset()] * len(case.values)
    for step in steps:
        after = [
            bundle.difference(step.moves) | {good for good, owner in step.moves.items() if owner == agent}
            for agent, bundle in enumerate(bundles)
        ]
        yield step, bundles, after
        bundles = after


def checked_steps(case, start, order, epsilon):
    run = run_charity(case.instance, start, order=order, epsilon=epsilon)
    after = start
    for step, before, after in replay(case, run.steps):
        assert brute.is_efx(case.values, after, epsilon)
        if step.rule != "cut_and_choose":
            assert nobody_loses(case, before, after)
        if step.rule == "U0":
            assert len(pool_of(case, after)) == len(pool_of(case, before)) - 1
        if step.rule in ("U1", "U2", "decycle", "exchange"):
            gains = zip(worths(case, before), worths(case, after), strict=True)
            assert any(new > (1 + epsilon) * old for old, new in gains)
    assert tuple(after) == run.allocation
    assert nobody_loses(case, start, run.allocation)
    assert_charity(case, run.allocation, epsilon)
    return run.steps


@settings(max_examples=max(400, settings().max_examples))
@given(st.data(), some.additive_cases((3, 5), (4, 9)) | some.any_cases(), some.ORDERS, ANY_EPSILON)
def test_every_step_keeps_efx_and_makes_progress(data, case, order, epsilon):
    checked_steps(case, data.draw(some.efx_allocations(case)), order, epsilon)


@pytest.mark.parametrize("kind", ["additive", "table"])
def test_the_rare_steps_really_fire_and_are_sound(kind):
    """Hypothesis favours small and tied values, on which these steps are too rare to count on."""
    rng, fired = random.Random(0), set()
    for _ in range(600):
        agents, goods = rng.choice([2, 2, 3, 4, 5]), rng.randint(4, 7 if kind == "table" else 12)
        if kind == "table":
            steps = [[rng.randint(0, 9) ** 3 for _ in range(2**goods)] for _ in range(agents)]
            case = some.case_of([some.tabled(some.monotone_table(row)) for row in steps], goods)
        else:
            case = some.additive_case([[rng.randint(0, 30) for _ in range(goods)] for _ in range(agents)])
        division = new_division(case.instance)
        division.reassign(dict(enumerate(from_owners(rng.choices(range(agents), k=goods), agents))))
        list(trim_to_efx(division))
        start = tuple(division.bundles) if rng.random() < 0.7 else (frozenset(),) * agents
        fired |= {
            (step.rule, len(step.sources)) for step in checked_steps(case, start, rng.sample(DEFAULT_ORDER, 3), 0)
        }
    assert fired >= {("U0", 1), ("U1", 0), ("U2", 1), ("U2", 2), ("decycle", 0)}
    assert kind == "additive" or ("cut_and_choose", 0) in fired


def ring(agents, spare_goods):
    """Each has two goods worth 5 to her. With a spare good, only the next agent envies the first of them."""
    rows = [[0, 0] * agents + [2] * spare_goods for _ in range(agents)]
    for agent, row in enumerate(rows):
        row[2 * agent] = row[2 * agent + 1] = 5
        row[2 * ((agent - 1) % agents)] = 9
    return some.additive_case(rows), tuple(frozenset({2 * agent, 2 * agent + 1}) for agent in range(agents))


@pytest.mark.parametrize("agents", [2, 3, 4, 5])
def test_u2_goes_through_every_source_if_the_pool_has_a_good_for_each(agents):
    _, first, *_ = checked_steps(*ring(agents, agents), DEFAULT_ORDER, 0)
    assert (first.rule, len(first.sources)) == ("U2", agents)


@pytest.mark.parametrize("epsilon", [0, Fraction(1, 100)])
def test_with_one_good_fewer_the_rules_stop_but_two_agents_exchange(epsilon):
    assert [step.rule for step in checked_steps(*ring(3, 2), DEFAULT_ORDER, epsilon)] == ["start"]
    assert checked_steps(*ring(2, 1), DEFAULT_ORDER, epsilon)[1].rule == "exchange"


def test_an_agent_who_values_nothing_steps_aside_where_the_rules_would_stop():
    case, start = ring(3, 2)
    rows = [[*agent["additive"], 9 * (number == 0), 0] for number, agent in enumerate(case.data["agents"])]
    case = some.additive_case([*rows, [0] * 10])
    steps = checked_steps(case, (*start, frozenset({8, 9})), DEFAULT_ORDER, 0)
    *_, (_, _, bundles) = replay(case, steps)
    assert (steps[1].rule, pool_of(case, bundles)) == ("bench", frozenset())


def test_she_takes_a_pool_that_the_others_cannot_share():
    case, start = ring(3, 2)
    rows = [agent["additive"] for agent in case.data["agents"]]
    division = new_division(some.additive_case([*rows, [0] * 8]).instance)
    division.reassign(dict(enumerate(start)))
    assert [step.rule for step in _leave_pool_to(3, division, list(RULES.values()))][-1] == "take_pool"
    assert not division.pool
    assert brute.is_efx([*map(brute.additive, rows), lambda _: 0], division.bundles)


@given(some.any_cases(), some.ORDERS, ANY_EPSILON)
def test_the_main_theorem_from_the_empty_start(case, order, epsilon):
    assert_charity(case, run_charity(case.instance, order=order, epsilon=epsilon).allocation, epsilon)


@given(st.data(), some.any_cases(), ANY_EPSILON)
def test_the_envied_subset_is_minimal_for_everyone(data, case, epsilon):
    bundles = data.draw(some.allocations(case))
    goods = data.draw(some.allocations(case))[0]
    division = new_division(case.instance, epsilon)
    division.reassign(dict(enumerate(bundles)))
    envied = minimal_envied_subset(division, goods)
    assert (envied is None) == brute.is_unenvied(case.values, bundles, goods, epsilon)
    if envied:
        value = case.values[envied.agent]
        assert envied.goods <= goods
        assert value(envied.goods) > (1 + epsilon) * value(bundles[envied.agent])
        assert all(brute.is_unenvied(case.values, bundles, envied.goods - {g}, epsilon) for g in envied.goods)


@given(some.additive_cases((3, 4), (3, 8)), some.ORDERS, some.EPSILONS)
def test_the_fptas_takes_logarithmically_many_improving_steps(case, order, epsilon):
    instance = case.instance
    assume(all(any(valuation.row) for valuation in instance.additive))
    improving = sum(step.rule != "U0" for step in run_charity(instance, order=order, epsilon=epsilon).steps)
    assert improving <= sum(1 + math.log(sum(v.row), 1 + epsilon) for v in instance.additive)


@given(st.data(), some.any_cases((1, 1), (0, 6)), st.integers(2, 4), some.ORDERS, ANY_EPSILON)
def test_identical_valuations_leave_no_pool(data, one, agents, order, epsilon):
    case = some.case_of([(one.data["agents"][0], one.values[0])] * agents, len(one.goods))
    start = data.draw(some.efx_allocations(case))
    bundles = run_charity(case.instance, start, order=order, epsilon=epsilon).allocation
    assert_charity(case, bundles, epsilon)
    assert not pool_of(case, bundles)


@given(some.any_cases((2, 2), (0, 6)), some.ORDERS, ANY_EPSILON)
def test_two_agents_leave_no_pool(case, order, epsilon):
    bundles = run_charity(case.instance, order=order, epsilon=epsilon).allocation
    assert_charity(case, bundles, epsilon)
    assert not pool_of(case, bundles)


@given(st.data(), some.additive_cases((2, 2), (0, 9)), some.ORDERS, ANY_EPSILON)
def test_two_additive_agents_leave_no_pool_and_keep_their_start(data, case, order, epsilon):
    start = data.draw(some.efx_allocations(case))
    bundles = run_charity(case.instance, start, order=order, epsilon=epsilon).allocation
    assert_charity(case, bundles, epsilon)
    assert nobody_loses(case, start, bundles)
    assert not pool_of(case, bundles)


@given(st.data(), some.any_cases((1, 3), (0, 6)), some.ORDERS, ANY_EPSILON)
def test_an_agent_who_values_nothing_leaves_no_pool(data, others, order, epsilon):
    agents = list(zip(others.data["agents"], others.values, strict=True))
    agents.insert(data.draw(st.integers(0, len(agents))), ({"additive": [0] * len(others.goods)}, lambda _: 0))
    case = some.case_of(agents, len(others.goods))
    start = data.draw(some.efx_allocations(case))
    bundles = run_charity(case.instance, start, order=order, epsilon=epsilon).allocation
    assert_charity(case, bundles, epsilon)
    assert nobody_loses(case, start, bundles)
    assert not pool_of(case, bundles)


@given(st.data(), some.additive_cases(), some.ORDERS, ANY_EPSILON)
def test_any_nash_start_leaves_everyone_half(data, case, order, epsilon):
    optimum = tuple(data.draw(st.sampled_from(brute.nash_allocations(case.values, case.goods))))
    bundles = run_charity(case.instance, optimum, order=order, epsilon=epsilon).allocation
    assert_charity(case, bundles, epsilon)
    assert all(2 * kept >= best for kept, best in zip(worths(case, bundles), worths(case, optimum), strict=True))


@given(st.data(), some.additive_cases(), some.ORDERS)
def test_the_maximin_guarantee(data, case, order):
    bundles = run_charity(case.instance, data.draw(some.efx_allocations(case)), order=order).allocation
    factor = 2 - Fraction(len(pool_of(case, bundles)), len(bundles))
    for value, own in zip(case.values, bundles, strict=True):
        assert factor * value(own) >= brute.maximin_share(value, case.goods, len(bundles))


@given(st.data(), some.additive_cases(), some.ORDERS)
def test_the_completion_is_four_sevenths_gmms(data, case, order):
    start = data.draw(some.efx_allocations(case))
    bundles = run_charity(case.instance, start, order=order, complete=True).allocation
    assert not pool_of(case, bundles)
    assert brute.gmms_ratio(case.values, bundles) >= Fraction(4, 7)


def test_a_run_that_is_stopped_is_efx_even_while_its_start_is_being_trimmed():
    case = some.additive_case([[1, 1, 1, 1], [1, 1, 1, 1]])
    trimming = run_charity(case.instance, (case.goods, frozenset()), must_stop=lambda: True)
    assert (trimming.allocation, trimming.steps, trimming.finished) == ((frozenset(), frozenset()), (), False)
    kept = run_charity(case.instance, (frozenset({3}), frozenset()), must_stop=lambda: True)
    assert (kept.allocation, len(kept.steps), kept.finished) == ((frozenset({3}), frozenset({0})), 2, False)
