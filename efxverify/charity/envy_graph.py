"""Paths and cycles in the envy graph, which has an edge from each agent to those she envies."""

from collections.abc import Container, Iterator, Sequence
from itertools import pairwise

from efxverify.charity.division import Division
from efxverify.model.valuations import Bundle


def ancestors(division: Division, target: int) -> Iterator[set[int]]:
    """The agents one edge away from `target`, then two edges, and so on. A cycle brings her own number."""
    seen: set[int] = set()
    layer = {target}
    while layer := division.enviers(layer) - seen:
        seen |= layer
        yield layer


def path_from(division: Division, starts: Container[int], target: int) -> list[int] | None:
    """A shortest path of one edge or more from any of `starts` to `target`."""
    layers = [{target}]
    for layer in ancestors(division, target):
        if found := [agent for agent in layer if agent in starts]:
            path = [min(found)]
            for nearer in reversed(layers):
                envied = (agent for agent in sorted(nearer) if division.envies(path[-1], division.bundles[agent]))
                path.append(next(envied))
            return path
        layers.append(layer)
    return None


def find_cycle(division: Division, suspects: set[int]) -> list[int] | None:
    """A cycle through one of `suspects`, first agent repeated last. Those on no cycle are struck off."""
    for agent in sorted(suspects):
        if division.may_be_on_cycle(agent) and (cycle := path_from(division, (agent,), agent)):
            return cycle
        suspects.remove(agent)
    return None


def passed_along(division: Division, path: Sequence[int]) -> dict[int, Bundle]:
    """Each agent on the path but the last takes the bundle of the next, which she envies."""
    return {agent: division.bundles[envied] for agent, envied in pairwise(path)}
