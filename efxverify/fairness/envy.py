"""The notions that need no baseline. Each yields the witnesses against it."""

from collections.abc import Callable, Iterator

from efxverify.fairness.finding import Witness
from efxverify.model.allocation import Allocation, pool_of, values_of
from efxverify.model.instance import Instance
from efxverify.model.numbers import Number
from efxverify.model.valuations import Bundle, Valuation


def _envy(
    instance: Instance, allocation: Allocation, epsilon: Number = 0, *, removed: int = 0
) -> Iterator[tuple[Witness, Valuation, Bundle, Number]]:
    """Of the bundles that have something left once `removed` goods are taken out."""
    held = [(rival, theirs) for rival, theirs in zip(instance.agents, allocation, strict=True) if len(theirs) > removed]
    for agent, valuation, own in zip(
        instance.agents, instance.valuations, values_of(instance, allocation), strict=True
    ):
        content = (1 + epsilon) * own
        for rival, theirs in held:
            if valuation.value(theirs) > content:
                yield {"agent": agent, "envies": rival}, valuation, theirs, content


def ef(instance: Instance, allocation: Allocation) -> Iterator[Witness]:
    return (pair for pair, *_ in _envy(instance, allocation))


def ef1(instance: Instance, allocation: Allocation) -> Iterator[Witness]:
    for pair, valuation, theirs, own in _envy(instance, allocation, removed=1):
        if min(valuation.toggled(theirs, theirs)) > own:
            yield pair


def efx(
    instance: Instance, allocation: Allocation, epsilon: Number = 0, *, only_valued: bool = False
) -> Iterator[Witness]:
    """Worthless goods count too, as in the paper, unless `only_valued`."""
    for pair, valuation, theirs, own in _envy(instance, allocation, epsilon, removed=1):
        goods = sorted(good for good in theirs if not only_valued or valuation.value(frozenset({good})))
        for good, rest in zip(goods, valuation.toggled(theirs, goods), strict=True):
            if rest > own:
                yield {**pair, "without": instance.goods[good]}


def efx_positive(instance: Instance, allocation: Allocation) -> Iterator[Witness]:
    return efx(instance, allocation, only_valued=True)


def prop(instance: Instance, allocation: Allocation, *, with_one_more: bool = False) -> Iterator[Witness]:
    for agent, valuation, own in zip(instance.agents, instance.valuations, allocation, strict=True):
        total, extras = valuation.value(instance.all_goods), instance.all_goods - own if with_one_more else ()
        if len(instance.agents) * max([valuation.value(own), *valuation.toggled(own, extras)]) < total:
            yield {"agent": agent}


def prop1(instance: Instance, allocation: Allocation) -> Iterator[Witness]:
    return prop(instance, allocation, with_one_more=True)


def pool_unenvied(instance: Instance, allocation: Allocation, epsilon: Number = 0) -> Iterator[Witness]:
    pool = pool_of(instance, allocation)
    for agent, valuation, own in zip(instance.agents, instance.valuations, allocation, strict=True):
        if valuation.value(pool) > (1 + epsilon) * valuation.value(own):
            yield {"agent": agent}


def pool_small(instance: Instance, allocation: Allocation) -> Iterator[Witness]:
    if len(pool := pool_of(instance, allocation)) >= len(instance.agents):
        yield {"pool": instance.names(pool)}


def complete(instance: Instance, allocation: Allocation) -> Iterator[Witness]:
    return ({"good": good} for good in instance.names(pool_of(instance, allocation)))


NOTIONS: dict[str, Callable[[Instance, Allocation], Iterator[Witness]]] = {
    notion.__name__: notion for notion in (efx, pool_unenvied, pool_small, complete, efx_positive, ef1, ef, prop, prop1)
}
