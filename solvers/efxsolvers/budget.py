"""Budgets count work, so that a run repeats exactly. Only a deadline that the user set looks at the clock."""

import math
import time


class OutOfBudget(Exception):
    pass


class Budget:
    """A unit of work is about one step of a Python loop."""

    def __init__(self, work: float = math.inf, deadline: float = math.inf, parent: "Budget | None" = None) -> None:
        self.work = work
        self.deadline = deadline
        self.spent = 0.0
        self._parent = parent

    def charge(self, work: float) -> None:
        self.work -= work
        self.spent += work
        if self._parent:
            self._parent.charge(work)

    def spend(self, work: float) -> None:
        self.charge(work)
        if self.exhausted:
            raise OutOfBudget

    @property
    def exhausted(self) -> bool:
        return self.work < 0 or self.seconds < 0

    @property
    def seconds(self) -> float:
        return self.deadline - time.monotonic()

    def end_by(self, deadline: float) -> None:
        self.deadline = min(self.deadline, deadline)

    def share(self, fraction: float) -> "Budget":
        """That part of the work and the time that are left."""
        return Budget(self.work * fraction, time.monotonic() + self.seconds * fraction, self)

    def sooner(self, fraction: float) -> "Budget":
        """All of the work that is left, in that part of the time."""
        return Budget(self.work, time.monotonic() + self.seconds * fraction, self)

    def at_most(self, work: float) -> "Budget":
        return Budget(min(work, self.work), self.deadline, self)
