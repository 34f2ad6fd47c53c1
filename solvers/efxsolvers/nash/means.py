"""The AM-GM bound: factors from the fractional optimum, and what they prove in integers."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from efxsolvers.fronts import exact_dtype
from efxsolvers.nash.market import Flags, Floats, Market, Owners


class Fractional:
    """Proportional response, which tends to the best division of the goods into fractions."""

    def __init__(self, market: Market, allowed: Flags, warm: Floats | None = None) -> None:
        self._values = market.relative * allowed
        self.shares: Floats = np.where(allowed, 1.0 if warm is None else warm + 0.02, 0.0)
        self.shares /= self.shares.sum(axis=0)
        self.reached = -math.inf  # The relative logarithm of a fractional allocation's product.
        self.bound = math.inf  # And of the least bound found, which `utilities` give.
        self.utilities: Floats = np.ones(market.agents)

    def round_cost(self, rounds: int) -> int:
        return (rounds + 2) * (20 + self._values.size // 100)

    def refine(self, rounds: int) -> None:
        values, shares, add = self._values, self.shares, np.add.reduce
        for _ in range(rounds):
            shares *= values
            utilities = add(shares, axis=1) + 1e-150
            shares /= utilities[:, None]
            shares += 1e-200
            shares /= add(shares, axis=0)
        self.reached = float(np.log(utilities).sum())
        spent = float((values / utilities[:, None]).max(axis=0).sum())
        bound = self.reached + len(values) * math.log(spent / len(values))
        if bound < self.bound:
            self.bound, self.utilities = bound, utilities

    def rounded_in_turn(self) -> Owners:
        """Each good, dearest first, to the agent who gains most by it, given the earlier goods and her later shares.

        Giving each to its largest holder would hand everything to the first of several agents who are alike.
        """
        values, held = self._values.T.copy(), (self._values * self.shares).T.copy()
        utilities, owners = held.sum(axis=0), np.zeros(len(values), dtype=np.intp)
        for good in (-self.prices()).argsort(kind="stable").tolist():
            utilities = np.maximum(utilities - held[good], 1e-150)
            owners[good] = owner = (values[good] / utilities).argmax()
            utilities[owner] += values[good, owner]
        return owners

    def prices(self) -> Floats:
        return np.asarray((self._values / self.utilities[:, None]).max(axis=0))


def factors_for(market: Market, utilities: Floats) -> list[int]:
    """Integers in inverse proportion to the utilities, to six digits."""
    scaled = [max(1, int(part * 2**50)) * total for part, total in zip(utilities.tolist(), market.totals, strict=True)]
    top = max(scaled) << 20
    return [top // utility for utility in scaled]


def exact_factors(utilities: Sequence[int]) -> list[int]:
    """For a tie: these make the bound equal the product where the fractional optimum is a whole allocation."""
    common = math.lcm(*utilities)
    return [common // utility for utility in utilities]


class Means:
    """What some factors prove about the allocations that `allowed` leaves."""

    def __init__(self, market: Market, allowed: Flags, factors: list[int]) -> None:
        self.factors = factors
        dtype = exact_dtype(max(factors) * max(market.totals) * market.agents)
        self._bids: NDArray[Any] = (
            market.exact.astype(dtype, copy=False) * np.array(factors, dtype=dtype)[:, None] * allowed
        )
        self._tops = self._bids.max(axis=0)
        self._allowed = allowed
        self._total = int(self._tops.sum())

    def bound(self, slack: int = 0) -> int:
        """The largest product of an allocation whose weighted sum falls short by `slack`."""
        mean, above = divmod(max(0, self._total - slack), len(self.factors))
        return int((mean + 1) ** above * mean ** (len(self.factors) - above)) // math.prod(self.factors)

    def narrowed(self, bound: int) -> tuple[int, Flags]:
        """A slack that brings the bound down to `bound`, and the pairs that cost less than that."""
        excess = (math.log(self.bound() + 1) - math.log(bound + 1)) / len(self.factors)
        slack = 1 + (self._total * math.ceil(-math.expm1(-excess - 1e-9) * 2**50) >> 50)
        while self.bound(slack) > bound:
            slack *= 2
        return slack, self._allowed & (self._tops - self._bids < min(slack, self._total + 1))
