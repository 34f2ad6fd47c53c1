"""The blocks that state an instance in full. docs/show.md says how to read them."""

from collections.abc import Hashable, Iterator, Sequence
from string import ascii_letters

from efxsolvers.existence.symmetry import alike
from efxverify.model.instance import Instance
from efxverify.model.numbers import Number
from efxverify.model.valuations import Additive, BudgetAdditive, Coverage, Table, UnitDemand, Valuation, Xos
from efxverify.notions.core.sentence import Name
from efxverify.report.shown.blocks import Block, Letters, Listing, Phrase, ValueGrid
from efxverify.report.shown.rules import rule_lines
from efxverify.report.shown.tables import RankedTables
from efxverify.report.wording import counted

_MEANINGS = {
    "additive": "A bundle is worth the sum of its goods.",
    "unit_demand": "A bundle is worth its best good.",
    "budget_additive": "A bundle is worth the sum of its goods, up to the budget.",
    "xos": "A bundle is worth the sum of its goods in the clause where that is largest.",
}
_UNDER_CONSTRAINTS = "A bundle is worth the sum of the goods in its best part that the rules allow."
_THE_GOODS = "The goods are these."
_COVERAGE = "A bundle earns each value once, if it holds any of the goods beside it."


def described(instance: Instance) -> Iterator[Block]:
    """No valuation may be a function."""
    nothing = Additive((0,) * len(instance.goods))  # With no clause, an agent would have no row.
    valuations = [nothing if each == Xos(()) else each for each in instance.stated or instance.valuations]
    agents, goods = list(map(Name, instance.agents)), list(map(Name, instance.goods))
    twins = alike(valuations)
    distinct = [(agents[first], valuations[first]) for first, *_ in twins]
    tables = RankedTables([(agent, each) for agent, each in distinct if isinstance(each, Table)], len(goods))
    marks = [_marks(each) for _, each in distinct if not isinstance(each, Table)]
    kinds = alike(zip(tables.first_interchangeable, *marks, strict=True))
    firsts = [first for first, *_ in kinds]

    size = f"{counted(len(agents), 'agent')} and {counted(len(goods), 'good')}"
    yield Listing(f"{size}, besides the bequests." if instance.rules.bequests else f"{size}.")
    labels: Sequence[Phrase] = [goods[first] for first in firsts]
    if tables.agents:
        letters = _letters([instance.goods[first] for first in firsts])
        labels = list(map(Letters, letters))
        if letters == list(instance.goods):
            yield Listing(_THE_GOODS, [("goods", labels)])
        else:
            lines = [(label, [goods[good] for good in kind]) for label, kind in zip(labels, kinds, strict=True)]
            yield Listing("Each letter is a kind of interchangeable goods.", lines)
        yield from tables.blocks(kinds, letters)
    elif all(isinstance(each, Coverage) for _, each in distinct):
        yield Listing(_THE_GOODS, [("goods", labels)])
    yield from _grids(distinct, firsts, labels, is_constrained=bool(instance.constrained))
    yield from _coverages(distinct, firsts, labels)
    if not tables.agents:
        yield from _repeats("Everybody values these goods alike, so only the first is shown above.", kinds, goods)
    yield from _repeats("These agents have the same values, so only the first is shown above.", twins, agents)
    if rules := list(rule_lines(instance)):
        yield Listing("The rules are these.", rules)


def _letters(names: list[str]) -> list[str]:
    """The initials, if they will do. A table has at most 20 goods."""
    initials = [name[:1] for name in names]
    return initials if len(set(initials) & set(ascii_letters)) == len(names) else list(ascii_letters[: len(names)])


def _marks(valuation: Valuation) -> Sequence[Hashable]:
    """For each good, all that the valuation says about it."""
    if isinstance(valuation, Coverage):
        return valuation.covers
    return list(zip(*(row for _, row in _rows(valuation)), strict=True))


def _rows(valuation: Valuation) -> list[tuple[Phrase, Sequence[Number]]]:
    """Each with what follows the agent's name."""
    match valuation:
        case Additive(values) | UnitDemand(values):
            return [("", values)]
        case BudgetAdditive(values, budget):
            return [((": budget ", budget), values)]
        case Xos(clauses):
            return [(f": clause {number}", clause) for number, clause in enumerate(clauses, 1)]
    raise TypeError(f"{valuation.kind} valuations have no rows")


def _grids(
    distinct: list[tuple[Name, Valuation]], goods: list[int], labels: Sequence[Phrase], *, is_constrained: bool
) -> Iterator[Block]:
    for kind, meaning in _MEANINGS.items():
        rows = [
            ((agent, remark), [row[good] for good in goods])
            for agent, valuation in distinct
            if valuation.kind == kind
            for remark, row in _rows(valuation)
        ]
        if rows:
            yield ValueGrid(_UNDER_CONSTRAINTS if is_constrained else meaning, labels, rows)


def _coverages(distinct: list[tuple[Name, Valuation]], goods: list[int], labels: Sequence[Phrase]) -> Iterator[Block]:
    coverages = [(agent, valuation) for agent, valuation in distinct if isinstance(valuation, Coverage)]
    if coverages:
        yield Listing(_COVERAGE)
    for agent, valuation in coverages:
        covered_by: list[list[Phrase]] = [[] for _ in valuation.weights]
        for good, label in zip(goods, labels, strict=True):
            for element in valuation.covers[good]:
                covered_by[element].append(label)
        lines = [(weight, some) for weight, some in zip(valuation.weights, covered_by, strict=True) if weight and some]
        yield Listing((agent, ":" if lines else ": every bundle is worth 0."), lines)


def _repeats(heading: str, groups: list[list[int]], names: list[Name]) -> Iterator[Block]:
    if lines := [(names[first], [names[other] for other in others]) for first, *others in groups if others]:
        yield Listing(heading, lines)
