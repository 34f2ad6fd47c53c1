"""Valuations as tables, for what is found by trying every set of goods."""

from efxsolvers.budget import Budget
from efxverify.model.instance import Instance
from efxverify.model.numbers import Number, coprime
from efxverify.model.valuations import bundle_of
from efxverify.settings import Settings

_SECONDS_FOR_A_SPLIT, _SECONDS_FOR_A_SET = 3e-7, 3e-6


def afford_enumeration(instance: Instance, settings: Settings, *, checks: int) -> Budget:
    """A clock for one enumeration, if there is time for that and for the checker's. Raises OutOfBudget."""
    agents, goods = len(instance.agents), len(instance.goods)
    splits = max(0, agents - 2) * 3**goods  # The first agent and the last have only sets to try.
    seconds = splits * _SECONDS_FOR_A_SPLIT + agents * 2**goods * _SECONDS_FOR_A_SET
    return settings.afford(seconds, to_check=seconds * checks)


def all_tables(instance: Instance, clock: Budget) -> tuple[list[tuple[int, ...]], Number]:
    """Every agent's value for every set, as multiples of one unit. Raises OutOfBudget."""
    bundles, values = [bundle_of(mask) for mask in range(1 << len(instance.goods))], []
    for valuation in instance.valuations:
        for bundle in bundles:
            clock.spend(0)  # A user's function may be slow.
            values.append(valuation.value(bundle))
    flat, unit = coprime(values)
    return [flat[start : start + len(bundles)] for start in range(0, len(flat), len(bundles))], unit
