"""Exact baselines for any monotone valuations, by dynamic programming over sets of goods as bit masks."""

from collections.abc import Sequence

from efxsolvers.budget import Budget

Table = Sequence[int]


def maximin_partition(table: Table, parts: int, budget: Budget) -> list[int]:
    """Disjoint sets, the worst of them as good as can be. None are given if that is 0."""
    levels, best = sorted(set(table) - {0}), []
    while levels:
        middle = len(levels) // 2
        if found := _disjoint_sets(table, parts, levels[middle], budget):
            best, levels = found, levels[middle + 1 :]
        else:
            levels = levels[:middle]
    return best


def _disjoint_sets(table: Table, parts: int, level: int, budget: Budget) -> list[int] | None:
    bits = [1 << good for good in range(len(table).bit_length() - 1)]
    budget.spend(len(table) * 4)
    minimal = [
        mask
        for mask, value in enumerate(table)
        if value >= level and all(table[mask ^ bit] < level for bit in bits if mask & bit)
    ]
    unions: dict[int, list[int]] = {0: []}
    for _ in range(parts):
        budget.spend(len(unions) * len(minimal) // 8)
        unions = {used | mask: [*sets, mask] for used, sets in unions.items() for mask in minimal if not used & mask}
    return next(iter(unions.values()), None)


def best_split(scores: Sequence[Sequence[int | None]], budget: Budget, *, multiply: bool) -> list[int] | None:
    """Each agent's set, for the largest sum or product of scores. A set whose score is None is not allowed."""
    everything = len(scores[0]) - 1
    best: dict[int, tuple[int, list[int]]] = {0: (int(multiply), [])}
    for agent, row in enumerate(scores):
        previous, best = best, {}
        for used, (score, sets) in previous.items():
            free = mask = everything ^ used
            budget.spend(1 << free.bit_count())
            while True:
                if (own := row[mask]) is not None:
                    total = score * own if multiply else score + own
                    if used | mask not in best or total > best[used | mask][0]:
                        best[used | mask] = total, [*sets, mask]
                if not mask or agent == len(scores) - 1:
                    break
                mask = (mask - 1) & free
    return best[everything][1] if everything in best else None


def nash_split(tables: Sequence[Table], budget: Budget) -> list[int]:
    """The tables share one unit. A factor above any product makes one more positive agent outweigh the rest."""
    bonus = 1 + max(map(max, tables)) ** len(tables)
    scores = [[bonus * value or 1 for value in table] for table in tables]
    return best_split(scores, budget, multiply=True) or []
