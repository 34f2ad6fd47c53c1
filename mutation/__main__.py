"""python -m mutation [PACKAGE | PACKAGE.MODULE ...]: try each mutant, and hold the survivors against the list."""

import argparse
import json
import os
import shutil
import sys
import tempfile
import tomllib
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from mutation.mutants import Mutant, mutants_of
from mutation.trials import ENDLESS, KILLED, SURVIVED, BrokenRun, try_all

ROOT = Path(__file__).parents[1]
SURVIVORS = ROOT / "mutation" / "survivors.txt"
LAST_KILLED = ROOT / "build" / "mutation-killed.json"
TESTS: dict[str, list[str]] = tomllib.loads((ROOT / "mutation" / "tests.toml").read_text(encoding="utf-8"))


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m mutation", description=__doc__)
    parser.add_argument("targets", nargs="*", default=list(TESTS), help="such as checker or charity.rules")
    parser.add_argument("--again", action="store_true", help="skip what earlier runs killed")
    options = parser.parse_args()
    for target in options.targets:
        path = ROOT.joinpath("efxverify", *target.split("."))
        if target.split(".")[0] not in TESTS or not (path.is_dir() or path.with_suffix(".py").is_file()):
            parser.error(f"{target} is not {' or '.join(TESTS)}, nor one of their modules")
    prefixes = tuple(f"{target}." for target in options.targets)
    killed = set(json.loads(LAST_KILLED.read_text(encoding="utf-8"))) if LAST_KILLED.exists() else set()
    tried: list[tuple[Mutant, str]] = []
    known: set[str] = set()
    with tempfile.TemporaryDirectory(prefix="mutation-") as folder:
        copy = _copy_project(Path(folder).resolve())
        for package in sorted({target.split(".")[0] for target in options.targets}):
            mutants = mutants_of(copy, package, prefixes)
            known |= {mutant.key for mutant in mutants}
            excused = Counter(mutant.only_changes for mutant in mutants)
            print(
                f"{package}: {len(mutants)} mutants. Not tried: {excused['message']} that only reword a message, "
                f"and {excused['work']} that only change a charge for work",
                flush=True,
            )
            chosen = [m for m in mutants if not m.only_changes and not (options.again and m.key in killed)]
            with ProcessPoolExecutor(1, get_context("spawn")) as process:
                tried += zip(chosen, process.submit(try_all, copy, TESTS[package], chosen).result(), strict=True)
    killed |= {mutant.key for mutant, _ in tried}
    killed -= {mutant.key for mutant, outcome in tried if outcome != KILLED}
    LAST_KILLED.parent.mkdir(exist_ok=True)
    LAST_KILLED.write_text(json.dumps(sorted(killed)), encoding="utf-8")
    return _report(tried, {key: kind for key, kind in _listed().items() if key.startswith(prefixes)}, known)


def _copy_project(copy: Path) -> Path:
    """Edits to the checkout then cannot disturb a run, nor a mutant's writing the checkout."""
    for name in "efxverify", "solvers", "tests", "instances", "docs":
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", copy)
    os.environ.update(PYTHONPATH=os.pathsep.join([str(copy), str(copy / "solvers")]), OPENBLAS_NUM_THREADS="1")
    return copy


def _listed() -> dict[str, str]:
    """Each survivor's class. A line `[class] reason` speaks for the mutants below it."""
    classes, kind = {}, ""
    for line in SURVIVORS.read_text(encoding="utf-8").splitlines():
        if line.startswith("["):
            kind = line[1 : line.index("]")]
        elif line and not line.startswith("#"):
            classes[line] = kind
    return classes


def _report(tried: list[tuple[Mutant, str]], listed: dict[str, str], known: set[str]) -> int:
    """A time-out proves nothing, so it must be listed too. Another order of the tests may kill such a mutant first."""
    alive = {mutant.key: outcome for mutant, outcome in tried if outcome != KILLED}
    survivors = [mutant for mutant, outcome in tried if outcome == SURVIVED]
    unlisted = [key for key in alive if key not in listed or (listed[key] == ENDLESS) != (alive[key] == ENDLESS)]
    stale = [key for key in listed if key not in (known if listed[key] == ENDLESS else alive)]
    for title, keys in (
        (f"Survived, and not so listed in {SURVIVORS.name}", [key for key in unlisted if alive[key] == SURVIVED]),
        ("Ran out of CPU time, and not listed as endless", [key for key in unlisted if alive[key] == ENDLESS]),
        ("Listed, but killed or gone", stale),
    ):
        if keys:
            print(f"\n{title}:", *keys, sep="\n")
    outcomes = Counter(outcome for _, outcome in tried)
    print(f"\n{len(tried)} tried: " + ", ".join(f"{outcomes[end]} {end}" for end in (KILLED, ENDLESS, SURVIVED)))
    classes = Counter(listed.get(mutant.key, "UNLISTED") for mutant in survivors)
    for kind, count in classes.most_common():
        print(f"{count:6} {kind}")
    return 1 if unlisted or stale else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except BrokenRun as error:
        print(f"The run is void: {error}.", file=sys.stderr)
        sys.exit(2)
