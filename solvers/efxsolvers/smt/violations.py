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
    # Where there is no envy at all, no good need be looked at. That takes monotonicity, which a function may lack.
    screens = len(agents) * goods > _PAIRS_AT_ONCE and all(kind != "function" for kind, _ in query.valuations)
    clock, found = clock or Budget(), dict[str, Violation]()
    for first in agents[::batch]:
        some = agents[first : first + batch]
        while remaining := [name for name in CONDITIONS if name not in found]:
            if screens and _model_of(query.script(remaining, some, any_envy=True), clock) is None:
                break
            if (model := _model_of(query.script(remaining, some), clock)) is None:
                break
            found[CONDITIONS[model[0]]] = Violation(*model[1:])
    return found


def _model_of(script: str, clock: Budget) -> list[int] | None:
    solver, satisfiable = solve(script, clock)
    if satisfiable is None:
        raise RuntimeError(f"Z3 gave no answer: {solver.reason_unknown()}")
    return list(map(int, values_in(solver, ("condition", "agent", "rival", "good")))) if satisfiable else None
