"""A packing LP on GLOP that grows by columns. Its floats only ever guide a search."""

from collections.abc import Iterable, Sequence

from ortools.linear_solver import linear_solver_pb2, pywraplp

from efxsolvers.budget import Budget

# Presolve would throw away the basis between rounds. By default nothing ends a simplex that cycles.
_PARAMETERS = "use_preprocessing:false use_scaling:false max_number_of_iterations:100000"


class PackingLp:
    """Maximise the gain of the columns, using each row at most to its capacity."""

    def __init__(self, capacities: Sequence[int], budget: Budget) -> None:
        self._budget = budget
        self._solver = solver = pywraplp.Solver.CreateSolver("GLOP")
        if not solver.SetSolverSpecificParametersAsString(_PARAMETERS):
            raise RuntimeError("GLOP refuses its parameters")
        self._rows = [solver.Constraint(-solver.infinity(), capacity) for capacity in capacities]
        self._objective = solver.Objective()
        self._objective.SetMaximization()
        self.duals: list[float] = []
        self.amounts: list[float] = []
        self.value = 0.0

    def add(self, gain: float, uses: Iterable[tuple[int, int]]) -> None:
        column = self._solver.NumVar(0, self._solver.infinity(), "")
        self._objective.SetCoefficient(column, gain)
        for row, count in uses:
            self._rows[row].SetCoefficient(column, count)
        self._budget.spend(40)

    def solve(self) -> bool:
        """Whether an optimum was found."""
        size = self._solver.NumVariables() + len(self._rows)
        self._budget.spend(200 + size * (2 + len(self._rows) // 8))
        if self._budget.seconds < 1e6:  # In milliseconds, where 0 would mean no limit.
            self._solver.SetTimeLimit(max(1, int(1000 * self._budget.seconds)))
        if self._solver.Solve() != pywraplp.Solver.OPTIMAL:
            return False
        response = linear_solver_pb2.MPSolutionResponse()
        self._solver.FillSolutionResponseProto(response)
        self.duals, self.amounts = list(response.dual_value), list(response.variable_value)
        self.value = response.objective_value
        return True
