"""Proofs that no allocation of additive integer values has a product above `bound`."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from decimal import Context
from functools import lru_cache
from itertools import groupby
from typing import Any

from .knapsack import Front, light_covers, widened
from .reading import Rejected, Work, index, indices, key, listed, natural, require

Case = list[frozenset[int]]  # For each good, the agents who may still get it.
LOG_SCALE = 2**32
WINDOW = LOG_SCALE // 128  # The most slack that a closing `prices` step may leave.
_LOG_ERROR = 8  # `_log_above` is too high by less than this, and 1 for each bit of its number.


class ProductProof:
    """`rows` holds only goods that somebody values. An agent's value counts only up to her ceiling."""

    def __init__(self, rows: Sequence[list[int]], ceilings: Sequence[int], bound: int, work: Work) -> None:
        self.rows, self.ceilings, self.bound, self.work = rows, ceilings, bound, work
        self.columns = list(zip(*rows))
        self.bits = max(map(sum, rows), default=0).bit_length()
        self.place = ""

    def check(self, proof: Any, place: str) -> None:
        """Each step takes the newest open case, and closes it, narrows it or splits it in two."""
        rules = {rule.__name__: rule for rule in (self.split, self.all, self.means, self.prices, self.alike)}
        cases = [[frozenset(agent for agent, worth in enumerate(column) if worth) for column in self.columns]]
        for number, step in enumerate(listed(proof, place), 1):
            self.place = f"{place}, step {number}"
            require(cases, f"{self.place}: the proof goes on after its last case")
            name = next(iter(listed(step, self.place)), None)
            require(isinstance(name, str) and name in rules, f"{self.place}: the rule is unknown to this checker")
            self.work.spend(len(self.rows) + sum(map(len, cases[-1])), self.bits)
            cases += filter(all, rules[step[0]](cases.pop(), step[1:]))  # A good with no taker ends its case.
        require(not cases, f"{place}: the proof ends with a case open")

    def split(self, case: Case, arguments: list[Any]) -> list[Case]:
        """First one of some agents gets the good. Then no twin of theirs gets any copy of it."""
        good, given = listed(arguments, self.place, 2)
        takers, chosen = case[index(good, len(case), self.place)], indices(given, len(self.rows), self.place)
        require(chosen <= takers, f"{self.place}: a pair is already ruled out")
        self.work.spend(len(case) * (len(takers) + len(self.rows) // 8), self.bits)
        looks = {i: key([self.rows[i], self.ceilings[i], [i in allowed for allowed in case]]) for i in takers}
        chosen_looks = {looks[agent] for agent in chosen}
        strangers = frozenset(agent for agent in takers if looks[agent] not in chosen_looks)
        refused = [
            strangers if allowed == takers and column == self.columns[good] else allowed
            for allowed, column in zip(case, self.columns)
        ]
        return [refused, [*case[:good], chosen, *case[good + 1 :]]]

    def all(self, case: Case, arguments: list[Any]) -> list[Case]:
        """The bound holds even if each agent gets all that she may."""
        listed(arguments, self.place, 0)
        most = self._worths(case, most_takers=len(self.rows))
        self.work.multiply(len(most) * self.bits)
        require(math.prod(most) <= self.bound, f"{self.place}: the product may pass the bound")
        return []

    def means(self, case: Case, arguments: list[Any]) -> list[Case]:
        """AM-GM in integers. A pair that costs the weighted sum `slack` or more is ruled out."""
        given, slack = listed(arguments, self.place, 2)
        factors = [natural(factor, self.place, self.work) for factor in listed(given, self.place, len(self.rows))]
        require(factors and all(factors), f"{self.place}: the factors must be positive")
        slack, bits = natural(slack, self.place, self.work), self.bits + max(factors).bit_length()
        self.work.multiply(bits, times=sum(map(len, case)))
        self.work.multiply(bits * len(factors))
        bids = [{i: factors[i] * column[i] for i in allowed} for allowed, column in zip(case, self.columns)]
        tops = [max(offers.values()) for offers in bids]
        mean, above = divmod(max(0, sum(tops) - slack), len(factors))
        if (mean + 1) ** above * mean ** (len(factors) - above) >= (self.bound + 1) * math.prod(factors):
            raise Rejected(f"{self.place}: the product may pass the bound")
        if not slack:
            return []
        return [[frozenset(i for i in offers if top - offers[i] < slack) for top, offers in zip(tops, bids)]]

    def prices(self, case: Case, arguments: list[Any]) -> list[Case]:
        """Each agent buys contested goods to raise her logarithm. This rules out the listed pairs, or all."""
        given, pairs = listed(arguments, self.place, 2)
        contested = [good for good, allowed in enumerate(case) if len(allowed) > 1]
        amounts = [index(amount, 2**53, self.place) for amount in listed(given, self.place, len(contested))]
        price = dict(zip(contested, amounts))
        fronts = self._fronts(case, price)
        gains = [max(_log_above(worth) - paid for worth, paid in front) for front in fronts]
        self.work.multiply(self.bound.bit_length())
        slack = sum(amounts) + sum(gains) - (_scaled_log(self.bound + 1) - 2)
        if not listed(pairs, self.place):
            self._try_near_ties(fronts, gains, slack, sum(amounts))
            return []
        case = list(case)
        for pair in pairs:
            good, agent = (index(entry, 2**53, self.place) for entry in listed(pair, self.place, 2))
            require(good in price and agent in case[good], f"{self.place}: the pair is not contested")
            self.work.spend(len(fronts[agent]) + len(case[good]), self.bits)
            extra, ceiling = self.rows[agent][good], self.ceilings[agent]
            gain = max(_log_above(min(worth + extra, ceiling)) - paid for worth, paid in fronts[agent])
            require(gains[agent] - (gain - price[good]) > slack, f"{self.place}: a pair is not ruled out")
            case[good] -= {agent}
        return [case]

    def _fronts(self, case: Case, price: dict[int, int]) -> list[Front]:
        """For each agent, the least price of each value that she can reach, but for hopeless purchases."""
        self.work.spend(len(self.rows) * len(price))
        shops = [
            (sure, ceiling, tuple((row[good], amount) for good, amount in price.items() if agent in case[good]))
            for agent, (row, sure, ceiling) in enumerate(
                zip(self.rows, self._worths(case, most_takers=1), self.ceilings)
            )
        ]
        fronts = {}
        for shop, (sure, ceiling, wares) in {key(shop): shop for shop in shops}.items():
            front = [(sure, 0)]
            for worth, amount in wares:
                front = widened(front, worth, amount, ceiling, self.work)
                # Past the peak, more goods only widen the gap to it, since the logarithm is concave.
                gains = [_log_above(reached) - paid for reached, paid in front]
                peak = gains.index(max(gains))
                while gains[len(front) - 1] < gains[peak] - WINDOW - _LOG_ERROR - self.bits:
                    front.pop()
                self.work.spend(len(gains), self.bits)
            fronts[shop] = front
        self.work.spend(2 * sum(len(fronts[key(shop)]) for shop in shops), self.bits)
        return [fronts[key(shop)] for shop in shops]

    def _try_near_ties(self, fronts: list[Front], gains: list[int], slack: int, money: int) -> None:
        """Logarithms cannot settle a tie, so each choice that they leave open is multiplied out."""
        require(slack <= WINDOW, f"{self.place}: the product may pass the bound")
        choices = [(1, 0, 0)]
        for front, gain in zip(fronts, gains):
            losses = [(worth, paid, gain - _log_above(worth) + paid) for worth, paid in front]
            near = [option for option in losses if option[2] <= slack]
            require(len(choices) * len(near) <= 10**6, f"{self.place}: too many choices are left open")
            self.work.multiply(self.bits * len(fronts), times=2 * len(choices) * len(near))
            longer = sorted(
                (product * worth, spent + paid, lost + loss)
                for product, spent, lost in choices
                for worth, paid, loss in near
                if lost + loss <= slack and spent + paid <= money
            )
            choices = [choice for choice, _ in groupby(longer)]
        require(all(choice[0] <= self.bound for choice in choices), f"{self.place}: the product may pass the bound")

    def alike(self, case: Case, arguments: list[Any]) -> list[Case]:
        """Where all rows are equal, try each partition whose bundles are even enough to matter."""
        listed(arguments, self.place, 0)
        require(self.rows and all(row == self.rows[0] for row in self.rows), f"{self.place}: the rows differ")
        pending = [iter([(sorted(self.rows[0], reverse=True), len(self.rows), self.bound)])]
        while pending:
            values, parts, bound = next(pending[-1], None) or ([], 0, 0)
            if not parts:
                pending.pop()
            elif parts == 1:
                require(sum(values) <= bound, f"{self.place}: a partition passes the bound")
            elif values:
                pending.append(self._after_one_bundle(values, parts, bound))
        return []

    def _after_one_bundle(self, values: list[int], parts: int, bound: int) -> Iterator[tuple[list[int], int, int]]:
        """What is left to show, for each bundle of the best good that AM-GM on the others leaves open."""
        total, others, reach = sum(values), values[1:], 1

        def is_open(worth: int) -> bool:
            self.work.multiply(parts * self.bits, times=2)
            return worth < total and worth * (total - worth) ** (parts - 1) > bound * (parts - 1) ** (parts - 1)

        while is_open(total // parts - reach) or is_open(total // parts + reach):
            reach *= 2
        low, high = total // parts - reach - values[0], total // parts + reach - values[0]
        for cover in map(set, light_covers(others, others, low, high, self.work, spares=True) if high >= 0 else ()):
            rest = [worth for position, worth in enumerate(others) if position not in cover]
            self.work.spend(len(values), self.bits)
            if is_open(total - sum(rest)):
                yield rest, parts - 1, bound // (total - sum(rest))

    def _worths(self, case: Case, most_takers: int) -> list[int]:
        """What each agent would have with all the goods that she may get, of those with few enough takers."""
        worths = [0] * len(self.rows)
        for allowed, column in zip(case, self.columns):
            for agent in allowed if len(allowed) <= most_takers else ():
                worths[agent] += column[agent]
        return list(map(min, worths, self.ceilings))


def _log_above(number: int) -> int:
    """At least LOG_SCALE · ln(number), from its leading 12 bits and ln(1 + x) ≤ x - x²/2 + x³/3."""
    if number < 2**12:
        return _scaled_log(number) + 4 if number else -(2**200)
    shift = number.bit_length() - 12
    lead = number >> shift
    rest = LOG_SCALE * (number - (lead << shift)) // (lead << shift)
    return _scaled_log(lead) + 4 + shift * (_scaled_log(2) + 1) + rest - rest * rest // (2 * LOG_SCALE)


@lru_cache(maxsize=8192)
def _scaled_log(number: int) -> int:
    """Within 2 of LOG_SCALE · ln(number), since Decimal's logarithm is correctly rounded."""
    context = Context(prec=30)
    return int(context.multiply(context.ln(number), LOG_SCALE))
