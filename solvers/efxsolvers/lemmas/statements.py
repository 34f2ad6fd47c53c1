"""Each lemma as named premises and conclusions. X is the allocation before the rule, and Y after it."""

from collections.abc import Callable
from typing import Any, NamedTuple

import z3
from z3 import And, If, Implies, Not, Or

from efxsolvers.lemmas.worlds import Body, Term, World

_MONOTONE = "valuations are monotone"


Named = dict[str, Term]


class Lemma(NamedTuple):
    """The conclusions on where goods go rest on the premises on goods alone. Those on values rest on all."""

    premises_on_goods: Named
    premises_on_values: Named
    conclusions_on_goods: Named
    conclusions_on_values: Named
    example: tuple[Term, ...] = ()  # What a model of the premises must show, to be more than a borderline case.


class _Vocabulary:
    def __init__(self, world: World) -> None:
        self.world, self.has, self.plus, self.minus = world, world.has, world.plus, world.minus
        self.value = z3.Function("v", world.agent, world.bundle, world.real)
        self.x = self.for_each_agent("X", world.bundle)
        self.pool = z3.Const("P", world.bundle)
        self.somebody = z3.Const("somebody", world.agent)

    def for_each_agent(self, name: str, sort: Any) -> Any:
        return z3.Function(name, self.world.agent, sort)

    def agents(self, body: Body) -> Term:
        return self.world.every([self.world.agent], body)

    def goods(self, body: Body) -> Term:
        return self.world.every([self.world.good], body)

    def pairs(self, body: Body) -> Term:
        return self.world.every([self.world.agent] * 2, lambda i, j: Implies(i != j, body(i, j)))

    def envies(self, agent: Term, bundle: Term) -> Term:
        return self.value(agent, bundle) > self.value(agent, self.x(agent))

    def within(self, part: Term, whole: Term) -> Term:
        return self.goods(lambda g: Implies(self.has(part, g), self.has(whole, g)))

    def minimal(self, bundle: Term) -> Term:
        """Nobody envies it without any one of its goods."""
        return self.agents(
            lambda i: self.goods(lambda g: Implies(self.has(bundle, g), Not(self.envies(i, self.minus(bundle, g)))))
        )

    def efx(self, x: Body) -> Term:
        def content(i: Term, j: Term, g: Term) -> Term:
            return Implies(self.has(x(j), g), self.value(i, x(i)) >= self.value(i, self.minus(x(j), g)))

        return self.pairs(lambda i, j: self.goods(lambda g: content(i, j, g)))

    def partition(self, x: Body, in_pool: Body) -> Named:
        def unheld(g: Term) -> Term:
            return self.agents(lambda i: Not(self.has(x(i), g)))

        def apart(i: Term, j: Term) -> Term:
            return self.goods(lambda g: Not(And(self.has(x(i), g), self.has(x(j), g))))

        return {
            "no good is in two bundles": self.pairs(apart),
            "no good is in a bundle and the pool": self.goods(lambda g: Implies(in_pool(g), unheld(g))),
            "no good is lost": self.goods(lambda g: Implies(unheld(g), in_pool(g))),
        }

    def lemma(self, on_goods: Named, on_values: Named, y: Body, in_new_pool: Body, progress: Named) -> Lemma:
        partition = And(*self.partition(self.x, lambda g: self.has(self.pool, g)).values())
        nobody_loses = self.agents(lambda i: self.value(i, y(i)) >= self.value(i, self.x(i)))
        return Lemma(
            {"X and P are a partition": partition, **on_goods},
            {_MONOTONE: self.world.monotone(self.value), "X is EFX": self.efx(self.x), **on_values},
            self.partition(y, in_new_pool),
            {"Y is EFX": self.efx(y), "nobody loses": nobody_loses, **progress},
        )

    def somebody_gains(self, y: Body) -> Named:
        return {"somebody gains": Not(self.agents(lambda i: Not(self.envies(i, y(i)))))}

    def cycles(self, offered: Body) -> tuple[Named, Named, Body, Body]:
        """Some agents move: each takes what the next one offers. Gives both kinds of premise, who moves, and Y."""
        moves = self.for_each_agent("moves", self.world.truth)
        after, before = (self.for_each_agent(name, self.world.agent) for name in ("next", "previous"))

        def movers(body: Body, trigger: Body) -> Term:  # Left to itself, Z3 would follow `next` for ever.
            return self.world.every([self.world.agent], lambda i: Implies(moves(i), body(i)), trigger)

        on_goods = {
            "somebody moves": moves(self.somebody),
            "those who move form cycles": And(
                movers(lambda i: And(moves(after(i)), before(after(i)) == i), after),
                movers(lambda i: And(moves(before(i)), after(before(i)) == i), before),
            ),
        }
        on_values = {"each envies what she takes": movers(lambda i: self.envies(i, offered(after(i))), after)}
        return on_goods, on_values, moves, lambda i: If(moves(i), offered(after(i)), self.x(i))


def decycling(world: World) -> Lemma:
    say = _Vocabulary(world)
    on_goods, on_values, _, y = say.cycles(say.x)
    return say.lemma(on_goods, on_values, y, lambda g: say.has(say.pool, g), say.somebody_gains(y))


def u0(world: World) -> Lemma:
    say = _Vocabulary(world)
    taker, good = say.somebody, z3.Const("g", world.good)
    grown, new_pool = say.plus(say.x(taker), good), say.minus(say.pool, good)

    def content(i: Term, h: Term) -> Term:
        return Implies(And(i != taker, say.has(grown, h)), Not(say.envies(i, say.minus(grown, h))))

    on_goods = {"g is in the pool": say.has(say.pool, good)}
    on_values = {"nobody else envies X_i + g less a good": say.agents(lambda i: say.goods(lambda h: content(i, h)))}
    progress = {"the pool shrinks": And(say.within(new_pool, say.pool), new_pool != say.pool)}
    return say.lemma(
        on_goods, on_values, lambda i: If(i == taker, grown, say.x(i)), lambda g: say.has(new_pool, g), progress
    )


def u1(world: World) -> Lemma:
    say = _Vocabulary(world)
    taker, z = say.somebody, z3.Const("Z", world.bundle)

    def y(i: Term) -> Term:
        return If(i == taker, z, say.x(i))

    def in_new_pool(g: Term) -> Term:
        return Or(say.has(say.x(taker), g), And(say.has(say.pool, g), Not(say.has(z, g))))

    on_goods = {"Z is part of the pool": say.within(z, say.pool)}
    on_values = {"she envies Z": say.envies(taker, z), "Z is minimal": say.minimal(z)}
    lemma = say.lemma(on_goods, on_values, y, in_new_pool, say.somebody_gains(y))
    del lemma.premises_on_values[_MONOTONE]  # No bundle stays in play whose owner has left it.
    return lemma


def u2(world: World) -> Lemma:
    """The envy paths and the links between them are one cycle, on which a source offers Z_s in place of X_s."""
    say = _Vocabulary(world)
    source = say.for_each_agent("source", world.truth)
    good, z = say.for_each_agent("g", world.good), say.for_each_agent("Z", world.bundle)
    on_goods, on_values, moves, y = say.cycles(lambda j: If(source(j), z(j), say.x(j)))

    def sources(body: Body) -> Term:
        return say.agents(lambda s: Implies(source(s), body(s)))

    def grown(s: Term) -> Term:
        return say.plus(say.x(s), good(s))

    def in_new_pool(g: Term) -> Term:
        kept = And(say.has(say.pool, g), sources(lambda s: good(s) != g))
        return Or(kept, Not(sources(lambda s: Implies(say.has(grown(s), g), say.has(z(s), g)))))

    on_goods |= {
        "the sources move": sources(moves),
        "each g_s is in the pool": sources(lambda s: say.has(say.pool, good(s))),
        "the g_s are distinct": say.pairs(lambda s, t: Implies(And(source(s), source(t)), good(s) != good(t))),
        "Z_s is part of X_s + g_s": sources(lambda s: say.within(z(s), grown(s))),
    }
    on_values["Z_s is minimal"] = sources(lambda s: say.minimal(z(s)))
    first, second, between = z3.Consts("first second between", world.agent)
    example = source(first), source(second), first != second, moves(between), Not(source(between))
    return say.lemma(on_goods, on_values, y, in_new_pool, say.somebody_gains(y))._replace(example=example)


LEMMAS: dict[str, Callable[[World], Lemma]] = {"decycle": decycling, "U0": u0, "U1": u1, "U2": u2}
