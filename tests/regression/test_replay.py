"""Each way in which a step can be wrong, on the smallest trace that shows it."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import efxverify

INSTANCES = Path(__file__).parents[2] / "instances"
ALIKE, CROSSED, IDLE = (
    efxverify.make_instance(rows, agents=list("AB"), goods=list("abcd"))
    for rows in ([[1, 1, 2, 0]] * 2, [[1, 2, 0, 0], [2, 1, 0, 0]], [[1, 1, 1, 1], [0, 0, 0, 0]])
)


def trace(text):
    """As in "U0 aA; U1 cA a-", where "-" is the pool and a lone capital is a source."""
    return [
        {
            "rule": rule,
            "moves": {word[0]: None if word[1] == "-" else word[1] for word in words if word[1:]},
            "sources": [word for word in words if not word[1:]],
        }
        for rule, *words in map(str.split, filter(None, text.split(";")))
    ]


@pytest.mark.parametrize(
    ("values", "text"),
    [
        (ALIKE, "U0 cA; U0 aB; U0 bB; U0 dA"),
        (ALIKE, "U0 aA; U1 cA a-; U1 aB; U0 bB"),
        (ALIKE, "start aA bB; U2 cA a- A; U0 aB"),
        (ALIKE, "start aA bB cB; trim b-; U0 bA"),
        (CROSSED, "start aA bB; decycle aB bA; U0 cA; complete dB"),
        (CROSSED, "start aA bB; exchange aB bA cA"),
        (CROSSED, "U0 bA; cut_and_choose aB cA dA"),
        (IDLE, "start aA bB; bench b-; U0 bA; U0 cA; take_pool dB"),
    ],
)
def test_a_sound_trace(values, text):
    assert efxverify.replay(values, trace(text))


@pytest.mark.parametrize(
    ("values", "text", "step", "check", "words"),
    [
        (ALIKE, "U0 aA; U0 dA", 2, "efx", '"B" envies "A" even without "d"'),
        (ALIKE, "U0 aA bA", 1, "precondition", "one good"),
        (ALIKE, "U0 aA; U0 aB", 2, "precondition", "more than one bundle"),
        (ALIKE, "U0 aA; U0 aA", 2, "precondition", "moves no good"),
        (ALIKE, "U0 aA; U1 bA a-", 2, "precondition", "does not envy"),
        (ALIKE, "U0 aA; U1 cA", 2, "precondition", "must return"),
        (ALIKE, "U1 aA bA", 1, "precondition", "not minimal"),
        (ALIKE, "start aA bB; U2 cA a- B", 2, "precondition", "its sources"),
        (ALIKE, "start aA bB; U2 cA", 2, "precondition", "not minimal"),
        (ALIKE, "start aA; U2 cA a-", 2, "precondition", '"A" is no source'),
        (ALIKE, "start dA; U2 aA bA d-", 2, "precondition", "one good from the pool"),
        (CROSSED, "start aA bB; U2 aB bA", 2, "precondition", "no source gives"),
        (ALIKE, "start aA bB; decycle aB bA", 2, "precondition", "does not envy"),
        (CROSSED, "start aA bB; decycle aB bA cA", 2, "precondition", "whole bundles"),
        (ALIKE, "start aA cB; exchange cA aB", 2, "potential", '"B" falls'),
        (ALIKE, "start aA bB; exchange aB bA", 2, "precondition", "nobody gains"),
        (CROSSED, "start bA; cut_and_choose aA bB cA dA", 2, "potential", '"A" falls'),
        (CROSSED, "cut_and_choose aB bA", 1, "precondition", "every good"),
        (ALIKE, "cut_and_choose aA bB cB dA", 1, "efx", '"A" envies "B"'),
        (ALIKE, "start aA bB cB; U0 dA", 1, "efx", '"A" envies "B"'),
        (ALIKE, "start aA bB cB dB; trim d-", 2, "efx", '"A" envies "B"'),
        (ALIKE, "start aA bB; trim b-", 2, "precondition", "nobody envies"),
        (ALIKE, "start bB cB dB; trim b- d-", 2, "precondition", "one good"),
        (ALIKE, "U0 aA; trim a-", 2, "precondition", "only the start"),
        (ALIKE, "U0 aA; start bB", 2, "precondition", "only the first"),
        (IDLE, "start aA; bench a-", 2, "precondition", "values something"),
        (IDLE, "start aB; bench a-; U0 aB; bench a-", 4, "precondition", "only once"),
        (IDLE, "start aA; take_pool bB", 2, "precondition", "whole pool"),
        (IDLE, "take_pool aA bA cA dA", 1, "precondition", "values something"),
        (IDLE, "start aA; take_pool bB cB dB", 2, "efx", '"A" envies "B"'),
        (IDLE, "start aA bA cB; complete dA; trim d-", 3, "precondition", "nothing may follow"),
        (ALIKE, "start aA bB; complete cA dA", 2, "pool_unenvied", "envies the pool"),
        (ALIKE, "start aA cB; complete bA", 2, "precondition", "whole pool"),
        (ALIKE, "start aA dA cB; complete bB", 2, "precondition", '"B" is no source'),
        (ALIKE, "", None, "pool_unenvied", '"A" envies the pool'),
        (ALIKE, "U0 aA; U0 cB", None, "pool_small", "2 goods"),
    ],
)
def test_the_first_bad_step_is_named(values, text, step, check, words):
    outcome = efxverify.replay(values, trace(text))
    fault = outcome.to_dict()["fault"]
    assert (outcome.verdict, fault.get("step"), fault["check"]) == ("refuted", step, check)
    assert words in fault["reason"]


def test_the_command_follows_what_allocate_recorded_and_minds_epsilon(tmp_path):
    def run(*words):
        return subprocess.run([sys.executable, "-m", "efxverify", *words], cwd=tmp_path, capture_output=True, text=True)

    file = INSTANCES / "estate.csv"
    run("allocate", file, "--no-baselines", "--epsilon", "3", "--trace", "t.json")
    relaxed, strict = run("replay", file, "t.json", "--epsilon", "3"), run("replay", file, "t.json", "--json")
    assert (relaxed.returncode, relaxed.stdout.splitlines()[-1]) == (0, "verified")
    assert (strict.returncode, json.loads(strict.stdout)["fault"]["check"]) == (1, "efx")


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        ({}, "a list of steps"),
        ([[]], "step 1: expected an object"),
        ([{"rule": "u0", "moves": {}}], "not a rule"),
        ([{"rule": ["U0"], "moves": {}}], "not a rule"),
        ([{"rule": "U0", "moves": {"z": "A"}}], 'no good "z"'),
        ([{"rule": "U0", "moves": {"a": "Z"}}], 'no agent "Z"'),
        ([{"rule": "U0", "moves": {"a": "A", " a": "B"}}], "named twice"),
        ([{"rule": "U0", "moves": {}, "sources": "A"}], "must be a list"),
    ],
)
def test_a_malformed_trace_is_bad_input(steps, words):
    with pytest.raises(efxverify.InputError, match=words):
        efxverify.replay(ALIKE, steps)


def test_under_an_epsilon_bundles_may_go_round_the_exact_envy_graph():
    assert efxverify.replay(CROSSED, trace("start aA bB; decycle aB bA; U0 cA"), epsilon=5)


def test_the_text_says_that_a_completion_need_not_be_efx():
    assert "not held to EFX" in str(efxverify.replay(CROSSED, trace("start bA aB cA; complete dB")))
    assert "not held to EFX" not in str(efxverify.replay(CROSSED, trace("start bA aB cA")))


def test_a_name_may_be_in_another_unicode_form():
    assert efxverify.replay({"Zo\u00eb": {"a": 1}}, [{"rule": "U0", "moves": {"a": "Zoe\u0308"}}])
