import random
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st

from efxverify import make_instance
from efxverify.charity.division import Division
from efxverify.charity.preferences import ValueQueries
from efxverify.charity.rules import RULES
from efxverify.charity.run import new_division, run_charity
from efxverify.charity.variants import divide, trim_to_efx
from tests import strategies as some


def both_traces(instance, start, order, epsilon):
    plain = Division(ValueQueries(instance.valuations, epsilon), len(instance.agents), len(instance.goods))
    for division in plain, new_division(instance, epsilon):
        division.reassign(dict(enumerate(start)))
        yield [*trim_to_efx(division), *divide(division, [RULES[name] for name in order], additive=True)]


@given(st.data(), some.additive_cases((1, 6), (0, 12)), some.ORDERS, st.just(0) | some.EPSILONS)
def test_numpy_takes_the_same_steps_as_value_queries(data, case, order, epsilon):
    plain, fast = both_traces(case.instance, data.draw(some.allocations(case)), order, epsilon)
    assert fast == plain


@pytest.mark.parametrize("order", [["U0", "U1", "U2"], ["U1", "U2", "U0"], ["U2", "U0", "U1"]])
@pytest.mark.parametrize("total", [10**4, 2**62 - 1, 2**62, 2**63 + 1])
def test_the_paths_agree_on_both_sides_of_the_int64_bound(order, total):
    rng = random.Random(total)
    common = [rng.randrange(total // 60) for _ in range(29)]
    rows = [[value + rng.randrange(total // 200) for value in common] for _ in range(6)]
    plain, fast = both_traces(make_instance([[*row, total - sum(row)] for row in rows]), (), order, 0)
    assert fast == plain


def test_empty_bundles_take_no_room_in_the_tables():
    instance = make_instance([[1 + agent % 7, 2 + agent % 5, 3, 4] for agent in range(5000)])
    tracemalloc.start()
    run_charity(instance)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5000 * 5000 // 2
