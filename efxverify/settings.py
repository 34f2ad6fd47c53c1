"""How a run may spend its effort, and what it has to tell the user on the way."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Real
from typing import Any, Literal, TypedDict, get_args

from efxsolvers.budget import Budget
from efxverify.errors import InputError, quoted

Engine = Literal["auto", "cpsat", "proof"]
Progress = Callable[[str], object]
BASE_WORK = 12_000_000  # For each baseline: about four seconds.
GRACE_SECONDS = 1.0  # Past a time limit, in which a certificate may still be finished.
NEGLIGIBLE_SECONDS = 0.1  # Work this short is done whatever the clock says, so a small instance always gets an answer.
_PROBE_STEPS, _PROBE_SECONDS = 200_000, 0.05  # Every estimate is for a machine of this speed.
_SECONDS_TO_CERTIFY_A_VALUE = 2.5e-6
_SECONDS_TO_CHECK_A_PAIR = 8e-6  # Of an agent and a bundle that she might envy.


class Options(TypedDict, total=False):
    """The keywords that `allocate`, `audit`, `mms` and `nash` share."""

    engine: Engine
    time_limit: float | None
    effort: float | None
    seed: int
    jobs: int
    progress: Progress | None


@dataclass
class Settings:
    engine: Engine = "auto"
    time_limit: float | None = None
    effort: float | None = None
    seed: int = 0
    jobs: int = 1
    progress: Progress | None = None
    notes: list[str] = field(default_factory=list, init=False)
    log: dict[str, Any] = field(default_factory=dict, init=False)  # Becomes the certificate's "run".

    def __post_init__(self) -> None:
        if self.engine not in get_args(Engine):
            raise InputError(f"--engine {quoted(self.engine)} is unknown. Choose auto, cpsat or proof.")
        for flag, amount in ("--time-limit", self.time_limit), ("--effort", self.effort):
            if amount is not None and not (isinstance(amount, Real) and 0 <= float(amount) < math.inf):
                raise InputError(f"{flag} {quoted(amount)}: give a finite number, 0 or more.")
        if not isinstance(self.jobs, int) or self.jobs < 1:
            raise InputError(f"--jobs {quoted(self.jobs)}: give a whole number, 1 or more.")
        if not isinstance(self.seed, int):
            raise InputError(f"--seed {quoted(self.seed)}: give a whole number.")
        # The searches end at `deadline`, which moves earlier as they make work for the checker. All ends at `cutoff`.
        self.deadline = math.inf if self.time_limit is None else time.monotonic() + self.time_limit
        self.cutoff = self.deadline + GRACE_SECONDS
        self.is_all_or_nothing = False  # With no lesser result to fall back on, a step that may just fit is tried.

    def leave_time_to_certify(self, agents: int, goods: int, *, envy: bool = True) -> None:
        """For the instance, and for the `envy` in an allocation. The baselines add their own."""
        pairs = agents * min(agents, goods) * envy
        self.leave_time(self.here(agents * goods * _SECONDS_TO_CERTIFY_A_VALUE + pairs * _SECONDS_TO_CHECK_A_PAIR))

    def leave_time(self, seconds: float) -> None:
        self.deadline -= seconds

    def afford(self, seconds: float, to_check: float = 0) -> Budget:
        """A clock for a step that is of no use unless it ends. Raises OutOfBudget if the estimates do not fit."""
        end = self.cutoff if self.is_all_or_nothing else self.deadline + GRACE_SECONDS / 2
        if seconds + to_check > NEGLIGIBLE_SECONDS:
            Budget(deadline=end - self.here(seconds + to_check)).spend(0)
            self.leave_time(self.here(to_check))
        return Budget(deadline=max(end - self.here(to_check), time.monotonic() + GRACE_SECONDS / 2))

    def here(self, seconds: float) -> float:
        """An estimate, adjusted to how fast this machine is running."""
        return seconds * self._slowness if self.time_limit is not None and seconds > NEGLIGIBLE_SECONDS else seconds

    @cached_property
    def _slowness(self) -> float:
        began = time.monotonic()
        sum(int(str(number)) for number in range(_PROBE_STEPS))
        return max(0.25, (time.monotonic() - began) / _PROBE_SECONDS)

    def budget(self, time_part: float, work_factor: float = 1) -> Budget:
        """A time limit takes the place of the default limit on work."""
        effort = self.effort if self.effort is not None else 1 if self.time_limit is None else math.inf
        now = time.monotonic()
        return Budget(BASE_WORK * work_factor * effort, now + (self.deadline - now) * time_part)

    def begin(self, task: str) -> None:
        if self.progress:
            self.progress(task)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)


def seconds_to_spell(digits: int) -> float:
    """To write one long number and read it back, which takes quadratic time."""
    return digits**2 * 5e-11
