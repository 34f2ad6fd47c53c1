"""All that the rules may ask about valuations: how one agent's values for two bundles compare."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Protocol

from efxverify.model.numbers import Number
from efxverify.model.valuations import Bundle, Valuation


class Preferences(Protocol):
    def prefers(self, agent: int, bundle: Bundle, over: Bundle) -> bool:
        """Whether v(bundle) > v(over)."""

    def envies(self, agent: int, bundle: Bundle, own: Bundle) -> bool:
        """Whether v(bundle) > (1 + ε) v(own)."""


class ValueQueries:
    """Preferences that are answered by asking for values."""

    def __init__(self, valuations: Sequence[Valuation], epsilon: Number = 0) -> None:
        self._margin = 1 + epsilon
        self._value = [lru_cache(maxsize=256)(valuation.value) for valuation in valuations]

    def prefers(self, agent: int, bundle: Bundle, over: Bundle) -> bool:
        value = self._value[agent]
        return value(bundle) > value(over)

    def envies(self, agent: int, bundle: Bundle, own: Bundle) -> bool:
        value = self._value[agent]
        return value(bundle) > self._margin * value(own)
