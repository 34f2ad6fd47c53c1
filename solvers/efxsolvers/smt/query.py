"""The question as SMT-LIB 2. It holds raw values and bundles, and leaves all arithmetic to the solver.

Agents and goods appear only as numbers from 0, so no name can become part of the script.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from efxsolvers.smt.terms import KINDS, Goods, any_of, number

CONDITIONS = ("efx", "pool_unenvied", "pool_small")
_PREAMBLE = """\
; Satisfiable exactly if a condition is violated: 0 is EFX, 1 an unenvied pool, 2 a pool of under n goods.
; In a model, `agent` envies the pool, or the bundle of `rival` even without `good`. All count from 0.
(set-option :produce-models true)
(set-logic QF_LRA)
(declare-const condition Real)
(declare-const agent Real)
(declare-const rival Real)
(declare-const good Real)
(define-fun lesser ((a Real) (b Real)) Real (ite (< a b) a b))
(define-fun greater ((a Real) (b Real)) Real (ite (< a b) b a))
"""


class Query(NamedTuple):
    """`valuations` are each a kind and its data, with values as strings, as they stand in a certificate."""

    valuations: Sequence[tuple[str, Any]]
    bundles: Sequence[Goods]
    pool: Goods
    epsilon: str = "0"

    def script(
        self, conditions: Sequence[str] = CONDITIONS, agents: Sequence[int] | None = None, *, any_envy: bool = False
    ) -> str:
        """Whether one of the `conditions` fails for one of the `agents`, by default for anyone.

        With `any_envy`, envy of a whole bundle counts against EFX. That is stricter, and a tenth as long to read.
        """
        held = [(rival, theirs) for rival, theirs in enumerate(self.bundles) if len(theirs) > 1]  # Else nothing stays.
        lines, efx, pool = [_PREAMBLE], [], []
        for agent in range(len(self.bundles)) if agents is None else agents:
            kind, data = self.valuations[agent]
            terms, limit = KINDS[kind](data), f"content{agent}"
            own = terms.worth(self.bundles[agent])
            content = own if self.epsilon == "0" else f"(let ((own {own})) (+ own (* {number(self.epsilon)} own)))"
            lines.append(f"(define-fun {limit} () Real {content})\n")
            envies = terms.exceeds if any_envy else terms.exceeds_without_one
            rivals = any_of(
                f"\n  (and (= rival {rival}) {envies(theirs, limit)})"
                for rival, theirs in held
                if rival != agent and "efx" in conditions
            )
            efx.append(f"\n (and (= agent {agent}) {rivals})")
            pool.append(f"\n (and (= agent {agent}) {terms.exceeds(self.pool, limit)})")
        large = f"(>= {len(self.pool)} {len(self.bundles)})"
        violations = enumerate((any_of(efx), any_of(pool), large))
        asked = any_of(f"\n(and (= condition {at}) {term})" for at, term in violations if CONDITIONS[at] in conditions)
        return "".join([*lines, f"(assert {asked})\n(check-sat)\n"])
