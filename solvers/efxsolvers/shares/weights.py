"""Weights for a share proof: the dual of packing as many covers as possible, by column generation."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from efxsolvers.budget import Budget
from efxsolvers.shares.covers import Cover, Covers

_SCALE = 1 << 24
_SMOOTHING = 0.5


class Weighing(NamedTuple):
    """Every cover weighs `least` or more. `used` are the covers of the fractional packing, most used first."""

    weights: list[int]
    least: int
    used: list[tuple[int, ...]]

    @property
    def bound(self) -> float:
        return sum(self.weights) / self.least


def weigh(values: Sequence[int], parts: int, target: int, known: Iterable[tuple[int, ...]], budget: Budget) -> Weighing:
    """Stops as soon as the weights refute `parts` covers. `known` are covers, as values, to begin with."""
    from efxsolvers.packing_lp import PackingLp  # Most rows never need it, and it is slow to import.

    stock = Counter(values)
    row_of = {value: row for row, value in enumerate(stock)}
    lp = PackingLp(list(stock.values()), budget)
    columns: dict[tuple[int, ...], None] = {}

    def add(covers: Iterable[tuple[int, ...]]) -> bool:
        fresh = [cover for cover in dict.fromkeys(covers) if cover not in columns]
        for cover in fresh:
            columns[cover] = None
            lp.add(1, Counter(row_of[value] for value in cover).items())
        return bool(fresh)

    def as_values(cover: Cover) -> tuple[int, ...]:
        return tuple(values[at] for at in cover)

    add(cover for cover in known if sum(cover) >= target and Counter(cover) <= stock)
    best = Weighing([value * _SCALE // target for value in values], 1, [])
    centre = duals = [value / target for value in values]
    smoothing = _SMOOTHING
    while True:
        weights = [
            round(_SCALE * (smoothing * old + (1 - smoothing) * new)) for old, new in zip(centre, duals, strict=True)
        ]
        covers = Covers(values, weights, target, budget)
        least, light = covers.lightest()
        if least and sum(capped := [min(weight, least) for weight in weights]) * best.least < sum(best.weights) * least:
            best, centre = Weighing(capped, least, []), [weight / least for weight in capped]
            if sum(capped) < parts * least:
                return best
        light += covers.lightest_from_each(_SCALE + _SCALE // 20 if not lp.duals else _SCALE)
        if (
            add(as_values(cover) for cover in light if not lp.duals or sum(duals[at] for at in cover) < 1 - 1e-7)
            or not lp.duals
        ):
            if not lp.solve() or (lp.value > best.bound - 1e-3 and lp.value >= parts - 1e-9):
                break
            duals, smoothing = [max(0.0, lp.duals[row_of[value]]) for value in values], _SMOOTHING
        elif smoothing:
            smoothing = 0
        else:
            break
    ranked = sorted(zip(lp.amounts, columns, strict=False), reverse=True)
    return best._replace(used=[cover for amount, cover in ranked if amount > 1e-6])
