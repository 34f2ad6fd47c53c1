"""The minimal envied subset and the most envious agent (Algorithm 3 of the paper)."""

from typing import NamedTuple

from efxverify.charity.division import Division
from efxverify.model.valuations import Bundle


class Envied(NamedTuple):
    """`agent` envies `goods`, and nobody envies any smaller part of them."""

    agent: int
    goods: Bundle


def minimal_envied_subset(division: Division, goods: Bundle, favoured: int | None = None) -> Envied | None:
    """None if nobody envies `goods`. Of several most envious agents, `favoured` is chosen if she is one."""
    enviers = division.who_envies(goods)  # By monotonicity, nobody else envies a subset.
    if not enviers:
        return None
    for agent in enviers:
        goods = division.shed(agent, goods)
    if favoured is not None and division.envies(favoured, goods):
        return Envied(favoured, goods)
    return Envied(next(agent for agent in enviers if division.envies(agent, goods)), goods)
