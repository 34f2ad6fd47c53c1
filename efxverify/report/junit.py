"""The cases of `regress` as JUnit XML."""

from collections.abc import Mapping
from typing import Any
from xml.etree import ElementTree

from efxverify.report.outcomes import failure_lines
from efxverify.report.wording import printable

# What is not known to pass must not show as green, so it is an error.
_TAGS = {"failed": "failure", "undecided": "error", "not run": "error", "skipped": "skipped"}


def junit_xml(summary: Mapping[str, Any]) -> bytes:
    counts, root = summary["counts"], ElementTree.Element("testsuites")
    totals = {
        "tests": sum(counts.values()),
        "failures": counts["failed"],
        "errors": counts["undecided"] + counts["not_run"],
        "skipped": counts["skipped"],
    }
    name = printable(summary["tested"])  # XML cannot hold control characters, even escaped.
    suite = ElementTree.SubElement(root, "testsuite", {key: str(total) for key, total in totals.items()}, name=name)
    examples = {failure["check"]: "\n".join(map(printable, failure_lines(failure))) for failure in summary["failures"]}
    for case in summary["cases"]:
        element = ElementTree.SubElement(suite, "testcase", classname="efxverify.regress", name=printable(case["name"]))
        if case["status"] in _TAGS:
            check, message = case.get("check", case["status"]), printable(case.get("reason", case["status"]))
            problem = ElementTree.SubElement(element, _TAGS[case["status"]], type=check, message=message)
            if case["status"] == "failed":
                problem.text = f"A small failure of this kind:\n{examples[check]}"
    ElementTree.indent(root)
    content: bytes = ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
    return content + b"\n"
