"""Re-check a certificate, and hand out the checker that does it."""

import io
import json
import zipfile
from importlib.resources import files

from efxverify.certificate.document import instance_section
from efxverify.checker.certificate import verify
from efxverify.checker.instance import digest
from efxverify.checker.reading import Rejected, Work, require
from efxverify.model.instance import Instance
from efxverify.result import Result

_MAIN = "import sys\n\nfrom checker.command import main\n\nsys.exit(main())\n"


def check(text: bytes, instance: Instance | None, max_work: int | None) -> Result:
    try:
        summary = verify(text, None if max_work is None else Work(max_work))
        if instance is not None:
            require(_is_about(text, summary["instance_sha256"], instance), "it is about another instance")
    except Rejected as reason:
        summary = {"verdict": "rejected", "reason": str(reason)}
    return Result(summary, text)


def _is_about(text: bytes, sha256: str, instance: Instance) -> bool:
    """A function is asked again about each bundle for which the certificate records an answer."""
    recorded = json.loads(text)["instance"]
    if tuple(recorded["goods"]) != instance.goods:
        return False
    asked = (frozenset(answer["goods"]) for agent in recorded["agents"] for answer in agent.get("function", ()))
    return digest(instance_section(instance, asked)) == sha256


def checker_archive() -> bytes:
    """Uncompressed and undated, so that it is readable and the same on every machine."""
    modules = (entry for entry in files("efxverify.checker").iterdir() if entry.name.endswith(".py"))
    sources = {f"checker/{module.name}": module.read_text(encoding="utf-8") for module in modules}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, source in sorted({"__main__.py": _MAIN, **sources}.items()):
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o644 << 16
            archive.writestr(entry, source)
    return buffer.getvalue()
