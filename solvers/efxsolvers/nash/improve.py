"""Local search for allocations of high Nash welfare: the lower bounds."""

from itertools import combinations

import numpy as np

from efxsolvers.budget import Budget
from efxsolvers.nash.market import Market, Owners
from efxsolvers.shares.partitions import goods_of, halves

MOST_GOODS_FOR_SWAPS = 400
_TINY = 1e-120  # Stands in for 0, so that a move which makes somebody positive is the best of all.


def improve(market: Market, start: Owners, budget: Budget) -> None:
    """Move and swap goods while that helps, and offer the result even if the budget ends first."""
    owners = start.copy()
    try:
        while _move_or_swap(market, owners, budget):
            pass
        while _even_out_twins(market, owners, budget):
            pass
    finally:
        market.offer(owners)


def _move_or_swap(market: Market, owners: Owners, budget: Budget) -> bool:
    budget.spend(70 + market.relative.size // 60)
    held = market.relative[owners, market.every_good]
    utility = np.bincount(owners, held, market.agents) + _TINY
    kept = np.maximum(1 - held / utility[owners], _TINY / utility[owners])
    gained = market.relative / utility[:, None]
    moves = (1 + gained) * kept
    moves[owners, market.every_good] = 0
    agent, good = divmod(int(moves.argmax()), market.goods)
    if moves[agent, good] > 1 + 1e-11:
        owners[good] = agent
        return True
    if market.goods > MOST_GOODS_FOR_SWAPS:
        return False
    budget.spend(30 + market.goods**2 // 60)
    traded = kept[:, None] + gained[owners]
    swaps = traded * traded.T * (owners[:, None] != owners)
    good, other = divmod(int(swaps.argmax()), market.goods)
    if swaps[good, other] > 1 + 1e-11:
        owners[good], owners[other] = owners[other], owners[good]
        return True
    return False


def _even_out_twins(market: Market, owners: Owners, budget: Budget) -> bool:
    """Two agents with the same row do best by splitting their goods as evenly as they can."""
    kinds = market.row_kind.tolist()
    if len(set(kinds)) == market.agents:
        return False
    utilities, changed = market.utilities(owners), False
    for pair in combinations(range(market.agents), 2):
        budget.spend(1)
        poor, rich = sorted(pair, key=utilities.__getitem__)
        if kinds[poor] != kinds[rich] or utilities[rich] - utilities[poor] <= 1:
            continue
        budget.spend(40)
        mine, hers = (np.flatnonzero((owners == agent) & market.valued[poor]) for agent in (poor, rich))
        goods = np.concatenate((mine, hers))
        values = market.exact[poor, goods].tolist()
        parts = halves(values[: len(mine)], values[len(mine) :], budget)
        if min(map(sum, parts)) > utilities[poor]:
            for agent, part, positions in zip(pair, parts, goods_of(list(parts), values), strict=True):
                owners[goods[positions]], utilities[agent] = agent, sum(part)
            changed = True
    return changed
