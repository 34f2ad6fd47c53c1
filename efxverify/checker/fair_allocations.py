"""The fair allocations of a small instance, by the checker's own enumeration."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import combinations

from .enumeration import LIMIT, best_allocation
from .instance import CertifiedInstance, all_bundles
from .reading import Value, require, size

Tables = list[list[int]]  # For each agent and each set of goods as a bit mask.


class FairAllocationSearch:
    """Sets of goods are bit masks here, and values are multiples of each agent's unit.

    A notion is given by its dues: what each agent compares her own value with, if somebody else has each set.
    """

    def __init__(self, instance: CertifiedInstance, most_left: int) -> None:
        self.work, self.valuations = instance.work, instance.valuations
        agents, goods = len(instance.agents), len(instance.goods)
        self.goods, self.most_left = goods, min(most_left, goods)
        require(agents <= 8 and goods <= 16, "exists: the instance is too large to count")
        ways = sum(math.comb(goods, left) * agents ** (goods - left) for left in range(self.most_left + 1))
        require(ways <= LIMIT, "exists: the instance is too large to count")
        self.bits = max(valuation.bits for valuation in instance.valuations)
        cost = sum(valuation.cost for valuation in instance.valuations)
        self.work.spend(cost * (1 + goods) * 2**goods, self.bits)
        self.bundles = all_bundles(goods)
        self.values = [[valuation.multiples(bundle) for bundle in self.bundles] for valuation in instance.valuations]

    def whole_values(self) -> Tables:
        """The dues of envy-freeness."""
        return self.values

    def values_less_one(self) -> Tables:
        """The dues of EFX: the most that each set is worth with one good removed."""
        return [
            [max((table[mask ^ (1 << good)] for good in bundle), default=0) for mask, bundle in enumerate(self.bundles)]
            for table in self.values
        ]

    def shares(self) -> Tables:
        """The dues of MMS: each agent's maximin share of all the goods, whatever the set."""
        dues = []
        for valuation in self.valuations:
            parts, whole = [valuation] * len(self.values), valuation(self.bundles[-1])
            share = best_allocation(parts, whole, lambda worst, _, part: min(worst, part))
            dues.append([int(share // valuation.unit)] * len(self.bundles))
        return dues

    def shares_of_two(self) -> Tables:
        """The dues of PMMS, where the set is both bundles of a pair: the worse part of its best split in two."""
        require(len(self.values) ** 2 * 3**self.goods <= LIMIT, "the instance is too large to enumerate")
        self.work.spend(len(self.values) * 3**self.goods, self.bits)
        return [
            [max(min(table[part], table[mask ^ part]) for part in subsets(mask)) for mask in range(len(table))]
            for table in self.values
        ]

    def minimums(self, dues: Tables, alpha: Value, strictly: bool = False) -> Tables:
        """The least that each agent must have to reach alpha times each due, or to beat that."""

        def minimum(due: int) -> int:
            if strictly and due > 0:
                return math.floor(alpha * due) + 1
            return math.ceil(alpha * due)

        self.work.multiply(self.bits + size(alpha), times=5 * sum(map(len, dues)))
        return [[minimum(due) for due in table] for table in dues]

    def allocations(self, minimums: Tables, pairwise: bool) -> Iterator[list[int]]:
        """Each allocation that meets every minimum and leaves at most `most_left` goods, envied or not."""
        floors = [table[0] for table in minimums]  # Only a maximin share is due even with no rival.
        for pool in self._pools(self.most_left):
            yield from self._leaving(pool, minimums, floors, pairwise)

    def smallest_pool(self) -> int:
        """The fewest goods that an EFX allocation can leave in a pool that nobody envies. Some pool always serves."""
        minimums = self.values_less_one()
        return next(
            len(self.bundles[pool])
            for pool in self._pools(self.goods)
            if any(self._leaving(pool, minimums, [table[pool] for table in self.values], pairwise=False))
        )

    def _pools(self, most: int) -> Iterator[int]:
        """The smallest first."""
        for count in range(most + 1):
            yield from (sum(1 << good for good in pool) for pool in combinations(range(self.goods), count))

    def _leaving(self, pool: int, minimums: Tables, floors: list[int], pairwise: bool) -> Iterator[list[int]]:
        """Each way to give out all but the pool, with every minimum met and nobody below her floor."""
        values = self.values

        def suits_every_pair(agent: int, own: int, bundles: list[int]) -> bool:
            if not pairwise:
                return all(values[other][theirs] >= minimums[other][own] for other, theirs in enumerate(bundles))
            return all(
                values[other][theirs] >= minimums[other][own | theirs]
                and values[agent][own] >= minimums[agent][own | theirs]
                for other, theirs in enumerate(bundles)
            )

        def extend(bundles: list[int], left: int) -> Iterator[list[int]]:
            agent = len(bundles)
            is_last = agent == len(minimums) - 1  # She must take all that is left.
            self.work.spend((2 + agent) * (1 if is_last else 2 ** len(self.bundles[left])), self.bits)
            # This holds for a pair too: her share of two bundles is at least her share of one of them.
            least = max([floors[agent], *(minimums[agent][theirs] for theirs in bundles)])
            for own in [left] if is_last else subsets(left):
                if values[agent][own] >= least and suits_every_pair(agent, own, bundles):
                    yield from [[*bundles, own]] if is_last else extend([*bundles, own], left ^ own)

        return extend([], (2**self.goods - 1) ^ pool)


def subsets(mask: int) -> Iterator[int]:
    """From the set itself down to the empty set."""
    part = mask
    while part:
        yield part
        part = (part - 1) & mask
    yield 0
