"""Two readings of one formula: over any agents and goods, to prove it; over a few, to find a model.

Z3 seldom finds a model of quantified formulas, and a finite model is a model all the same.
"""

from collections.abc import Callable
from itertools import product
from typing import Any

import z3

Term = Any
Body = Callable[..., Term]


class AnySize:
    """Agents and goods are uninterpreted sorts, and a bundle is an array of Booleans."""

    def __init__(self) -> None:
        self.context = z3.Context()
        self.agent, self.good = (z3.DeclareSort(name, self.context) for name in ("Agent", "Good"))
        self.truth, self.real = z3.BoolSort(self.context), z3.RealSort(self.context)
        self.bundle = z3.ArraySort(self.good, self.truth)

    def has(self, bundle: Term, good: Term) -> Term:
        return bundle[good]

    def plus(self, bundle: Term, good: Term) -> Term:
        return z3.Store(bundle, good, True)

    def minus(self, bundle: Term, good: Term) -> Term:
        return z3.Store(bundle, good, False)

    def every(self, sorts: list[Any], body: Body, trigger: Body | None = None) -> Term:
        bound = [z3.FreshConst(sort, "x") for sort in sorts]
        return z3.ForAll(bound, body(*bound), patterns=[] if trigger is None else [trigger(*bound)])

    def monotone(self, value: Any) -> Term:
        agent, part, whole = (z3.FreshConst(sort, "x") for sort in (self.agent, self.bundle, self.bundle))
        within = self.every([self.good], lambda good: z3.Implies(part[good], whole[good]))
        less, more = value(agent, part), value(agent, whole)
        return z3.ForAll([agent, part, whole], z3.Implies(within, less <= more), patterns=[z3.MultiPattern(less, more)])


class Small:
    """Three agents and four goods, with a bundle as a bit vector. Quantifiers are written out."""

    def __init__(self) -> None:
        self.context = z3.Context()
        self.agent, agents = z3.EnumSort("Agent", [f"a{number}" for number in range(3)], self.context)
        self.good, self.bundle = z3.BitVecSort(2, self.context), z3.BitVecSort(4, self.context)
        self.truth, self.real = z3.BoolSort(self.context), z3.RealSort(self.context)
        self._members = {self.agent: agents, self.good: [z3.BitVecVal(good, self.good) for good in range(4)]}

    def _alone(self, good: Term) -> Term:
        return 1 << z3.ZeroExt(2, good)

    def has(self, bundle: Term, good: Term) -> Term:
        return bundle & self._alone(good) != 0

    def plus(self, bundle: Term, good: Term) -> Term:
        return bundle | self._alone(good)

    def minus(self, bundle: Term, good: Term) -> Term:
        return bundle & ~self._alone(good)

    def every(self, sorts: list[Any], body: Body, trigger: Body | None = None) -> Term:
        bound = [z3.FreshConst(sort, "x") for sort in sorts]
        term, choices = body(*bound), product(*(self._members[sort] for sort in sorts))
        return z3.And([z3.substitute(term, *zip(bound, choice, strict=True)) for choice in choices])

    def monotone(self, value: Any) -> Term:
        bundles = [z3.BitVecVal(mask, self.bundle) for mask in range(16)]
        return self.every(
            [self.agent, self.good], lambda i, g: z3.And([value(i, s) <= value(i, self.plus(s, g)) for s in bundles])
        )


World = AnySize | Small
