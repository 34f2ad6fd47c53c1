"""What catches each planted bug. Run with: python -m benchmarks.planted [TABLE ...]"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import pytest

import efxverify
from benchmarks.measure import chosen_tables, print_table
from tests.regression import planting, textbook


def caught_by(outcome: efxverify.Outcome) -> str:
    def described(failure: dict[str, Any]) -> str:
        size = f"{len(failure['instance']['agents'])}x{len(failure['instance']['goods'])}"
        return f"`{failure['check']}` in {failure['cases']}, shrunk to {size}"

    return "; ".join(map(described, outcome.to_dict()["failures"])) or "not caught"


def theirs() -> None:
    def rows() -> Iterator[list[str]]:
        for fault in textbook.FAULTS:
            faulty = partial(textbook.allocate, fault=fault)
            yield [fault, caught_by(efxverify.regress(algorithm=faulty, timeout=2))]
        yield ["round robin", caught_by(efxverify.regress(algorithm=textbook.round_robin))]

    print_table("In a textbook implementation", ["fault", "`regress`"], rows())


def ours() -> None:
    def proof() -> str:
        for agents, goods in (2, 4), (2, 5), (3, 4):
            if failure := efxverify.prove(agents, goods, lemmas=False).to_dict()["code"].get("failure"):
                return f"`{failure['check']}` at {agents}x{goods}"
        return "not caught up to 2x5 and 3x4"

    def rows() -> Iterator[list[str]]:
        for bug in planting.BUGS:
            with pytest.MonkeyPatch.context() as patch:
                planting.plant(patch, bug)
                yield [bug, caught_by(efxverify.regress(engine="proof", timeout=4)), proof()]

    print_table("In our own code", ["bug", "`regress`", "`prove`"], rows())


if __name__ == "__main__":
    for table in chosen_tables(__doc__, [theirs, ours]):
        table()
