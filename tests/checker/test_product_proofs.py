"""Each rule for upper bounds on a Nash product: accepted, off by one, and malformed."""

import math
from decimal import Context

import pytest
from hypothesis import given
from hypothesis import strategies as st

from efxverify.checker import product_proof
from efxverify.checker.product_proof import LOG_SCALE, ProductProof
from efxverify.checker.reading import Rejected, Work
from tests import brute_force as brute
from tests import strategies as some

APART = [[3, 1], [1, 2]]  # 3 · 2, which is also the fractional optimum.
ALIKE = [[4, 4, 4]] * 2  # 4 · 8, where fractions would give 36.
LOG_2 = round(LOG_SCALE * math.log(2))
GIVE_BOTH_WAYS = [["split", 0, [0]], ["split", 1, [0]], ["all"], ["all"], ["all"]]


def prove(rows, bound, proof, ceilings=None, limit=10**5):
    ProductProof(rows, ceilings or [sum(row) for row in rows], bound, Work(limit)).check(proof, "proof")


def optimum(rows):
    return max(
        math.prod(sum(row[g] for g in own) for row, own in zip(rows, split, strict=True))
        for split in brute.partitions(range(len(rows[0])), len(rows))
    )


@pytest.mark.parametrize(
    ("rows", "proof"),
    [
        ([[2, 0], [0, 5]], [["all"]]),
        (APART, [["means", [2, 3], 0]]),
        ([[1] * 7] * 2, [["means", [1, 1], 0]]),
        (APART, [["means", [2, 3], 1], ["all"]]),
        (APART, GIVE_BOTH_WAYS),
        (ALIKE, [["split", 0, [0]], ["split", 1, [0]], ["split", 2, [0]], ["all"], ["all"], ["all"]]),
        (ALIKE, [["prices", [LOG_2] * 3, []]]),
        (APART, [["prices", [LOG_2 // 2] * 2, [[0, 1], [1, 0]]], ["all"]]),
        (ALIKE, [["alike"]]),
        ([[10**400, 10**400 + 1, 7]] * 2, [["alike"]]),
        ([[2, 0], [0, 5]], [["prices", [], []]]),
        (APART, [["means", ["2" + "0" * 200, "3" + "0" * 200], "0" * 200]]),
        ([[10**9 + 7, 10**9 + 3, 10**9, 5, 1]] * 3, [["alike"]]),
    ],
)
def test_a_proof_gives_the_optimum_but_not_one_less(rows, proof):
    prove(rows, optimum(rows), proof)
    with pytest.raises(Rejected):
        prove(rows, optimum(rows) - 1, proof)


@pytest.mark.parametrize("proof", [[["all"]], [["prices", [0, 0], []]]])
def test_a_value_counts_only_up_to_its_ceiling(proof):
    prove(APART, 4, proof, ceilings=[2, 2])
    for bound, ceilings in (3, [2, 2]), (4, [3, 2]):
        with pytest.raises(Rejected, match="may pass the bound"):
            prove(APART, bound, proof, ceilings)


def test_a_split_may_name_several_agents():
    proof = [["split", 0, [0, 1]], ["all"], ["all"]]
    prove([[5, 1, 0], [1, 0, 1], [2, 0, 0]], 4, proof)
    with pytest.raises(Rejected, match="step 3"):
        prove([[5, 1, 0], [1, 0, 1], [2, 0, 0]], 1, proof)


@pytest.mark.parametrize(
    ("rows", "ceilings"), [([[1, 1], [1, 2]], None), ([[1, 1], [1, 1]], [1, 2])], ids=["other rows", "other ceilings"]
)
def test_agents_who_differ_are_no_twins(rows, ceilings):
    proof = [["split", 0, [0]], ["all"]]
    prove([[1, 1], [1, 1]], 9, proof)
    with pytest.raises(Rejected, match="case open"):
        prove(rows, 9, proof, ceilings)


def test_twins_part_once_their_options_differ():
    with pytest.raises(Rejected, match="case open"):
        prove([[2, 1], [2, 1]], 9, [["split", 0, [0]], ["split", 1, [0]], ["all"]])


@pytest.mark.parametrize(
    ("proof", "reason"),
    [
        ([], "ends with a case open"),
        (GIVE_BOTH_WAYS[:-1], "ends with a case open"),
        ([*GIVE_BOTH_WAYS, ["all"]], "step 6: the proof goes on"),
        ([["all"]], "may pass the bound"),
        ([["all", 1]], "expected 0 entries"),
        *(([[rule, 0, [0], 0]], "expected 2 entries") for rule in ("split", "means", "prices")),
        ([["prices", [2**53, 0], []]], "whole number from 0"),
        ([["prices", [2**53 - 1, 0], []]], "may pass the bound"),
        ([["alike"]], "the rows differ"),
        ([["alike", 1]], "expected 0 entries"),
        ([["means", [1, 9], 0]], "may pass the bound"),
        ([["means", [0, 3], 0]], "must be positive"),
        ([["means", [-2, -3], 0]], "integer of 0 or more"),
        ([["means", [2, 3], -1]], "integer of 0 or more"),
        ([["means", [2], 0]], "expected 2 entries"),
        ([["means", [2, 3], 4], ["all"]], "step 2: the product may pass"),
        ([["split", 2, [0]]], "from 0 to 1"),
        ([["split", -1, [0]]], "from 0 to 1"),
        ([["split", 0, [True]]], "from 0 to 1"),
        ([["split", 0, [0]], ["split", 0, [1]]], "already ruled out"),
        ([["prices", [0, 0], []]], "may pass the bound"),
        ([["prices", [0, 0], [[0, 0]]]], "not ruled out"),
        ([["prices", [-1, 0], []]], "whole number from 0"),
        ([["prices", [0], []]], "expected 2 entries"),
        ([["prices", [0, 0], [[0]]]], "expected 2 entries"),
        ([["split", 0, [0]], ["prices", [0], [[0, 0]]]], "not contested"),
        ([["split", 0, 0]], "expected a list"),
        ([["check", []]], "unknown to this checker"),
        ([[["all"]]], "unknown to this checker"),
        ([[]], "unknown to this checker"),
        (["all"], "expected a list"),
    ],
)
def test_a_faulty_proof_is_rejected_with_its_reason(proof, reason):
    with pytest.raises(Rejected, match=reason):
        prove(APART, 6, proof)


def test_a_deep_proof_needs_no_stack_and_meets_the_limit():
    rows = [list(range(1, 1501)), list(range(1500, 0, -1))]
    with pytest.raises(Rejected, match="case open"):
        prove(rows, 1, [["split", good, [0]] for good in range(1100)], limit=math.inf)
    with pytest.raises(Rejected, match="--max-work"):
        prove(rows, 1, [["split", good, [0]] for good in range(1100)], limit=10**5)


@given(
    st.integers(1, 5000) | st.integers(1, 2**80) | st.integers(12, 900).map(lambda bits: 2**bits + 2 ** (bits - 11) - 1)
)
def test_the_logarithm_is_bounded_from_above_within_its_stated_error(number):
    context = Context(prec=80)
    error = product_proof._log_above(number) - context.multiply(context.ln(number), LOG_SCALE)
    assert 0 <= error < product_proof._LOG_ERROR + number.bit_length()


@given(st.data(), st.sampled_from([3, 12, 10**5]))
def test_no_steps_whatever_lose_the_optimum(data, top):
    """Any step that is accepted against a bound below the optimum must keep an optimal allocation open."""
    row = some.rows_of(st.integers(1, top), 4)
    rows = data.draw(row.map(lambda values: [values] * 3) | some.rows_of(row, 2) | some.rows_of(row, 3))
    best, proof = optimum(rows), ProductProof(rows, [4 * top] * len(rows), optimum(rows) - 1, Work(math.inf))
    cases = [[frozenset(range(len(rows)))] * 4]
    for _ in range(12):
        case = cases.pop(data.draw(st.integers(0, len(cases) - 1)))
        pair = st.tuples(st.integers(0, 3), st.integers(0, len(rows) - 1)).map(list)
        prices = some.rows_of(st.integers(0, 2 * LOG_SCALE), sum(len(takers) > 1 for takers in case))
        rule, arguments = data.draw(
            st.tuples(st.just(proof.split), st.tuples(st.integers(0, 3), st.lists(st.integers(0, 2), unique=True)))
            | st.tuples(
                st.just(proof.means), st.tuples(some.rows_of(st.integers(1, 9), len(rows)), st.integers(0, 9 * top))
            )
            | st.tuples(st.just(proof.prices), st.tuples(prices, st.lists(pair, max_size=1)))
            | st.tuples(st.sampled_from([proof.all, proof.alike]), st.just([]))
        )
        try:
            cases += rule(case, list(arguments))
        except Rejected:
            cases.append(case)
        assert any(
            math.prod(sum(row[g] for g in own) for row, own in zip(rows, split, strict=True)) == best
            and any(all(agent in open_case[g] for agent, own in enumerate(split) for g in own) for open_case in cases)
            for split in brute.partitions(range(4), len(rows))
        )
        cases = [open_case for open_case in cases if all(open_case)]


@pytest.mark.parametrize("step", [["alike"], ["means", [], 0]])
def test_some_rules_need_an_agent(step):
    prove([], 1, [["all"]])
    with pytest.raises(Rejected):
        prove([], 1, [step])


def test_a_product_of_zero_can_be_proved():
    prove([[], []], 0, [["alike"]])


def test_rows_that_differ_either_way_are_not_alike():
    for rows in APART, APART[::-1]:
        with pytest.raises(Rejected, match="the rows differ"):
            prove(rows, 99, [["alike"]])


def test_a_choice_that_costs_one_more_than_all_prices_is_no_allocation():
    """Both would like the second good, and that product would be 1001 squared."""
    prove([[1000, 1001]] * 2, 1000 * 1001, [["prices", [LOG_SCALE, LOG_SCALE + 1], []]])


def test_any_contested_pair_can_be_ruled_out_but_only_once():
    rows, pair = [[1] * 120, [0] * 119 + [1], [0] * 119 + [1]], [119, 0]
    prove(rows, 10**9, [["prices", [0], [pair]], ["all"]])
    with pytest.raises(Rejected, match="not contested"):
        prove(rows, 10**9, [["prices", [0], [pair, pair]], ["all"]])
