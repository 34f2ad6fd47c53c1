"""What people get, against their maximin shares and the best Nash welfare."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from efxverify.model.numbers import unspell
from efxverify.report import wording as words


@dataclass(frozen=True)
class Share:
    lower: Fraction
    upper: Fraction
    own: Fraction | None  # None where nothing was divided.

    @property
    def exact(self) -> bool:
        return self.lower == self.upper

    @property
    def reached(self) -> bool | None:
        """None where the proved bounds do not settle it."""
        if self.own is None or self.lower <= self.own < self.upper:
            return None
        return self.own >= self.upper


def shares_in(summary: Mapping[str, Any]) -> dict[str, Share]:
    values = summary.get("values")
    return {
        agent: Share(unspell(share["lower"]), unspell(share["upper"]), unspell(values[agent]) if values else None)
        for agent, share in summary.get("mms", {}).items()
    }


def nash_reached(summary: Mapping[str, Any]) -> str | None:
    """The part of the best geometric mean that is proved to be reached, rounded down without floats."""
    if "nash" not in summary.get("ratios", {}) or not (agents := summary["nash"]["positive_agents"]):
        return None
    ratio = unspell(summary["ratios"]["nash"]["lower"])
    scaled = ratio.numerator * 1000**agents // ratio.denominator
    thousandths = bisect_right(range(1001), scaled, key=lambda root: root**agents) - 1
    return words.percent(Fraction(thousandths, 1000))
