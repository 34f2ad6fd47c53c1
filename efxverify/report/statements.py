"""What the terminal and the page both say about a result as a whole."""

from bisect import bisect_right
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from efxverify.certificate.summary import CheckedClaim, Summary
from efxverify.model.numbers import Number
from efxverify.notions.core.sentence import Amount, Money, Names, Percentage, Quotations, Sentence
from efxverify.notions.registry import NOTIONS
from efxverify.report.appraisal import Appraisal
from efxverify.report.prose import TextWriter


class Caveat(NamedTuple):
    """What a reader must know before she takes the verdict to mean "fair"."""

    lead: Sentence
    detail: Sentence


def has_copies(summary: Summary) -> bool:
    return any(seats.copies != 1 for seats in summary.seats.values())


def has_money(summary: Summary) -> bool:
    return bool(summary.money or summary.cash)


def found_none(summary: Summary) -> bool:
    """Whether `allocate` fell short under rules, where more time need not help."""
    has_rules = summary.is_constrained or summary.entitlements or summary.money
    return summary.command == "allocate" and summary.verdict == "undecided" and bool(has_rules and summary.bundles)


def caveats(summary: Summary) -> Iterator[Caveat]:
    if found_none(summary):
        detail = Sentence("The one shown is only an attempt, and an audit of it says where it falls short")
        yield Caveat(Sentence("No division was proved to pass the required tests"), detail)
    feasible = summary.claims.get("feasible")
    is_said_already = feasible is not None and feasible.required and feasible.holds is False
    if summary.breaks_a_rule and not is_said_already:
        detail = feasible.violation if feasible and feasible.witness else Sentence("An audit of it says which")
        yield Caveat(Sentence("It breaks a rule"), detail)
    if summary.efx_ratio is not None and summary.efx_ratio < 1:
        text = "Somebody values {her} own bundle at only {ratio} of another's with one {good} taken out"
        yield Caveat(Sentence("It is not EFX"), Sentence(text, ratio=Percentage(summary.efx_ratio)))
    if summary.epsilon:
        text = "That is epsilon = {epsilon}: where it applies, each {agent}'s own bundle counts for {margin} more"
        margin = Percentage(summary.epsilon)
        yield Caveat(
            Sentence("A margin of {margin} was allowed", margin=margin),
            Sentence(text, epsilon=Amount(summary.epsilon), margin=margin),
        )
    if left_out := _not_required(summary):
        required = ", ".join(claim.name for claim in summary.required)
        titled = [f'{name} ("{NOTIONS[name].title}")' for name in left_out]
        text = f"It rests on {required}, and does not ask for {_either(titled)}"
        yield Caveat(Sentence("The verdict leaves out some of the usual tests"), Sentence(text))
    if summary.ignored_constraints:
        text = "The result may break them. The certificate names them, in words that nobody has checked: {rules}"
        yield Caveat(
            Sentence("Some rules in the input were ignored"),
            Sentence(text, rules=Quotations(summary.ignored_constraints)),
        )
    if summary.answers_taken_as_given:
        text = "A program supplied the values of {agents}. The proof uses its recorded answers"
        yield Caveat(
            Sentence("Some values were taken as given"), Sentence(text, agents=Names(summary.answers_taken_as_given))
        )


def _either(names: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _not_required(summary: Summary) -> list[str]:
    """The usual claims that a verdict on an allocation does not rest on, in any form."""
    notions = [claim.notion for claim in summary.required]
    covered = {name for notion in notions for name in (notion.name, notion.relaxes, *notion.implies)}
    return [name for name in summary.usually_required if name not in covered] if notions else []


def unexamined(summary: Summary) -> list[Sentence]:
    """The titles of what a reader may assume, although the certificate says nothing about it."""
    known = set(summary.claims)
    if summary.efx_ratio is not None:  # The checker always works it out.
        known.add("efx")
    if summary.entitlements or summary.money:  # These notions overlook them.
        return []
    assumed = (notion for notion in NOTIONS.values() if notion.assumed_by_readers and notion.name not in known)
    return [Sentence(notion.title) for notion in assumed]


def seats_filled(summary: Summary) -> Sentence:
    seats = summary.seats.values()
    template = "Places filled: {filled} of {copies}, with {empty} empty"
    if excess := sum(max(0, each.taken - each.copies) for each in seats):
        template += ". Given out beyond the places that exist: {excess}"
    return Sentence(
        template + ". Total value to those who get them: {total}",
        filled=Amount(sum(min(each.taken, each.copies) for each in seats)),
        excess=Amount(excess),
        copies=Amount(sum(each.copies for each in seats)),
        empty=Amount(sum(max(0, each.copies - each.taken) for each in seats)),
        total=Money(sum(summary.values.values())),
    )


def cash_and_payments(summary: Summary) -> Sentence:
    paid_in = -sum(amount for amount in summary.money.values() if amount < 0)
    template = "Debts beyond the cash: {cash}" if summary.cash < 0 else "Cash to divide, after any debts: {cash}"
    if paid_in:
        template += ". Paid in: {paid_in}"
    return Sentence(template, cash=Money(abs(summary.cash)), paid_in=Money(paid_in))


def gets_or_pays(money: Number) -> Sentence:
    if money < 0:
        return Sentence("pays {sum}", sum=Money(-money))
    return Sentence("gets {sum}" if money else "{sum}", sum=Money(money))


def shown_appraisal(summary: Summary, logged: Appraisal) -> Appraisal:
    """With prices only where they can be totalled. With counted copies, a price may be for one or for all."""
    if not summary.bundles:
        return Appraisal()
    is_priced = any(good in logged.prices for goods in summary.bundles.values() for good in goods)
    return logged if is_priced and not has_copies(summary) else Appraisal(logged.currency)


def about_appraisal(summary: Summary, appraisal: Appraisal) -> list[Sentence]:
    """What a reader must know of the figures that come from the log."""
    currency, prices = appraisal.currency or appraisal.price_currency, appraisal.prices
    if not prices:
        return [Sentence("The currency is for information, and the checker does not confirm it")] if currency else []
    subject = "The currency and the appraised values" if currency else "The appraised values"
    lines = [f"{subject} are for information: no test uses them, and the checker does not confirm them"]
    if any(good in appraisal.prices for good in summary.bequests):
        lines.append("The appraised totals include bequests")
    if any(appraisal.total(goods).unpriced for goods in summary.bundles.values()):
        lines.append("A question mark stands for {good}s with no appraised value")
    return list(map(Sentence, lines))


def is_about_no_leftovers(summary: Summary, claim: CheckedClaim) -> bool:
    """Whether it holds merely because nothing is left over, and so needs no line of its own."""
    about_leftovers = ("complete", *NOTIONS["complete"].implies)
    return not summary.pool and bool(claim.holds) and (claim.notion.relaxes or claim.name) in about_leftovers


def nash_reached(summary: Summary) -> Fraction | None:
    """The part of the best geometric mean that is proved to be reached, in thousandths that are rounded down."""
    if not (summary.nash and summary.nash.reached and summary.nash.positive_agents):
        return None
    return root_rounded_down(summary.nash.reached.lower, summary.nash.positive_agents)


def root_rounded_down(ratio: Fraction, degree: int) -> Fraction:
    scaled = ratio.numerator * 1000**degree // ratio.denominator
    return Fraction(bisect_right(range(1001), scaled, key=lambda root: root**degree) - 1, 1000)


def violation_text(summary: Summary, name: str) -> str:
    """Why a claim is false, for a message."""
    return TextWriter([*summary.agents, *summary.goods]).write(summary.claims[name].violation)
