"""Seeded families of additive instances, for benchmarks and tests."""

import random
from collections.abc import Sequence

FAMILIES = ("independent", "correlated", "identical", "sparse")


def family_rows(family: str, agents: int, goods: int, seed: int, total: int = 1000) -> list[list[int]]:
    """Rows that each sum to `total`, as on Spliddit.

    Values are uniform draws: each agent's own (independent), 80% common and 20% her own (correlated),
    all common (identical), or her own on a random fifth of the goods, two at least (sparse).
    """
    rng = random.Random(f"{family} {agents} {goods} {seed}")
    common = [rng.random() for _ in range(goods)]
    share = {"correlated": 0.8, "identical": 1.0}.get(family, 0.0)
    rows = []
    for _ in range(agents):
        draws = [share * value + (1 - share) * rng.random() for value in common]
        if family == "sparse":
            liked = set(rng.sample(range(goods), min(goods, max(2, goods // 5))))
            draws = [draw * (good in liked) for good, draw in enumerate(draws)]
        rows.append(_apportioned(draws, total))
    return rows


def _apportioned(draws: Sequence[float], total: int) -> list[int]:
    """Integers in proportion to `draws` that sum to `total`, by largest remainders."""
    whole = [int(draw * 2**53) for draw in draws]
    overall = sum(whole) or 1
    row = [value * total // overall for value in whole]
    by_remainder = sorted(range(len(row)), key=lambda good: -(whole[good] * total % overall))
    for good in by_remainder[: total - sum(row)]:
        row[good] += 1
    return row
