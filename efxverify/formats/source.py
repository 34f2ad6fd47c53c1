"""A file's bytes, and the name by which messages call it."""

import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from efxverify.errors import InputError
from efxverify.model import limits

_OBJECT = re.compile(r'\s*(?://.*\s*)?\{\s*["}]')
_OBJECT_OR_LIST = re.compile(r'\s*(?:\{|\[\s*[\[\]{"\d])')


@dataclass(frozen=True)
class Source:
    name: str
    suffix: str
    data: bytes

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))

    @property
    def is_named_as_table(self) -> bool:
        return self.suffix in (".csv", ".tsv")

    def is_json(self, text: str) -> bool:
        opening = _OBJECT if self.is_named_as_table else _OBJECT_OR_LIST
        return self.suffix == ".json" or bool(opening.match(text))


def read_source(path: str | os.PathLike[str]) -> Source:
    """Read a file, or standard input if `path` is "-"."""
    name = os.fspath(path)
    try:
        if name == "-":
            name = "standard input"
            if sys.stdin is None:
                raise InputError(f"{name}: it is closed. Give the name of a file.")
            with within_memory(name):
                return Source(name, "", _bounded(sys.stdin.buffer, name))
        with within_memory(name), Path(name).open("rb") as file:
            _require_small(os.fstat(file.fileno()).st_size, name)
            return Source(name, Path(name).suffix.lower(), _bounded(file, name))
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{name}: there is no such file. Check the name and the folder.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{name}: it cannot be read ({reason}). Give a file that you may open.") from None


def _bounded(file: BinaryIO, name: str) -> bytes:
    content = io.BytesIO()
    while chunk := file.read(2**20):  # A pipe does not tell its size beforehand.
        _require_small(content.tell() + len(chunk), name)
        content.write(chunk)
    return content.getvalue()


@contextmanager
def within_memory(path: str | os.PathLike[str]) -> Iterator[None]:
    """An input can be within the limits, and still too large for this machine."""
    try:
        yield
    except MemoryError:
        name = "standard input" if path == "-" else os.fspath(path)
        raise InputError(f"{name}: it does not fit in the memory. Give a smaller file, or allow more memory.") from None


def _require_small(size: int, name: str) -> None:
    if size > limits.MAX_FILE_BYTES:
        raise InputError(f"{name}: it is larger than {limits.MAX_FILE_BYTES // 2**20} MiB. Give a smaller file.")
