"""Ending what the code under test has started."""

import os
from contextlib import suppress

import psutil


def end_started_by(leader: int) -> None:
    """Kill its descendants, and the orphans in its session. Each may start another meanwhile, so look again."""
    ended = {leader}
    while found := _started_by(leader) - ended:
        for pid in found:
            with suppress(psutil.Error):
                psutil.Process(pid).kill()
        ended |= found


def _started_by(leader: int) -> set[int]:
    found = set()
    with suppress(psutil.Error):
        found = {child.pid for child in psutil.Process(leader).children(recursive=True)}
    for pid in psutil.pids() if hasattr(os, "getsid") else ():
        with suppress(OSError):
            if os.getsid(pid) == leader:
                found.add(pid)
    return found


def how_it_ended(status: int) -> str:
    return f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
