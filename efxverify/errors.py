"""The two ways in which a call can fail."""

import json


class InputError(ValueError):
    """The input or an option is at fault. The message names the place and the mend."""


class InternalError(RuntimeError):
    """efxverify is at fault, as when two engines disagree. Nothing is certified."""


def quoted(text: object) -> str:
    """Users' text for a message: in quotes, and cut if it is long."""
    shown = str(text)
    return json.dumps(shown if len(shown) <= 60 else shown[:57] + "...", ensure_ascii=False)
