"""One run of the algorithm on an instance, from its start to its trace."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from efxverify.charity.division import Division
from efxverify.charity.loop import Step, apply
from efxverify.charity.preferences import ValueQueries
from efxverify.charity.rules import RULES, Update
from efxverify.charity.variants import divide, give_pool_to_source, trim_to_efx
from efxverify.model.allocation import Allocation
from efxverify.model.instance import Instance
from efxverify.model.numbers import Number
from efxverify.model.valuations import EMPTY

DEFAULT_ORDER = ("U0", "U1", "U2")


@dataclass(frozen=True)
class Run:
    allocation: Allocation
    steps: tuple[Step, ...]
    finished: bool


def new_division(instance: Instance, epsilon: Number = 0) -> Division:
    if instance.additive:
        from efxverify.charity.additive import AdditiveDivision  # NumPy is slow to import.
        from efxverify.charity.matrix import ValueMatrix

        return AdditiveDivision(ValueMatrix.of([valuation.row for valuation in instance.additive], epsilon))
    return Division(ValueQueries(instance.valuations, epsilon), len(instance.agents), len(instance.goods))


def run_charity(
    instance: Instance,
    start: Allocation | None = None,
    *,
    order: Sequence[str] = DEFAULT_ORDER,
    epsilon: Number = 0,
    complete: bool = False,
    must_stop: Callable[[], bool] = lambda: False,
) -> Run:
    """A start that is not EFX is trimmed first. If `must_stop` ends the run, the allocation is still EFX."""
    division = new_division(instance, epsilon)
    steps = []
    for step in _begin(division, start) if start and any(start) else ():
        if step.rule == "trim" and must_stop():  # The start is not yet EFX, but giving nothing away is.
            return Run((EMPTY,) * len(instance.agents), (), finished=False)
        steps.append(step)
    for step in divide(division, [RULES[name] for name in order], additive=bool(instance.additive)):
        if step.moves:
            steps.append(step)
        if division.pool and must_stop():
            return Run(tuple(division.bundles), tuple(steps), finished=False)
    if complete and division.pool:
        steps.append(give_pool_to_source(division))
    return Run(tuple(division.bundles), tuple(steps), finished=True)


def _begin(division: Division, start: Allocation) -> Iterator[Step]:
    yield apply(division, Update("start", dict(enumerate(start))))
    yield from trim_to_efx(division)
