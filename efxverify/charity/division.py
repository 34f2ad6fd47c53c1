"""An allocation in the making, and the questions that the rules put to it, answered from the definitions."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cmp_to_key

from efxverify.charity.preferences import Preferences
from efxverify.errors import InternalError
from efxverify.model.valuations import EMPTY, Bundle

Changes = Mapping[int, Bundle]
Moves = dict[int, int | None]  # Each good that moved, and its new owner; None is the pool.


class Division:
    """Begins with every good in the pool. Ties always go to the lowest number."""

    def __init__(self, preferences: Preferences, agents: int, goods: int) -> None:
        self.preferences = preferences
        self.agents = range(agents)
        self.goods = range(goods)
        self._bundles = [EMPTY] * agents
        self.pool = set(self.goods)
        self.benched: int | None = None  # An agent who is given nothing for now.
        self._rankings: dict[int, list[int]] = {}
        self._enviers: dict[int, set[int]] = {}

    @property
    def bundles(self) -> list[Bundle]:
        return self._bundles

    def give(self, agent: int, good: int) -> None:
        """Add a good from the pool to her bundle."""
        self.reassign({agent: self.bundles[agent] | {good}})

    def reassign(self, changes: Changes) -> Moves:
        """Give some agents new bundles. Whatever they let go of returns to the pool."""
        before = {agent: self.bundles[agent] for agent in changes}
        moves: Moves = {good: None for agent in changes for good in before[agent] - changes[agent]}
        for agent, bundle in changes.items():
            moves.update(dict.fromkeys(bundle - before[agent], agent))
            self.bundles[agent] = bundle
        for good, owner in moves.items():
            if owner is None:
                self.pool.add(good)
            else:
                self.pool.discard(good)
        self._refresh(before, moves)
        return moves

    def _refresh(self, before: Changes, moves: Moves) -> None:
        for agent, old in before.items():
            new = self.bundles[agent]
            if old < new and self.preferences.prefers(agent, old, over=new):
                raise InternalError("a value fell when a good was added")  # The rules might never end.
            self._enviers.pop(agent, None)
        for owner, enviers in self._enviers.items():
            enviers.difference_update(before)
            enviers.update(agent for agent in before if self.envies(agent, self.bundles[owner]))
        for owner in before:
            if self.bundles[owner]:
                self._enviers[owner] = set(self.who_envies(self.bundles[owner]))

    def envies(self, agent: int, goods: Bundle) -> bool:
        return self.preferences.envies(agent, goods, own=self.bundles[agent])

    def who_envies(self, goods: Bundle) -> list[int]:
        return [agent for agent in self.agents if self.envies(agent, goods)]

    def enviers(self, owners: Collection[int]) -> set[int]:
        """The agents with an edge in the envy graph to any of `owners`."""
        return set().union(*(self._enviers.get(owner, ()) for owner in owners))

    def may_be_on_cycle(self, agent: int) -> bool:
        """False only if she is on no cycle of the envy graph. It saves the search for one."""
        return bool(self._enviers.get(agent))

    def sources(self) -> Iterator[int]:
        """The unenvied agents, in turn: those who still want something first, then by fewest goods."""
        unenvied = [agent for agent in self.agents if not self._enviers.get(agent) and agent != self.benched]
        return iter(sorted(unenvied, key=lambda agent: (not self._wants_more(agent), len(self.bundles[agent]))))

    def _wants_more(self, agent: int) -> bool:
        best = next(self.best_first(agent, self.pool), None)
        return best is not None and self.preferences.prefers(agent, frozenset({best}), over=EMPTY)

    def best_first(self, agent: int, goods: Collection[int]) -> Iterator[int]:
        """`goods`, in the order of what each is worth to the agent by itself."""
        return filter(goods.__contains__, self._ranking(agent))

    def worst_first(self, agent: int, goods: Collection[int]) -> Iterator[int]:
        return filter(goods.__contains__, reversed(self._ranking(agent)))

    def _ranking(self, agent: int) -> list[int]:
        def before(good: int, other: int) -> int:
            return -self.preferences.prefers(agent, frozenset({good}), over=frozenset({other}))

        if agent not in self._rankings:  # Sorting only ever asks whether `before` is negative.
            self._rankings[agent] = sorted(self.goods, key=cmp_to_key(before))
        return self._rankings[agent]

    def best_safe_good(self, source: int) -> int | None:
        """The source's best good in the pool among those that she can take with EFX kept."""
        for good in self.best_first(source, self.pool):
            grown = self.bundles[source] | {good}
            if self._spare_good(grown, source, self.who_envies(grown)) is None:
                return good
        return None

    def spare_good(self, owner: int) -> int | None:
        """A good without which the owner's bundle is still envied: a breach of EFX."""
        return self._spare_good(self.bundles[owner], owner, sorted(self.enviers([owner])))

    def _spare_good(self, bundle: Bundle, owner: int, enviers: Iterable[int]) -> int | None:
        for agent in enviers:
            if agent != owner:
                for good in self.worst_first(agent, bundle):
                    if self.envies(agent, bundle - {good}):
                        return good
        return None

    def shed(self, agent: int, goods: Bundle) -> Bundle:
        """Drop goods, her least wanted first, for as long as the agent envies what is left."""
        if self.envies(agent, goods):
            for good in self.worst_first(agent, goods):
                if self.envies(agent, goods - {good}):
                    goods -= {good}
        return goods
