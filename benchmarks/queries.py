"""Value queries for general valuations, beside the paper's bound. Run with: python -m benchmarks.queries"""

import math
import random
from collections.abc import Callable, Iterator
from fractions import Fraction

import efxverify
from benchmarks.measure import print_table
from efxverify.charity.run import run_charity

Valuation = Callable[[frozenset[str]], int]
EPSILON = Fraction(1, 10)


def counted_run(valuations: list[Valuation], goods: int, epsilon: Fraction | int = 0) -> tuple[int, int]:
    """The steps other than U0, and the distinct bundles asked about, summed over the agents."""
    instance = efxverify.make_instance(valuations, goods=list(map(str, range(goods))))
    run = run_charity(instance, epsilon=epsilon)
    return sum(step.rule != "U0" for step in run.steps), sum(len(f.answers) for f in instance.functions.values())


def random_valuation(kind: str, goods: int, rng: random.Random) -> Valuation:
    rows = [{str(good): rng.randint(0, 100) for good in range(goods)} for _ in range(3)]
    covers = {good: frozenset(rng.sample(range(2 * goods), 4)) for good in rows[0]}
    partner = dict(zip(rows[0], rng.sample(list(rows[0]), goods), strict=True))
    kinds: dict[str, Valuation] = {
        "xos": lambda bundle: max(sum(map(row.__getitem__, bundle)) for row in rows),
        "coverage": lambda bundle: len(frozenset[int]().union(*map(covers.__getitem__, bundle))),
        "complements": lambda bundle: sum(rows[0][good] for good in bundle if partner[good] in bundle),
    }
    return kinds[kind]


def against_the_bound() -> Iterator[list[str]]:
    for kind in "xos", "coverage", "complements":
        for agents, goods in (5, 50), (20, 200):
            rng = random.Random(f"{kind} {agents}")
            valuations = [random_valuation(kind, goods, rng) for _ in range(agents)]
            most = max(value(frozenset(map(str, range(goods)))) for value in valuations)
            steps, queries = counted_run(valuations, goods)
            yield [kind, f"{agents}x{goods}", str(steps), f"{queries:,}", f"{agents**2 * goods**2 * most:.1e}"]


def staircase(half: int, top: int, epsilon: Fraction | int) -> Valuation:
    """Each new bundle of `half` goods is just enviable from all that were asked about before, up to `top`.

    Smaller bundles are worth nothing and larger ones 2 `top`, so whatever is asked, it is one monotone valuation.
    """
    answers: dict[frozenset[str], int] = {}

    def value(bundle: frozenset[str]) -> int:
        if len(bundle) != half:
            return 2 * top * (len(bundle) > half)
        if bundle not in answers:
            answers[bundle] = min(top, math.floor((1 + epsilon) * next(reversed(answers.values()), 0)) + 1)
        return answers[bundle]

    return value


def on_the_staircase(half: int = 20) -> Iterator[list[str]]:
    for top in 10**2, 10**3, 10**4, 10**10, 10**20:
        runs = [
            counted_run([staircase(half, top, epsilon)] * 2, 2 * half + 1, epsilon) if epsilon or top <= 10**4 else None
            for epsilon in (0, EPSILON)
        ]
        cells = [f"{run[part]:,}" if run else "not run" for run in runs for part in range(2)]
        yield [f"10^{len(str(top)) - 1}", *cells, f"{2 * (1 + math.log(2 * top, 1 + EPSILON)):,.0f}"]


def main() -> None:
    print_table("Value queries", ["valuations", "size", "steps but U0", "queries", "n²m²V/Δ"], against_the_bound())
    headings = ["V/2", "exact: steps", "queries", "ε = 0.1: steps", "queries", "bound on its steps"]
    print_table("A family that is slow for the exact rules", headings, on_the_staircase())


if __name__ == "__main__":
    main()
