"""The numbers and sentences of the terminal, the page and the notebook under rules, against brute force."""

import re
from collections import Counter
from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

import efxverify
from efxverify.notions.registry import AUDITABLE, NOTIONS
from tests.report.reading import ESTATE, page_of, parse, text_of
from tests.report.test_printed_numbers import assert_numbers, part
from tests.rules.truth import Truth, proposals, ruled

COURSES, WILL = ESTATE.with_name("courses.json"), ESTATE.with_name("estate-with-will.json")


class Rounded:
    """Equal to whatever rounds to it, but is not it."""

    def __init__(self, shown):
        self.shown = shown

    def __eq__(self, truth):
        return 0 < abs(self.shown - truth) <= Fraction(1, 200)

    __hash__ = None


def number(text):
    text = re.sub(r"\(about .*\)", "", re.sub("\N{MINUS SIGN}|pays", "-", text))
    shown = Fraction(re.sub(r"[,●\s%]|own|gets|about|[▲✕]", "", text)) / (100 if "%" in text else 1)
    return Rounded(shown) if "about" in text else shown


def is_small(rules):
    return all(worth < 100 for row in rules["valuations"].values() for worth in row.values()) and (
        rules.get("cash", 0) <= 100
    )


class Audited:
    """A proposal, its audit by every claim, and what is true of it."""

    def __init__(self, rules, proposal):
        instance, self.rules, self.truth = efxverify.make_instance(rules), rules, Truth(rules)
        self.money = Counter({agent: Fraction(amount) for agent, amount in proposal["money"].items()})
        self.has_money = any(self.money.values())
        names = [name for name in AUDITABLE if NOTIONS[name].applies_to(instance, self.has_money)]
        names = [name for name in names if not NOTIONS[name].needs and name != "pmms"]
        self.result = efxverify.audit(instance, proposal, require=names, baselines=False)
        self.page, self.notebook = page_of(self.result), parse(self.result._repr_html_())
        self.text = text_of(self.result)
        heirs = self.truth.heirs
        self.bundles = {agent: [g for g in goods if g not in heirs] for agent, goods in proposal["bundles"].items()}
        self.taken = Counter(good for goods in self.bundles.values() for good in goods)
        self.pool = list((self.truth.stock - self.taken).elements())

    def worth(self, agent, owner):
        return self.truth.value(agent, self.bundles[owner])

    def sizes_of_envy(self):
        """For each envious agent with a share, the lot that she envies by the greatest amount, and that excess."""
        shares, greatest = self.truth.shares, []
        for agent in filter(shares.get, self.truth.agents):
            lots = {owner: self.worth(agent, owner) + self.money[owner] for owner in self.truth.agents}
            excesses = {
                owner: lot - lots[agent] * Fraction(shares[owner], shares[agent]) for owner, lot in lots.items()
            }
            envied = [(by / max(by, lots[owner]), by, lots[owner]) for owner, by in excesses.items() if by > 0]
            greatest += [max(envied, key=lambda envy: envy[1])] if envied else []
        for _, by, lot in sorted(greatest, key=lambda envy: -envy[0]):
            yield from (abs(lot), by)

    def broken_by(self, witness):
        rules, agent, good = self.rules, witness.get("agent"), witness.get("good")
        match witness["rule"]:
            case "capacity":
                return [len(self.bundles[agent]) - rules["agent_capacities"][agent]]
            case "agent_minimum":
                return [rules["agent_minimums"][agent] - len(self.bundles[agent])]
            case "category":
                held = [rules["item_categories"].get(each) for each in self.bundles[agent]]
                return [held.count(witness["category"]) - rules["category_capacities"][witness["category"]]]
            case "copies":
                return [self.taken[good] - self.truth.stock[good]]
            case "item_minimum":
                return [rules["item_minimums"][good] - self.taken[good]]
        return []

    def violation(self, name):
        truth, witness = self.truth, self.result.claims[name].witness
        if name == "feasible":
            return self.broken_by(witness)
        if name in ("complete", "pool_small"):
            return [len(self.pool)] if name == "pool_small" else []
        agent = witness["agent"]
        shares = truth.shares if name in ("wef", "wef1", "wefx", "wprop", "wprop1") else dict.fromkeys(truth.agents, 1)
        money = self.money if name in ("ef", "wef", "efxm", "prop", "wprop", "pool_unenvied") else Counter()
        mine, own = self.bundles[agent], self.worth(agent, agent) + money[agent]
        if name == "non_wasteful":
            return [truth.value(agent, [*without(mine, witness.get("gives_up")), witness["takes"]]) - own]
        if name == "pool_unenvied":
            return [self.usable(witness, self.pool) - own]
        if "prop" in name:
            if name.endswith("1"):
                own = max([own, *(truth.value(agent, [*mine, good]) for good in truth.stock - Counter(mine))])
            whole = truth.value(agent, list(truth.stock.elements())) + sum(money.values())
            return [whole * Fraction(shares[agent], sum(shares.values())) - own]
        rival, theirs = witness["envies"], self.bundles[witness["envies"]]
        worth = self.usable(witness, without(theirs, witness.get("without")))
        if name.endswith("1"):
            worth = min(truth.value(agent, without(theirs, good)) for good in theirs)
        return [worth + money[rival] - own * Fraction(shares[rival], shares[agent])] if shares[agent] else []

    def usable(self, witness, goods):
        """The worth of envied goods, which the part that the witness names must make up."""
        agent, worth = witness["agent"], self.truth.value(witness["agent"], goods)
        if named := witness.get("usable"):
            assert Counter(named) <= Counter(goods)
            assert self.truth.may_hold(agent, named)
            assert sum(self.truth.values[agent][good] for good in named) == worth
        return worth


def without(goods, good):
    return list((Counter(goods) - Counter([good])).elements())


@settings(max_examples=40)
@given(st.data(), ruled().filter(is_small))
def test_every_amount_by_which_a_claim_fails(data, rules):
    audit = Audited(rules, data.draw(proposals(rules)))
    table = audit.text.split("test (* required)")[1].split("\n\n")[0]
    in_terminal = dict(re.findall(r"^(\w+) \* +\w+ +(.*(?:\n .*)*)", table, re.MULTILINE))
    on_page = audit.page["verdict"].claims | audit.page["fairness"].claims
    in_notebook = {item.all("code")[0].text: item.text for item in audit.notebook.all("li")}
    for name, claim in audit.result.claims.items():
        meaning = part(Fraction(1, len(audit.bundles))) if name in ("prop", "prop1") else []
        violation = [] if claim.holds else audit.violation(name)
        if claim.holds and not audit.pool and name in ("complete", "pool_small", "pool_unenvied", "non_wasteful"):
            assert f" {name} *" in table.splitlines()[-1]
            assert name not in in_terminal | on_page
        else:
            assert_numbers(in_terminal[name], meaning if claim.holds else violation)
            assert_numbers(on_page[name].replace("above 0", ""), meaning + violation)
        assert_numbers(in_notebook[name], violation)


@settings(max_examples=40)
@given(st.data(), ruled().filter(is_small))
def test_the_tables_of_bundles_places_and_envy(data, rules):
    audit = Audited(rules, data.draw(proposals(rules)))
    truth, page, money, agents = audit.truth, audit.page, audit.money, audit.truth.agents
    has_shares = "agent_entitlements" in rules
    for agent, row in zip(agents, page["division"].rows, strict=True):
        share = [truth.shares[agent]] if has_shares else []
        expected = [*share, audit.worth(agent, agent), *([money[agent]] if audit.has_money else [])]
        assert list(map(number, row[1 : 1 + len(share)] + row[2 + len(share) :])) == expected
    if "one_copy_each" in rules:
        filled, excess = (audit.taken & truth.stock).total(), (audit.taken - truth.stock).total()
        total = sum(audit.worth(agent, agent) for agent in agents)
        places = [filled, truth.stock.total(), len(audit.pool), *([excess] if excess else []), total]
        assert_numbers(re.search("^Places.*", audit.text, re.MULTILINE)[0], places)
        assert_numbers(page["seats"].all("p")[0].text, places)
        for good, taken, copies, _ in page["seats"].rows:
            assert (number(taken), number(copies)) == (audit.taken[good.strip('"')], truth.stock[good.strip('"')])
    if audit.has_money:
        paid_in = -sum(min(0, amount) for amount in money.values())
        assert_numbers(re.search("^Cash.*", audit.text, re.MULTILINE)[0], [truth.cash, *([paid_in] if paid_in else [])])
    if len(agents) == 1:
        return
    is_envy_free = truth.claims(audit.result.bundles, money)["wef"]()
    assert not re.search(r"[a-z]\.[A-Z]", " ".join(paragraph.text for paragraph in page.all("p")))
    assert ("There is envy" in page["verdict"].text + page["fairness"].text) != is_envy_free
    assert_numbers(" ".join(re.findall("^  To .*", audit.text, re.MULTILINE)), sizes := list(audit.sizes_of_envy()))
    listed = [item.text for item in page.all("li") if item.text.startswith("To ")]
    assert_numbers(" ".join(listed), sizes)
    if not (has_shares or audit.has_money):
        for agent, row in zip(agents, page["envy"].rows, strict=True):
            worths = [audit.worth(agent, owner) for owner in agents]
            assert list(map(number, row[1:])) == worths + ([truth.value(agent, audit.pool)] if audit.pool else [])
        return
    for agent, card in zip(agents, page["people"].all("article"), strict=True):
        for heading, *cells in card.rows:
            owner = heading.removesuffix(" (envied)")
            worth, share = audit.worth(agent, owner), truth.shares[owner]
            total, own = worth + money[owner], audit.worth(agent, agent) + money[agent]
            assert (heading != owner) == (truth.shares[agent] * total > share * own)
            if has_shares:
                ratio, cells = cells[-1], cells[:-1]
                assert not share or number(ratio) == total / share
            expected = [worth, *([money[owner], total] if audit.has_money else []), *([share] if has_shares else [])]
            assert list(map(number, cells)) == expected


def test_a_broken_rule_is_said_once_beside_the_verdict_and_never_left_out():
    proposal = {"Eve": ["Algebra"]}
    for require in ["feasible"], ["ef1"]:
        result = efxverify.audit(COURSES, proposal, require=require)
        assert page_of(result)["verdict"].text.count("Eve has Algebra, but may not have it") == 1
    assert "but breaks a rule" in page_of(result).all("h1")[0].text


def test_the_page_states_the_rules():
    rules = {"valuations": {agent: dict.fromkeys(["Art", "Law"], 1) for agent in ("Ann", "Bo")}, "item_capacities": 2}
    rules |= {"item_categories": {"Art": "fun"}, "category_capacities": 1, "item_minimums": 1, "agent_minimums": [1, 0]}
    stated = {
        COURSES: [
            "Each of Ada, Ben, Cy, Dee and Finn may have at most 2 items.",
            "Eve may have at most 3 items.",
            "Nobody may have several copies of the same item.",
            "Whoever has Biology may not also have Chemistry.",
            "Eve may not have Algebra.",
        ],
        None: [
            "Ann must have at least 1 item.",
            "Each item must be given out at least 1 time.",
            "Nobody may have several copies of the same item.",
            'Each person may have at most 1 item of the category "fun", which is Art.',
        ],
    }
    for path, sentences in stated.items():
        assert [item.text for item in page_of(efxverify.audit(path or rules, {}))["rules"].all("li")] == sentences


def test_a_verdict_that_overlooks_shares_and_money_says_so():
    division = {"bundles": {"Margaret": ["cabin"], "Tom": ["piano"], "Zoe": ["car"]}, "money": {"Tom": 1800}}
    result = efxverify.audit(WILL, division, require=["efx"])
    page = page_of(result)
    for text in text_of(result), page["verdict"].text + page["fairness"].text, parse(result._repr_html_()).text:
        assert "(as if the shares were equal, and leaving the money aside)" in " ".join(text.split())
        assert (
            """does not ask for feasible ("The rules are kept"), wef ("No envy, for each person's share") """
            'or complete ("Nothing is left over")'
        ) in text
