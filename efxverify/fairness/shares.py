"""The notions that compare each agent's value with a maximin share."""

import time
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from efxsolvers.budget import Budget, OutOfBudget
from efxsolvers.shares.groups import GroupRatio, Groups
from efxverify.baselines.mms import MaximinShare
from efxverify.certificate.document import group_witness
from efxverify.fairness.finding import HOLDS, UNDECIDED, Finding, unless
from efxverify.model.allocation import Allocation, pool_of, values_of
from efxverify.model.instance import Instance
from efxverify.model.numbers import Number
from efxverify.model.valuations import Additive, Bundle
from efxverify.settings import Settings

MOST_AGENTS_FOR_EXACT_GMMS = 8
_FOUR_SEVENTHS = Fraction(4, 7)


def mms(instance: Instance, allocation: Allocation, shares: Sequence[MaximinShare], factor: Number = 1) -> Finding:
    """Whether everyone has her share divided by `factor`."""
    compared = list(zip(instance.agents, values_of(instance, allocation), shares, strict=True))
    proved = all(factor * own >= share.upper for _, own, share in compared)
    short = ({"agent": agent} for agent, own, share in compared if factor * own < share.lower)
    return unless(short, HOLDS if proved else UNDECIDED)


def mms_guarantee(instance: Instance, allocation: Allocation, shares: Sequence[MaximinShare]) -> Finding:
    """The paper's pool has under n goods. For a larger one, the guarantee asks for the whole share."""
    return mms(
        instance,
        allocation,
        shares,
        2 - min(Fraction(1), Fraction(len(pool_of(instance, allocation)), len(allocation))),
    )


def exact_gmms(instance: Instance, allocation: Allocation, settings: Settings, budget: Budget) -> GroupRatio | None:
    if len(allocation) > MOST_AGENTS_FOR_EXACT_GMMS:
        return None
    settings.begin("Groupwise maximin shares")
    began = time.monotonic()
    with suppress(OutOfBudget):
        ratio = _groups(instance, allocation).exact_ratio(budget.sooner(1 / 2))
        settings.leave_time(time.monotonic() - began)  # The checker goes through the same groups.
        return ratio
    settings.note("The budget ran out before the exact GMMS ratio. A larger --effort may reach it.")
    return None


def gmms_guarantee(instance: Instance, allocation: Allocation, exact: GroupRatio | None, budget: Budget) -> Finding:
    if exact:
        return HOLDS if exact.ratio >= _FOUR_SEVENTHS else Finding(False, group_witness(instance, exact.worst))
    if all(
        _weights_show_four_sevenths(v, own, allocation) for v, own in zip(instance.additive, allocation, strict=True)
    ):
        return HOLDS
    with suppress(OutOfBudget):
        if found := _groups(instance, allocation).find_below(_FOUR_SEVENTHS, budget):
            return Finding(False, group_witness(instance, found))
    return UNDECIDED


def _groups(instance: Instance, allocation: Allocation) -> Groups:
    return Groups([valuation.row for valuation in instance.additive], allocation)


def _weights_show_four_sevenths(valuation: Additive, own: Bundle, allocation: Allocation) -> bool:
    """The rule "four sevenths" of docs/proofs.md."""
    row, has = valuation.row, valuation.multiples(own)
    gap = 3 * has // 4 + 1
    least = min(has + gap, 2 * gap)

    def weight(bundle: Bundle) -> int:
        return sum(min(row[good], gap if row[good] <= has else least) for good in bundle)

    return (
        weight(own) + sum(max(0, weight(theirs) - least) for theirs in allocation if theirs and theirs != own) < least
    )
