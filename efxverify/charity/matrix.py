"""Additive valuations as a NumPy matrix of whole numbers."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from efxverify.model.numbers import Number
from efxverify.model.valuations import Bundle

Vector = NDArray[Any]
_INT64_BOUND = 2**62  # On an agent's total. No expression here or in `AdditiveDivision` passes that in size.


class ValueMatrix:
    """`by_agent` has a row for each agent: int64 if every total is under the bound, else Python integers."""

    def __init__(self, by_agent: Vector, epsilon: Number = 0) -> None:
        self.by_agent = by_agent
        self.by_good: Vector = np.ascontiguousarray(by_agent.T)
        self.totals: list[int] = by_agent.sum(axis=1).tolist()
        self._raised, self._scale = (1 + epsilon).as_integer_ratio()

    @classmethod
    def of(cls, rows: Sequence[Sequence[int]], epsilon: Number = 0) -> "ValueMatrix":
        dtype = np.int64 if max(map(sum, rows)) < _INT64_BOUND else object
        return cls(np.array(rows, dtype=dtype), epsilon)

    def value(self, agent: int, goods: Collection[int]) -> int:
        return int(self.by_agent[agent].take(list(goods)).sum())

    def content_with(self, agent: int, own: int) -> int:
        """If her own bundle is worth `own`, she envies exactly what is worth more than this."""
        return min(own * self._raised // self._scale, self.totals[agent])

    def prefers(self, agent: int, bundle: Bundle, over: Bundle) -> bool:
        return self.value(agent, bundle) > self.value(agent, over)

    def envies(self, agent: int, bundle: Bundle, own: Bundle) -> bool:
        return self.value(agent, bundle) > self.content_with(agent, self.value(agent, own))

    def ranking(self, agent: int) -> Vector:
        """All the goods, her best first, and the lowest number first among equals."""
        row, bits = self.by_agent[agent], len(self.by_good).bit_length()
        if row.dtype == object or self.totals[agent] << bits >= _INT64_BOUND:
            return np.argsort(-row, kind="stable")
        keys: Vector = np.arange(len(row)) - (row << bits)  # A plain sort is ten times faster than a stable argsort.
        keys.sort()
        keys &= (1 << bits) - 1
        return keys
