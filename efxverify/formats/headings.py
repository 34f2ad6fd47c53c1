"""The words by which a heading says what its row or column holds."""

import re

from efxverify.formats.names import fold


def _with_plurals(words: str) -> frozenset[str]:
    return frozenset(word + ending for word in words.split() for ending in ("", "s"))


AGENT = _with_plurals(
    "agent person people heir beneficiary participant player student respondent bidder recipient owner "
    "party member user who"
)
GOOD = _with_plurals("good item object asset course")
VALUE = _with_plurals("value valuation utility point score bid worth amount")
# These name whatever the rows are, agents or goods.
NAME = _with_plurals("name id index nr") | {"#", "no", "your name", "full name", "unnamed: 0"}
LABEL = AGENT | GOOD | NAME
REMARK = _with_plurals("note comment remark description email e-mail address phone date timestamp category")
COPIES = frozenset({"copies", "quantity", "qty"})

_DETAIL = re.compile(rf"(?<=\w)(?:[ _](?:name|id)| ?\(\D*\)| ?[/\\] ?(?:{'|'.join(sorted(AGENT | GOOD))}))?:?$")
_TOTAL = r"(?:grand |sub-?|row |column )?(?:totals?|sum)|totale|totaal|summe|gesamt|итого|合计|合計"
_SUMMARY = re.compile(rf"(?:{_TOTAL})(?: values?| points| per \w+)?|average|mean")
_HINT_OF_TOTAL = re.compile(rf"\b(?:{_TOTAL}|all|overall|suma|soma|somme|summa|razem|\u03c3)\b")


def keyword(heading: str) -> str:
    """The heading "Agent name:" as "agent"."""
    word = fold(heading) if len(heading) < 60 else ""
    return word if word in NAME else _DETAIL.sub("", word, count=1)


def is_summary(heading: str) -> bool:
    return bool(_SUMMARY.fullmatch(keyword(heading)))


def hints_at_total(heading: str) -> bool:
    return bool(_HINT_OF_TOTAL.search(fold(heading).replace("_", " ")))
