"""Theorem files that are written by hand: each kind of step holds, and each near miss is rejected."""

import io
import json
import re
import struct
import tracemalloc
import zlib
from pathlib import Path

import pytest

import efxverify
from efxverify.checker import theorem_file, theorem_steps
from efxverify.checker.reading import Rejected, Work
from efxverify.checker.theorem import verify_theorem
from efxverify.checker.theorem_file import Part, Statement
from efxverify.checker.theorem_steps import ALLOCATION, CYCLE, LEMMA, PREMISE, SUM, VARIABLE, Refutation
from tests.checker.small_theorems import FORGERIES, VALID

ROOT = Path(__file__).parents[2]
STORED = sorted((ROOT / "tests" / "frozen").glob("*/*/*.theorem"))
TWO_BY_THREE = [
    (VARIABLE, 0, 1, 4),
    (VARIABLE, 0, 1, 2),
    (ALLOCATION, 4, 2),
    (ALLOCATION, 2, 1),
    (ALLOCATION, 1, 6),
    (LEMMA, 0, 0, 1, 2),
]


def words_of(steps):
    return b"".join(struct.pack(f"<{len(words) + 2}i", kind, len(words), *words) for kind, *words in steps)


def part(steps=TWO_BY_THREE, proof=None, **changes):
    proof = zlib.compress(words_of(steps)) if proof is None else proof
    line = {"sizes": [1, 1], "ranked_by": [0, 1, 0], "assumed": [], "bytes": len(proof), "crc32": zlib.crc32(proof)}
    return json.dumps(line | changes).encode() + b"\n" + proof


def theorem(*parts, **changes):
    statement = {"agents": 2, "goods": 3, "valuations": "monotone", "notion": "efx"} | changes
    return b"efxverify-theorem 1\n" + json.dumps(statement).encode() + b"\n" + b"".join(parts)


def split(*paths):
    return theorem(*(part(assumed=path) for path in paths))


def parts_of(content):
    """The statement, and each part's line and proof."""
    stream, parts = io.BytesIO(content), []
    _, statement = stream.readline(), json.loads(stream.readline())
    while line := stream.readline():
        parts.append((described := json.loads(line), stream.read(described["bytes"])))
    return statement, parts


def test_the_documented_example_is_accepted():
    dump = re.search(r"```text\n(00000000.*?)```", (ROOT / "docs" / "theorems.md").read_text(), re.DOTALL)[1]
    documented = bytes.fromhex("".join(line[10:49] for line in dump.splitlines()))
    assert zlib.decompress(parts_of(documented)[1][0][1]) == words_of(TWO_BY_THREE)
    assert efxverify.check(documented).to_dict() == {
        "verdict": "verified",
        "command": "search",
        "theorem": {"agents": 2, "goods": 3, "valuations": "monotone", "notion": "efx"},
        "cases": 1,
        "parts": 1,
    }


C, NOT_C, D, NOT_D = [1, 1, 2], [1, 2, 1], [0, 3, 4], [0, 4, 3]


@pytest.mark.parametrize(
    "content",
    [
        theorem(goods=2),
        theorem(goods=1),
        split([NOT_C, D], [C], [NOT_C, NOT_D]),
        theorem(part(), valuations="additive"),
    ],
    ids=["as many goods as agents", "fewer", "split", "additive"],
)
def test_a_true_file_is_accepted(content):
    assert efxverify.check(content).verdict == "verified"


FALSE_FILES = {
    "no case": (theorem(), "a case is missing"),
    "one case of three": (theorem(part(), goods=4), "a case is missing"),
    "one case three times": (theorem(part(), part(), part(), goods=4), "a case is missing"),
    "a part twice": (theorem(part(), part()), "do not cover"),
    "an empty bundle": (theorem(part(sizes=[0, 2])), "not those of a case"),
    "no pool": (theorem(part(sizes=[1, 2])), "not those of a case"),
    "too few sizes": (theorem(part(sizes=[1])), "expected 2 entries"),
    "a size that is no integer": (theorem(part(sizes=[True, 1])), "whole number"),
    "a ranker too few": (theorem(part(ranked_by=[0, 1])), "expected 3 entries"),
    "no such ranker": (theorem(part(ranked_by=[0, 1, 2])), "whole number"),
    "two namings": (theorem(part(assumed=[C]), part(assumed=[NOT_C], ranked_by=[0, 0, 0])), "different ways"),
    "half a split": (split([C]), "do not cover"),
    "one half twice": (split([C], [C]), "do not cover"),
    "halves of two splits": (split([C], [NOT_D]), "do not cover"),
    "another agent's opposite": (split([C], [[0, 2, 1]]), "do not cover"),
    "a quarter missing": (split([C], [NOT_C, D]), "do not cover"),
    "a stray third": (split([C], [NOT_C], [D]), "do not cover"),
    "a set against itself": (split([[0, 1, 1]], [[0, 1, 1]]), "compared with itself"),
    "a good too many": (split([[0, 1, 8]], [[0, 8, 1]]), "whole number"),
    "half a comparison": (split([[0, 1]]), "expected 3 entries"),
    "as deep as may be": (split([C] * 64), "do not cover"),
    "too deep": (split([C] * 65), "more than 64"),
    "envy-freeness": (theorem(goods=1, notion="ef"), "notion is unknown"),
    "maximin shares": (theorem(goods=1, notion="mms"), "notion is unknown"),
    "another class": (theorem(part(), valuations="submodular"), "valuations are unknown"),
    "an unknown key": (theorem(part(), types=1), "unknown"),
    "no agents": (theorem(agents=0), "an agent and a good"),
    "no goods": (theorem(goods=0), "an agent and a good"),
    "too many agents": (theorem(agents=17), "whole number"),
    "too many goods": (theorem(goods=17), "whole number"),
    "a later version": (theorem(part()).replace(b"theorem 1", b"theorem 2"), "version"),
    "an earlier version": (theorem(part()).replace(b"theorem 1", b"theorem 0"), "version"),
    "a long statement": (theorem(part()).replace(b"{", b"{" + b" " * 4096, 1), "short line"),
    "a byte order mark": (theorem(b"\xef\xbb\xbf" + part()), "short line"),
    "a zero byte": (theorem(b"\0" + part()), "short line"),
    "a long line": (theorem(b" " * 4096 + part()), "short line"),
    "a wrong checksum": (theorem(part(crc32=0)), "damaged"),
    "a checksum too high": (theorem(part(crc32=2**32 - 1)), "damaged"),
    "a length past the end": (theorem(part(bytes=10**11)), "cut short"),
    "no zlib": (theorem(part(proof=words_of(TWO_BY_THREE))), "not a zlib"),
    "half a stream": (theorem(part(proof=zlib.compress(words_of(TWO_BY_THREE))[:-1])), "cut short"),
    "two streams": (theorem(part(proof=zlib.compress(words_of(TWO_BY_THREE)) * 2)), "bytes follow"),
    "half a step": (theorem(part(proof=zlib.compress(words_of(TWO_BY_THREE) + b"\1"))), "cut short"),
    "a negative length": (theorem(part(proof=zlib.compress(struct.pack("<2i", 1, -1)))), "out of range"),
    "a huge length": (theorem(part(proof=zlib.compress(struct.pack("<2i", 1, 2**22 + 1)))), "out of range"),
    "no steps": (theorem(part([])), "not the empty one"),
    "no contradiction": (
        theorem(part(TWO_BY_THREE[:-1])),
        "case [1, 1], after 5 steps: its last clause is not the empty one",
    ),
    "a lemma with no room for its literals": (theorem(part([(LEMMA, 1)])), "length is out of range"),
}


@pytest.mark.parametrize(("content", "reason"), FALSE_FILES.values(), ids=FALSE_FILES)
def test_a_false_file_is_rejected(content, reason):
    result = efxverify.check(content)
    assert (result.verdict, reason in result.reason) == ("rejected", True), result.reason


@pytest.mark.parametrize("name", [name for name in VALID if name != "longest step"])
def test_a_step_may_be_cut_anywhere_between_two_reads(monkeypatch, name):
    statement, parts = parts_of(VALID[name])
    stored = [(line, zlib.compress(zlib.decompress(proof), level=0)) for line, proof in parts]
    rewritten = (
        part(proof=proof, **line | {"bytes": len(proof), "crc32": zlib.crc32(proof)}) for line, proof in stored
    )
    monkeypatch.setattr(theorem_file, "_CHUNK", 1)
    assert efxverify.check(theorem(*rewritten, **statement)).verdict == "verified"


def test_the_limit_on_work_grows_with_the_file(monkeypatch):
    limits, content = [], theorem(part())
    monkeypatch.setattr("efxverify.checker.theorem.Work", lambda limit: limits.append(limit) or Work(limit))
    verify_theorem(io.BytesIO(content))
    assert limits == [50_000_000 + 100 * len(content)]


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_that_the_second_checker_rejects_is_rejected(name):
    assert efxverify.check(FORGERIES[name][0]).verdict == "rejected"


def test_no_part_of_a_file_is_a_file():
    content = theorem(part())
    assert {efxverify.check(content[:end]).verdict for end in range(len(content))} == {"rejected"}


def last_clause(steps, valuations="monotone"):
    """With 5 goods: X is {0} and {1, 2}. Agent 1 ranks her bundle, and agent 0 the pool. Sets are bit masks."""
    refutation = Refutation(Statement(2, 5, valuations), Part((1, 2), (0, 1, 0), ((1, 3, 6),), 0, 0), Work(10**6))
    for kind, *words in steps:
        refutation.take(kind, tuple(words))
    return set(refutation._clauses[-1])


def declared(*comparisons):
    return [(VARIABLE, *comparison) for comparison in comparisons]


@pytest.mark.parametrize("valuations", ["monotone", "additive"])
def test_the_premises_are_exactly_those_of_the_case(valuations):
    def is_premise(agent, worse, better):
        try:
            return last_clause([(VARIABLE, agent, worse, better), (PREMISE, 1)], valuations) == {1}
        except Rejected:
            return False

    found = {(i, a, b) for i in range(2) for a in range(32) for b in range(32) if is_premise(i, a, b)}
    assumed = (1, 3, 6) if valuations == "monotone" else (1, 1, 4)
    assert found == {(0, 2, 1), (0, 4, 1), (1, 2, 4), (0, 8, 16), assumed}


PARTIAL = declared((0, 1, 2), (0, 1, 8), (1, 6, 10))
COMPLETE = declared((0, 7, 8), (0, 7, 16), (1, 24, 3), (1, 24, 5), (1, 6, 24))
CANCELLING = declared((0, 1, 2), (0, 4, 8), (0, 10, 5))
# They give the clauses 0: {-1} and 1: {-2}.
CLAUSES = [*declared((0, 1, 2), (0, 1, 4), (0, 1, 8)), (PREMISE, -1), (PREMISE, -2)]
CLAUSES += [*declared((1, 6, 10)), (ALLOCATION, 1, 10)]  # Clause 2 is {1, 3, -4}.

TRUE_STEPS = {
    "a partial allocation": ([*PARTIAL, (ALLOCATION, 1, 10)], "monotone", {1, 2, -3}),
    "an additive one": ([*PARTIAL[:2], (VARIABLE, 1, 4, 8), (ALLOCATION, 1, 10)], "additive", {1, 2, -3}),
    "only the first to differ": ([*declared((0, 8, 1)), (ALLOCATION, 8, 16)], "monotone", {1}),
    "a complete allocation": ([*COMPLETE, (ALLOCATION, 7, 24)], "monotone", {1, 2, 3, 4, -5}),
    "monotonicity": ([*declared((0, 1, 3)), (CYCLE, -1)], "monotone", {1}),
    "a cycle": ([*declared((0, 3, 4), (0, 12, 2)), (CYCLE, 1, 2)], "monotone", {-1, -2}),
    "a sum": ([*CANCELLING, (SUM, 1, 2, 3)], "additive", {-1, -2, -3}),
    "with weights": ([*CANCELLING, (SUM, 1, 1, 2, 2, 3, 3)], "additive", {-1, -2, -3}),
    "a lemma": ([*CLAUSES, (LEMMA, 2, 3, -4, 0, 2)], "monotone", {3, -4}),
    "hints to spare": ([*CLAUSES, (LEMMA, 2, 3, -4, 0, 2, 1)], "monotone", {3, -4}),
}
FALSE_STEPS = {
    "a variable twice": (declared((0, 1, 2), (0, 1, 2)), "monotone", "already has"),
    "its opposite": (declared((0, 1, 2), (0, 2, 1)), "monotone", "already has"),
    "overlapping sets": (declared((0, 3, 6)), "additive", "overlap"),
    "equal sets": (declared((0, 3, 3)), "monotone", "with itself"),
    "no such agent": (declared((2, 1, 2)), "monotone", "whole number"),
    "a negative set": (declared((0, -1, 2)), "monotone", "whole number"),
    "two premises in one": ([*CLAUSES, (PREMISE, -1, -2)], "monotone", "no premise"),
    "a premise of nothing": ([(PREMISE, 0)], "monotone", "no variable"),
    "X itself": ([*CLAUSES, (ALLOCATION, 1, 6)], "monotone", "beat itself"),
    "bundles that overlap": ([*PARTIAL, (ALLOCATION, 2, 10)], "monotone", "disjoint"),
    "an empty bundle": ([*PARTIAL, (ALLOCATION, 2, 0)], "monotone", "not empty"),
    "a negative bundle": ([*PARTIAL, (ALLOCATION, 1, -2)], "monotone", "not empty"),
    "a good too many": ([*PARTIAL, (ALLOCATION, 1, 32)], "monotone", "disjoint sets of goods"),
    "a bundle too few": ([*PARTIAL, (ALLOCATION, 2)], "monotone", "one bundle for each"),
    "an envy left out": ([*PARTIAL[1:], (ALLOCATION, 1, 10)], "monotone", "has no variable"),
    "it need not beat X": ([*PARTIAL[:2], (ALLOCATION, 1, 10)], "monotone", "has no variable"),
    "an additive reduction": ([*PARTIAL[:2], (VARIABLE, 1, 4, 8), (ALLOCATION, 1, 10)], "monotone", "has no variable"),
    "monotonicity reversed": ([*declared((0, 1, 3)), (CYCLE, 1)], "monotone", "not form a cycle"),
    "a cycle with a gap": ([*declared((0, 3, 4), (0, 8, 2)), (CYCLE, 1, 2)], "monotone", "not form a cycle"),
    "a cycle left open": ([*declared((0, 1, 4), (0, 12, 2)), (CYCLE, 1, 2)], "monotone", "not form a cycle"),
    "a cycle of two agents": ([*declared((0, 3, 4), (1, 12, 2)), (CYCLE, 1, 2)], "monotone", "one agent"),
    "a cycle of nothing": ([(CYCLE,)], "monotone", "one agent"),
    "a monotone sum": ([*CANCELLING, (SUM, 1, 2, 3)], "monotone", "not additive"),
    "a sum that gains": ([*CANCELLING, (SUM, 1, 1, 2, 3)], "additive", "do not cancel"),
    "a gain of the last good": ([*declared((0, 1, 18), (0, 2, 1)), (SUM, 1, 2)], "additive", "do not cancel"),
    "a sum of two agents": ([*declared((0, 1, 2), (1, 2, 1)), (SUM, 1, 2)], "additive", "one agent"),
    "a sum of nothing": ([(SUM,)], "additive", "one agent"),
    "too strong a lemma": ([*CLAUSES, (LEMMA, 1, 3, 0, 2)], "monotone", "no contradiction"),
    "a wrong hint": ([*CLAUSES, (LEMMA, 2, 3, -4, 1, 2)], "monotone", "no contradiction"),
    "a hint that is no unit": ([*CLAUSES, (LEMMA, 1, 3, 2, 0)], "monotone", "more than one"),
    "no hints": ([*CLAUSES, (LEMMA, 0)], "monotone", "no earlier clause"),
    "itself as a hint": ([*CLAUSES, (LEMMA, 0, 3)], "monotone", "no earlier clause"),
    "a negative hint": ([*CLAUSES, (LEMMA, 2, 3, -4, 0, -1)], "monotone", "no earlier clause"),
    "an unknown literal": ([*CLAUSES, (LEMMA, 2, -1, 9, 0)], "monotone", "no variable"),
    "a negative count": ([*CLAUSES, (LEMMA, -1, 0)], "monotone", "out of range"),
    "an unknown kind": ([(7,)], "monotone", "unknown"),
}


@pytest.mark.parametrize(("steps", "valuations", "clause"), TRUE_STEPS.values(), ids=TRUE_STEPS)
def test_a_step_gives_its_clause(steps, valuations, clause):
    assert last_clause(steps, valuations) == clause


@pytest.mark.parametrize(("steps", "valuations", "reason"), FALSE_STEPS.values(), ids=FALSE_STEPS)
def test_a_false_step_is_rejected(steps, valuations, reason):
    with pytest.raises(Rejected, match=reason):
        last_clause(steps, valuations)


def test_there_are_no_rat_steps():
    """{1} and {-1, 2} are satisfiable. A checker of RAT steps has accepted {-2}, and then the empty clause."""
    formula = [*declared((0, 2, 1), (0, 2, 9)), (PREMISE, 1), (CYCLE, 1, -2)]
    assert last_clause(formula) == {-1, 2}
    for hints in [], [0], [1], [0, 1], [1, 0], [0, 1, 0, 1], [-1], [-1, 0]:
        with pytest.raises(Rejected):
            last_clause([*formula, (LEMMA, 1, -2, *hints)])


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.parent.name)
def test_a_stored_theorem_holds_and_each_part_is_needed_where_it_is(path):
    statement, parts = parts_of(path.read_bytes())

    def verdict(parts, **changes):
        rebuilt = (
            part(proof=proof, **{key: line[key] for key in ("sizes", "ranked_by", "assumed")}) for line, proof in parts
        )
        return efxverify.check(theorem(*rebuilt, **statement | changes)).verdict

    assert efxverify.check(path).to_dict()["theorem"] == statement
    assert verdict(parts[::-1]) == "verified"
    assert {verdict(parts[:at] + parts[at + 1 :]) for at in range(len(parts))} == {"rejected"}
    assert verdict([*parts[:-1], (parts[-1][0], parts[0][1])]) == "rejected"
    assert verdict(parts, goods=statement["goods"] + 1) == "rejected"
    assert verdict(parts, valuations={"additive": "monotone"}.get(statement["valuations"], "")) == "rejected"


@pytest.mark.parametrize(
    ("module", "limit", "enough"),
    [
        (theorem_steps, "MOST_VARIABLES", 2),
        (theorem_steps, "MOST_CLAUSES", 4),
        (theorem_steps, "MOST_LITERALS", 4),
        (theorem_file, "MOST_PARTS", 1),
        (theorem_file, "LONGEST_STEP", 4),
    ],
)
def test_a_limit_may_be_reached_but_not_exceeded(monkeypatch, module, limit, enough):
    for allowed, verdict in (enough, "verified"), (enough - 1, "rejected"):
        monkeypatch.setattr(module, limit, allowed)
        assert efxverify.check(theorem(part())).verdict == verdict


def test_the_limits_are_those_of_the_manual():
    assert (theorem_file.MOST_PARTS, theorem_file.LONGEST_LINE, theorem_file.LONGEST_STEP) == (2**16, 4096, 2**22)
    in_one_part = theorem_steps.MOST_VARIABLES, theorem_steps.MOST_CLAUSES, theorem_steps.MOST_LITERALS
    assert in_one_part == (2**19, 2**22, 2**26)


def test_a_statement_allows_no_pool_by_default():
    assert theorem_file.Statement(2, 3, "monotone").pool == 0


@pytest.mark.parametrize("content", [b"[]", b"{}"])
def test_json_is_not_taken_for_a_theorem(content):
    assert not theorem_file.is_theorem(io.BytesIO(content))


def test_a_file_that_inflates_hugely_is_refused_in_little_memory():
    deflater = zlib.compressobj(1)
    bomb = theorem(part(proof=b"".join(deflater.compress(bytes(1 << 22)) for _ in range(50)) + deflater.flush()))
    tracemalloc.start()
    try:
        assert "unknown" in efxverify.check(bomb).reason
        assert tracemalloc.get_traced_memory()[1] < 50 << 20
    finally:
        tracemalloc.stop()


def test_no_option_of_check_is_ignored(tmp_path):
    monotone, additive = theorem(part()), theorem(part(), valuations="additive")
    table = {"goods": ["a", "b", "c"], "agents": [{"name": name, "table": [0] * 7 + [1]} for name in "AB"]}
    assert efxverify.check(monotone, require=["efx", "complete"], instance=table, max_epsilon=0).verdict == "verified"
    assert efxverify.check(additive, instance=[[1, 2, 3], [3, 2, 1]]).verdict == "verified"
    assert "does not rest on" in efxverify.check(monotone, require=["ef"]).reason
    assert "more than 100 steps" in efxverify.check(monotone, max_work=100).reason
    assert "2 x 2" in efxverify.check(monotone, instance=[[1, 2], [2, 1]]).reason
    assert "not given as additive" in efxverify.check(additive, instance=table).reason
    with pytest.raises(efxverify.InputError, match="no page"):
        efxverify.write_report(monotone, tmp_path / "page.html")
    with pytest.raises(efxverify.InputError, match="Copy its file"):
        efxverify.check(monotone).save(tmp_path / "copy")
    assert "2 agents and 3 goods" in efxverify.check(monotone)._repr_html_()
    assert list(tmp_path.iterdir()) == []
