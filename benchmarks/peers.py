"""What others use for the same figures. None of them proves its answer."""

import math
import time
from collections.abc import Sequence
from typing import NamedTuple

import prtpy
from ortools.linear_solver import pywraplp
from ortools.sat.python import cp_model


class Answer(NamedTuple):
    value: int
    finished: bool
    seconds: float


def complete_greedy(row: Sequence[int], parts: int, limit: float) -> Answer:
    began = time.perf_counter()
    sums = prtpy.partition(
        algorithm=prtpy.partitioning.complete_greedy,
        numbins=parts,
        items=[value for value in row if value],
        objective=prtpy.obj.MaximizeSmallestSum,
        outputtype=prtpy.out.Sums,
        time_limit=limit,
    )
    seconds = time.perf_counter() - began
    return Answer(int(min(sums)), seconds < limit, seconds)


def textbook_cpsat(row: Sequence[int], parts: int, limit: float) -> Answer:
    """A Boolean for each good and part, with the default settings."""
    began, model = time.perf_counter(), cp_model.CpModel()
    holds = [[model.new_bool_var("") for _ in range(parts)] for _ in row]
    for choices in holds:
        model.add_exactly_one(choices)
    share = model.new_int_var(0, sum(row) // parts, "share")
    sums = [sum(value * choices[part] for value, choices in zip(row, holds, strict=True)) for part in range(parts)]
    for total in sums:
        model.add(total >= share)
    model.maximize(share)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = limit
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Answer(solver.value(share) if found else 0, status == cp_model.OPTIMAL, time.perf_counter() - began)


def logarithmic_milp(rows: Sequence[Sequence[int]], limit: float, backend: str) -> Answer:
    """Spliddit's model: each logarithm lies below the chords from k to k + 1, for odd k. Its product is returned."""
    began, solver = time.perf_counter(), pywraplp.Solver.CreateSolver(backend)
    gets = [[solver.BoolVar("") for _ in row] for row in rows]
    for column in zip(*gets, strict=True):
        solver.Add(solver.Sum(column) == 1)
    objective = solver.Objective()
    for row, mine in zip(rows, gets, strict=True):
        utility, logarithm = solver.NumVar(1, sum(row), ""), solver.NumVar(0, math.log(sum(row)), "")
        solver.Add(utility == solver.Sum(value * good for value, good in zip(row, mine, strict=True)))
        objective.SetCoefficient(logarithm, 1)
        for point in range(1, sum(row), 2):
            slope = math.log(point + 1) - math.log(point)
            chord = solver.Constraint(-solver.infinity(), math.log(point) - slope * point)
            chord.SetCoefficient(logarithm, 1)
            chord.SetCoefficient(utility, -slope)
    objective.SetMaximization()
    if backend == "HIGHS":
        solver.SetSolverSpecificParametersAsString("output_flag=false")
    solver.SetTimeLimit(int(1000 * limit))
    status = solver.Solve()
    seconds = time.perf_counter() - began
    if status not in (solver.OPTIMAL, solver.FEASIBLE):
        return Answer(0, False, seconds)
    utilities = (
        sum(value for value, good in zip(row, mine, strict=True) if good.solution_value() > 0.5)
        for row, mine in zip(rows, gets, strict=True)
    )
    return Answer(math.prod(utilities), status == solver.OPTIMAL, seconds)
