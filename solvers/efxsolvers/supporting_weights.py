"""Weights for the agents under which each good is with somebody who bids the most for it."""

from collections.abc import Sequence
from fractions import Fraction

from efxsolvers.budget import Budget


def supporting_weights(rows: Sequence[Sequence[int]], owners: dict[int, int], budget: Budget) -> list[Fraction] | None:
    """Bellman-Ford on ratios. Each good that anybody values must have an owner who values it."""
    weights = [Fraction(1)] * len(rows)
    for _ in range(len(set(owners.values())) + 2):
        settled = True
        for good, owner in owners.items():
            budget.spend(10 * len(rows))
            bid = weights[owner] * rows[owner][good]
            for agent, row in enumerate(rows):
                if row[good] and weights[agent] * row[good] > bid:
                    weights[agent], settled = bid / row[good], False
        if settled:
            return weights
    return None
