"""A failing instance as a file that every command reads."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from efxverify.errors import InputError
from efxverify.formats.instance_files import instance_json
from efxverify.formats.output import write_atomically


def save_failure(folder: Path, check: str, content: Mapping[str, Any], certificate: bytes = b"") -> dict[str, str]:
    """Gives the paths, under "file" and "certificate".

    The name comes from the failure, so a file that is there already shows it too, and may be an input: it is left.
    """
    failure = json.dumps({**content, "source": None})
    stem = f"{check}-{hashlib.sha256(failure.encode()).hexdigest()[:8]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"--out {folder}: it cannot be made ({error.strerror}). Choose another folder.") from None
    paths = {}
    for key, suffix, data in ("file", ".json", instance_json(content)), ("certificate", ".cert.json", certificate):
        if data:
            paths[key] = str(path := folder / f"{stem}{suffix}")
            if not path.exists():
                write_atomically(path, data)
    return paths


def require_folder(folder: Path | None) -> None:
    """Fail before the work, not after it."""
    if folder and not next(path for path in (folder, *folder.absolute().parents) if path.exists()).is_dir():
        raise InputError(f"--out {folder}: a file is in the way. Name a folder.")
