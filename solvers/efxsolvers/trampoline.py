"""Recursion without Python's stack: a search yields a sub-search, and is sent back its result."""

from collections.abc import Generator
from typing import Any, TypeVar

Result = TypeVar("Result")


def run_nested(search: Generator[Any, Any, Result]) -> Result:
    stack, answer = [search], None
    while True:
        try:
            stack.append(stack[-1].send(answer))
            answer = None
        except StopIteration as finished:
            stack.pop()
            if not stack:
                return finished.value  # type: ignore[no-any-return]
            answer = finished.value
