"""What is known about one claim."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from efxsolvers.nash.problem import Evidence

Witness = dict[str, Any]


@dataclass(frozen=True)
class Finding:
    """`holds` is None if undecided. A false claim has a `witness`."""

    holds: bool | None
    witness: Witness | None = None
    rule: list[Any] | None = None  # What proves `pareto`.
    bound: Evidence | None = None  # What refutes `half_nash`.


HOLDS, UNDECIDED = Finding(True), Finding(None)


def unless(breaches: Iterator[Witness], otherwise: Finding = HOLDS) -> Finding:
    witness = next(breaches, None)
    return otherwise if witness is None else Finding(False, witness)
