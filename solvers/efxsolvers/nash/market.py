"""The problem that the Nash searches share: rows in which everyone can be positive, and the best allocation so far."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from efxsolvers.fronts import exact_dtype

Flags = NDArray[np.bool_]  # By agent and good: who may still get what.
Floats = NDArray[np.float64]
Owners = NDArray[np.intp]


class Market:
    """Somebody values each good. Only allocations within the `ceilings` and above `bound` are of interest."""

    def __init__(self, rows: Sequence[Sequence[int]], ceilings: Sequence[int] | None = None, bound: int = 0) -> None:
        self.totals = [sum(row) for row in rows]
        self.ceilings = list(ceilings or self.totals)
        self.bound = bound
        self.owners: Owners | None = None
        self.exact: NDArray[Any] = np.array(rows, dtype=exact_dtype(max(self.totals)))
        self.valued: Flags = self.exact > 0
        totals = np.array(self.totals, dtype=self.exact.dtype)[:, None]
        # Each row as parts of its total. These floats guide the search and decide nothing.
        self.relative: Floats = np.maximum((self.exact / totals).astype(float), 1e-100) * self.valued
        self.agents, self.goods = self.exact.shape
        self.every_good = np.arange(self.goods)
        self._log_totals = math.fsum(map(math.log, self.totals))
        self.agent_kind = _kinds([(*row, ceiling) for row, ceiling in zip(rows, self.ceilings, strict=True)])
        self.row_kind = _kinds(list(map(tuple, rows)))
        self.good_kind = _kinds(list(zip(*rows, strict=True)))

    @property
    def relative_log_bound(self) -> float:
        return math.log(self.bound + 1) - self._log_totals

    def utilities(self, owners: Owners) -> list[int]:
        return self.worth_of(np.arange(self.agents)[:, None] == owners)

    def worth_of(self, held: Flags) -> list[int]:
        return list((self.exact * held).sum(axis=1).tolist())

    def offer(self, owners: Owners) -> bool:
        """Keep the allocation if it is the best so far."""
        utilities = self.utilities(owners)
        product = math.prod(utilities)
        if product <= self.bound or any(map(int.__gt__, utilities, self.ceilings)):
            return False
        self.bound, self.owners = product, owners.copy()
        return True

    def twins(self, allowed: Flags, agent: int) -> Flags:
        """The agents whom nothing tells apart from this one."""
        return np.asarray((self.agent_kind == self.agent_kind[agent]) & (allowed == allowed[agent]).all(axis=1))

    def copies(self, allowed: Flags, good: int) -> Flags:
        return np.asarray((self.good_kind == self.good_kind[good]) & (allowed[:, good] == allowed.T).all(axis=1))


def _kinds(items: Sequence[tuple[int, ...]]) -> Owners:
    first: dict[tuple[int, ...], int] = {}
    return np.array([first.setdefault(item, position) for position, item in enumerate(items)], dtype=np.intp)
