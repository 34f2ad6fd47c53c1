"""Writing a file so that it is there whole or not at all, and never in the place of an input."""

import os
import secrets
from collections.abc import Iterable
from pathlib import Path

from efxverify.errors import InputError

PathLike = str | os.PathLike[str]


def require_writable(path: PathLike, others: Iterable[PathLike] = ()) -> None:
    """Fail before the work, not after it. `others` are the inputs, and the other outputs."""
    target = Path(path)
    try:
        if target.is_dir():
            raise InputError(f"{path}: it is a folder. Name a file.")
        if not target.resolve().parent.is_dir():
            raise InputError(f"{path}: its folder does not exist. Create it, or choose another path.")
        for other in map(Path, others):
            if target.resolve() == other.resolve() or (target.exists() and other.exists() and target.samefile(other)):
                raise InputError(f"{path}: this command already reads or writes that file. Choose another path.")
    except (OSError, RuntimeError) as error:
        raise _cannot_write(path, error) from None


def write_atomically(path: PathLike, content: bytes) -> None:
    require_writable(path)
    try:
        if Path(path).exists() and not Path(path).is_file():  # A device or a pipe must not be replaced.
            Path(path).write_bytes(content)
        else:
            _replace(Path(path).resolve(), content)
    except OSError as error:
        raise _cannot_write(path, error) from None


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".efxverify-{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as stream:
            if target.exists():
                draft.chmod(target.stat().st_mode)  # Valuations are often private.
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _cannot_write(path: PathLike, error: Exception) -> InputError:
    return InputError(f"{path}: it cannot be written ({getattr(error, 'strerror', error)}). Choose another path.")
