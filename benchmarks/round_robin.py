"""Round robin in NumPy, three ways. It promises only EF1. Each gives the owner of every good."""

import numpy as np

from efxverify.charity.matrix import Vector


def masked(values: Vector) -> Vector:
    """The obvious way."""
    agents, goods = values.shape
    owners, free = np.empty(goods, dtype=int), np.ones(goods, dtype=bool)
    for turn in range(goods):
        good = np.where(free, values[turn % agents], -1).argmax()
        owners[good], free[good] = turn % agents, False
    return owners


def struck_out(values: Vector) -> Vector:
    agents, goods = values.shape
    owners, left = np.empty(goods, dtype=int), values.copy()
    for turn in range(goods):
        good = left[turn % agents].argmax()
        owners[good], left[:, good] = turn % agents, -1
    return owners


def ranked(values: Vector) -> Vector:
    agents, goods = values.shape
    owners, wishes = [-1] * goods, [iter(row) for row in np.argsort(-values, axis=1)]
    for turn in range(goods):
        for good in wishes[turn % agents]:
            if owners[good] < 0:
                owners[good] = turn % agents
                break
    return np.array(owners)
