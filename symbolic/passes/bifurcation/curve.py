"""An equilibrium as a curve over one parameter: where it can change, and what it is at a given value."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from operator import add, mul

from flint import acb_poly, arb
from sympy import Abs, Expr, Max, Min, S, Symbol
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, Boolean, BooleanAtom, Or

from symbolic.algebra.berkowitz import berkowitz
from symbolic.algebra.ratio import Ratio
from symbolic.algebra.reals import SIGNS_OF_RELATION, Undecidable, Undefined, ball
from symbolic.model.model import Model
from symbolic.numeric.recipe import definitions, recipe, spelled_out
from symbolic.passes.bifurcation.critical import NotExact, Projection
from symbolic.passes.charpoly import characteristic
from symbolic.passes.equilibrium import Equilibrium
from symbolic.passes.faces import on_face
from symbolic.passes.hopf import BITS, certified_sign
from symbolic.passes.hurwitz import hurwitz_minor
from symbolic.passes.jacobian import face_jacobian, irreducible_blocks
from symbolic.proof.domain import defined
from symbolic.proof.facts import Facts

Table = Mapping[Symbol, arb]


@dataclass(frozen=True)
class Point:
    """An equilibrium at one value of the parameter."""

    curve: "Curve"
    enclosures: Table  # the parameter and the coordinates
    stable: bool
    unstable: int  # eigenvalues with positive real part; for a block that is never hyperbolic, only their parity

    @property
    def position(self) -> tuple[float, ...]:
        return tuple(float(self.enclosures[state]) for state in self.curve.model.states)


class Curve:
    """Between two of its `critical` values, the number of its points and their stability stay the same.

    Its methods expect a working precision of `BITS`.
    """

    def __init__(self, model: Model, parameter: Symbol, equilibrium: Equilibrium) -> None:
        self.model, self.parameter, self.support = model, parameter, frozenset(equilibrium.support)
        self.name = name = equilibrium.name
        steps, absent = recipe(equilibrium), frozenset(model.states) - self.support
        if equilibrium.free:
            raise NotExact(f"{name} is a continuum of equilibria")
        if steps is None or equilibrium.exists is None:
            raise NotExact(f"{name} is not given by polynomial equations")
        table = definitions(equilibrium)
        self._roots = [(s.symbol, [spelled_out(c, table) for c in s.polynomial]) for s in steps if s.polynomial]
        self._coordinates = {state: spelled_out(state, table) for state in model.states}
        self._exists = spelled_out(equilibrium.exists, table)
        rows = face_jacobian(model, absent)
        self._blocks = [[[spelled_out(rows[i][j], table) for j in b] for i in b] for b in irreducible_blocks(rows)]
        entries = [entry for block in self._blocks for row in block for entry in row]
        if any(entry.has(S.NaN) for entry in entries):
            raise NotExact(f"the Jacobian is undefined at {name}")
        domain = spelled_out(defined(*(on_face(model, rate, absent) for rate in model.rates)), table)
        guards = [r.lhs - r.rhs for condition in (self._exists, domain) for r in condition.atoms(Relational)]
        self._find_critical_values([*(self._coordinates[state] for state in equilibrium.support), *guards], entries)

    def _find_critical_values(self, signed: list[Expr], entries: list[Expr]) -> None:
        equations = {x: sum(c * x**k for k, c in enumerate(reversed(terms))) for x, terms in self._roots}
        projection = Projection(self.parameter, Facts(self.model.domain), equations, [*signed, *entries])
        ring = projection.ring
        found = [projection.zeros(side) for formula in signed for side in ring.fraction(formula)]
        found += [projection.zeros(ring.fraction(entry)[1]) for entry in entries]
        self.singular: set[Expr] = set()  # where an eigenvalue may be zero
        self._never_hyperbolic = []
        for block in self._blocks:
            terms = characteristic(ring, [[Ratio(*ring.fraction(entry)) for entry in row] for row in block])
            singular = projection.zeros(terms[-1].above)
            imaginary = projection.zeros(hurwitz_minor(terms, len(block) - 1).above) if len(block) > 1 else set()
            self._never_hyperbolic.append(singular is None or imaginary is None)
            self.singular |= singular or set()
            found.append(imaginary)
        self.critical = projection.singular_values().union(self.singular, *filter(None, found))

    def points(self, value: Expr) -> list[Point]:
        """Raises `Undecidable` at a critical value."""
        return [self._classified(table) for table in self.solutions(value) if self._is_equilibrium(table)]

    def solutions(self, value: Expr) -> Iterator[Table]:
        """The real points, whatever their signs."""
        tables = [{self.parameter: ball(value, BITS)}]
        for unknown, terms in self._roots:
            tables = [table | {unknown: root} for table in tables for root in _real_roots(terms, table)]
        for table in tables:
            try:
                yield table | {state: enclosed(formula, table) for state, formula in self._coordinates.items()}
            except Undefined:
                continue

    def _is_equilibrium(self, table: Table) -> bool:
        signs = [certified_sign(table[state]) for state in self.support - self.model.real]
        if -1 not in signs and None in signs:
            raise Undecidable("a coordinate is too close to zero")
        return -1 not in signs and _holds(self._exists, table)

    def _classified(self, table: Table) -> Point:
        unstable = 0
        for block, degenerate in zip(self._blocks, self._never_hyperbolic, strict=True):
            terms = berkowitz([[enclosed(entry, table) for entry in row] for row in block], arb(0), arb(1))
            if degenerate:
                unstable += terms[-1] < 0
                continue
            minors = [certified_sign(hurwitz_minor(terms, k)) or 0 for k in range(1, len(block) + 1)]
            if 0 in minors:
                raise Undecidable("a Hurwitz determinant is too close to zero")
            column = [1, *(first * second for first, second in pairwise([1, *minors]))]
            unstable += sum(first != second for first, second in pairwise(column))
        return Point(self, table, not unstable and not any(self._never_hyperbolic), unstable)


def enclosed(formula: Expr, table: Table) -> arb:
    """Raises `Undefined` where the formula certainly has no real value."""
    if formula.is_Symbol:
        return table[formula]
    if formula.is_number:
        return ball(formula, BITS)
    parts = [enclosed(part, table) for part in formula.args]
    if formula.is_Add or formula.is_Mul:
        return reduce(add if formula.is_Add else mul, parts)
    if formula.is_Pow and formula.exp.is_Integer:
        power = reduce(mul, [parts[0]] * abs(int(formula.exp)))
        return power if formula.exp > 0 else 1 / power
    if isinstance(formula, Min | Max):
        return reduce(arb.min if isinstance(formula, Min) else arb.max, parts)
    name = "__pow__" if formula.is_Pow else "__abs__" if isinstance(formula, Abs) else type(formula).__name__
    if name in ("__pow__", "log") and parts[0] < 0:
        raise Undefined(formula)
    return getattr(parts[0], name)(*parts[1:])


def _real_roots(terms: list[Expr], table: Table) -> list[arb]:
    """A root is real if the mirror image of its isolating ball meets no other ball."""
    try:
        balls = [enclosed(term, table) for term in reversed(terms)]
        roots = acb_poly(balls).roots(tol=arb(2) ** (-BITS // 2), maxprec=4 * BITS)
    except Undefined:
        return []
    except ValueError as error:
        raise Undecidable("the roots are too close to each other") from error
    real = [root for root in roots if root.imag.contains(0)]
    if any(sum(root.conjugate().overlaps(other) for other in roots) > 1 for root in real):
        raise Undecidable("the roots are too close to each other")
    return sorted((root.real for root in real), key=float)


def _holds(condition: Boolean, table: Table) -> bool:
    """Away from the critical values, a side that cannot be told from zero vanishes along the whole curve."""
    if isinstance(condition, BooleanAtom):
        return bool(condition)
    if isinstance(condition, And | Or):
        return (all if isinstance(condition, And) else any)(_holds(part, table) for part in condition.args)
    if not isinstance(condition, Relational):
        return not _holds(condition.args[0], table)
    try:
        difference = enclosed(condition.lhs, table) - enclosed(condition.rhs, table)
    except Undefined:
        return False
    if certified_sign(difference) is None and not abs(difference) < arb(2) ** (-BITS // 3):
        raise Undecidable(condition)
    return (certified_sign(difference) or 0) in SIGNS_OF_RELATION[condition.rel_op]
