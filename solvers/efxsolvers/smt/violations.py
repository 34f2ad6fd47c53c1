"""Ask Z3, and read each witness from its model."""

from typing import NamedTuple

from efxsolvers.budget import Budget
from efxsolvers.smt.query import CONDITIONS, Query
from efxsolvers.smt.solving import solve, values_in

_PAIRS_AT_ONCE = 20_000  # Of an agent and a good. Z3 needs a kilobyte for each, and cannot be stopped as it reads.


class Violation(NamedTuple):
    """Only the parts that the condition speaks of mean anything."""

    agent: int
    rival: int
    good: int


def find_violations(query: Query, clock: Budget | None = None) -> dict[str, Violation]:
    """One for each violated condition. Z3 has answered `unsat` for all the others. Raises OutOfBudget."""
    agents, goods = range(len(query.bundles)), len(query.pool) + sum(map(len, query.bundles))
    batch = 1 + _PAIRS_AT_ONCE // (1 + goods)
    found: dict[str, Violation] = {}
    for first in agents[::batch]:
        while remaining := [name for name in CONDITIONS if name not in found]:
            model = _model_of(query.script(remaining, agents[first : first + batch]), clock or Budget())
            if model is None:
                break
            found[CONDITIONS[model[0]]] = Violation(*model[1:])
    return found


def _model_of(script: str, clock: Budget) -> list[int] | None:
    solver, satisfiable = solve(script, clock)
    if satisfiable is None:
        raise RuntimeError(f"Z3 gave no answer: {solver.reason_unknown()}")
    return list(map(int, values_in(solver, ("condition", "agent", "rival", "good")))) if satisfiable else None
