"""How a run may spend its effort, and what it has to tell the user on the way."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, Literal, TypedDict, get_args

from efxsolvers.budget import Budget
from efxverify.errors import InputError, quoted

Engine = Literal["auto", "cpsat", "proof"]
Progress = Callable[[str], object]
BASE_WORK = 12_000_000  # For each baseline: about four seconds.
_SECONDS_TO_CERTIFY_A_VALUE = 1e-5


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
        self.deadline = math.inf if self.time_limit is None else time.monotonic() + self.time_limit

    def leave_time_to_certify(self, agents: int, goods: int) -> None:
        """Z3 and the checker cannot be cut short, so the searches end earlier by about what they take."""
        self.deadline -= _SECONDS_TO_CERTIFY_A_VALUE * agents * goods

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
