"""One timed library call, and tables of such calls in Markdown."""

import argparse
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import efxverify


class Timed(NamedTuple):
    """`seconds` is the whole call: the search, the certificate and its check. `check_seconds` is a second check."""

    result: efxverify.Result
    seconds: float
    check_seconds: float


def timed(command: Callable[..., efxverify.Result], rows: Sequence[Sequence[int]], **options: Any) -> Timed:
    began = time.perf_counter()
    result = command(rows, **options)
    produced = time.perf_counter()
    if efxverify.check(result.certificate).verdict != result.verdict:
        raise AssertionError("the checker does not repeat the verdict")
    return Timed(result, produced - began, time.perf_counter() - produced)


def duration(seconds: float) -> str:
    return (
        f"{seconds:.1f} s"
        if seconds >= 1
        else f"{1000 * seconds:.0f} ms"
        if seconds >= 0.01
        else f"{1000 * seconds:.1f} ms"
    )


def print_table(title: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    rows = list(rows)  # Solvers print lines of their own, which must not split the table.
    print(f"\n## {title}\n\n| {' | '.join(headings)} |\n{'|---' * len(headings)}|", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def chosen_tables(description: str, tables: Sequence[Callable[[], None]]) -> list[Callable[[], None]]:
    """Those that the command line names, or all."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("tables", nargs="*", help=", ".join(table.__name__ for table in tables))
    chosen = set(parser.parse_args().tables)
    if unknown := chosen - {table.__name__ for table in tables}:
        parser.error(f"no such table: {', '.join(unknown)}")
    return [table for table in tables if not chosen or table.__name__ in chosen]
