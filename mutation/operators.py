"""The small changes that make mutants: all of mutmut's, and those that it lacks for code that checks things."""

from collections.abc import Iterator

import libcst as cst
from mutmut.mutation.mutators import mutation_operators

_OPPOSITES = {"min": "max", "max": "min", "any": "all", "all": "any"}


def variants(node: cst.CSTNode) -> Iterator[cst.CSTNode]:
    for kind, _, operator in mutation_operators:
        if isinstance(node, kind):
            yield from operator(node)
    yield from _weakened(node)


def _weakened(node: cst.CSTNode) -> Iterator[cst.CSTNode]:
    """mutmut makes `require(...)` always fail, which any test notices. The danger is that it never fails."""
    match node:
        case cst.Expr(value=cst.Call() | cst.Yield()) | cst.Raise() | cst.AugAssign() | cst.Continue() | cst.Break():
            yield cst.Pass()
        case cst.BooleanOperation():
            for kept in node.left, node.right:
                yield kept.with_changes(lpar=[cst.LeftParen()], rpar=[cst.RightParen()])
        case cst.Comparison(comparisons=[cst.ComparisonTarget(operator=cst.Equal()) as only]):
            for half in cst.LessThanEqual(), cst.GreaterThanEqual():
                yield node.with_changes(comparisons=[only.with_changes(operator=half)])
        case cst.Comparison(comparisons=[first, second]):
            yield node.with_changes(comparisons=[first])
            yield node.with_changes(left=first.comparator, comparisons=[second])
        case cst.If() | cst.CompIf():
            for constant in "True", "False":
                yield node.with_changes(test=cst.Name(constant))
        case cst.Call(func=cst.Name(value=name)) if name in _OPPOSITES:
            yield node.with_changes(func=cst.Name(_OPPOSITES[name]))
        case cst.Integer():
            yield cst.parse_expression(str(node.evaluated_value - 1) if node.evaluated_value else "(-1)")
