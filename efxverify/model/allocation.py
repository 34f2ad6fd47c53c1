"""An allocation: one bundle for each agent. Goods in no bundle are the pool."""

from collections.abc import Iterable, Mapping

from efxverify.errors import InputError, quoted
from efxverify.model.instance import Instance
from efxverify.model.names import position_of, positions
from efxverify.model.numbers import Number
from efxverify.model.valuations import EMPTY, Bundle

Allocation = tuple[Bundle, ...]


def pool_of(instance: Instance, allocation: Allocation) -> Bundle:
    return instance.all_goods.difference(*allocation)


def values_of(instance: Instance, allocation: Allocation) -> list[Number]:
    return [valuation.value(own) for valuation, own in zip(instance.valuations, allocation, strict=True)]


def from_owners(owners: Iterable[int], agents: int) -> Allocation:
    bundles: list[list[int]] = [[] for _ in range(agents)]
    for good, owner in enumerate(owners):
        bundles[owner].append(good)
    return tuple(map(frozenset, bundles))


def named(instance: Instance, allocation: Allocation) -> dict[str, list[str]]:
    return {agent: instance.names(bundle) for agent, bundle in zip(instance.agents, allocation, strict=True)}


def allocation_from(instance: Instance, bundles: Mapping[str, Iterable[str]], place: str) -> Allocation:
    """Read `{"Ann": ["piano"]}`. An agent who is not named gets nothing."""
    agents, goods = positions(instance.agents), positions(instance.goods)
    allocation = [EMPTY] * len(agents)
    owners: dict[int, str] = {}
    for agent, names in bundles.items():
        position, here = position_of(agent, agents, "agent", place), f"{place}, agent {quoted(agent)}"
        if isinstance(names, str | Mapping) or not isinstance(names, Iterable):
            raise InputError(f'{here}: expected a list of goods, such as ["piano", "desk"].')
        bundle = []
        for good in (position_of(name, goods, "good", here) for name in names):
            if good in owners:
                raise InputError(
                    f"{here}: {quoted(instance.goods[good])} is already given to {quoted(owners[good])}. "
                    "Give each good once."
                )
            owners[good] = agent
            bundle.append(good)
        allocation[position] |= frozenset(bundle)
    return tuple(allocation)
