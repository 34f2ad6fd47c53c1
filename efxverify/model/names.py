"""Names as people type them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from itertools import chain

from efxverify.errors import InputError, quoted

_LONGEST_MISSPELT = 200  # Comparing two names takes time quadratic in their length.
_PADDING = "\0\u200b\ufeff"
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")


def positions(names: Iterable[str]) -> dict[str, int]:
    return {name: position for position, name in enumerate(names)}


def position_of(name: object, known: Mapping[str, int], kind: str, place: str) -> int:
    if str(name) in known:
        return known[str(name)]
    guess = nearest(str(name), known, 0.5)
    mend = f"Did you mean {quoted(guess)}?" if guess else f"Use the name of one: {listed(known) or 'there are none'}."
    raise InputError(f"{place}: there is no {kind} {quoted(name)}. {mend}")


def nearest(name: str, known: Iterable[str], likeness: float) -> str | None:
    """What `name` may be a misspelling of. A `likeness` of 1 asks for the very same."""
    matches = get_close_matches(name, known, n=1, cutoff=likeness) if len(name) <= _LONGEST_MISSPELT else []
    return next(iter(matches), None)


def tidy(name: str) -> str:
    """Without stray spaces, and in one Unicode form."""
    return unicodedata.normalize("NFC", name.strip().strip(_PADDING).strip())


def fold(name: str) -> str:
    """What is left of a name when spacing, letter case, Unicode form and a final stop do not count."""
    if not (name.isascii() and name.isprintable()):
        name = unicodedata.normalize("NFKC", tidy(_COLOUR_CODE.sub("", name)))
    return " ".join(name.casefold().split()).removesuffix(".")


def one_spelling(groups: Iterable[Iterable[str]], place: str, notes: list[str]) -> dict[str, str]:
    """Map each name to its first spelling. Spellings that meet in one group are different names."""
    sets = [group if isinstance(group, Mapping) else dict.fromkeys(group) for group in groups]
    spellings = defaultdict(list)
    for name in dict.fromkeys(chain.from_iterable(sets)):
        spellings[fold(name)].append(name)
    chosen = {}
    for alike in spellings.values():
        merge = len(alike) > 1 and all(sum(name in group for name in alike) < 2 for group in sets)
        if merge:
            notes.append(f"{place}: {listed(alike)} are read as one name.")
        chosen.update({name: alike[0] if merge else name for name in alike})
    return chosen


def listed(names: Iterable[object]) -> str:
    """The first few, for a message."""
    shown = list(names)
    more = f" and {len(shown) - 5:,} more" if len(shown) > 5 else ""
    return ", ".join(map(quoted, shown[:5])) + more
