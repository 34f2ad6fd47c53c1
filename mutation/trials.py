"""A pytest plugin that collects once, notes the lines that each test runs, and then forks for each mutant."""

import gc
import inspect
import mmap
import os
import resource
import signal
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from types import FrameType
from typing import Any, NoReturn

import pytest
from hypothesis import Phase, settings

from mutation.mutants import Mutant, Unit
from mutation.planting import forget_cached_results, plant

KILLED, ENDLESS, SURVIVED = "killed", "endless", "survived"
_MEMORY = 8 << 30
_FAILED, _BROKEN = 1, 2  # Exit codes of a forked process.


class BrokenRun(Exception):
    """Nothing can be concluded about the mutants."""


def try_all(copy: Path, arguments: list[str], mutants: list[Mutant]) -> list[str]:
    """The outcome of each mutant. This takes over the process, so give it a new one."""
    os.chdir(copy)
    sys.path[:0] = [str(copy), str(copy / "solvers")]
    trials = _Trials(copy, mutants)
    pytest.main(["-q", "-s", "--no-header", "--no-summary", "-p", "no:cacheprovider", *arguments], plugins=[trials])
    if len(trials.outcomes) < len(mutants):
        raise BrokenRun(trials.failure)
    return trials.outcomes


class _Trials:
    def __init__(self, copy: Path, mutants: list[Mutant]) -> None:
        self.copy, self.mutants = copy, mutants
        self.outcomes: list[str] = []
        self.tests: list[pytest.Item] = []
        self.seconds: list[float] = []
        self.reaching: dict[tuple[str, int], set[int]] = defaultdict(set)  # The tests that run a module's line.
        self.kills: dict[tuple[str, str], Counter[int]] = defaultdict(Counter)
        self.running = mmap.mmap(-1, 4)  # The forked process notes its test here.
        self.is_forked = False
        self.failure = "pytest stopped early"

    def _give_up(self, failure: str) -> NoReturn:
        self.failure = failure
        pytest.exit(failure)

    def pytest_sessionstart(self) -> None:
        settings.register_profile("mutation", settings(), phases=[Phase.explicit, Phase.generate])
        settings.load_profile("mutation")

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, item: pytest.Item, call: pytest.CallInfo[None]) -> None:
        if call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            if self.is_forked:
                os._exit(_FAILED)
            self._give_up(f"{item.nodeid} fails with no mutant: {call.excinfo.exconly()}")

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed or not session.items:
            self._give_up("the tests cannot be collected; run pytest on them to see why")
        self.modules = {name: import_module(name) for name in {mutant.unit.module for mutant in self.mutants}}
        if not all(Path(inspect.getfile(module)).is_relative_to(self.copy) for module in self.modules.values()):
            self._give_up("the package was not imported from the copy")
        session.config.pluginmanager.unregister(name="terminalreporter")
        self.tests = session.items
        self._survey()
        gc.freeze()
        self._check_the_planting()
        for number, mutant in enumerate(self.mutants):
            if number % 500 == 0:
                print(f"{number} of {len(self.mutants)} mutants tried", file=sys.stderr, flush=True)
            self.outcomes.append(self._try(mutant))
        return True

    def _survey(self) -> None:
        names = {inspect.getfile(module): name for name, module in self.modules.items()}
        lines: set[tuple[str, int]] = set()

        def note(frame: FrameType, *_: object) -> Any:
            if name := names.get(frame.f_code.co_filename):
                lines.add((name, frame.f_lineno))
                return note
            return None

        for number, test in enumerate(self.tests):
            self._forget()
            lines.clear()
            start = time.process_time()
            sys.settrace(note)
            test.ihook.pytest_runtest_protocol(item=test, nextitem=None)
            sys.settrace(None)
            self.seconds.append(time.process_time() - start)
            for line in lines:
                self.reaching[line].add(number)
        self._forget()

    def _forget(self) -> None:
        for module in self.modules.values():
            forget_cached_results(module)

    def _check_the_planting(self) -> None:
        """Unchanged code must pass by the route that mutants take, and a function that only raises must not."""
        units = {mutant.original: mutant for mutant in self.mutants if mutant.unit.is_function}
        if self._fork(list(units), range(len(self.tests))) != SURVIVED:
            self._give_up(f"{self.tests[self._last_test()].nodeid} fails in a forked process with no mutant")
        for unit, mutant in {unit.module: (unit, mutant) for unit, mutant in units.items()}.values():
            indent = "    " * bool(unit.owner)
            raising = replace(unit, text=f"{indent}def {unit.name}(*_, **__): raise SystemError\n")
            if (tests := self._tests_for(mutant)) and self._fork([raising], tests) != KILLED:
                self._give_up(f"no test noticed that {unit.name} was replaced")

    def _tests_for(self, mutant: Mutant) -> list[int]:
        """First those that have killed most in the same function, and then the quickest."""
        reached = [self.reaching.get((mutant.unit.module, line), set()) for line in mutant.lines]
        kills = self.kills[mutant.unit.module, mutant.unit.name]
        tests = set().union(*reached) if reached else range(len(self.tests))
        return sorted(tests, key=lambda test: (-kills[test] / self.seconds[test], self.seconds[test]))

    def _try(self, mutant: Mutant) -> str:
        outcome = self._fork([mutant.unit], tests := self._tests_for(mutant))
        if outcome == KILLED and tests:
            self.kills[mutant.unit.module, mutant.unit.name][self._last_test()] += 1
        return outcome

    def _last_test(self) -> int:
        return int.from_bytes(self.running[:])

    def _fork(self, units: list[Unit], tests: Sequence[int]) -> str:
        if not (child := os.fork()):
            try:
                os._exit(self._run_forked(units, tests))
            finally:
                os._exit(_BROKEN)
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if code not in (outcomes := {0: SURVIVED, _FAILED: KILLED, -signal.SIGPROF: ENDLESS}):
            self._give_up(f"the forked process ended with {code}, on this mutant:\n{units[0].text}")
        return outcomes[code]

    def _run_forked(self, units: list[Unit], tests: Sequence[int]) -> int:
        self.is_forked = True
        for stream in 1, 2:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
        for unit in units:
            try:
                plant(unit)
            except Exception:
                return _BROKEN if unit.is_function else _FAILED  # The module could not have been imported.
        for number, following in zip(tests, [*tests[1:], None], strict=False):
            self.running[:] = number.to_bytes(4)
            # CPU time, so that a busy machine kills nothing. A test that only waits breaks the run.
            signal.setitimer(signal.ITIMER_PROF, 3 + 10 * self.seconds[number])
            signal.alarm(600)
            test = self.tests[number]
            test.ihook.pytest_runtest_protocol(item=test, nextitem=None if following is None else self.tests[following])
        return 0
