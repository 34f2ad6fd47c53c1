"""An allocation that is as good for everyone, and better for somebody."""

from collections.abc import Sequence

from ortools.sat.python import cp_model

from efxsolvers.budget import Budget
from efxsolvers.cpsat.solving import owners_in, solve


def dominating_allocation(
    rows: Sequence[Sequence[int]], utilities: Sequence[int], budget: Budget, seed: int = 0
) -> tuple[list[int] | None, bool]:
    """Each good's owner, if there is such an allocation, and whether CP-SAT finished."""
    model = cp_model.CpModel()
    gets = [[model.new_bool_var("") for _ in row] for row in rows]
    for column in zip(*gets, strict=True):
        model.add_exactly_one(column)
    reached = [cp_model.LinearExpr.weighted_sum(mine, list(row)) for mine, row in zip(gets, rows, strict=True)]
    for new, old in zip(reached, utilities, strict=True):
        model.add(new >= old)
    model.add(sum(reached) > sum(utilities))
    solver, found, finished = solve(model, budget, seed)
    return (owners_in(solver, gets) if found else None), finished
