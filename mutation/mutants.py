"""Lists the mutants of a package, each under a name that outlives changes elsewhere in its file."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate, takewhile
from operator import eq
from pathlib import Path

import libcst as cst
from libcst.metadata import MetadataWrapper, WhitespaceInclusivePositionProvider

from mutation.operators import variants

_MESSAGE_NAMES = {"place", "here", "reason", "help", "description", "metavar"}
_MESSAGE_CALLS = {"Rejected", "InternalError", "error"}
_CHARGES = {"spend", "multiply"}
_TOKEN = re.compile(r"\w+|[<>=!*/+^&|-]+|\s+|.")


@dataclass(frozen=True)
class Unit:
    """What is replaced as a whole: a function, a method, or any other statement at the top of a module."""

    module: str
    owner: str  # The class of a method.
    name: str
    is_function: bool
    text: str


@dataclass(frozen=True)
class Mutant:
    key: str
    original: Unit
    unit: Unit
    lines: range  # A test that runs none of these cannot notice it. Empty if any test might.
    only_changes: str | None  # "message", or "work" for what is charged against the checker's limit.


def mutants_of(root: Path, package: str, prefixes: tuple[str, ...]) -> list[Mutant]:
    """Those in the modules that a prefix names, such as "checker." or "checker.nash."."""
    paths = sorted((root / "efxverify" / package).glob("*.py"))
    signatures = {
        node.name: [argument.arg for argument in node.args.args if argument.arg != "self"]
        for path in paths
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.FunctionDef)
    }
    chosen = [path for path in paths if f"{package}.{path.stem}.".startswith(prefixes)]
    return [mutant for path in chosen for mutant in _File(path, package, signatures).mutants()]


def parsed(text: str) -> ast.Module:
    """A method keeps its indentation, so that its strings stay as they are."""
    return ast.parse(f"if True:\n{text}" if text.startswith(" ") else text)


class _File:
    def __init__(self, path: Path, package: str, signatures: dict[str, list[str]]) -> None:
        self.module = f"{package}.{path.stem}"
        self.blankers = {"work": _WithoutCharges(), "message": _WithoutMessages(signatures)}
        self.source = path.read_text(encoding="utf-8")
        self.starts = [0, 0, *accumulate(len(line) + 1 for line in self.source.split("\n"))]
        self.tree = ast.parse(self.source)

    def mutants(self) -> Iterator[Mutant]:
        places = [(self._lines(node), owner, node) for owner, node in self._units()]
        seen = set()
        for changed, line in self._changed_sources():
            for lines, owner, node in places:
                if line in lines:
                    start, stop = self.starts[lines.start], self.starts[lines.stop]
                    old, new = self.source[start:stop], changed[start : stop + len(changed) - len(self.source)]
                    if old != new and (start, new) not in seen and _is_python(new):
                        seen.add((start, new))
                        yield self._mutant(owner, node, line, old, new)
                    break

    def _mutant(self, owner: str, node: ast.stmt, line: int, old: str, new: str) -> Mutant:
        name = getattr(node, "name", None) or old.split()[0].rstrip(",:")
        is_function = isinstance(node, ast.FunctionDef)
        only_changes = None
        for kind, blanker in self.blankers.items():
            if _blanked(old, blanker) == _blanked(new, blanker):
                only_changes = kind
        return Mutant(
            key=f"{'.'.join(filter(None, (self.module, owner, name)))}: {_marked(old, new)}",
            original=(original := Unit(f"efxverify.{self.module}", owner, name, is_function, old)),
            unit=replace(original, text=new),
            lines=_statement_at(node, line) if is_function else range(0),
            only_changes=only_changes,
        )

    def _units(self) -> Iterator[tuple[str, ast.stmt]]:
        for node in self.tree.body:
            if isinstance(node, ast.ClassDef):
                yield from ((node.name, member) for member in node.body if isinstance(member, ast.FunctionDef))
            yield "", node

    def _lines(self, node: ast.stmt) -> range:
        first = min(part.lineno for part in [node, *getattr(node, "decorator_list", ())])
        return range(first, (node.end_lineno or first) + 1)

    def _changed_sources(self) -> Iterator[tuple[str, int]]:
        wrapper = MetadataWrapper(cst.parse_module(self.source))
        spans = wrapper.resolve(WhitespaceInclusivePositionProvider)
        for node in _nodes(wrapper.module):
            for variant in variants(node):
                old, new = node, variant
                if isinstance(node, cst.If) and isinstance(variant, cst.If):  # A block would lose its indentation.
                    old, new = node.test, variant.test
                first, last = spans[old].start, spans[old].end
                before = self.source[: self.starts[first.line] + first.column]
                after = self.source[self.starts[last.line] + last.column :]
                yield before + wrapper.module.code_for_node(new) + after, first.line


def _nodes(node: cst.CSTNode) -> Iterator[cst.CSTNode]:
    if not isinstance(node, cst.Annotation):
        yield node
        for child in node.children:
            yield from _nodes(child)


def _is_python(text: str) -> bool:
    try:
        compile(parsed(text), "", "exec")
    except SyntaxError:
        return False
    return True


def _statement_at(function: ast.stmt, line: int) -> range:
    around = (node for node in ast.walk(function) if isinstance(node, ast.stmt))
    spans = [range(node.lineno, (node.end_lineno or 0) + 1) for node in around]
    return min((span for span in spans if line in span), key=len, default=spans[0])


def _marked(old: str, new: str) -> str:
    """The changed line, as in `if need «<= → <» 0:`."""
    was, now = (_TOKEN.findall(re.sub(r"  # .*|(?<=\n) +|^ +", "", text)) for text in (old, new))
    head = _shared(was, now)
    tail = _shared(was[head:][::-1], now[head:][::-1])
    removed, added = ("".join(tokens[head : len(tokens) - tail]) for tokens in (was, now))
    before, after = "".join(was[:head]).split("\n")[-1], "".join(was[len(was) - tail :]).split("\n")[0]
    return " ".join(f"{before}«{removed} → {added}»{after}".split())


def _shared(one: list[str], other: list[str]) -> int:
    return len(list(takewhile(bool, map(eq, one, other))))


@lru_cache(maxsize=8)
def _blanked(text: str, blanker: ast.NodeTransformer) -> str:
    return ast.dump(blanker.visit(parsed(text)))


def _called(node: ast.expr) -> str:
    return _named(node.func) if isinstance(node, ast.Call) else ""


def _named(node: ast.expr) -> str:
    return node.id if isinstance(node, ast.Name) else node.attr if isinstance(node, ast.Attribute) else ""


class _WithoutCharges(ast.NodeTransformer):
    def visit_Expr(self, node: ast.Expr) -> ast.stmt:
        return ast.Pass() if _called(node.value) in _CHARGES else node


class _WithoutMessages(ast.NodeTransformer):
    """Blanks what is only ever shown: the text of an error, and the names of places that go into one."""

    def __init__(self, signatures: dict[str, list[str]]) -> None:
        self.signatures = signatures

    def visit_Call(self, node: ast.Call) -> ast.AST:
        for position, name in enumerate(self.signatures.get(_called(node), [])[: len(node.args)]):
            if name in _MESSAGE_NAMES:
                node.args[position] = ast.Constant("")
        node.keywords = [keyword for keyword in node.keywords if keyword.arg not in _MESSAGE_NAMES]
        if _called(node) in _MESSAGE_CALLS:
            node.args = []
        return self.generic_visit(node)

    def visit_Assign(self, node: ast.Assign) -> ast.AST:
        if all(_named(target) in _MESSAGE_NAMES for target in node.targets):
            node.value = ast.Constant("")
        return self.generic_visit(node)
