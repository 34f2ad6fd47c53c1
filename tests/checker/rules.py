"""The rules of docs/proofs.md once more, by trying every subset, sharing no code with the checker."""

import math
from decimal import Context
from functools import cache
from itertools import combinations, product

SCALE = 2**32
_EXACT = Context(prec=60)


def subsets(items):
    return [subset for size in range(len(items) + 1) for subset in combinations(items, size)]


def branches(goods, parts, target, least):
    """Goods are pairs of value and weight, best first. What each bundle of `branch` leaves, in order."""
    for bundle in sorted({(goods[0], *others) for others in subsets(goods[1:])}, reverse=True):
        worth, rest = sum(value for value, _ in bundle), list(goods)
        for good in bundle:
            rest.remove(good)
        if worth >= target > worth - bundle[-1][0] and sum(weight for _, weight in rest) >= (parts - 1) * least:
            yield rest


def first_case(rows):
    return [frozenset(agent for agent, worth in enumerate(column) if worth) for column in zip(*rows, strict=True)]


def split(rows, ceilings, case, good, chosen):
    """The case that is settled first, and the other."""

    def looks(agent):
        return rows[agent], ceilings[agent], [agent in takers for takers in case]

    def is_copy(other):
        return case[other] == case[good] and all(row[other] == row[good] for row in rows)

    twins = {agent for agent in case[good] if looks(agent) in map(looks, chosen)}
    return (
        [frozenset(chosen) if other == good else takers for other, takers in enumerate(case)],
        [takers - twins if is_copy(other) else takers for other, takers in enumerate(case)],
    )


def exhaustive_proof(rows, ceilings, case=None):
    case = first_case(rows) if case is None else case
    if not all(case):
        return []
    for good, takers in enumerate(case):
        if len(takers) > 1:
            halves = split(rows, ceilings, case, good, [min(takers)])
            return [["split", good, [min(takers)]], *(s for c in halves for s in exhaustive_proof(rows, ceilings, c))]
    return [["all"]]


@cache
def log_below(number):
    return int(_EXACT.multiply(_EXACT.ln(number), SCALE))


def log_above(number):
    if not number:
        return -(2**200)
    e = max(0, number.bit_length() - 12)
    a = number // 2**e
    r = SCALE * number // (a * 2**e) - SCALE
    return log_below(a) + 4 + e * (log_below(2) + 1) + r - r * r // 2**33


def least_bound(logarithm):
    """The least B for which the rounded logarithm of B + 1, less 2, reaches `logarithm`."""
    return max(0, math.ceil(_EXACT.exp(_EXACT.divide(logarithm + 2, SCALE))) - 1)


class Market:
    """A `prices` step. Each agent's purchases are pairs of the value that she reaches and the price that she pays."""

    def __init__(self, rows, ceilings, case, price):
        self.rows, self.ceilings, self.price, self.money = rows, ceilings, price, sum(price.values())
        self.purchases = []
        for agent, row in enumerate(rows):
            sure = sum(worth for worth, takers in zip(row, case, strict=True) if takers == {agent})
            self.purchases.append(
                [
                    (min(sure + sum(row[good] for good in bought), ceilings[agent]), sum(map(price.get, bought)))
                    for bought in subsets([good for good in price if agent in case[good]])
                ]
            )
        self.gains = [max(log_above(worth) - paid for worth, paid in options) for options in self.purchases]

    def least_to_close(self):
        affordable = (choice for choice in product(*self.purchases) if sum(paid for _, paid in choice) <= self.money)
        best = max(math.prod(worth for worth, _ in choice) for choice in affordable)
        return max(best, least_bound(self.money + sum(self.gains) - SCALE // 128))

    def least_to_rule_out(self, good, agent):
        extra, ceiling = self.rows[agent][good], self.ceilings[agent]
        gain = max(log_above(min(worth + extra, ceiling)) - paid for worth, paid in self.purchases[agent])
        return least_bound(self.money + sum(self.gains) - self.gains[agent] + gain - self.price[good] + 1)
