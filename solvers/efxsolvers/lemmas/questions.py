"""Three questions about a lemma: does it hold, can its premises be met, and is each of them needed."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import z3

from efxsolvers.budget import Budget
from efxsolvers.interrupts import interruptibly
from efxsolvers.lemmas.statements import Lemma
from efxsolvers.lemmas.worlds import AnySize, Small, Term, World

_ATTEMPTS, _FIRST_RESOURCE_LIMIT = 24, 100_000


class Answers(NamedTuple):
    """All on Z3's word, with None where it gave no answer."""

    conclusions: dict[str, bool | None]
    satisfiable: bool | None
    needed: dict[str, bool | None]  # Whether some conclusion fails without that premise.


def examine(state: Callable[[World], Lemma], budget: Budget) -> Answers:
    small = state(Small())
    premises = small.premises_on_goods | small.premises_on_values
    some_failure = z3.Not(z3.And(*(small.conclusions_on_goods | small.conclusions_on_values).values()))
    needed = {
        dropped: _has_model([*(term for name, term in premises.items() if name != dropped), some_failure], budget)
        for dropped in premises
    }
    return Answers(
        conclusions(state(AnySize()), budget), _has_model([*premises.values(), *small.example], budget), needed
    )


def conclusions(lemma: Lemma, budget: Budget) -> dict[str, bool | None]:
    follows: dict[str, bool | None] = {}
    for name, conclusion in (lemma.conclusions_on_goods | lemma.conclusions_on_values).items():
        on_values = name in lemma.conclusions_on_values
        premises = lemma.premises_on_goods | (lemma.premises_on_values if on_values else {})
        fails = _has_model([*premises.values(), z3.Not(conclusion)], budget)
        follows[name] = None if fails is None else not fails
    return follows


def _has_model(terms: Iterable[Term], budget: Budget) -> bool | None:
    """With quantifiers Z3 answers at once or wanders, so it is restarted in other ways, with more work each time."""
    formula = z3.And(list(terms))
    for attempt in range(_ATTEMPTS):
        if budget.exhausted:
            break
        solver = z3.SimpleSolver(ctx=formula.ctx)
        work = int(_FIRST_RESOURCE_LIMIT * 1.3**attempt)
        solver.set(ctrl_c=False, ematching=attempt % 2 == 0, random_seed=attempt, rlimit=work)
        solver.set(timeout=1 + int(1000 * min(max(0, budget.seconds), 600)))
        solver.add(formula)
        if (answer := interruptibly(solver.check, formula.ctx.interrupt)) != z3.unknown:
            return bool(answer == z3.sat)
    return None
