"""What every certifying command does around its one call to the library."""

import json
import os
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

from efxverify.checker.certificate import EXIT_CODES
from efxverify.cli.progress import shown_progress
from efxverify.formats.allocations import allocation_bytes
from efxverify.formats.instances import read_instance
from efxverify.formats.output import require_writable, write_atomically
from efxverify.model.instance import Instance
from efxverify.report.wording import counted, printable, some_of
from efxverify.result import Result
from efxverify.settings import Options, Progress, Settings

Flags = Mapping[str, Any]  # A command's parameters, by name.
_WRITERS: dict[str, Callable[[Result, Path], None]] = {
    "output": Result.save,
    "save_allocation": Result.save_allocation,
    "smtlib": lambda result, path: write_atomically(path, result.smtlib().encode()),
    "html": lambda result, path: write_atomically(path, result.to_html().encode()),
    "trace": lambda result, path: write_atomically(path, _trace_bytes(result)),
}


def say(message: str) -> None:
    print(printable(message), file=sys.stderr)


def read(file: str, flags: Flags) -> Instance:
    keys = "transpose", "ignore_constraints", "encoding", "decimal", "sheet"
    instance = read_instance(file, **{key: flags[key] for key in keys})
    agents, goods = (
        f"{counted(len(names), noun)} ({some_of(names) or 'none'})"
        for names, noun in ((instance.agents, "agent"), (instance.goods, "good"))
    )
    say(f"Read {agents} and {goods}.")
    for note in instance.notes:
        say(f"note: {note}")
    return instance


def certify(command: str, flags: Flags, call: Callable[[Instance, Options], Result], *other_inputs: str) -> NoReturn:
    options = Options(
        engine=flags.get("engine", "auto"), effort=flags["effort"], seed=flags["seed"], jobs=flags.get("jobs", 1)
    )
    deadline = Settings(time_limit=flags["time_limit"]).deadline
    outputs = _outputs(command, flags, [flags["file"], *other_inputs])
    with interruptible("Nothing was written.") as progress:
        instance = read(flags["file"], flags)
        left = None if flags["time_limit"] is None else max(0.0, deadline - time.monotonic())
        result = call(instance, {**options, "time_limit": left, "progress": progress})
    for note in result.notes[len(instance.notes) :]:
        say(f"note: {note}")
    for key, path in outputs.items():
        _WRITERS[key](result, path)
        say(f"Wrote {path}")
    finish(result, flags["as_json"])


def _outputs(command: str, flags: Flags, inputs: list[str]) -> dict[str, Path]:
    """Each file to write, known to be writable and to be no input and no other output."""
    stem = "stdin" if flags["file"] == "-" else Path(flags["file"]).stem
    outputs = {"output": Path(f"{stem}.{command}.cert.json")}
    outputs |= {key: Path(flags[key]) for key in _WRITERS if flags.get(key) is not None}
    taken = ["/dev/stdin" if name == "-" else name for name in inputs]  # It may be redirected from a file.
    for path in outputs.values():
        require_writable(path, taken)
        taken.append(str(path))
    if "save_allocation" in outputs:
        allocation_bytes({}, outputs["save_allocation"].suffix)  # Refuses a format that it cannot write.
    return outputs


def _trace_bytes(result: Result) -> bytes:
    return ("[\n" + ",\n".join(map(json.dumps, result.trace)) + "\n]\n").encode()


@contextmanager
def interruptible(state: str) -> Iterator[Progress]:
    """Shows progress, and after Ctrl-C says in what `state` things are left."""
    try:
        with shown_progress() as progress:
            yield progress
    except KeyboardInterrupt:
        say(f"Interrupted. {state}")
        raise


def finish(result: Result, as_json: bool) -> NoReturn:
    def as_text(summary: Mapping[str, Any]) -> str:
        from efxverify.report.terminal import summary_text  # Rich is slow to import.

        return summary_text(summary)

    conclude(result.to_dict(), as_json, as_text)


def conclude(summary: Mapping[str, Any], as_json: bool, as_text: Callable[[Mapping[str, Any]], str]) -> NoReturn:
    try:
        print(json.dumps(summary, indent=2) if as_json else as_text(summary), flush=True)
    except BrokenPipeError:  # The reader has seen enough. The exit code must still be the verdict.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(EXIT_CODES[summary["verdict"]])
