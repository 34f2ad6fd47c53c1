"""One call to Z3, which shares nothing with any other."""

import math
from collections.abc import Iterable
from fractions import Fraction

import z3

from efxsolvers.budget import Budget, OutOfBudget
from efxsolvers.interrupts import interruptibly

_UNLIMITED = 2**32 - 1  # Z3's limits have 32 bits, and larger ones would wrap.


def solve(script: str, clock: Budget, resources: int = 0, **parameters: int) -> tuple[z3.Solver, bool | None]:
    """The solver, and whether the script is satisfiable: None if Z3 cannot say. Raises OutOfBudget at the deadline."""
    clock.spend(0)
    # Contexts are not thread-safe. The settings here override any that the caller's program gave Z3 globally.
    context = z3.Context(model=True, timeout=_UNLIMITED, rlimit=0)
    solver = z3.SimpleSolver(ctx=context)
    solver.set(ctrl_c=False, **parameters)  # Its own handler for Ctrl-C belongs to the whole process.
    solver.from_string(script)
    milliseconds = math.ceil(min(_UNLIMITED, max(1, 1000 * clock.seconds + 1)))
    solver.set(timeout=milliseconds, rlimit=resources if resources <= _UNLIMITED else 0)
    answer = interruptibly(solver.check, context.interrupt)
    if answer == z3.unknown and clock.seconds < 0:
        raise OutOfBudget
    return solver, None if answer == z3.unknown else answer == z3.sat


def values_in(solver: z3.Solver, names: Iterable[str]) -> list[Fraction]:
    """Of real unknowns, after `sat`. A model may leave out those that do not matter."""
    model = solver.model()
    return [model.eval(z3.Real(name, solver.ctx), model_completion=True).as_fraction() for name in names]
