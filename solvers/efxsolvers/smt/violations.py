"""Ask Z3, and read each witness from its model."""

from typing import NamedTuple

import z3

from efxsolvers.interrupts import interruptibly
from efxsolvers.smt.query import CONDITIONS, Query

_PAIRS_AT_ONCE = 50_000  # Of an agent and a good. Z3 needs over a kilobyte for each.


class Violation(NamedTuple):
    """Only the parts that the condition speaks of mean anything."""

    agent: int
    rival: int
    good: int


def find_violations(query: Query) -> dict[str, Violation]:
    """One for each violated condition. Z3 has answered `unsat` for all the others."""
    agents, goods = range(len(query.bundles)), len(query.pool) + sum(map(len, query.bundles))
    batch = 1 + _PAIRS_AT_ONCE // (1 + goods)
    found: dict[str, Violation] = {}
    for first in agents[::batch]:
        while remaining := [name for name in CONDITIONS if name not in found]:
            model = _model_of(query.script(remaining, agents[first : first + batch]))
            if model is None:
                break
            found[CONDITIONS[model[0]]] = Violation(*model[1:])
    return found


def _model_of(script: str) -> list[int] | None:
    context = z3.Context()  # Of its own, so that threads and earlier calls cannot change the answer.
    solver = z3.SimpleSolver(ctx=context)
    solver.set("ctrl_c", False)
    solver.from_string(script)
    answer = interruptibly(solver.check, context.interrupt)
    if answer == z3.unsat:
        return None
    if answer != z3.sat:
        raise RuntimeError(f"Z3 gave no answer: {solver.reason_unknown()}")
    unknowns = (z3.Real(name, context) for name in ("condition", "agent", "rival", "good"))
    return [int(solver.model().eval(unknown, model_completion=True).as_fraction()) for unknown in unknowns]
