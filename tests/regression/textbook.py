"""The paper's algorithm as somebody else might write it, with a switch for each typical fault.

As a program: python textbook.py [FAULT]
"""

import json
import sys
from itertools import pairwise, permutations

FAULTS = (
    *("no U1", "no U2", "no decycling", "not minimal", "minimal for one", ">= for >", "zeros ignored", "EF1 for EFX"),
    *("U1 drops goods", "U2 drops goods", "floats", "int64", "a good given twice"),
)


class Textbook:
    def __init__(self, instance, fault):
        self.fault, self.valuations, self.goods = fault, instance["agents"], instance["goods"]
        self.agents = range(len(self.valuations))
        self.bundles, self.pool = [frozenset()] * len(self.agents), frozenset(range(len(self.goods)))

    def value(self, agent, bundle):
        valuation = self.valuations[agent]
        if "table" in valuation:
            worth = valuation["table"][sum(1 << good for good in bundle)]
        else:
            worth = sum(valuation["additive"][good] for good in bundle)
        if self.fault == "int64":
            return (worth + 2**63) % 2**64 - 2**63
        return float(worth) if self.fault == "floats" else worth

    def envies(self, agent, bundle):
        own, theirs = self.value(agent, self.bundles[agent]), self.value(agent, bundle)
        return theirs >= own if self.fault == ">= for >" else theirs > own

    def is_safe(self, owner, bundle):
        for agent in set(self.agents) - {owner}:
            goods = [good for good in bundle if self.fault != "zeros ignored" or self.value(agent, {good})]
            envied = [self.envies(agent, bundle - {good}) for good in goods]
            if all(envied) if self.fault == "EF1 for EFX" else any(envied):
                return False
        return True

    def most_envious(self, goods):
        enviers = [agent for agent in self.agents if self.envies(agent, goods)]
        for agent in {"not minimal": [], "minimal for one": enviers[:1]}.get(self.fault, enviers):
            for good in sorted(goods):
                goods = goods - {good} if self.envies(agent, goods - {good}) else goods
        return next(((agent, goods) for agent in enviers if self.envies(agent, goods)), None)

    def is_path(self, agents):
        return all(self.envies(one, self.bundles[other]) for one, other in pairwise(agents))

    def paths(self):
        return (path for length in self.agents for path in permutations(self.agents, length + 1) if self.is_path(path))

    def assign(self, changes, returned=True):
        goods = self.pool.union(*(self.bundles[agent] for agent in changes if returned))
        self.pool = goods.difference(*changes.values())
        self.bundles = [changes.get(agent, own) for agent, own in enumerate(self.bundles)]
        return True

    def passed_along(self, path):
        return {agent: self.bundles[envied] for agent, envied in pairwise(path)}

    def decycle(self):
        cycle = next((path for path in self.paths() if path[1:] and self.is_path((path[-1], path[0]))), None)
        return cycle and self.assign(self.passed_along((*cycle, cycle[0])))

    def u0(self):
        for good in sorted(self.pool):
            for agent in self.agents:
                if self.is_safe(agent, self.bundles[agent] | {good}):
                    return self.assign({agent: self.bundles[agent] | {good}})
        return False

    def u1(self):
        found = self.pool and self.most_envious(self.pool)
        return found and self.assign(dict([found]), returned=self.fault != "U1 drops goods")

    def u2(self):
        sources = [s for s in self.agents if not any(self.envies(i, self.bundles[s]) for i in self.agents if i != s)]
        chain, source = [], next(iter(sources), None)
        for good in sorted(self.pool) if sources else ():
            if not (found := self.most_envious(self.bundles[source] | {good})):
                return False
            chain.append((source, *found))
            reaching = {path[0] for path in self.paths() if path[-1] == found[0]}
            if known := [place for place, link in enumerate(chain) if link[0] in reaching]:
                return self.go_round(chain[known[-1] :])
            source = min(reaching.intersection(sources), default=source)
        return False

    def go_round(self, cycle):
        changes = {agent: goods for _, agent, goods in cycle}
        for place, (source, _, _) in enumerate(cycle):
            ends = source, cycle[place - 1][1]
            changes |= self.passed_along(next(path for path in self.paths() if (path[0], path[-1]) == ends))
        return self.assign(changes, returned=self.fault != "U2 drops goods")

    def answer(self):
        holders = zip(self.valuations, self.bundles, strict=True)
        return {agent["name"]: [self.goods[good] for good in sorted(own)] for agent, own in holders}


def allocate(instance, fault=None):
    run = Textbook(instance, fault)
    rules = {"no decycling": run.decycle, "U0": run.u0, "no U1": run.u1, "no U2": run.u2}
    while any(rule() for name, rule in rules.items() if name != fault):
        pass
    if fault == "a good given twice":
        run.bundles[-1] |= run.bundles[0]
    return run.answer()


def round_robin(instance):
    run = Textbook(instance, None)
    for turn in range(len(run.pool)):
        agent = turn % len(run.agents)
        bundles = (run.bundles[agent] | {good} for good in sorted(run.pool))
        run.assign({agent: max(bundles, key=lambda bundle: run.value(agent, bundle))})
    return run.answer()


if __name__ == "__main__":
    given, fault = json.load(sys.stdin), " ".join(sys.argv[1:])
    json.dump(round_robin(given) if fault == "round robin" else allocate(given, fault), sys.stdout)
