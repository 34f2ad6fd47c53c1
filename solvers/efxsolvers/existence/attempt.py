"""What one bounded attempt on part of a space comes to."""

from typing import Literal, NamedTuple


class Attempt(NamedTuple):
    """`values` are tables for monotone valuations and rows for additive ones. `evidence` is text by file suffix."""

    outcome: Literal["found", "none", "open"]
    values: list[list[int]] | None = None
    evidence: dict[str, str] | None = None
    fair_allocations: int | None = None  # Of a near miss.
