"""The words by which a heading says what its row or column holds."""

import re

from efxverify.model.names import fold


def _with_plurals(words: str) -> frozenset[str]:
    return frozenset(word + ending for word in words.split() for ending in ("", "s"))


AGENT = _with_plurals(
    "agent person people heir beneficiary participant player student respondent bidder recipient owner "
    "party member user who"
)
GOOD = _with_plurals("good item object asset course lot")
VALUE = _with_plurals("value valuation utility point score bid worth amount")
# These name whatever the rows are, agents or goods.
NAME = _with_plurals("name id index nr") | {"#", "no", "your name", "full name", "unnamed: 0"}
LABEL = AGENT | GOOD | NAME
REMARK = _with_plurals("note comment remark description email e-mail address phone date timestamp category")
COPIES = frozenset({"copies", "quantity", "qty", "count", "pieces", "anzahl", "menge", "quantité", "cantidad"})
SHARE = _with_plurals("share fraction percent percentage portion") | {"%"}

_DETAIL = re.compile(rf"(?<=\w)(?:[ _](?:name|id)| ?\(\D*\)| ?[/\\] ?(?:{'|'.join(sorted(AGENT | GOOD))}))?:?$")
_TOTAL = r"(?:grand |sub-?|row |column )?(?:totals?|sum)|totale|totaal|summe|gesamt(?:wert|summe)?|итого|合计|合計"
_AMOUNT = "|".join(sorted(VALUE))
_SUMMARY = re.compile(
    rf"(?:{_TOTAL}|average|mean|median|highest|lowest|maximum|minimum)(?: (?:{_AMOUNT})| per \w+)?|sub-?totals?\b.*"
)
_LEFTOVER = re.compile(
    rf"(?:(?:{_AMOUNT}|budget) )?(?:remaining|remainder|rest|left(?: ?over)?|unspent|unused|unallocated|balance"
    rf"|difference|budget|check|übrig|verbleibend|reste|restante?)(?: (?:{_AMOUNT}|budget)| to \w+)?"
)
_HINT_OF_TOTAL = re.compile(
    rf"\b(?:{_TOTAL}|all|overall|totalt|\w*gesamt\w*|\w*summe|suma|soma|somme|summa|razem|i ?alt|yhteensä|\u03c3)"
    r"\b(?!-)"
)
_STATISTIC = re.compile(
    r"\b(?:(?P<average>average|avg|mean|durchschnitt|mittelwert|moyenne|promedio)|(?P<median>median)"
    rf"|(?P<max>^max(?=$|\.? (?:{_AMOUNT}))|maximum|highest)|(?P<min>^min(?=$|\.? (?:{_AMOUNT}))|minimum|lowest))\b"
)
# What an inventory says of a good, beside the agents' values.
_DETAIL_OF_GOOD = re.compile(
    rf"(?:(?:{'|'.join(sorted(GOOD))}|inventory|catalog(?:ue)?|serial|ref)\.?[ _-]?)?(?:no|nr|number|code|ref|#)"
    r"|item|lot|year|weight|value|valuation|estimate|appraisal"
    r"|(?:appraised|estimated|market|probate|insured|purchase|sale|unit) (?:value|valuation|price)"
)


def keyword(heading: str) -> str:
    """The heading "Agent name:" as "agent"."""
    word = fold(heading) if len(heading) < 60 else ""
    return word if word in NAME or word[-1:].isdigit() else _DETAIL.sub("", word, count=1)


def is_summary(heading: str) -> bool:
    return bool(_SUMMARY.fullmatch(keyword(heading)))


def is_grand_total(heading: str) -> bool:
    word = keyword(heading)
    return bool(re.match(_TOTAL, word)) and is_summary(heading) and not word.startswith("sub")


def is_leftover(heading: str) -> bool:
    """Such as "Points left". Only its place can tell, since "Remainder" may as well be the rest of an estate."""
    return bool(_LEFTOVER.fullmatch(keyword(heading).replace("_", " ")))


def is_detail_of_good(heading: str) -> bool:
    return bool(_DETAIL_OF_GOOD.fullmatch(keyword(heading)))


def statistic_in(heading: str) -> str | None:
    match = _STATISTIC.search(fold(heading))
    return match.lastgroup if match else None


def hints_at_total(heading: str) -> bool:
    return bool(_HINT_OF_TOTAL.search(fold(heading).replace("_", " ")))
