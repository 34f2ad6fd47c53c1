"""JSON without its traps: rounded decimals, a cap on digits, repeated keys and runaway nesting."""

import json
import re
from typing import Any

from efxverify.errors import InputError, quoted
from efxverify.model import limits
from efxverify.model.names import tidy
from efxverify.model.numbers import SAFE_DIGITS

_LONG_INTEGER = re.compile(rf"[0-9](?<![0-9]{{2}})[0-9]{{{SAFE_DIGITS - 1}}}")
_SURROGATE = re.compile("[\ud800-\udfff]")


class _Pairs(list[tuple[str, Any]]):
    """An object whose keys may still repeat."""


def parse_json(text: str, place: str, *, verbatim: bool = False) -> Any:
    """Decimals and long integers stay text, for `exact` to read. Text is tidied unless `verbatim`."""
    _require_few_entries(text, place)
    integer = _integer if _LONG_INTEGER.search(text) else None  # The default is several times faster.
    try:
        data = json.loads(text, parse_float=str, parse_constant=str, parse_int=integer, object_pairs_hook=_Pairs)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{place}, line {error.lineno}, column {error.colno}: this is not JSON "
            f"({error.msg.removesuffix(' at')}). {_mend(text, error.pos)}"
        ) from None
    except RecursionError:
        raise _too_deep(place) from None
    return _Checker(place, verbatim).checked(data, ())


def _require_few_entries(text: str, place: str) -> None:
    """Judged by punctuation, since parsing would already fill the memory."""
    if text.count(",") > limits.MAX_CELLS:
        raise InputError(f"{place}: it has more than {limits.MAX_CELLS:,} entries. Use fewer agents or goods.")
    if text.count("[") + text.count("{") > limits.MAX_JSON_BRACKETS:
        raise InputError(
            f"{place}: it has more than {limits.MAX_JSON_BRACKETS:,} lists and objects. Use fewer agents or goods."
        )


def _integer(text: str) -> int | str:
    return int(text) if len(text) < SAFE_DIGITS else text


def _mend(text: str, position: int) -> str:
    here = text[position:].lstrip(", \t\r\n")[:1]
    if here in ("/", "#"):
        return "Remove the comment."
    if here in ("}", "]") and text[: position + 1].rstrip("}] \t\r\n").endswith(","):
        return "Remove the trailing comma."
    return "Check the commas, brackets and double quotes there."


def _too_deep(place: str) -> InputError:
    return InputError(f"{place}: brackets are nested more than {limits.MAX_NESTING} deep. Give a flatter file.")


class _Checker:
    def __init__(self, place: str, verbatim: bool) -> None:
        self.place, self.verbatim = place, verbatim

    def checked(self, data: Any, path: tuple[str | int, ...]) -> Any:
        if isinstance(data, str):
            return self.text(data, path)
        if not isinstance(data, list):
            return data
        if len(path) >= limits.MAX_NESTING:
            raise _too_deep(self.place)
        if not isinstance(data, _Pairs):
            if set(map(type, data)) == {int}:
                return data
            return [item if type(item) is int else self.checked(item, (*path, n)) for n, item in enumerate(data, 1)]
        members: dict[str, Any] = {}
        for raw, item in data:
            if (key := self.text(raw, path)) in members:
                raise InputError(f"{self.at(path)}: the key {quoted(key)} appears twice. Keep one, or rename it.")
            members[key] = item if type(item) is int else self.checked(item, (*path, key))
        return members

    def text(self, text: str, path: tuple[str | int, ...]) -> str:
        if self.verbatim:
            return text
        if len(text) > limits.MAX_CHARACTERS:
            raise InputError(f"{self.at(path)}: it is past {limits.MAX_CHARACTERS:,} characters. Shorten it.")
        if not text.isascii() and _SURROGATE.search(text):
            raise InputError(f"{self.at(path)}: a \\u escape stands for half a character. Retype the text.")
        return tidy(text)

    def at(self, path: tuple[str | int, ...]) -> str:
        steps = [quoted(step) if isinstance(step, str) else f"entry {step}" for step in path]
        return ", ".join([self.place, *steps])
