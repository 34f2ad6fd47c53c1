"""A proof is a list of steps, each the name of a rule and then its integers."""

from typing import Any

Step = list[Any]
