"""One good each for as many agents as there are goods, with the largest product: the Hungarian method.

It multiplies and divides where the textbook adds and subtracts, so it needs no logarithm and stays exact.
"""

import heapq
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from efxsolvers.budget import Budget

Offers = Sequence[Mapping[int, Fraction | int]]  # For each good, the agents who value it, and by how much.


class Assignment(NamedTuple):
    """`factors` are the goods' dual values. `takers` is None if not every good can have one."""

    takers: list[int] | None
    factors: list[Fraction]


def simple_factors(offers: Offers) -> list[Fraction]:
    return [Fraction(max(values.values(), default=1)) for values in offers]


def assign(offers: Offers, budget: Budget, hopeless: Fraction = Fraction(1)) -> Assignment:
    """If there is no assignment, the factors give a bound `hopeless` times below the simple one, or lower."""
    # One of a good's best agents is always left over, so the others never matter.
    best = [dict(heapq.nlargest(len(offers) + 1, values.items(), key=lambda offer: offer[1])) for values in offers]
    factors = simple_factors(offers)
    agent_factor = {agent: Fraction(1) for values in best for agent in values}
    held: dict[int, int] = {}
    for first in range(len(offers)):
        # Dijkstra's search from a good to a free agent, where a path's length is a product of ratios.
        goods = {first: Fraction(1)}
        agents: dict[int, tuple[Fraction, int]] = {}
        frontier: dict[int, tuple[Fraction, int]] = {}
        good: int | None = first
        while good is not None:
            budget.spend(20 * (len(best[good]) + len(frontier) // 4))
            here = goods[good] * factors[good]
            for agent, value in best[good].items():
                length = here * agent_factor[agent] / value
                if agent not in agents and (agent not in frontier or length < frontier[agent][0]):
                    frontier[agent] = length, good
            if not frontier:
                far = max(goods.values()) * hopeless
                return Assignment(None, [old * goods.get(at, far) / far for at, old in enumerate(factors)])
            agent = min(frontier, key=lambda agent: (frontier[agent][0], agent in held))
            agents[agent] = frontier.pop(agent)
            if (good := held.get(agent)) is not None:
                goods[good] = agents[agent][0]
        end = agents[agent][0]
        for reached, length in goods.items():
            factors[reached] *= length / end
        for passed, (length, _) in agents.items():
            agent_factor[passed] *= end / length
        taker = {good: agent for agent, good in held.items()}
        while True:
            held[agent] = good = agents[agent][1]
            if good == first:
                break
            agent = taker[good]
    return Assignment(sorted(held, key=held.__getitem__), factors)
