"""That the questions put to Z3 can come out badly. tests/regression/test_prove.py has the lemmas as they stand."""

import z3

from efxsolvers.budget import Budget
from efxsolvers.lemmas import statements
from efxsolvers.lemmas.questions import conclusions, examine
from efxsolvers.lemmas.worlds import Small


def test_a_premise_that_is_not_needed_is_noticed():
    def padded(world):
        lemma = statements.u1(world)
        lemma.premises_on_goods["idle"] = z3.Bool("idle", world.context)
        return lemma

    assert [name for name, needed in examine(padded, Budget()).needed.items() if not needed] == ["idle"]


def test_premises_that_contradict_each_other_are_noticed():
    def vacuous(world):
        lemma = statements.u1(world)
        lemma.premises_on_values["she does not"] = z3.Not(lemma.premises_on_values["she envies Z"])
        return lemma

    assert examine(vacuous, Budget()).satisfiable is False


def test_without_minimality_exactly_efx_fails():
    lemma = statements.u1(Small())
    del lemma.premises_on_values["Z is minimal"]
    assert [name for name, holds in conclusions(lemma, Budget()).items() if not holds] == ["Y is EFX"]
