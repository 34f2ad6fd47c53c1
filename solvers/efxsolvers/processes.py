"""Local worker processes, on loky. It starts fresh interpreters, which is safe where the caller has threads."""

import os
import signal
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from loky import ProcessPoolExecutor


@contextmanager
def worker_processes(count: int) -> Iterator[Executor]:
    """They are killed on leaving, so that a time limit holds even inside a solver.

    Use `submit`, and cancel nothing, as `map` would: loky fails on a cancelled future before it gets to the killing.
    """
    executor = ProcessPoolExecutor(count, initializer=_follow, initargs=(os.getpid(),))
    try:
        yield executor
    finally:
        executor.shutdown(kill_workers=True)


def _follow(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
