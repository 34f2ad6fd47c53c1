"""A failing instance as a file that every command reads."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from efxverify.errors import InputError
from efxverify.formats.instance_files import instance_json
from efxverify.formats.output import write_atomically


def save_failure(folder: Path, check: str, content: Mapping[str, Any], extras: Mapping[str, bytes]) -> dict[str, str]:
    """Gives the path for the suffix ".json", and for each in `extras`.

    The name comes from the content, so a file that is there already is the same, and may be an input: it is left.
    """
    stem = f"{check}-{hashlib.sha256(json.dumps(content).encode()).hexdigest()[:8]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"--out {folder}: it cannot be made ({error.strerror}). Choose another folder.") from None
    paths = {}
    for suffix, data in {".json": instance_json(content), **extras}.items():
        if not (path := folder / f"{stem}{suffix}").exists():
            write_atomically(path, data)
        paths[suffix] = str(path)
    return paths


def require_folder(folder: Path | None) -> None:
    """Fail before the work, not after it."""
    if folder and not next(path for path in (folder, *folder.absolute().parents) if path.exists()).is_dir():
        raise InputError(f"--out {folder}: a file is in the way. Name a folder.")
