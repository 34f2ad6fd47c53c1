"""The files of instances/: each expected value by enumeration, each tag on a run, and what they cover together."""

import json
import math
from fractions import Fraction
from functools import cache
from itertools import combinations, groupby, permutations, product
from pathlib import Path

import numpy as np
import pytest

import efxverify
from tests import brute_force as brute
from tests.truth import valuation_of

PATHS = sorted((Path(__file__).parents[1] / "instances").glob("*.json"))
CORPUS = {path.stem: json.loads(path.read_text(encoding="utf-8")) for path in PATHS}


def kind_of(agent):
    (kind,) = agent.keys() - {"name"}
    return kind


def values_of(data):
    return [valuation_of(agent) for agent in data["agents"]]


def goods_of(data):
    return frozenset(range(len(data["goods"])))


def table_of(agent, goods):
    """The value of every subset of `goods`, in the order of its bits."""
    if "additive" in agent:
        table = [0]
        for good in goods:
            worth = Fraction(agent["additive"][good])
            worth = int(worth) if worth.denominator == 1 else worth
            table += [without + worth for without in table]
        return table
    subsets = [frozenset()]
    for good in goods:
        subsets += [subset | {good} for subset in subsets]
    return list(map(valuation_of(agent), subsets))


def best_splits(first, second, combine):
    """For every set S, the most of combine(first[T], second[S - T]) over all its subsets T, column by column."""
    if len(first) == 1:
        return combine(first, second)
    half = len(first) // 2
    # The last good is in neither part, in the first, or in the second.
    firsts, seconds = (first[:half], first[half:], first[:half]), (second[:half], second[:half], second[half:])
    if first.size > 20_000:  # One at a time, to bound the memory.
        neither, *either = (best_splits(*pair, combine) for pair in zip(firsts, seconds, strict=True))
    else:
        neither, *either = np.hsplit(best_splits(np.hstack(firsts), np.hstack(seconds), combine), 3)
    return np.vstack([neither, np.maximum(*either)])


def best_division(tables, combine, dtype):
    merged, *others = (np.array(table, dtype=dtype).reshape(-1, 1) for table in tables)
    for table in others[:-1]:
        merged = best_splits(merged, table, combine)
    return combine(merged, others[-1][::-1]).max() if others else merged[-1, 0]


def maximin_share(agent, goods, parts):
    table = table_of(agent, goods)
    levels = sorted(set(table))  # Only the order matters, and ranks always fit in a machine integer.
    rank = {level: position for position, level in enumerate(levels)}
    return Fraction(levels[best_division([[rank[worth] for worth in table]] * parts, np.minimum, np.int32)])


def nash_optimum(data):
    """Each positive value is multiplied by more than any product, so that the number of them counts first."""
    tables = [table_of(agent, goods_of(data)) for agent in data["agents"]]
    unit = math.lcm(*(worth.denominator for table in tables for worth in table))
    bonus = 1 + math.prod(int(table[-1] * unit) or 1 for table in tables)
    scores = [[int(worth * unit) * bonus or 1 for worth in table] for table in tables]
    best, positive = best_division(scores, np.multiply, object), 0
    while best >= bonus:
        best, positive = best // bonus, positive + 1
    return positive, Fraction(best, unit**positive)


def spelled(value):
    for places in range(value.denominator.bit_length()):
        if (shifted := value * 10**places).denominator == 1:
            whole, decimals = divmod(int(shifted), 10**places)
            return f"{whole}.{decimals:0{places}}" if places else str(whole)
    return str(value)


def answers(data):
    positive, best = nash_optimum(data)
    return {
        "mms": [spelled(maximin_share(agent, goods_of(data), len(data["agents"]))) for agent in data["agents"]],
        "nash": {"positive_agents": positive, "product": spelled(best)},
    }


def replayed(data, trace):
    """Each step, with the bundles before and after it."""
    names = [agent["name"] for agent in data["agents"]]
    owners, before = {}, [frozenset()] * len(names)
    for step in trace:
        owners |= step["moves"]
        after = [frozenset(data["goods"].index(good) for good in owners if owners[good] == name) for name in names]
        yield step["rule"], [names.index(source) for source in step["sources"]], before, after
        before = after


def path_length(source, before, after):
    """In U2, each agent on a path takes the next one's bundle. The last takes one with a good from the pool."""
    return 1 + path_length(before.index(after[source]), before, after) if after[source] in before else 0


def paths_must_meet(data, bundles):
    """Whether U2's printed precondition holds for two sources whose envy paths cannot keep apart."""
    values, agents = values_of(data), range(len(bundles))

    def envies(agent, goods):
        return values[agent](goods) > values[agent](bundles[agent])

    def most_envious(goods):
        envied = [part for part, _ in brute.partitions(goods, 2) if not brute.is_unenvied(values, bundles, part)]
        least = [part for part in envied if not any(other < part for other in envied)]
        return [agent for agent in agents if any(envies(agent, part) for part in least)]

    def paths(start, end):
        if start == end:
            return [{end}]
        return [{start} | rest for agent in agents if envies(start, bundles[agent]) for rest in paths(agent, end)]

    sources = [agent for agent in agents if brute.is_unenvied(values, bundles, bundles[agent])]
    spare = permutations(goods_of(data).difference(*bundles), 2)
    for (one, other), (good, other_good) in product(combinations(sources, 2), spare):
        for ends in product(most_envious(bundles[other] | {other_good}), most_envious(bundles[one] | {good})):
            pairs = list(product(paths(one, ends[0]), paths(other, ends[1])))
            if ends[0] != ends[1] and pairs and all(first & second for first, second in pairs):
                return True
    return False


def counted_tags(data, trace):
    """The tags that can be read off a trace."""
    tags, after = set(), []
    for rule, sources, before, after in replayed(data, trace):
        tags.add(rule)
        if rule == "decycle":
            tags.add(f"decycle of {sum(old != new for old, new in zip(before, after, strict=True))}")
        if rule == "U2":
            tags.add(f"U2 over {len(sources)} source{'s' * (len(sources) > 1)}")
            tags |= {f"U2 path of {path_length(source, before, after)}" for source in sources}
    runs = (len(list(steps)) for rule, steps in groupby(step["rule"] for step in trace) if rule == "decycle")
    tags |= {f"{count} decycles in a row" for count in runs if count > 1}
    return tags | {f"pool of {len(goods_of(data).difference(*after))}"}


def share_ratio(data, bundles, groups):
    """The least of an agent's value over her maximin share of a group's goods."""
    values = values_of(data)
    return min(
        values[agent](bundles[agent]) / share
        for group, goods in groups
        for agent in group
        if (share := maximin_share(data["agents"][agent], goods, len(group)))
    )


def nash_ratio(data, bundles):
    """The least part of her Nash value that an agent keeps, by the optimal allocation that makes it largest."""
    values, expected = [cache(value) for value in values_of(data)], data["expected"]["nash"]
    takers = [[i for i, value in enumerate(values) if value(frozenset({good}))] or [0] for good in goods_of(data)]
    ratios = []
    for owners in product(*takers):  # With additive values, an optimum wastes no good.
        other = [frozenset(good for good, owner in enumerate(owners) if owner == i) for i in range(len(values))]
        if brute.nash_welfare(values, other) == (expected["positive_agents"], Fraction(expected["product"])):
            ratios.append(min(v(own) / v(best) for v, own, best in zip(values, bundles, other, strict=True) if v(best)))
    return max(ratios)


def measured(data, result, name):
    *_, (_, _, _, bundles) = replayed(data, result.trace)
    agents = range(len(bundles))
    groups = (group for size in agents for group in combinations(agents, size + 1))
    return {
        "efx": lambda: brute.efx_ratio(values_of(data), bundles),
        "half_nash": lambda: nash_ratio(data, bundles),
        "mms": lambda: share_ratio(data, bundles, [(agents, goods_of(data))]),
        "gmms": lambda: share_ratio(data, bundles, ((g, frozenset().union(*(bundles[i] for i in g))) for g in groups)),
    }[name]()


def is_true(tag, data, result):
    name, _, ratio = tag.partition(" ")
    if name in ("efx", "half_nash", "mms", "gmms"):
        return str(measured(data, result, name)) == ratio
    if tag == "U2 paths could meet":
        return any(
            rule == "U2" and paths_must_meet(data, bundles) for rule, _, bundles, _ in replayed(data, result.trace)
        )
    if tag == "branching proof":
        return any(["branch"] in share["proof"] for share in json.loads(result.certificate)["mms"].values())
    return tag in counted_tags(data, result.trace)


@pytest.mark.parametrize("name", CORPUS)
def test_the_expected_values_are_those_of_enumeration(name):
    expected = CORPUS[name]["expected"]
    assert {"mms": expected["mms"], "nash": expected["nash"]} == answers(CORPUS[name])


@pytest.mark.parametrize(
    "path", [path for path in PATHS if "exercises" in CORPUS[path.stem]["expected"]], ids=lambda path: path.stem
)
def test_every_tag_is_true_of_the_run(path):
    data = CORPUS[path.stem]
    result = efxverify.allocate(path, **data["expected"].get("run", {}))
    assert result.verdict == "verified"
    assert [tag for tag in data["expected"]["exercises"] if not is_true(tag, data, result)] == []
