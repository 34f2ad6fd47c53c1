"""The public functions. Each imports its machinery when it is called, so that `check` starts fast."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Literal, Unpack

from efxverify.errors import InputError, InternalError
from efxverify.formats.allocations import read_allocation
from efxverify.formats.instances import read_instance
from efxverify.formats.output import PathLike, require_writable, write_atomically
from efxverify.formats.python_objects import make_instance
from efxverify.formats.source import read_source
from efxverify.model.allocation import Allocation
from efxverify.model.instance import Instance
from efxverify.model.numbers import exact
from efxverify.result import Result
from efxverify.search.result import SearchResult
from efxverify.settings import Options, Progress, Settings

Bundles = Mapping[str, Iterable[str]]


def allocate(
    instance: Any,
    *,
    start: Bundles | PathLike | None = None,
    epsilon: Any = None,
    complete: bool = False,
    baselines: bool = True,
    order: Sequence[str] = ("U0", "U1", "U2"),
    **options: Unpack[Options],
) -> Result:
    """Divide the goods: EFX, with a pool of fewer goods than agents that nobody envies.

    `instance` is an Instance, the path of a file, or anything that `make_instance` takes. `start` is "nash",
    "empty", or an EFX allocation or its file. `epsilon` relaxes envy by that factor, in return for polynomial
    time. `complete` gives the pool to an unenvied agent, which keeps 4/7-GMMS but perhaps not EFX.
    """
    settings, problem = Settings(**options), _instance(instance)
    from efxverify.commands import allocate as command

    margin = 0 if epsilon is None else exact(epsilon, "--epsilon")
    if epsilon is not None and not margin:
        raise InputError("--epsilon must be above 0. For exact EFX, leave it out.")
    if start is None or (isinstance(start, str) and start in ("nash", "empty")):
        first: str | Allocation | None = start
    else:
        problem, first = _with_allocation(problem, start)
    request = command.Request(first, margin, complete, baselines, _names(order))
    with _blaming_functions_first(problem):
        return command.allocate(problem, request, settings)


def audit(
    instance: Any,
    allocation: Bundles | PathLike,
    *,
    require: Sequence[str] = ("efx", "pool_unenvied", "pool_small"),
    baselines: bool = True,
    **options: Unpack[Options],
) -> Result:
    """Judge anyone's allocation by every claim. The verdict is on those that you `require`."""
    settings, problem = Settings(**options), _instance(instance)
    from efxverify.commands import audit as command

    problem, given = _with_allocation(problem, allocation)
    with _blaming_functions_first(problem):
        return command.audit(problem, given, _names(require), baselines, settings)


def mms(instance: Any, **options: Unpack[Options]) -> Result:
    """Each agent's maximin share. The verdict is "undecided" unless all are proved exactly."""
    settings, problem = Settings(**options), _instance(instance)
    from efxverify.commands import baseline

    with _blaming_functions_first(problem):
        return baseline.mms(problem, settings)


def nash(instance: Any, **options: Unpack[Options]) -> Result:
    """The optimal Nash welfare, and an allocation that has it. "undecided" unless it is proved exactly."""
    settings, problem = Settings(**options), _instance(instance)
    from efxverify.commands import baseline

    with _blaming_functions_first(problem):
        return baseline.nash(problem, settings)


def exists(instance: Any, *, notion: str = "efx", alpha: Any = 1, **options: Unpack[Options]) -> Result:
    """A complete allocation that is EFX, alpha-EFX or (with notion="ef") envy-free. "refuted" proves that none is."""
    settings, problem = Settings(**options), _instance(instance)
    from efxverify.commands import exists as command

    with _blaming_functions_first(problem):
        return command.exists(problem, command.notion_named(notion, alpha), settings)


def find_counterexample(
    agents: int,
    goods: int,
    valuations: Literal["monotone", "additive"],
    out: PathLike,
    *,
    notion: str = "efx",
    alpha: Any = 1,
    method: Literal["auto", "exact", "anneal"] = "auto",
    rounds: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> SearchResult:
    """Search for an instance with no fair complete allocation. Results go into `out`, and the same call resumes."""
    settings = Settings(time_limit=time_limit, seed=seed, jobs=1 if jobs is None else jobs, progress=progress)
    from efxverify.commands.exists import notion_named
    from efxverify.commands.search import search
    from efxverify.search.question import Question

    question = Question(agents, goods, valuations, notion_named(notion, alpha))
    return search(question, out, settings, method=method, rounds=rounds, jobs=jobs, scheduler=scheduler)


def check(
    certificate: bytes | PathLike, *, instance: Any = None, require: Sequence[str] = (), max_work: int | None = None
) -> Result:
    """Re-check a certificate, given as bytes or a path, with no solver. A false one comes back "rejected".

    So does one that is about another `instance`, or whose verdict does not rest on all that you `require`.
    """
    from efxverify.commands import check as command

    if isinstance(certificate, str) and certificate.startswith("{") and certificate.rstrip().endswith("}"):
        certificate = certificate.encode(errors="backslashreplace")
    text = certificate if isinstance(certificate, bytes) else read_source(certificate).data
    return command.check(text, None if instance is None else _instance(instance), _names(require), max_work)


def write_report(certificate: bytes | PathLike, path: PathLike, *, max_work: int | None = None) -> Result:
    """Check a certificate and, unless it is rejected, write a page about it."""
    require_writable(path, [] if isinstance(certificate, bytes) else [certificate])
    result = check(certificate, max_work=max_work)
    if result.verdict != "rejected":
        write_atomically(path, result.to_html().encode())
    return result


def export_checker(path: PathLike) -> None:
    """Write the checker as one file, for `python -I -S PATH CERTIFICATE`."""
    from efxverify.commands.check import checker_archive

    write_atomically(path, checker_archive())


def _instance(given: Any) -> Instance:
    if isinstance(given, str | os.PathLike):
        return read_instance(given)
    return given if isinstance(given, Instance) else make_instance(given)


def _with_allocation(instance: Instance, given: Bundles | PathLike) -> tuple[Instance, Allocation]:
    """The allocation reader's notes join those of the instance."""
    notes = list(instance.notes)
    allocation = read_allocation(given, instance, notes=notes)
    return replace(instance, notes=tuple(notes)), allocation


def _names(given: Sequence[str]) -> list[str]:
    """A list, or one string with commas as on the command line."""
    return [name.strip() for name in given.split(",") if name.strip()] if isinstance(given, str) else list(given)


@contextmanager
def _blaming_functions_first(instance: Instance) -> Iterator[None]:
    """A function that is not monotone breaks the theorems. That is the input's fault, not ours."""
    try:
        yield
    except InternalError:
        for function in instance.functions.values():
            function.require_monotone_so_far()
        raise
