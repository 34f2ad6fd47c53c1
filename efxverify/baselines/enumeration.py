"""Valuations as tables, for what is found by trying every set of goods."""

from efxsolvers.budget import Budget
from efxverify.model.instance import Instance
from efxverify.model.numbers import Number, coprime
from efxverify.model.valuations import bundle_of
from efxverify.settings import Settings

_SECONDS_FOR_A_SPLIT = 3e-7


def afford_enumeration(instance: Instance, settings: Settings, *, checks: int) -> Budget:
    """A clock for one enumeration, if there is time for that and for the checker's. Raises OutOfBudget."""
    seconds = len(instance.agents) * 3 ** len(instance.goods) * _SECONDS_FOR_A_SPLIT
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
