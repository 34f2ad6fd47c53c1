"""Small theorem files for both checkers: valid ones, and forgeries with words from the second checker's reason."""

import json
import struct
import zlib
from pathlib import Path

ROOT = Path(__file__).parents[2]
POOL_OF_ONE = (ROOT / "tests/frozen/v2/additive-3x6-pool-1.theorem").read_bytes()
POOL_OF_TWO = (ROOT / "tests/frozen/v2/monotone-3x7-pool-2.theorem").read_bytes()
VARIABLE, PREMISE, ALLOCATION, CYCLE, SUM, LEMMA = range(1, 7)

# The whole example of docs/theorems.md. Its clauses are 0: {-1}, 1: {-2} and 2: {1, 2}.
OPENING = [[VARIABLE, 0, 1, 4], [VARIABLE, 0, 1, 2], [ALLOCATION, 4, 2], [ALLOCATION, 2, 1], [ALLOCATION, 1, 6]]
CONCLUSION = [LEMMA, 0, 0, 1, 2]


def line(**keys):
    return json.dumps(keys).encode() + b"\n"


def head(agents=2, goods=3, valuations="monotone", **keys):
    return b"efxverify-theorem 1\n" + line(agents=agents, goods=goods, valuations=valuations, notion="efx", **keys)


def part(steps=(*OPENING, CONCLUSION), sizes=(1, 1), ranked_by=(0, 1, 0), assumed=(), compress=zlib.compress):
    proof = compress(b"".join(struct.pack(f"<{len(rest) + 2}i", kind, len(rest), *rest) for kind, *rest in steps))
    return line(sizes=sizes, ranked_by=ranked_by, assumed=assumed, bytes=len(proof), crc32=zlib.crc32(proof)) + proof


def with_steps(*steps, valuations="monotone"):
    """The conclusion does not use the new steps, so only their own validity decides the verdict."""
    return head(valuations=valuations) + part([*OPENING, *steps, CONCLUSION])


def with_ten_goods(*steps):
    """The same for additive values. The pool is so large that the example's case is the only one."""
    return head(2, 10, "additive", pool=7) + part([*OPENING, *steps, CONCLUSION])


def one_agent(cases, *steps):
    """Giving her all 4 goods adds the empty clause."""
    return head(1, 4) + b"".join(part([*steps, [ALLOCATION, 15]], [size], [0, 0]) for size in cases)


def one_agent_with_pool(cases, *steps, pool=1):
    """Giving her goods 1 to 3 of the 4 leaves one, and adds the empty clause if that is allowed."""
    return head(1, 4, pool=pool) + b"".join(part(steps or [[ALLOCATION, 14]], [size], [0, 0]) for size in cases)


def with_pool(text):
    """The pool example of docs/theorems.md, with this text in place of its 1."""
    return head(2, 4, pool=1).replace(b'"pool": 1', b'"pool": ' + text) + part()


EXAMPLE = with_steps()
ONE_WAY, OTHER_WAY = [1, 1, 2], [1, 2, 1]
ASSUMING_ONE_WAY = [*OPENING, [VARIABLE, *ONE_WAY], [PREMISE, 3], CONCLUSION]
VALID = {
    "example": EXAMPLE,
    "no cases": head(3, 3),
    "one agent": one_agent([3, 1, 2]),
    "split": head() + part(assumed=[[0, 1, 2]]) + part(assumed=[[0, 2, 1]]),
    "sum": with_steps([SUM, 1, -1], valuations="additive"),
    "assumption": head() + part(ASSUMING_ONE_WAY, assumed=[ONE_WAY]) + part(assumed=[OTHER_WAY]),
    "ranking": with_ten_goods([VARIABLE, 0, 256, 512], [PREMISE, 3]),
    "envy without the last good": with_ten_goods([VARIABLE, 0, 1, 512], [VARIABLE, 0, 1, 8], [ALLOCATION, 1, 520]),
    "cycle of three": with_ten_goods([VARIABLE, 0, 2, 8], [VARIABLE, 0, 8, 1], [CYCLE, 2, 3, 4]),
    "cycle of one": with_steps([VARIABLE, 0, 3, 1], [CYCLE, 3]),
    "every literal in a clause": head(1, 2) + part([[VARIABLE, 0, 1, 2], [CYCLE, 1, -1], [ALLOCATION, 3]], [1], [0, 0]),
    "most agents and goods": head(16, 16),
    "repeated literal": with_steps([LEMMA, 2, -1, -1, 0], [LEMMA, 0, 3, 1, 2]),
    "longest step": with_steps(CONCLUSION + [2] * (2**22 - 4)),
    "pool example": with_pool(b"1"),
    "pool and one agent": one_agent_with_pool([1, 2]),
    "pool not used up": one_agent_with_pool([1, 2], [ALLOCATION, 15]),
    "allocation fills the pool": one_agent_with_pool([1], [ALLOCATION, 6], pool=2),
    "pool and no cases": head(3, 5, pool=2),
    "pool of every good": head(2, 3, pool=3),
    "pool and fewer goods than agents": head(3, 2, pool=1),
}
FORGERIES = {
    "missing case": (one_agent([1, 3]), "case 2 is missing"),
    "case twice": (one_agent([1, 2, 3, 3]), "do not cover"),
    "half a split": (head() + part(assumed=[[0, 1, 2]]), "do not cover"),
    "split with a gap": (head() + part(assumed=[[0, 1, 2]]) + part(assumed=[[1, 2, 1]]), "do not cover"),
    "a quarter missing": (head() + part(assumed=[ONE_WAY]) + part(assumed=[OTHER_WAY, [0, 3, 4]]), "do not cover"),
    "first half unproved": (head() + part(OPENING, assumed=[ONE_WAY]) + part(assumed=[OTHER_WAY]), "empty clause"),
    "second half unproved": (head() + part(assumed=[ONE_WAY]) + part(OPENING, assumed=[OTHER_WAY]), "empty clause"),
    "assumption of the other half": (
        head() + part(assumed=[ONE_WAY]) + part(ASSUMING_ONE_WAY, assumed=[OTHER_WAY]),
        "premise is not given",
    ),
    "two rankings": (
        head() + part(assumed=[[0, 1, 2]]) + part(assumed=[[0, 2, 1]], ranked_by=[0, 1, 1]),
        'differ in "ranked_by"',
    ),
    "no pool": (head() + part(sizes=[1, 2]), 'no valid "sizes"'),
    "two variables": (with_steps([VARIABLE, 0, 4, 1]), "two variables"),
    "equal sets": (with_steps([VARIABLE, 0, 0, 0]), "not a comparison"),
    "set out of range": (with_steps([VARIABLE, 0, 1, 8]), "not a comparison"),
    "undeclared literal": (with_steps([LEMMA, 2, -1, 3, 0]), "has no variable"),
    "not reduced": (with_steps([VARIABLE, 0, 3, 6], valuations="additive"), "reduced form"),
    "false premise": (with_steps([PREMISE, 1]), "premise is not given"),
    "ranking across runs": (one_agent([2, 1, 3], [VARIABLE, 0, 2, 4], [PREMISE, 1]), "after 1 steps: a premise"),
    "ranking reversed": (with_ten_goods([VARIABLE, 0, 256, 512], [PREMISE, -3]), "premise is not given"),
    "ranking by another agent": (with_ten_goods([VARIABLE, 1, 256, 512], [PREMISE, 3]), "premise is not given"),
    "premise of no literal": (with_steps([PREMISE]), "not one literal"),
    "premise of two literals": (with_ten_goods([VARIABLE, 0, 256, 512], [PREMISE, 3, 3]), "not one literal"),
    "envy of X as a premise": (
        head(2, 4) + part([[VARIABLE, 0, 1, 2], [PREMISE, 1]], [1, 2]) + part() + part(sizes=[2, 1]),
        "after 1 steps: a premise",
    ),
    "too few bundles": (with_steps([ALLOCATION, 7]), "one bundle for each agent"),
    "too many bundles": (with_steps([ALLOCATION, 1, 2, 4]), "one bundle for each agent"),
    "bundle out of range": (with_steps([ALLOCATION, 8, 1]), "out of range"),
    "no envy without the last good": (with_ten_goods([VARIABLE, 0, 1, 512], [ALLOCATION, 1, 520]), "no variable"),
    "overlap": (with_steps([ALLOCATION, 3, 2]), "overlap"),
    "empty bundle": (with_steps([ALLOCATION, 0, 7]), "empty"),
    "X itself": (with_steps([ALLOCATION, 1, 2]), "X itself"),
    "need not beat X": (with_steps([VARIABLE, 1, 2, 4], [ALLOCATION, 1, 4], [LEMMA, 1, 3, 3]), "run out"),
    "undeclared comparison": (with_steps([ALLOCATION, 1, 4]), "no variable"),
    "open cycle": (with_steps([CYCLE, 1, 2]), "in a cycle"),
    "empty cycle": (with_steps([CYCLE]), "no literals"),
    "cycle that does not close": (with_steps([CYCLE, 1]), "in a cycle"),
    "additive cycle with a gap": (
        with_ten_goods([VARIABLE, 0, 4, 8], [VARIABLE, 0, 8, 1], [CYCLE, 2, 3, 4]),
        "in a cycle",
    ),
    "cycle of two agents": (with_steps([VARIABLE, 1, 4, 1], [CYCLE, 1, 3]), "mixes agents"),
    "monotone sum": (with_steps([SUM, 1, -1]), "needs additive"),
    "uneven sum": (with_steps([SUM, 1, 1, -1], valuations="additive"), "in a sum"),
    "empty sum": (with_ten_goods([SUM]), "no literals"),
    "sum that gains the first good": (with_ten_goods([SUM, -1]), "in a sum"),
    "sum that gains the last good": (with_ten_goods([VARIABLE, 0, 1, 514], [SUM, 3, -2]), "in a sum"),
    "sum that ends with another agent": (
        with_ten_goods([VARIABLE, 1, 4, 1], [SUM, 1, 1, -1, 3]),
        "mixes agents",
    ),
    "hint to itself": (with_steps([LEMMA, 0, 3]), "not an earlier clause"),
    "unreached hint": (with_steps([*CONCLUSION, -1]), "not an earlier clause"),
    "unreached hint to itself": (with_steps([*CONCLUSION, 3]), "not an earlier clause"),
    "empty lemma": (with_steps([LEMMA]), "wrong count"),
    "hint out of order": (with_steps([LEMMA, 0, 2, 0, 1]), "more than one literal"),
    "too few hints": (with_steps([LEMMA, 0, 0, 1]), "run out"),
    "unknown kind": (with_steps([7]), "kind 7"),
    "no conclusion": (head() + part(OPENING), "empty clause"),
    "cut file": (EXAMPLE[:-1], "ends inside a proof"),
    "cut stream": (head() + part(compress=lambda data: zlib.compress(data)[:-1]), "zlib stream is damaged"),
    "cut step": (head() + part(compress=lambda data: zlib.compress(data + b"\0")), "ends inside a step"),
    "after the stream": (head() + part(compress=lambda data: zlib.compress(data) + b"\0"), "after the zlib stream"),
    "damage": (EXAMPLE[:-4] + bytes(4), "CRC-32"),
    "repeated key": (EXAMPLE.replace(b'{"agents"', b'{"goods": 9, "agents"'), "repeated key"),
    "fraction": (EXAMPLE.replace(b'"goods": 3', b'"goods": 3.0'), "fraction"),
    "pool lowered": (POOL_OF_TWO.replace(b'"pool": 2', b'"pool": 1'), "case 1,1,3 is missing"),
    "pool removed": (POOL_OF_ONE.replace(b', "pool": 1', b""), "case 1,1,3 is missing"),
    "pool raised": (POOL_OF_TWO.replace(b'"pool": 2', b'"pool": 3'), 'no valid "sizes"'),
    # With every case present, only the allocation shows that the proof needs a larger pool.
    "pool lowered and cases added": (one_agent_with_pool([1, 2], [ALLOCATION, 6]), "no variable"),
    "pool removed and cases added": (one_agent_with_pool([1, 2, 3]).replace(b', "pool": 1', b""), "no variable"),
    **{
        f"pool is {text.decode()}": (with_pool(text), 'no valid "pool"')
        for text in [b"-1", b"5", b"17", b"1.5", b'"1"', b"true", b"[1]"]
    },
    # These would be valid if the value were read as no pool.
    **{
        f"pool is {text.decode()}": (EXAMPLE.replace(b'"efx"}', b'"efx", "pool": %b}' % text), 'no valid "pool"')
        for text in [b"0", b"-0", b"null", b"false"]
    },
    "pool above the goods, with no cases": (head(2, 3, pool=4), 'no valid "pool"'),
    "pool with a fraction": (with_pool(b"1.0"), "fraction"),
    "pool twice": (with_pool(b'2, "pool": 1'), "repeated key"),
    "pool misspelt": (head(Pool=1) + part(), "extra or repeated key"),
    "pool in a part": (with_pool(b"1").replace(b'{"sizes"', b'{"pool": 1, "sizes"'), "extra or repeated key"),
    "pool and a missing case": (POOL_OF_TWO[: POOL_OF_TWO.rindex(b'{"sizes"')], "case 2,1,1 is missing"),
    "pool and the only case missing": (head(3, 6, pool=2), "case 1,1,1 is missing"),
    "case within the pool in place of another": (one_agent_with_pool([1, 3]), 'no valid "sizes"'),
    "pool and an empty bundle": (head(2, 4, pool=1) + part([*OPENING, [ALLOCATION, 0, 7], CONCLUSION]), "empty"),
    # In both, the comparison with X is declared, so the clause is not as short as the proof needs.
    "one good too many": (
        head(1, 4, pool=1)
        + part([[VARIABLE, 0, 6, 1], [ALLOCATION, 6]], [1], [0, 0])
        + part([[ALLOCATION, 14]], [2], [0, 0]),
        "empty clause",
    ),
    "one good too many in a hint": (
        head(2, 4, pool=1) + part([*OPENING, [VARIABLE, 1, 2, 8], [ALLOCATION, 1, 8], [LEMMA, 0, 3], CONCLUSION]),
        "run out",
    ),
}
