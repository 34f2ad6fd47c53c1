"""Names as people type them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

from efxverify.errors import quoted

_PADDING = "\0\u200b\ufeff"
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")


def tidy(name: str) -> str:
    """Without stray spaces, and in one Unicode form."""
    return unicodedata.normalize("NFC", name.strip().strip(_PADDING).strip())


def fold(name: str) -> str:
    """What is left of a name when spacing, letter case, Unicode form and a final stop do not count."""
    plain = unicodedata.normalize("NFKC", tidy(_COLOUR_CODE.sub("", name)))
    return " ".join(plain.casefold().split()).removesuffix(".")


def one_spelling(groups: Iterable[Iterable[str]], place: str, notes: list[str]) -> dict[str, str]:
    """Map each name to its first spelling. Spellings that meet in one group are different names."""
    sets = [dict.fromkeys(group) for group in groups]
    spellings = defaultdict(list)
    for name in dict.fromkeys(name for group in sets for name in group):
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
