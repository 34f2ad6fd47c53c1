"""Covers: bundles that reach a target just with their last good. Goods are positions in falling values."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any

import numpy as np

from efxsolvers.budget import Budget
from efxsolvers.fronts import Front

Cover = tuple[int, ...]
_DENSE_TARGET = 4096
_MOST_STORED = 250_000  # Each level of a search holds its own fronts.


class Covers:
    """Knows the least weight that reaches each need with the goods from each position on."""

    def __init__(self, values: Sequence[int], weights: Sequence[int], target: int, budget: Budget) -> None:
        self.values, self.weights, self.target, self.budget = values, weights, target, budget
        self.never = sum(weights) + 1
        self._tables: list[Any] = [None] * (len(values) + 1)
        self._dense = 0 < target <= _DENSE_TARGET and self.never < 2**61
        self._lightest = self._from_rows if self._dense else self._from_fronts
        if self._dense:
            self._build_rows()
        else:
            self._build_fronts()

    def _build_rows(self) -> None:
        target = self.target
        self.budget.spend(len(self.values) * (12 + target // 64))
        # Column `target + need` holds the answer, so a need below 0 reads as free.
        rows = np.zeros((len(self.values) + 1, 2 * target + 1), dtype=np.int64)
        rows[-1, target + 1 :] = self.never
        for position in reversed(range(len(self.values))):
            value, later = min(self.values[position], target), rows[position + 1]
            taken = later[target - value : 2 * target + 1 - value] + self.weights[position]
            np.minimum(later[target:], taken, out=rows[position, target:])
        self._rows = rows[:, target:].data

    def _from_rows(self, position: int, need: int) -> int:
        return self._rows[position, need]

    def _build_fronts(self) -> None:
        """Exact for the last goods. Before those, a full search costs less than a front would."""
        position, stored = len(self.values), 0
        front = Front.start(0, max(sum(self.values), self.never))
        self._tables[position] = [0], [0]
        while position and len(front.worths) <= 8 << min(position, 60) and stored < _MOST_STORED:
            position -= 1
            self.budget.spend(60 + len(front.worths))
            front = front.widened(self.values[position], self.weights[position]).up_to(self.target)
            self._tables[position] = [array.tolist() if array.dtype == object else array.data for array in front]
            stored += len(front.worths)
        self._left = list(accumulate(reversed(self.values)))[::-1]

    def _from_fronts(self, position: int, need: int) -> int:
        if self._tables[position] is None:
            return 0 if self._left[position] >= need else self.never
        worths, costs = self._tables[position]
        at = bisect_left(worths, need)
        return costs[at] if at < len(costs) else self.never

    def within(self, limit: int, *, improving: bool = False) -> Iterator[Cover]:
        """The covers of weight `limit` or less, in lexicographic order; if `improving`, each lighter than the last."""
        values, weights, lightest, spend = self.values, self.weights, self._lightest, self.budget.spend
        limit = min(limit, self.never - 1)
        taken: list[int] = []
        position, need, weight, steps = 0, self.target, 0, 0
        while True:
            steps += 2
            if steps > 2000:
                spend(steps)
                steps = 0
            if need <= 0:
                if weight <= limit:
                    spend(steps)
                    steps = 0
                    yield tuple(taken)
                    limit = weight - 1 if improving else limit
            elif weight + lightest(position, need) <= limit:
                taken.append(position)
                need, weight, position = need - values[position], weight + weights[position], position + 1
                continue
            if not taken:
                spend(steps)
                return
            last = taken.pop()
            need, weight, position = need + values[last], weight - weights[last], last + 1
            while position < len(values) and values[position] == values[last]:
                position += 1

    def with_spares(self, limit: int) -> Iterator[Cover]:
        """Every bundle that reaches the target within `limit`, also those that go on past it."""
        for cover in self.within(limit):
            stack = [(cover, limit - sum(self.weights[at] for at in cover))]
            while stack:
                bundle, room = stack.pop()
                yield bundle
                start = bundle[-1] + 1 if bundle else 0
                self.budget.spend(2 * (1 + len(self.values) - start))
                for at in range(start, len(self.values)):
                    if self.weights[at] <= room and (at == start or self.values[at] != self.values[at - 1]):
                        stack.append(((*bundle, at), room - self.weights[at]))

    def lightest(self) -> tuple[int, list[Cover]]:
        """The least weight of a cover, or `never`, and some light covers that end with one of that weight."""
        if self._dense:
            least = min(self._lightest(0, self.target), self.never)
            cover = next(self.within(least), None)
            return least, [] if cover is None else [cover]
        found = list(self.within(self.never, improving=True))
        return (sum(self.weights[at] for at in found[-1]) if found else self.never), found[-8:]

    def lightest_from_each(self, limit: int) -> Iterator[Cover]:
        """For each value, a light cover whose best good has it, where one weighs `limit` or less."""
        values, weights, lightest = self.values, self.weights, self._lightest
        for first in range(len(values)):
            if self._tables[first + 1] is None and not self._dense:
                continue
            need = self.target - values[first]
            room = lightest(first + 1, need) if need > 0 else 0
            if (first and values[first] == values[first - 1]) or room + weights[first] > min(limit, self.never - 1):
                continue
            cover, position = [first], first
            while need > 0:
                position += 1
                rest = need - values[position]
                if weights[position] + (lightest(position + 1, rest) if rest > 0 else 0) <= room:
                    cover.append(position)
                    need, room = rest, room - weights[position]
            self.budget.spend(position - first)
            yield tuple(cover)
