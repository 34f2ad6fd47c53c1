"""Algorithm 1: apply a rule, decycle, and repeat until no rule applies."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from efxverify.charity.division import Division, Moves
from efxverify.charity.envy_graph import find_cycle, passed_along
from efxverify.charity.rules import Rule, Update


@dataclass(frozen=True)
class Step:
    rule: str
    moves: Moves
    sources: tuple[int, ...] = ()


def run_rules(division: Division, rules: Sequence[Rule]) -> Iterator[Step]:
    """Change an EFX `division` step by step, each time by the first of `rules` that applies."""
    yield from decycle(division, division.agents)
    while division.pool and (update := next(filter(None, (rule(division) for rule in rules)), None)):
        yield apply(division, update)
        yield from decycle(division, update.changes)


def apply(division: Division, update: Update) -> Step:
    return Step(update.rule, division.reassign(update.changes), update.sources)


def decycle(division: Division, changed: Iterable[int]) -> Iterator[Step]:
    """Rotate bundles along envy cycles. A new cycle always passes through an agent whose bundle changed."""
    suspects = set(changed)
    while cycle := find_cycle(division, suspects):
        yield apply(division, Update("decycle", passed_along(division, cycle)))
        suspects.update(cycle)
