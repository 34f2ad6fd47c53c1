"""Pareto fronts of a knapsack, for values too large to index an array by."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


def exact_dtype(largest: int) -> Any:
    """int64 where that cannot wrap, given the largest number that will arise; else Python integers."""
    return np.int64 if largest < 2**62 else object


class Front(NamedTuple):
    """Both arrays rise. Every bundle has a point that is worth as much and costs no more."""

    worths: NDArray[Any]
    costs: NDArray[Any]

    @staticmethod
    def start(worth: int, largest: int) -> "Front":
        dtype = exact_dtype(largest)
        return Front(np.array([worth], dtype=dtype), np.zeros(1, dtype=dtype))

    def widened(self, worth: int, cost: int) -> "Front":
        """The front once one more good may be used."""
        worths = np.concatenate((self.worths, self.worths + worth))
        order = worths.argsort(kind="stable")
        worths, costs = worths[order], np.concatenate((self.costs, self.costs + cost))[order]
        keep = np.ones(len(worths), dtype=bool)
        keep[:-1] = costs[:-1] < np.minimum.accumulate(costs[::-1])[-2::-1]
        worths, costs = worths[keep], costs[keep]
        keep = np.ones(len(worths), dtype=bool)
        keep[1:] = worths[1:] != worths[:-1]
        return Front(worths[keep], costs[keep])

    def up_to(self, worth: int) -> "Front":
        """Without the points after the first that reaches `worth`."""
        stop = int(self.worths.searchsorted(worth)) + 1
        return Front(self.worths[:stop], self.costs[:stop])
