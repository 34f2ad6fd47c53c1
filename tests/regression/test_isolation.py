"""A crash, a hang or malformed output is a failure, and leaves no process behind."""

import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest

import efxverify
from tests.regression import textbook

pytestmark = pytest.mark.skipif(not Path("/proc/self").exists(), reason="it looks for processes in /proc")
SMALLEST = Path(__file__).parents[2] / "instances" / "edge-one-agent-no-goods.json"


def failure_of(**options):
    outcome = efxverify.regress(SMALLEST, generated=0, **options)
    (failure,) = outcome.to_dict()["failures"]
    return failure["check"], failure["reason"]


def eventually(condition):
    for _ in range(600):
        if condition():
            return True
        time.sleep(0.05)
    return False


def all_ended(pid_file):
    def has_ended(pid):
        try:
            return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] == "Z"
        except OSError:
            return True

    pids = pid_file.read_text().split()
    return pids and eventually(lambda: all(map(has_ended, pids)))


@pytest.mark.parametrize(
    ("script", "check", "words"),
    [
        ("echo oops >&2; exit 3", "crash", "exited with status 3"),
        ("echo {}; kill -9 $$", "crash", "killed by signal 9"),
        ("true", "malformed", "not JSON"),
        ("printf '\\377'", "malformed", "not JSON"),
        ("echo []", "malformed", "not each agent with her goods"),
        ("""echo '{"nobody": []}'""", "malformed", 'no agent "nobody"'),
        ("""echo '{"agent 1": [[]]}'""", "malformed", "no good"),
        ("yes", "malformed", "more than 64 MiB"),
    ],
)
def test_a_program_that_misbehaves(script, check, words):
    found, reason = failure_of(command=["sh", "-c", script])
    assert (found, words in reason) == (check, True), reason


@pytest.mark.parametrize(
    ("algorithm", "check", "words"),
    [
        (lambda instance: 1 / 0, "crash", "ZeroDivisionError"),
        (lambda instance: sys.exit(0), "crash", "SystemExit"),
        (lambda instance: os._exit(7), "crash", "status 7"),
        (lambda instance: efxverify.make_instance([]), "crash", "InputError"),
        (lambda instance: None, "malformed", "None"),
        (lambda instance: {"agent 1": (1 / 0 for _ in "a")}, "crash", "ZeroDivisionError"),
    ],
)
def test_a_callable_that_misbehaves(algorithm, check, words):
    found, reason = failure_of(algorithm=algorithm)
    assert (found, words in reason) == (check, True), reason


def test_a_good_given_twice_is_malformed():
    twice = partial(textbook.allocate, fault="a good given twice")
    outcome = efxverify.regress(SMALLEST.with_name("edge-one-good.json"), algorithm=twice, generated=0)
    assert "already given" in outcome.to_dict()["failures"][0]["reason"]


def test_the_run_stops_after_three_hangs():
    endless = partial(textbook.allocate, fault=">= for >")
    summary = efxverify.regress(algorithm=endless, generated=0, timeout=0.2).to_dict()
    assert [(failure["check"], failure["cases"]) for failure in summary["failures"]] == [("hang", 3)]
    assert summary["counts"]["not_run"] > 100


def test_a_hang_ends_the_program_and_its_children(tmp_path):
    script = 'trap "" TERM; for how in env "timeout 600" setsid; do $how sleep 600 & echo $$ $! >> "$0"; done; wait'
    assert failure_of(command=["sh", "-c", script, tmp_path / "pids"], timeout=1)[0] == "hang"
    assert all_ended(tmp_path / "pids")


def test_children_of_a_program_that_answered_are_ended_too(tmp_path):
    script = 'sleep 600 & echo $! >> "$0"; trap "" TERM; sleep 600 & echo $! >> "$0"; echo {}'
    assert efxverify.regress(SMALLEST, command=["sh", "-c", script, tmp_path / "pids"], generated=0)
    assert all_ended(tmp_path / "pids")


@pytest.mark.parametrize("sign", [signal.SIGINT, signal.SIGKILL])
def test_the_program_does_not_outlive_the_command(tmp_path, sign):
    program = "sh -c 'echo $$ > draft; mv draft pids; exec sleep 600'"
    words = [sys.executable, "-m", "efxverify", "regress", SMALLEST, "--command", program, "--timeout", "600"]
    with subprocess.Popen(
        words, cwd=tmp_path, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as running:
        assert eventually((tmp_path / "pids").exists)
        running.send_signal(sign)
    assert running.returncode == (130 if sign == signal.SIGINT else -sign)
    assert all_ended(tmp_path / "pids")


def test_there_is_no_shell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert failure_of(command="echo {} > made; touch $HOME")[0] == "malformed"
    assert list(tmp_path.iterdir()) == []


def test_what_a_callable_prints_stays_out_of_standard_output(capfd):
    assert efxverify.regress(SMALLEST, algorithm=lambda _: (os.write(1, b"noise"), {})[1], generated=0)
    assert capfd.readouterr().out == ""


def test_a_callable_that_is_falsy_is_still_the_one_tested():
    class Memo(dict):
        def __call__(self, instance):
            raise KeyError

    assert failure_of(algorithm=Memo())[0] == "crash"


def test_what_a_crash_said_is_shown_everywhere(tmp_path):
    program = ["sh", "-c", "echo the cause >&2; echo a farewell >&2; exit 1"]
    outcome = efxverify.regress(SMALLEST, command=program, generated=2, junit=tmp_path / "j.xml")
    assert outcome.to_dict()["failures"][0]["stderr"] == ["the cause", "a farewell"]
    assert "  | the cause\n  | a farewell\n  Every instance fails like this" in str(outcome)
    assert "| the cause" in (tmp_path / "j.xml").read_text()
    assert "FAILED crash, in 3 cases" in repr(outcome)
    assert "test_isolation.py" in str(efxverify.regress(SMALLEST, algorithm=lambda _: 1 / 0, generated=0))
