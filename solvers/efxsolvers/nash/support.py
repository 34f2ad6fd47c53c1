"""Who can be positive together: a largest matching of agents to goods that they value, and its cover."""

from collections.abc import Sequence
from typing import NamedTuple


class Support(NamedTuple):
    """Agents outside `served` value only `scarce` goods, and are too many for them (König's theorem)."""

    holder: dict[int, int]
    served: list[int]
    scarce: list[int]


def find_support(rows: Sequence[Sequence[int]]) -> Support:
    holder: dict[int, int] = {}
    scarce: set[int] = set()
    for agent in range(len(rows)):
        reached_from: dict[int, int | None] = {}
        free = _free_good(rows, agent, holder, scarce, reached_from)
        if free is None:
            scarce.update(reached_from)  # No later path can pass through these either.
        while free is not None:
            before = reached_from[free]
            holder[free] = agent if before is None else holder[before]
            free = before
    return Support(holder, sorted(agent for good, agent in holder.items() if good not in scarce), sorted(scarce))


def _free_good(
    rows: Sequence[Sequence[int]],
    agent: int,
    holder: dict[int, int],
    scarce: set[int],
    reached_from: dict[int, int | None],
) -> int | None:
    queue: list[int | None] = [None]
    for through in queue:
        for good, value in enumerate(rows[agent if through is None else holder[through]]):
            if value and good not in scarce and good not in reached_from:
                reached_from[good] = through
                if good not in holder:
                    return good
                queue.append(good)
    return None
