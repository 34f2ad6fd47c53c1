"""A kill, a full disk, a closed pipe or too little memory, met by the real command."""

import json
import os
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import efxverify
from tests.formats.samples import CSV, ROWS, ods, xlsx

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these faults are staged by Linux's own means")

COMMAND = [sys.executable, "-B", "-m", "efxverify"]
ALLOCATE = ["allocate", "home.csv", "--no-baselines", "-o", "proof.json"]
ROOM = 100  # Bytes, and fewer than any certificate has.


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("home.csv").write_text(CSV)
    Path("proof.json").write_text("older")


def run(arguments, prepare=None, command=COMMAND, **options):
    return subprocess.run([*command, *arguments], preexec_fn=prepare, capture_output=True, text=True, **options)


def capped(what, most):
    return lambda: resource.setrlimit(what, (most, most))


def files():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def refusal(done):
    assert (done.returncode, done.stdout, "Traceback" in done.stderr) == (2, "", False)
    return done.stderr.splitlines()[-1]


def has_nameless_files():
    try:
        os.close(os.open(".", os.O_TMPFILE | os.O_WRONLY))
    except OSError:
        return False
    return True


@pytest.mark.parametrize("kill", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT], ids=lambda kill: kill.name)
def test_a_kill_in_the_middle_of_a_write_changes_nothing(kill):
    # The kernel sends SIGXFSZ once the first bytes are written and the rest will not fit. That is the moment.
    script = (
        "import os, signal; from efxverify.cli import main; signal.signal(signal.SIGINT, signal.default_int_handler); "
        f"signal.signal(signal.SIGXFSZ, lambda *_: os.kill(os.getpid(), {kill.value})); main()"
    )
    before = files()
    done = run(ALLOCATE, capped(resource.RLIMIT_FSIZE, ROOM), [sys.executable, "-B", "-c", script])
    assert (done.returncode, done.stdout) == (130 if kill == signal.SIGINT else -kill, "")
    assert "Traceback" not in done.stderr
    may_stay = () if has_nameless_files() else (".tmp",)
    assert {name: content for name, content in files().items() if not name.endswith(may_stay)} == before


def test_a_disk_that_fills_up_changes_nothing():
    before = files()
    message = refusal(run(ALLOCATE, capped(resource.RLIMIT_FSIZE, ROOM)))
    assert message == "error: proof.json: it cannot be written (File too large). Make room, or choose another path."
    assert files() == before


def test_a_full_device_is_named():
    assert "/dev/full: it cannot be written (No space left" in refusal(run([*ALLOCATE[:-1], "/dev/full"]))


def test_a_page_that_does_not_fit_leaves_the_older_page_and_a_whole_certificate():
    Path("page.html").write_text("older")
    done = run([*ALLOCATE, "--html", "page.html"], capped(resource.RLIMIT_FSIZE, 3000))
    assert "page.html: it cannot be written" in refusal(done)
    assert (sorted(files()), files()["page.html"]) == (["home.csv", "page.html", "proof.json"], b"older")
    assert efxverify.check("proof.json").verdict == "verified"


def closed_pipe(descriptor):
    def prepare():
        reader, writer = os.pipe()
        os.close(reader)
        os.dup2(writer, descriptor)

    return prepare


def test_a_closed_pipe_for_the_result_keeps_the_verdict_and_the_certificate():
    done = run(ALLOCATE, closed_pipe(1))
    assert (done.returncode, done.stderr.splitlines()[-1]) == (0, "Wrote proof.json")
    assert efxverify.check("proof.json").verdict == "verified"


def full(descriptor):
    return lambda: os.dup2(os.open("/dev/full", os.O_WRONLY), descriptor)


def closed(descriptor):
    return lambda: os.close(descriptor)


@pytest.mark.parametrize("fault", [closed_pipe, full, closed])
def test_losing_standard_error_changes_nothing_else(fault):
    done = run([*ALLOCATE, "--json"], fault(2))
    assert (done.returncode, json.loads(done.stdout)) == (0, efxverify.check("proof.json").to_dict())
    done = run(["allocate", "absent.csv"], fault(2))
    assert (done.returncode, done.stdout) == (2, "")


def test_a_result_that_does_not_fit_is_an_error_but_the_certificate_is_whole():
    assert "standard output: it cannot be written (No space left" in refusal(run(ALLOCATE, full(1)))
    assert efxverify.check("proof.json").verdict == "verified"


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_into_a_closed_pipe_refutes_nothing(flag):
    done = run([flag], closed_pipe(1))
    assert (done.returncode, done.stderr) == (0, "")


def test_the_exported_checker_keeps_its_verdict_too():
    efxverify.allocate("home.csv", baselines=False).save("proof.json")
    efxverify.export_checker("checker.pyz")
    checker = [sys.executable, "-I", "-S", "checker.pyz"]
    done = run(["proof.json"], closed_pipe(1), checker)
    assert (done.returncode, done.stderr) == (0, "")
    assert "No space left" in refusal(run(["proof.json"], full(1), checker))


def test_a_certificate_past_the_memory_is_no_bug():
    Path("vast.json").write_text("[" + "[]," * 5_000_000 + "[]]")
    assert "does not fit in the memory" in refusal(run(["check", "vast.json"], capped(resource.RLIMIT_AS, 2**27)))


SMALL_BUT_VAST = {
    "exponents.json": (lambda: b"[[" + b"1e10000," * 100_000 + b"1]]", "10,001 digits"),
    "denominators.csv": (lambda: ",".join(f"1/{k}" for k in range(10**6, 10**6 + 20_000)).encode(), "denominator"),
    "copies.instance": (lambda: b"1000 1\n" + b"1\n" * 1000 + b"200000", "25,000,000 values"),
    "far cell.xlsx": (lambda: xlsx(lambda sheet: sheet.write(4900, 4900, 1), Values=ROWS), "stray cells"),
}


@pytest.mark.parametrize("name", SMALL_BUT_VAST)
def test_a_small_file_that_asks_for_much_is_refused_under_a_memory_cap(name):
    content, message = SMALL_BUT_VAST[name]
    Path(name).write_bytes(content())
    assert message in refusal(run(["allocate", name], capped(resource.RLIMIT_AS, 2**28)))


def test_a_workbook_within_the_limits_but_past_the_memory_does_not_abort():
    ones = b'<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="16000"/>'
    Path("wide.ods").write_bytes(ods([[ones]] * 1000))
    done = run(["allocate", "wide.ods"], capped(resource.RLIMIT_AS, 2**28))
    assert "wide.ods: it does not fit in the memory" in refusal(done)


def test_endless_standard_input_is_refused():
    with Path("/dev/zero").open("rb") as zeros:
        done = run(["allocate", "-"], capped(resource.RLIMIT_AS, 2**30), stdin=zeros)
    assert "standard input: it is larger than 512 MiB" in refusal(done)


def test_a_time_limit_ends_a_read_that_would_wait_for_ever():
    words = [sys.executable, "-m", "efxverify", "allocate", "-", "--time-limit", "0", "--json", "-o", "new.json"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as waiting:
        summary = json.loads(waiting.stdout.read())
    assert (waiting.returncode, summary["verdict"], os.path.lexists("new.json")) == (3, "undecided", False)
