"""The examples in the manual run, and what it names exists."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text()
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language, text):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


@pytest.mark.parametrize(
    "example", [code for page in PAGES for code in blocks("python", page.read_text())], ids=lambda _: ""
)
def test_a_python_example_holds_what_it_asserts(example):
    assert "assert " in example
    exec(example, {})


def test_the_readmes_commands_print_what_it_shows(tmp_path):
    (tmp_path / "instances").symlink_to(ROOT / "instances")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    script = blocks("sh", README)[1]
    done = subprocess.run(
        ["sh", "-ec", script],
        cwd=tmp_path,
        env={"PATH": path, "PYTHONUTF8": "1"},
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout.startswith(blocks("text", README)[0])
    assert done.stdout.splitlines().count("verified") == 4


def test_the_map_of_the_paper_names_real_code_and_tests():
    table = (ROOT / "docs" / "paper.md").read_text().split("## ")[0]
    tests = (ROOT / "tests" / "charity" / "test_theorems.py").read_text()
    assert [name for name in re.findall(r"`(test_\w+)`", table) if f"def {name}(" not in tests] == []
    for module, name in re.findall(r"`(\w+)\.(\w+)`", table):
        assert re.search(rf"(def|class) {name}\b", (ROOT / "efxverify" / "charity" / f"{module}.py").read_text())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        headings = re.findall(
            r"^#+ (.*)", (page.parent / (target or page.name)).read_text(errors="ignore"), re.MULTILINE
        )
        assert not anchor or anchor in [heading.lower().replace(" ", "-") for heading in headings], (target, anchor)
