"""Agents who all have one row. With large values their partitions differ by less than logarithms can tell."""

from collections.abc import Generator
from typing import Any

import numpy as np

from efxsolvers.budget import Budget
from efxsolvers.nash.market import Market
from efxsolvers.shares.covers import Covers
from efxsolvers.shares.partitions import Parts, goods_of
from efxsolvers.trampoline import run_nested


def try_even_partitions(market: Market, budget: Budget) -> None:
    """Offer every partition that could pass the bound, as the checker's rule `alike` will try them."""
    row = market.exact[0].tolist()

    def extend(parts: Parts, product: int, values: list[int]) -> Generator[Any, None, None]:
        left, total, reach = market.agents - len(parts), sum(values), 1
        if left == 1 and product * total > market.bound:
            owners = np.zeros(market.goods, dtype=np.intp)
            for agent, goods in enumerate(goods_of([*parts, values], row)):
                owners[goods] = agent
            market.offer(owners)
        if left == 1 or not values:
            return

        def is_open(worth: int) -> bool:
            budget.spend(3 + left // 4)
            rest = (total - worth) ** (left - 1)
            return 0 < worth < total and product * worth * rest > market.bound * (left - 1) ** (left - 1)

        while is_open(total // left - reach) or is_open(total // left + reach):
            reach *= 2
        best, *others = values
        covers = Covers(others, others, total // left - reach - best, budget)
        for cover in covers.with_spares(total // left + reach - best):
            bundle = [best, *(others[at] for at in cover)]
            if is_open(sum(bundle)):
                rest = [value for at, value in enumerate(others) if at not in cover]
                yield extend([*parts, bundle], product * sum(bundle), rest)

    run_nested(extend([], 1, sorted(row, reverse=True)))
