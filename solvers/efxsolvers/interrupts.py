"""Ctrl-C during a call into a solver, which Python would not notice until the call returned."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

Result = TypeVar("Result")


def interruptibly(run: Callable[[], Result], stop: Callable[[], object]) -> Result:
    with ThreadPoolExecutor(1) as executor:
        running = executor.submit(run)
        try:
            while wait([running], timeout=0.2).not_done:
                pass
        finally:
            while not running.done():  # A stop that comes before the solver has begun is lost.
                stop()
                wait([running], timeout=0.05)
        return running.result()
