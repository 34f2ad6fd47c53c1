"""The shares of many rows under one budget. The outcome does not depend on the number of processes."""

import multiprocessing
import signal
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from efxsolvers.budget import Budget
from efxsolvers.shares.search import Share, prove_share, simple_share

Values = tuple[int, ...]


def prove_shares(
    rows: Iterable[Values],
    parts: int,
    budget: Budget,
    jobs: int = 1,
    report: Callable[[int, int], object] = lambda *_: None,
) -> dict[Values, Share]:
    """Equal rows are solved once. Each open row gets an equal part, and then a part of what the others left."""
    shares = {values: simple_share(values, parts) for values in dict.fromkeys(rows)}
    for _ in range(2):
        pending = [values for values, share in shares.items() if share.lower < share.upper]
        if not pending or budget.exhausted:
            break
        workers = min(jobs, len(pending))
        allowance = budget.work / len(pending), budget.seconds * workers / len(pending), budget.deadline
        with _mapper(workers) as solve_each:
            solved = solve_each(_solve, [(values, shares[values], *allowance) for values in pending])
            for done, (values, (share, spent)) in enumerate(zip(pending, solved, strict=True), 1):
                shares[values] = share
                budget.charge(spent)
                report(done, len(pending))
    return shares


def _solve(task: tuple[Values, Share, float, float, float]) -> tuple[Share, float]:
    values, share, work, seconds, deadline = task
    budget = Budget(work, min(deadline, time.monotonic() + seconds))
    return prove_share(values, len(share.parts), budget, share), budget.spent


@contextmanager
def _mapper(workers: int) -> Iterator[Any]:
    if workers == 1:
        yield map
        return
    # Ctrl-C reaches the whole group. The parent alone answers it, by ending the pool.
    with multiprocessing.get_context("spawn").Pool(workers, signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
        yield pool.imap
