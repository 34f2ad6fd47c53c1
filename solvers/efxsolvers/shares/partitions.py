"""Good partitions, found fast: the lower bounds. A part is a list of values, all positive."""

import heapq
import random
from bisect import bisect_left
from collections.abc import Sequence

from efxsolvers.budget import Budget

Parts = list[list[int]]
_BITSET_TOTAL = 1 << 17
_MOST_IN_PLAY = 22


def worst(parts: Parts) -> int:
    return min(map(sum, parts))


def fill(parts: Parts, values: Sequence[int]) -> Parts:
    """Hand out `values` in their order, each to the part that is poorest by then."""
    heap = [(sum(part), position) for position, part in enumerate(parts)]
    heapq.heapify(heap)
    for value in values:
        total, position = heap[0]
        parts[position].append(value)
        heapq.heapreplace(heap, (total + value, position))
    return parts


def even_out(parts: Parts, goal: int, budget: Budget) -> None:
    """Split the poorest part's goods and another's afresh, until no such pair helps or `goal` is met."""
    while True:
        parts.sort(key=sum)
        poorest = sum(parts[0])
        budget.spend(len(parts))
        if poorest >= goal:
            return
        for other in range(len(parts) - 1, 0, -1):
            if sum(parts[other]) <= poorest + 1:
                return
            low, high = halves(parts[0], parts[other], budget)
            if min(sum(low), sum(high)) > poorest:
                parts[0], parts[other] = low, high
                break
        else:
            return


def halves(poor: list[int], rich: list[int], budget: Budget) -> tuple[list[int], list[int]]:
    """The two parts' goods, split as evenly as can be. Of very many large values, only some move."""
    values, total = poor + rich, sum(poor) + sum(rich)
    if total <= _BITSET_TOTAL or total <= 1 << 24 < 1 << len(values) <= 1 << 64:
        return _nearest_by_bitset(values, total // 2, budget)
    if len(values) <= _MOST_IN_PLAY:
        return _nearest_by_halving(values, total // 2, budget)
    rng, each = random.Random(total), _MOST_IN_PLAY // 2
    poor, rich = rng.sample(poor, len(poor)), rng.sample(rich, len(rich))
    budget.spend(len(values))
    to_poor, to_rich = _nearest_by_halving(poor[:each] + rich[:each], total // 2 - sum(poor[each:]), budget)
    return poor[each:] + to_poor, rich[each:] + to_rich


def _nearest_by_bitset(values: list[int], goal: int, budget: Budget) -> tuple[list[int], list[int]]:
    budget.spend(len(values) * (1 + goal // 4096))
    sums, within = [1], (2 << goal) - 1
    for value in values:
        sums.append((sums[-1] | sums[-1] << value) & within)
    need = sums.pop().bit_length() - 1
    taken, left = [], []
    for value in reversed(values):
        if sums.pop() >> need & 1:
            left.append(value)
        else:
            taken.append(value)
            need -= value
    return taken, left


def _nearest_by_halving(values: list[int], goal: int, budget: Budget) -> tuple[list[int], list[int]]:
    """The subset with the largest sum up to `goal`, and the rest, by meeting in the middle."""
    middle = len(values) // 2
    budget.spend(4 << len(values) - middle)
    firsts, seconds = _subset_sums(values[:middle]), _subset_sums(values[middle:])
    ordered = sorted(seconds)
    _, first, second = max(
        (first + (second := ordered[bisect_left(ordered, goal - first + 1) - 1]), first, second)
        for first in firsts
        if first <= goal
    )
    mask = firsts.index(first) | seconds.index(second) << middle
    return (
        [value for at, value in enumerate(values) if mask >> at & 1],
        [value for at, value in enumerate(values) if not mask >> at & 1],
    )


def _subset_sums(values: list[int]) -> list[int]:
    sums = [0]
    for value in values:
        sums += [old + value for old in sums]
    return sums


def capped_bound(values: Sequence[int], parts: int) -> int:
    """The largest T whose capped sum reaches parts · T. `values` fall."""
    total = sum(values)
    for value in values:
        if value * parts <= total:
            break
        total, parts = total - value, parts - 1
    return total // parts


def goods_of(parts: Parts, row: Sequence[int]) -> list[list[int]]:
    """Turn parts made of values into parts made of positions in `row`."""
    holders: dict[int, list[int]] = {}
    for good in reversed(range(len(row))):
        holders.setdefault(row[good], []).append(good)
    return [sorted(holders[value].pop() for value in part) for part in parts]
