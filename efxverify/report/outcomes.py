"""What `regress`, `prove` and `replay` print. The last line is the verdict alone."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from efxverify.report.wording import counted, printable, some_of

Data = Mapping[str, Any]
_WIDEST = 200


def outcome_text(summary: Data) -> str:
    lines = {"regress": _regress, "prove": _prove, "replay": _replay}[summary["command"]](summary)
    return "\n".join(map(printable, [*lines, summary["verdict"]]))


def fault_in_words(fault: Data) -> str:
    place = f"step {fault['step']:,} ({fault['rule']})" if "step" in fault else "the end"
    return f"{place} fails the check {fault['check']}: {fault['reason']}"


def _replay(summary: Data) -> Iterator[str]:
    if "fault" in summary:
        yield f"In this trace, {fault_in_words(summary['fault'])}."
        return
    yield f"The trace has {counted(summary['steps'], 'step')}. Each is allowed, lowers no value and keeps EFX."
    if summary["completed"]:
        yield "The last step, which gives the pool away, is the exception: it is not held to EFX."
    yield "The rules end with a pool that nobody envies, of fewer goods than agents."


def _regress(summary: Data) -> Iterator[str]:
    for failure in summary["failures"]:
        yield f"FAILED {failure['check']}, in {counted(failure['cases'], 'case')}: {failure['reason']}"
        shrunk = "Shrunk from" if "instance" in failure else "The smallest is"
        yield f"  {shrunk} {failure['from']}"
        yield from failure_lines(failure)
        yield ""
    reasons: dict[str, list[str]] = {}
    for case in summary["cases"]:
        if case["status"] not in ("passed", "failed"):
            why = ": ".join(case[key] for key in ("check", "reason") if key in case)
            reasons.setdefault(f"{case['status'].capitalize()} ({why})", []).append(case["name"])
    yield from (f"{reason}: {some_of(names)}" for reason, names in reasons.items())
    counts = {status.replace("_", " "): count for status, count in summary["counts"].items()}
    if "snapshots_updated" in summary:
        recorded = summary["snapshots_updated"]
        counts = {"unchanged": counts.pop("passed") - recorded, "recorded": recorded, **counts}
        if any("snapshot" in failure["check"] for failure in summary["failures"]):
            yield "If the changes are meant, add --update."
    required = f", held to {', '.join(summary['required'])}" if "required" in summary else ""
    yield f"{summary['tested']}{required}: {', '.join(f'{count:,} {what}' for what, count in counts.items() if count)}."


def failure_lines(failure: Data) -> Iterator[str]:
    if instance := failure.get("instance"):
        yield _line("goods", instance["goods"])
        for agent in instance["agents"]:
            yield from (_line(f"{agent['name']}, {kind}", agent[kind]) for kind in agent if kind != "name")
    yield from (_line(key, failure[key]) for key in ("start", "bundles", "was", "now") if key in failure)
    yield from (f"  | {line}" for line in failure.get("stderr", ()))
    if "hint" in failure:
        yield f"  {failure['hint']}"
    if "file" in failure:
        yield f"  Saved as {' and '.join(failure[key] for key in ('file', 'certificate') if key in failure)}"
    if "repeat" in failure:
        yield f"  Repeat with: {failure['repeat']}"


def _line(label: str, data: Any) -> str:
    text = json.dumps(data, ensure_ascii=False)
    return f"  {label}: {text if len(text) <= _WIDEST else text[:_WIDEST] + '...'}"


def _prove(summary: Data) -> Iterator[str]:
    code = summary["code"]
    size = f"{counted(code['agents'], 'agent')} and {counted(code['goods'], 'good')}"
    if code["holds"]:
        yield f"Proved for exactly {size}, all monotone valuations and every EFX start:"
        yield f"  The shipped Algorithm 1, in the order {','.join(code['order'])}, keeps EFX, lowers no value and ends."
        yield "  Then nobody envies the pool, and it has fewer goods than there are unenvied agents."
        yield "  Assumed: the rules and the loop remember nothing but the division, and asking it changes nothing."
        if code["symmetry"]:
            yield "  Assumed, unless --no-symmetry: the rules treat all goods alike but for their ranking."
        yield "  Not covered: other sizes, the arithmetic of values, --epsilon, the NumPy path, the Nash start and"
        yield "  the steps after Algorithm 1."
        if idle := [rule for rule in (*code["order"], "decycle") if not any(s.startswith(rule) for s in code["steps"])]:
            yield f"  Never taken at this size and order, so a fault in the step would not show: {', '.join(idle)}."
    elif "failure" in code:
        yield f"FAILED {code['failure']['check']} for {size}: {code['failure']['reason']}"
        yield from failure_lines(code["failure"])
    elif code["unconfirmed_failures"]:
        yield f"Not proved for {size}: the rules fail if goods or sources are taken in some other order."
        yield "  No instance was found on which the shipped order fails."
    else:
        yield f"Not proved for {size}: the time limit ended the run."
    steps = ", ".join(f"{rule} {count:,}" for rule, count in code["steps"].items()) or "none"
    starts = f"{code['starts_proved']:,} of {counted(code['starts'], 'start')}"
    yield f"  {starts}, on {counted(code['paths'], 'path')}. Steps: {steps}."
    if "lemmas" in summary:
        yield "Z3 says of the paper's lemmas, for any numbers of agents and goods:"
        yield from (f"  {name}: {_lemma(lemma)}" for name, lemma in summary["lemmas"].items())


def _lemma(lemma: Data) -> str:
    if lemma["holds"]:
        progress, premises = list(lemma["conclusions"])[-1], len(lemma["needed"])
        return f"EFX is kept, nobody loses and {progress}. Its {premises} premises can be met, and each is needed."
    answers = {**lemma["conclusions"], "the premises can be met": lemma["satisfiable"]}
    answers |= {f'"{premise}" is needed': needed for premise, needed in lemma["needed"].items()}
    false = [name for name, answer in answers.items() if answer is False]
    return f"it is false that {'; '.join(false)}." if false else "no answer in time."
