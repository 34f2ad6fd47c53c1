"""The one search that the checker makes: which bundles are worth much and weigh little."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import accumulate

from .reading import Work

# Pairs (worth, weight), both rising. Every bundle has a pair that is worth as much and weighs no more.
Front = list[tuple[int, int]]
_MOST_STORED = 250_000


def widened(front: Front, worth: int, weight: int, cap: int, work: Work) -> Front:
    """The front once one more good may be used, with worth counted up to `cap`."""
    # A long front is charged more, so that the limit on work bounds the memory too.
    work.spend(len(front) * (2 if len(front) < 10_000 else 6), max(worth, weight, *front[-1]).bit_length())
    kept: Front = []
    for pair in sorted(front + [(old_worth + worth, old_weight + weight) for old_worth, old_weight in front]):
        while kept and kept[-1][1] >= pair[1]:
            kept.pop()
        if not kept or kept[-1][0] < pair[0]:
            kept.append(pair)
    full = bisect_left(kept, (cap,))
    return kept if full == len(kept) else [*kept[:full], (cap, kept[full][1])]


def light_covers(
    values: Sequence[int], weights: Sequence[int], target: int, limit: int, work: Work, spares: bool = False
) -> Iterator[tuple[int, ...]]:
    """Each bundle that weighs at most `limit` and reaches `target`: just with its last good, unless `spares`.

    `values` fall, and goods of equal value weigh the same, so of those only the first are tried. Bundles
    are positions in `values`, and come in lexicographic order.
    """
    bits = max(target, limit, *values[:1]).bit_length()
    work.spend(len(values), bits)
    left = [*accumulate(reversed(values), initial=0)][::-1]
    # Fronts of the last goods prune exactly. Once one outgrows the subsets before it, trying those is cheaper.
    fronts, first, stored = {len(values): [(0, 0)]}, len(values), 0
    while first and len(fronts[first]) <= 2 ** min(first, 64) and stored < _MOST_STORED:
        first -= 1
        front = widened(fronts[first + 1], values[first], weights[first], max(target, 0), work)
        fronts[first] = [pair for pair in front if pair[1] <= limit]
        stored += len(fronts[first])

    def can_finish(position: int, need: int, room: int) -> bool:
        if position < first:
            return left[position] >= need
        lightest = bisect_left(fronts[position], (need,))
        return lightest < len(fronts[position]) and fronts[position][lightest][1] <= room

    taken: list[int] = []
    stack = [(0, -1, target, limit)]  # How many goods stay taken, the next one, and what is then left to do.
    while stack:
        depth, last, need, room = stack.pop()
        taken[depth:] = [last] if last >= 0 else []
        if need <= 0:
            work.spend(len(values))  # The caller will go through the other goods.
            yield tuple(taken)
            if not spares:
                continue
        start = stop = last + 1
        while stop < len(values) and can_finish(stop, need, room):
            stop += 1
        work.spend((1 + stop - start) * (2 if len(stack) < 10_000 else 10), bits)
        for position in reversed(range(start, stop)):
            if weights[position] <= room and (position == start or values[position] != values[position - 1]):
                stack.append((len(taken), position, need - values[position], room - weights[position]))
