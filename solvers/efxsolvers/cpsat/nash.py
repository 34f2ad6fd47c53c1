"""The largest product, where every agent can be positive.

The model bounds each logarithm from above, so it keeps every better allocation and some near misses. Each
answer is multiplied out exactly and then excluded, until none is left.
"""

import math
from collections.abc import Sequence
from itertools import combinations

from ortools.sat.python import cp_model

from efxsolvers.budget import Budget
from efxsolvers.cpsat.solving import solve

_SCALE = 2**22
_GRID_RATIO = 1.1


class _Model:
    def __init__(self, rows: Sequence[Sequence[int]]) -> None:
        self.model = model = cp_model.CpModel()
        self.gets = [{good: model.new_bool_var("") for good, value in enumerate(row) if value} for row in rows]
        for good in range(len(rows[0])):
            model.add_exactly_one(gets[good] for gets in self.gets if good in gets)
        self.utilities = [model.new_int_var(1, sum(row), "") for row in rows]
        self.logs = [model.new_int_var(0, _log_above(sum(row)), "") for row in rows]
        for agent, row in enumerate(rows):
            model.add(self.utilities[agent] == sum(row[good] * gets for good, gets in self.gets[agent].items()))
            least = min(filter(None, row))
            for point in {
                int(least * _GRID_RATIO**step) for step in range(2 + int(math.log(sum(row) / least, _GRID_RATIO)))
            }:
                self.add_tangent(agent, min(point, sum(row)))
        for agent, twin in combinations(range(len(rows)), 2):
            if rows[agent] == rows[twin]:
                model.add(self.utilities[agent] >= self.utilities[twin])
        model.maximize(sum(self.logs))

    def add_tangent(self, agent: int, point: int) -> None:
        """The logarithm is concave, so it lies below each tangent."""
        self.model.add(
            point * self.logs[agent] <= point * _log_above(point) + _SCALE * (self.utilities[agent] - point) + point
        )

    def exclude(self, utilities: Sequence[int]) -> None:
        """A larger product needs somebody to do better than this."""
        gains = [self.model.new_bool_var("") for _ in utilities]
        self.model.add_bool_or(gains)
        for agent, (gain, utility) in enumerate(zip(gains, utilities, strict=True)):
            self.model.add(self.utilities[agent] > utility).only_enforce_if(gain)
            self.add_tangent(agent, utility)

    def hint(self, owners: Sequence[int]) -> None:
        self.model.clear_hints()
        for agent, gets in enumerate(self.gets):
            for good, variable in gets.items():
                self.model.add_hint(variable, owners[good] == agent)


def _log_above(number: int) -> int:
    return int(_SCALE * math.log(number)) + 2


def best_allocation(
    rows: Sequence[Sequence[int]], hint: Sequence[int], budget: Budget, seed: int = 0
) -> tuple[list[int], bool]:
    """Each good's owner, as good as `hint` or better, and whether CP-SAT says that this is optimal.

    Somebody must value each good, and `hint` must make everyone positive.
    """
    model, best, record = _Model(rows), list(hint), 0
    owners = best
    while True:
        utilities = [
            sum(value for value, owner in zip(row, owners, strict=True) if owner == agent)
            for agent, row in enumerate(rows)
        ]
        if math.prod(utilities) > record:
            best, record = owners, math.prod(utilities)
            model.model.add(sum(model.logs) >= _log_above(record + 1) - 4)
            model.hint(best)
        model.exclude(utilities)
        if budget.exhausted:
            return best, False
        solver, found, finished = solve(model.model, budget, seed)
        if not found:
            return best, finished
        owner = {good: agent for agent, gets in enumerate(model.gets) for good in gets if solver.value(gets[good])}
        owners = [owner[good] for good in range(len(owner))]
