"""What the paper builds on Algorithm 1: the Nash start, three complete cases, and the GMMS completion."""

from collections.abc import Iterator, Sequence

from efxverify.charity.division import Division
from efxverify.charity.envied import minimal_envied_subset
from efxverify.charity.loop import Step, apply, run_rules
from efxverify.charity.preferences import Preferences
from efxverify.charity.rules import Rule, Update
from efxverify.model.valuations import EMPTY, Bundle


def trim_to_efx(division: Division) -> Iterator[Step]:
    """Send to the pool each good without which its bundle is still envied.

    From an optimal Nash allocation of additive valuations, this leaves everyone half of her value or more.
    """
    trimmed = True
    while trimmed:
        trimmed = False
        for owner in division.agents:
            while (good := division.spare_good(owner)) is not None:
                yield apply(division, Update("trim", {owner: division.bundles[owner] - {good}}))
                trimmed = True


def divide(division: Division, rules: Sequence[Rule], *, additive: bool) -> Iterator[Step]:
    """Algorithm 1, carried on to an empty pool for two agents or an agent who values nothing.

    Identical valuations need nothing more: for them U2 applies whenever U0 does not.
    """
    start = list(division.bundles)
    pair = len(division.agents) == 2
    yield from run_rules(division, [*rules, exchange] if pair and additive else rules)
    if division.pool and (indifferent := _indifferent_agent(division)) is not None:
        yield from _leave_pool_to(indifferent, division, rules)
    elif division.pool and pair:
        yield from _cut_and_choose(division, rules, start)


def give_pool_to_source(division: Division) -> Step:
    """The completion that is 4/7-GMMS for additive valuations. It need not keep EFX."""
    source = next(division.sources())
    return apply(division, Update("complete", {source: division.bundles[source] | division.pool}, (source,)))


def exchange(division: Division) -> Update | None:
    """For two additive agents on whom the rules have stopped: both gain, and neither envies.

    One good g is left, both are sources, and only the other envies the minimal envied subset Z_i of
    X_i + g. The first takes Z_2. The second gains v(Z_1) - v(Z_2) by trading Z_2 - g for Z_1 - g.
    """
    first, second = (minimal_envied_subset(division, own | division.pool) for own in division.bundles)
    if first is None or second is None:
        return None
    return Update(
        "exchange", {0: second.goods, 1: (first.goods - division.pool) | (division.bundles[1] - second.goods)}
    )


def _indifferent_agent(division: Division) -> int | None:
    everything, preferences = frozenset(division.goods), division.preferences
    return next((agent for agent in division.agents if not preferences.prefers(agent, everything, EMPTY)), None)


def _leave_pool_to(agent: int, division: Division, rules: Sequence[Rule]) -> Iterator[Step]:
    """The others divide everything, and she takes their pool, which none of them envies."""
    division.benched = agent
    if division.bundles[agent]:
        yield apply(division, Update("bench", {agent: EMPTY}))
    yield from run_rules(division, rules)
    division.benched = None
    if division.pool:
        yield apply(division, Update("take_pool", {agent: frozenset(division.pool)}))


class _Twins:
    """Two copies of one agent."""

    def __init__(self, preferences: Preferences, agent: int) -> None:
        self._preferences, self._agent = preferences, agent

    def prefers(self, agent: int, bundle: Bundle, over: Bundle) -> bool:
        return self._preferences.prefers(self._agent, bundle, over)

    def envies(self, agent: int, bundle: Bundle, own: Bundle) -> bool:
        return self._preferences.envies(self._agent, bundle, own)


def _cut_and_choose(division: Division, rules: Sequence[Rule], start: Sequence[Bundle]) -> Iterator[Step]:
    """This begins afresh, so it is taken only if nobody ends below her start."""
    preferences = division.preferences
    for cutter, chooser in (0, 1), (1, 0):
        cut = Division(_Twins(preferences, cutter), 2, len(division.goods))
        for _ in run_rules(cut, rules):
            yield Step("cut", {})  # Nothing moves, but the caller gets to look at the clock.
        left, chosen = cut.bundles
        if preferences.prefers(chooser, left, over=chosen):
            left, chosen = chosen, left
        changes = {cutter: left, chooser: chosen}
        if not any(preferences.prefers(agent, start[agent], over=changes[agent]) for agent in changes):
            yield apply(division, Update("cut_and_choose", changes))
            return
