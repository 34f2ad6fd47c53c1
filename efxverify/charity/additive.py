"""The same answers as `Division` for additive valuations, from sums that are kept up to date in NumPy."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from efxverify.charity.division import Changes, Division, Moves
from efxverify.charity.preferences import ValueQueries
from efxverify.model.numbers import Number
from efxverify.model.valuations import Additive, Bundle

Vector = NDArray[Any]
_EMPTY_SLOT = 0


class AdditiveDivision(Division):
    """Each nonempty bundle has a slot in the tables, so empty bundles cost nothing."""

    def __init__(self, valuations: Sequence[Additive], epsilon: Number = 0) -> None:
        agents, goods = len(valuations), len(valuations[0].row)
        super().__init__(ValueQueries(valuations, epsilon), agents, goods)
        self._margin = 1 + epsilon
        self._rows = [valuation.row for valuation in valuations]
        self._totals = [sum(row) for row in self._rows]
        # No expression below passes twice an agent's total.
        dtype = np.int64 if max(self._totals) < 2**62 else object
        self._by_agent: Vector = np.array(self._rows, dtype=dtype).reshape(agents, goods)
        self._by_good: Vector = np.ascontiguousarray(self._by_agent.T)
        self._in_pool = np.ones(goods, dtype=bool)
        self._wanted = np.count_nonzero(self._by_agent, axis=1)
        self._sizes = np.zeros(agents, dtype=np.int64)
        self._content_with = np.zeros(agents, dtype=dtype)  # She envies exactly what is worth more.
        slots = min(agents, goods) + 1
        self._slot = np.full(agents, _EMPTY_SLOT)
        self._free_slots = list(range(1, slots))
        self._worth = np.zeros((slots, agents), dtype=dtype)
        self._least = np.zeros((slots, agents), dtype=dtype)
        self._envied = np.zeros((slots, agents), dtype=bool)
        self._envier_count = np.zeros(slots, dtype=np.int64)

    def _refresh(self, before: Changes, moves: Moves) -> None:
        for good, owner in moves.items():
            if self._in_pool[good] != (owner is None):
                self._in_pool[good] = owner is None
                self._wanted += (self._by_good[good] > 0) * (1 if owner is None else -1)
        if len(moves) == 1 and len(before) == 1 and None not in moves.values() and any(before.values()):
            self._add_good(next(iter(moves)), next(iter(before)))
        else:
            self._move_slots(before)
        for agent in before:
            self._sizes[agent] = len(self.bundles[agent])
            own = int(self._worth[self._slot[agent], agent])
            tolerated = own * self._margin.numerator // self._margin.denominator
            self._content_with[agent] = limit = min(tolerated, self._totals[agent])
            self._envier_count -= self._envied[:, agent]
            self._envied[:, agent] = self._worth[:, agent] > limit
            self._envier_count += self._envied[:, agent]
        for agent in before:
            slot = self._slot[agent]
            self._envied[slot] = self._worth[slot] > self._content_with
            self._envier_count[slot] = np.count_nonzero(self._envied[slot])

    def _add_good(self, good: int, agent: int) -> None:
        slot = self._slot[agent]
        self._worth[slot] += self._by_good[good]
        np.minimum(self._least[slot], self._by_good[good], out=self._least[slot])

    def _move_slots(self, before: Changes) -> None:
        """A bundle that changes hands whole keeps its slot; a new one is summed afresh."""
        slots = {bundle: int(self._slot[agent]) for agent, bundle in before.items() if bundle}
        for agent in before:
            self._slot[agent] = slots.pop(self.bundles[agent], _EMPTY_SLOT)
        self._free_slots.extend(slots.values())
        for agent in before:
            if self.bundles[agent] and self._slot[agent] == _EMPTY_SLOT:
                self._slot[agent] = slot = self._free_slots.pop()
                values = self._by_good[list(self.bundles[agent])]
                self._worth[slot], self._least[slot] = values.sum(axis=0), values.min(axis=0)

    def envies(self, agent: int, goods: Bundle) -> bool:
        return sum(map(self._rows[agent].__getitem__, goods)) > int(self._content_with[agent])

    def who_envies(self, goods: Bundle) -> list[int]:
        return _where(self._by_good[list(goods)].sum(axis=0) > self._content_with)

    def enviers(self, owners: Collection[int]) -> set[int]:
        return set(_where(self._envied[self._slot[list(owners)]].any(axis=0)))

    def sources(self) -> Iterator[int]:
        unenvied = np.flatnonzero(self._envier_count[self._slot] == 0)
        turn = self._sizes[unenvied] + (self._wanted[unenvied] == 0) * (len(self.goods) + 1)
        return (int(agent) for agent in unenvied[turn.argsort(kind="stable")] if agent != self.benched)

    def best_first(self, agent: int, goods: Collection[int]) -> list[int]:
        return sorted(sorted(goods), key=self._rows[agent].__getitem__, reverse=True)

    def best_safe_good(self, source: int) -> int | None:
        if not self.pool:
            return None
        wishes = np.where(self._in_pool, self._by_agent[source], -1)
        best, slot = int(wishes.argmax()), self._slot[source]
        if slot == _EMPTY_SLOT:
            return best
        # Nobody envies a source, so a new good is safe if it is safe with the least of the old ones gone.
        room = self._content_with - self._worth[slot] + self._least[slot]
        room[source] = self._totals[source]
        safe = self._in_pool.copy()
        while (objectors := np.flatnonzero(self._by_good[best] > room)).size:
            objector = objectors[room[objectors].argmin()]
            safe &= self._by_agent[objector] <= room[objector]
            if not safe.any():
                return None
            best = int(np.where(safe, wishes, -1).argmax())
        return best

    def spare_good(self, owner: int) -> int | None:
        slot = self._slot[owner]
        objectors = _where(self._worth[slot] - self._least[slot] > self._content_with)
        return self.best_first(objectors[0], self.bundles[owner])[-1] if objectors else None

    def shed(self, agent: int, goods: Bundle) -> Bundle:
        row = self._rows[agent]
        excess = sum(map(row.__getitem__, goods)) - int(self._content_with[agent])
        if excess <= 0:
            return goods
        kept = self.best_first(agent, goods)
        while row[kept[-1]] < excess:
            excess -= row[kept.pop()]
        return frozenset(kept)


def _where(flags: Any) -> list[int]:
    return list(np.flatnonzero(flags).tolist())
