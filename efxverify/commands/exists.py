"""A complete fair allocation of one instance, or a proof that there is none."""

from contextlib import suppress
from fractions import Fraction
from itertools import permutations

from efxsolvers.budget import Budget, OutOfBudget
from efxsolvers.cpsat.limits import MAX_TOTAL, obstacle
from efxsolvers.existence.census import Census, Notion
from efxverify.baselines.engines import all_tables
from efxverify.certificate.document import Section
from efxverify.certificate.dossier import Dossier
from efxverify.certificate.second_opinion import ask_z3, bundles_compared
from efxverify.charity.run import DEFAULT_ORDER, run_charity
from efxverify.errors import InputError, InternalError, quoted
from efxverify.fairness import envy
from efxverify.fairness.finding import HOLDS
from efxverify.model.allocation import Allocation, from_owners, pool_of
from efxverify.model.instance import Instance
from efxverify.model.numbers import exact, spell
from efxverify.model.valuations import bundle_of
from efxverify.result import Result
from efxverify.settings import Settings

_MOST_GOODS_IN_TABLES = 16
_SECONDS_TO_CHECK_AN_ALLOCATION = 4e-6  # At worst, where all of them are fair.
TOO_LARGE = "Allocations are counted up to 8 agents, 16 goods and agents^goods = 2,000,000, such as 4 x 10 or 5 x 9."


def can_count(agents: int, goods: int) -> bool:
    return agents <= 8 and goods <= _MOST_GOODS_IN_TABLES and agents**goods <= 2_000_000


def notion_named(name: str, alpha: object) -> Notion:
    factor = Fraction(exact(alpha, "--alpha"))
    if name not in ("efx", "ef"):
        raise InputError(f"--notion {quoted(name)} is unknown. Choose efx or ef; for alpha-EFX, add --alpha.")
    if not 0 < factor <= 1 or (name == "ef" and factor != 1):
        raise InputError("--alpha must be above 0 and at most 1, and goes only with --notion efx.")
    return Notion(name == "efx", factor)


def notion_section(notion: Notion) -> Section:
    return {"notion": "efx" if notion.up_to_a_good else "ef", "alpha": spell(notion.alpha)}


def exists(instance: Instance, notion: Notion, settings: Settings) -> Result:
    dossier = Dossier("exists", instance, settings, existence=notion_section(notion))
    budget = settings.budget(3 / 4, 3)
    found = _by_charity(instance, notion, settings, budget.share(1 / 2))
    size = len(instance.agents), len(instance.goods)
    if found and can_count(*size) and size[0] ** size[1] * _SECONDS_TO_CHECK_AN_ALLOCATION > budget.seconds:
        settings.note("There is no time to count the allocations. A larger --time-limit would allow it.")
    elif can_count(*size):
        settings.begin("Counting the allocations")
        census = Census(all_tables(instance)[0])
        found = found or _first_in(census, notion)
        figures = {"best_alpha": spell(census.best_alpha()), "smallest_pool": census.smallest_pool()}
        dossier.existence = {**notion_section(notion), "count": census.count(notion), **figures}
    else:
        settings.note(TOO_LARGE)
        found = found or _by_search(instance, notion, settings, budget)
    if found:
        _claim(dossier, found, notion)
    return dossier.seal()


def _by_charity(instance: Instance, notion: Notion, settings: Settings, budget: Budget) -> Allocation | None:
    """Each order of the rules may leave another pool."""
    settings.begin("Dividing the goods")

    def must_stop() -> bool:
        budget.charge(300)
        return budget.exhausted

    for order in permutations(DEFAULT_ORDER):
        allocation = run_charity(instance, order=order, epsilon=1 / notion.alpha - 1, must_stop=must_stop).allocation
        if not pool_of(instance, allocation) and (notion.up_to_a_good or not any(envy.ef(instance, allocation))):
            return allocation
    return None


def _first_in(census: Census, notion: Notion) -> Allocation | None:
    return next((tuple(map(bundle_of, masks)) for masks in census.find(notion)), None)


def _by_search(instance: Instance, notion: Notion, settings: Settings, budget: Budget) -> Allocation | None:
    """Past the checker's size, finding nothing proves nothing."""
    settings.begin("Searching for an allocation")
    rows, finished = [valuation.row for valuation in instance.additive], False
    if rows and not obstacle(rows) and max(map(sum, rows)) * notion.alpha.denominator <= MAX_TOTAL:
        from efxsolvers.cpsat.existence import fair_allocation  # Slow to import.

        owners, finished = fair_allocation(rows, notion, budget, settings.seed)
        if owners is not None:
            return from_owners(owners, len(rows))
    elif len(instance.goods) <= _MOST_GOODS_IN_TABLES and len(instance.agents) <= 2 * _MOST_GOODS_IN_TABLES:
        with suppress(OutOfBudget):
            if found := _first_in(Census(all_tables(instance)[0], budget), notion):
                return found
            finished = True
    settings.note(
        "The search finds that there is no such allocation, but at this size the checker cannot confirm that."
        if finished
        else "No such allocation was found. More --effort or --time-limit may find one."
    )
    return None


def _claim(dossier: Dossier, allocation: Allocation, notion: Notion) -> None:
    dossier.allocation, dossier.epsilon = allocation, 1 / notion.alpha - 1
    dossier.settings.begin("Z3 is looking for a violation")
    if not all(finding.holds for finding in ask_z3(dossier.instance, allocation, dossier.epsilon).values()):
        raise InternalError("Z3 finds that the allocation is not fair")
    dossier.required = ["epsilon_efx" if dossier.epsilon else notion_section(notion)["notion"], "complete"]
    dossier.claims = dict.fromkeys(dossier.required, HOLDS)
    dossier.asked.append(bundles_compared(dossier.instance, allocation))
