"""Standard output and error that may be closed or full, without that being taken for a verdict or a bug."""

import io
import os
import sys
from pathlib import Path
from typing import Any, TextIO

from efxverify.errors import InputError


def guard_streams() -> None:
    sys.stdout, sys.stderr = _guarded(sys.stdout, holds_result=True), _guarded(sys.stderr, holds_result=False)


def _guarded(stream: TextIO | None, holds_result: bool) -> TextIO:
    if stream is None:
        return Path(os.devnull).open("w", errors="backslashreplace")
    if not hasattr(stream, "buffer"):
        return stream
    outlet = _Outlet(getattr(stream.buffer, "raw", stream.buffer), holds_result)
    # A name must not crash a narrow code page.
    return io.TextIOWrapper(io.BufferedWriter(outlet), stream.encoding, "backslashreplace", line_buffering=True)


class _Outlet(io.RawIOBase):
    """Drops what cannot be written. Only a result that is lost while somebody still wants it is an error."""

    def __init__(self, raw: Any, holds_result: bool) -> None:
        self.raw, self.holds_result, self.has_failed = raw, holds_result, False

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return int(self.raw.fileno())

    def isatty(self) -> bool:
        return bool(self.raw.isatty())

    def write(self, data: Any) -> Any:
        try:
            return len(data) if self.has_failed else self.raw.write(data)
        except OSError as error:
            self.has_failed = True
            if self.holds_result and not isinstance(error, BrokenPipeError):
                raise InputError(
                    f"standard output: it cannot be written ({error.strerror}). Make room, or send it elsewhere."
                ) from None
            return len(data)
