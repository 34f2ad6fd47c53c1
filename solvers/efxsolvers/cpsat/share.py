"""The maximin share of one row."""

from collections import Counter
from collections.abc import Sequence

from ortools.sat.python import cp_model

from efxsolvers.budget import Budget
from efxsolvers.cpsat.solving import solve
from efxsolvers.shares.partitions import Parts, capped_bound, worst


def best_partition(values: Sequence[int], hint: Parts, budget: Budget, seed: int = 0) -> tuple[Parts, bool]:
    """A partition as good as `hint` or better, and whether CP-SAT says that it is optimal. `values` fall."""
    parts, upper = range(len(hint)), capped_bound(values, len(hint))
    model = cp_model.CpModel()
    share = model.new_int_var(worst(hint), upper, "share")
    # Parts are numbered by their best goods, so the k-th best good lies in one of the first k.
    holds = [[model.new_bool_var("") for _ in parts[: rank + 1]] for rank in range(len(values))]
    for choices in holds:
        model.add_exactly_one(choices)
    for part in parts:
        model.add(
            sum(min(value, upper) * holds[rank][part] for rank, value in enumerate(values) if part <= rank) >= share
        )
    stock = [Counter(part) for part in sorted(hint, key=max, reverse=True)]
    for value, choices in zip(values, holds, strict=True):
        chosen = next(part for part in parts if stock[part][value])
        stock[chosen][value] -= 1
        for part, choice in enumerate(choices):
            model.add_hint(choice, part == chosen)
    model.add_hint(share, worst(hint))
    model.maximize(share)
    solver, found, finished = solve(model, budget, seed)
    if finished and not found:
        raise RuntimeError("CP-SAT calls a model infeasible that has a solution")
    if not found:
        return hint, False
    chosen_parts = [next(part for part, choice in enumerate(choices) if solver.value(choice)) for choices in holds]
    return [[value for value, at in zip(values, chosen_parts, strict=True) if at == part] for part in parts], finished
