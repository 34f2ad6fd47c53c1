"""One repeatable call to CP-SAT, charged to a budget."""

import math

from ortools.sat.python import cp_model

from efxsolvers.budget import Budget
from efxsolvers.interrupts import interruptibly

_WORK_PER_DETERMINISTIC_SECOND = 3_000_000


def solve(model: cp_model.CpModel, budget: Budget, seed: int) -> tuple[cp_model.CpSolver, bool, bool]:
    """The solver, whether it has a solution, and whether it finished: optimal, or infeasible."""
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = 1  # Several would race, and runs would differ.
    parameters.random_seed = seed % 2**31
    parameters.catch_sigint_signal = False  # It would report Ctrl-C as a time-out, and the run would go on.
    # That step of presolve adds coefficients in 32 bits, and can cut off solutions (or-tools issue 5293).
    parameters.presolve_inclusion_work_limit = 0
    if budget.work < math.inf:
        parameters.max_deterministic_time = max(0, budget.work) / _WORK_PER_DETERMINISTIC_SECOND
    if budget.seconds < math.inf:
        parameters.max_time_in_seconds = max(0, budget.seconds)
    status = interruptibly(lambda: solver.solve(model), solver.stop_search)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT calls the model invalid: {model.validate()}")
    budget.charge(20_000 + solver.response_proto.deterministic_time * _WORK_PER_DETERMINISTIC_SECOND)
    return (solver, status in (cp_model.OPTIMAL, cp_model.FEASIBLE), status in (cp_model.OPTIMAL, cp_model.INFEASIBLE))


def owners_in(solver: cp_model.CpSolver, gets: list[list[cp_model.IntVar]]) -> list[int]:
    """For each good, given a Boolean for each agent and good."""
    return [[solver.value(choice) for choice in column].index(1) for column in zip(*gets, strict=True)]
