"""The one prover: what follows from a set of hypotheses."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import Literal

from sympy import Expr, S, Symbol
from sympy.logic.boolalg import And, Boolean

from symbolic.proof.chart import TooLarge
from symbolic.proof.closed_forms import closed_form_points
from symbolic.proof.formula import NEGATIVE, POSITIVE, ZERO, Atom, negated
from symbolic.proof.sampling import points
from symbolic.proof.satisfiability import Finding, Witness, find, parts_of, setting
from symbolic.proof.translation import Unsupported, opaque_parts
from symbolic.syntax.vocabulary import Negation


@dataclass(frozen=True)
class Decision:
    status: Literal["proved", "refuted", "unknown"]
    method: str = ""
    witness: Mapping[Symbol, Expr] | None = None
    queries: tuple[str, ...] = ()  # in SMT-LIB, for a proof by z3


@dataclass(frozen=True, init=False)
class Facts:
    """A conjunction of conditions on real numbers. No symbol has a sign unless a condition gives it one.

    `effort` bounds a search: 0 does without z3, and 1, 2 and 3 allow it about one, five and twenty-five seconds.

    >>> from sympy.abc import a, b
    >>> Facts(b > 0, a > b).proves(a**2 > b**2)
    True
    """

    condition: Boolean

    def __init__(self, *conditions: Boolean) -> None:
        object.__setattr__(self, "condition", And(*conditions))

    def given(self, *conditions: Boolean) -> "Facts":
        return Facts(self.condition, *conditions)

    def sign(self, expression: Expr) -> int | None:
        """1, -1 or 0 if the expression is defined and evidently has that sign throughout, else `None`."""
        return _sign(self.condition, S(expression))

    def proves(self, condition: Boolean, effort: int = 1) -> bool:
        """`False` means only that no proof was found."""
        return self._find(Negation(S(condition)), effort, "none").status == "impossible"

    def decide(self, condition: Boolean, effort: int = 1, *, small: bool = True) -> Decision:
        """A proof or an exact counterexample, which is worth making `small` only if someone will read it."""
        finding = self._find(Negation(S(condition)), effort, "small" if small else "any")
        if finding.status == "found":
            return Decision("refuted", finding.method, dict(finding.point or {}))
        return Decision(
            "proved" if finding.status == "impossible" else "unknown", finding.method, None, finding.queries
        )

    def example(self, condition: Boolean = S.true, effort: int = 1) -> Witness | None:
        """An exact point, with small values, of the facts and the condition."""
        point = self._find(S(condition), effort, "small").point
        return None if point is None else dict(point)

    def samples(self, count: int, seed: int = 0) -> list[Witness]:
        """Up to `count` different exact points."""
        try:
            prepared = setting(self.condition, parts_of(self.condition))
        except (Unsupported, TooLarge):
            return []
        if prepared.chart is None:
            return []
        if prepared.ring.is_exact:
            found = map(prepared.witness, points(prepared.chart, 6 * count + 10, seed))
        else:
            found = closed_form_points(self.condition, prepared.signs, 4 + count // 2, seed=seed)  # type: ignore[assignment]
        distinct: dict[tuple[Expr, ...], Witness] = {}
        for point in islice(found, 4 * count):
            distinct.setdefault(tuple(point[symbol] for symbol in prepared.ring.symbols), point)
            if len(distinct) == count:
                break
        if not distinct and (only := self._find(S.true, 1, "any").point) is not None:
            return [dict(only)]
        return list(distinct.values())

    def _find(self, goal: Boolean, effort: int, wanted: Literal["none", "any", "small"]) -> Finding:
        try:
            return find(self.condition, goal, effort, wanted)
        except (Unsupported, TooLarge):
            return Finding("unknown")


@lru_cache(maxsize=1 << 14)
def _sign(hypotheses: Boolean, expression: Expr) -> int | None:
    if expression.is_Rational:
        return int(expression.p > 0) - int(expression.p < 0)
    try:
        prepared = setting(hypotheses, parts_of(hypotheses) | opaque_parts([expression]))
    except (Unsupported, TooLarge):
        return None
    chart, ring = prepared.chart, prepared.ring
    if chart is None or chart.simplified(negated(ring.where_defined(expression))) is not False:
        return None
    atom = ring.atom(expression, POSITIVE)
    if not isinstance(atom, Atom):
        return None
    signs = [chart.possible_signs(factor) for factor in atom.factors]
    if signs[0] == ZERO:
        return 0
    return (-1) ** signs.count(NEGATIVE) if set(signs) <= {POSITIVE, NEGATIVE} else None
