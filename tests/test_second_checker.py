"""The checker in second-checker/ gives the same verdicts as ours, on valid theorem files and on forgeries."""

import shutil
import subprocess
from pathlib import Path

import pytest

from efxverify import find_counterexample
from efxverify.checker.theorem import verify_theorem
from tests.checker.small_theorems import FORGERIES, VALID

ROOT = Path(__file__).parent.parent
FOLDER = ROOT / "second-checker"
STORED = sorted([*FOLDER.glob("examples/*.theorem"), *ROOT.glob("tests/frozen/**/*.theorem")])


@pytest.fixture(scope="module")
def node():
    program = shutil.which("node")
    if not program or subprocess.run([program, "-e", "require('zlib').crc32('')"], check=False).returncode:
        pytest.skip("the second checker needs Node.js with zlib.crc32 (20.15, 22.2 or later)")
    return program


def run(node, path):
    return subprocess.run([node, FOLDER / "check-theorem.mjs", path], capture_output=True, text=True, check=False)


def assert_both_accept(node, path):
    with path.open("rb") as stream:
        ours = verify_theorem(stream)
    pool = ours["theorem"].get("pool", 0)
    conclusion = {0: "a complete EFX allocation", 1: "an EFX allocation that leaves at most 1 good"}.get(
        pool, f"an EFX allocation that leaves at most {pool} goods"
    )
    sentence = (
        "accepted: every instance with {theorem[agents]} agents, {theorem[goods]} goods and {theorem[valuations]} "
        "valuations has {conclusion} (cases: {cases}, parts: {parts})\n"
    )
    result = run(node, path)
    assert (result.returncode, result.stdout) == (0, sentence.format(conclusion=conclusion, **ours))


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.name)
def test_both_accept_a_stored_theorem(node, path):
    assert_both_accept(node, path)


@pytest.mark.parametrize("valuations", ["monotone", "additive"])
def test_both_accept_a_fresh_theorem(node, tmp_path, valuations):
    assert_both_accept(node, Path(find_counterexample(3, 5, valuations, tmp_path, jobs=1).to_dict()["certificate"]))


@pytest.mark.parametrize("name", VALID)
def test_both_accept_a_theorem_built_by_hand(node, tmp_path, name):
    path = tmp_path / "valid.theorem"
    path.write_bytes(VALID[name])
    assert_both_accept(node, path)


@pytest.mark.parametrize("name", FORGERIES)
def test_it_rejects_a_forgery(node, tmp_path, name):
    forgery, reason = FORGERIES[name]
    path = tmp_path / "forged.theorem"
    path.write_bytes(forgery)
    result = run(node, path)
    assert result.returncode == 4
    assert reason in result.stdout


def test_a_missing_file_gets_no_verdict(node, tmp_path):
    result = run(node, tmp_path / "missing.theorem")
    assert (result.returncode, result.stdout) == (2, "")
