"""The claims as tests, for readers who have never heard of EFX."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

_TESTS = {
    "efx": (
        "No envy once any one item is removed",
        "Nobody would rather have another person's bundle if any one item, even the least valuable, were taken out.",
    ),
    "epsilon_efx": (
        "Almost no envy once any one item is removed",
        "With any one item taken out, nobody values another person's bundle above their own by more than the margin.",
    ),
    "pool_unenvied": (
        "Nobody prefers the leftovers",
        "Nobody would swap their bundle for all the items that go to no one.",
    ),
    "epsilon_pool_unenvied": (
        "Nobody prefers the leftovers by much",
        "Nobody values the items that go to no one above their own bundle by more than the margin.",
    ),
    "pool_small": ("Few items are left over", "There are fewer leftover items than people."),
    "complete": ("Nothing is left over", "Every item goes to somebody."),
    "completes_charity": (
        "The last items went to someone whom nobody envied",
        "Before the last step, any envy ended once any one item was removed, and the leftovers were few and nobody "
        "preferred them{margin}. Any leftovers then went to a person whom nobody envied{margin}.",
    ),
    "ef": ("No envy at all", "Nobody would rather have another person's bundle."),
    "efx_positive": (
        "No envy once any one wanted item is removed",
        "Nobody would rather have another person's bundle if any one item that they value above 0 were taken out.",
    ),
    "ef1": (
        "No envy once the best item is removed",
        "Any envy ends if the item that matters most is taken out of the envied bundle. This is a lenient test.",
    ),
    "prop": (
        "Everyone gets an equal part",
        "Each person gets at least {equal} of what all the items together are worth to them.",
    ),
    "prop1": (
        "Everyone is within one item of an equal part",
        "With at most one more item, each person would have {equal} of what all the items together are worth to them.",
    ),
    "mms": (
        "Everyone gets their maximin share",
        "Each person gets at least what they could make sure of by splitting everything into piles and choosing last.",
    ),
    "mms_guarantee": (
        "Everyone gets at least {guaranteed} of their maximin share",
        "The maximin share is what a person could make sure of by splitting everything into piles and choosing last.",
    ),
    "gmms_guarantee": (
        "Everyone gets at least 4/7 of their share in every group",
        "Each person gets at least 4/7 of what they could make sure of if any group that they are in put its "
        "bundles together, and they split these anew and chose last.",
    ),
    "half_nash": (
        "Everyone gets at least half of what a best-balanced division gives them",
        "A best-balanced division makes the product of people's values as large as it can be.",
    ),
    "pareto": ("Nothing is wasted", "No other division is better for somebody and worse for nobody."),
}
# A reader may assume these unless told that they were not examined.
_EXPECTED = ("efx", "ef", "prop", "mms", "pareto")


@dataclass(frozen=True)
class Finding:
    claim: str
    title: str
    meaning: str
    required: bool
    holds: bool | None
    witness: Mapping[str, Any]
    by: str | None


def findings_in(summary: Mapping[str, Any]) -> list[Finding]:
    people, claims = len(summary["agents"]), summary.get("claims", {})
    blanks = {
        "equal": _part(Fraction(1, people)),
        "guaranteed": _part(Fraction(people, 2 * people - min(people, len(summary.get("pool", ()))))),
        "margin": " (beyond the margin)" * ("epsilon" in summary),
    }
    return [
        Finding(
            claim,
            title.format_map(blanks),
            meaning.format_map(blanks),
            claim in summary["required"],
            claims[claim]["holds"],
            claims[claim].get("witness", {}),
            claims[claim].get("by"),
        )
        for claim, (title, meaning) in _TESTS.items()
        if claim in claims
    ]


def unexamined_in(summary: Mapping[str, Any]) -> dict[str, str]:
    return {claim: _TESTS[claim][0] for claim in _EXPECTED if claim not in summary.get("claims", {})}


def _part(fraction: Fraction) -> str:
    return {Fraction(1): "the whole", Fraction(1, 2): "half"}.get(fraction, str(fraction))
