"""The values of one parameter at which a quantity can vanish or be undefined along an algebraic curve."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from sympy import Expr, Symbol, log

from symbolic.algebra.reals import RealRoot, Undefined, ball, real_roots
from symbolic.algebra.ring import Poly, Ring, coefficients, factors, generators, occurring, rational
from symbolic.proof.facts import Facts
from symbolic.proof.isolation import isolated
from symbolic.syntax.plain import plain


class NotExact(Exception):
    """Why the thresholds cannot be found exactly."""


class Projection:
    """Eliminates the curve's unknowns and radicals by resultants, which leaves a superset of the critical values."""

    def __init__(
        self, parameter: Symbol, facts: Facts, equations: Mapping[Symbol, Expr], formulas: Sequence[Expr]
    ) -> None:
        self.parameter, self.facts = parameter, facts
        inner = list(_inner_formulas([*equations.values(), *formulas]))
        self.ring = ring = Ring.of([parameter, *equations.values(), *formulas, *inner])
        pending = {ring.index[unknown]: ring.fraction(equation)[0] for unknown, equation in equations.items()}
        self._edges = [side for formula in inner for side in ring.fraction(formula)]
        for variable, gen in enumerate(ring.gens):
            if (relation := self._relation(gen)) is not None:
                pending[variable] = relation
            elif not gen.is_Symbol and gen.has(*equations):
                raise NotExact(f"{plain(gen)} depends on a coordinate that has no formula")
        self._relations: list[tuple[int, Poly]] = []
        while pending:
            outermost = next(v for v in pending if not any(v in occurring(r) for u, r in pending.items() if u != v))
            self._relations.append((outermost, pending.pop(outermost)))

    def _relation(self, gen: Expr) -> Poly | None:
        variable = self.ring.variables[self.ring.index[gen]]
        if isinstance(gen, RealRoot):
            return sum(c * variable**k for k, c in enumerate(gen.coefficients))
        if gen.is_Pow and gen.exp.is_Rational:
            above, below = self.ring.fraction(gen.base)[:: 1 if gen.exp > 0 else -1]
            return variable**gen.exp.q * below ** abs(gen.exp.p) - above ** abs(gen.exp.p)
        return None

    def singular_values(self) -> set[Expr]:
        """Where roots of the curve's equations merge or escape, or a function leaves its domain."""
        polynomials = list(self._edges)
        for variable, relation in self._relations:
            polynomials += [coefficients(relation, variable)[-1], relation.discriminant(variable)]
        found = [self.zeros(polynomial) for polynomial in polynomials]
        if None in found[len(self._edges) :]:
            raise NotExact("an equilibrium is a multiple root for all values of the parameter")
        return set().union(*filter(None, found))

    def zeros(self, polynomial: Poly) -> set[Expr] | None:
        """`None` if the polynomial vanishes all along the curve."""
        if polynomial.is_zero():
            return None
        found: set[Expr] = set()
        for factor, _ in factors(polynomial)[1]:
            norm, eliminated = factor, 0
            for variable, relation in self._relations:
                if variable in occurring(norm):
                    norm, eliminated = norm.resultant(relation, variable), eliminated + 1
                if norm.is_zero():
                    if eliminated > 1 or len([f for f, _ in factors(relation)[1] if variable in occurring(f)]) > 1:
                        raise NotExact("a quantity vanishes on part of a curve of equilibria")
                    return None
            found.update(root for part, _ in factors(norm)[1] for root in self._roots(part))
        return found

    def _roots(self, polynomial: Poly) -> list[Expr]:
        variable = self.ring.index[self.parameter]
        if occurring(polynomial) == [variable]:
            terms = coefficients(polynomial, variable)
            return _real_roots(tuple(rational(term.leading_coefficient()) for term in terms))
        formula = self.ring.expression(polynomial)
        if not formula.has(self.parameter) or self.facts.sign(formula):
            return []
        if (solution := isolated(formula, self.parameter)) is None:
            raise NotExact(f"they solve transcendental equations in {self.parameter}")
        try:
            ball(solution.replacements[self.parameter])
        except Undefined:
            return []
        return [solution.replacements[self.parameter]]


_real_roots = lru_cache(maxsize=1024)(real_roots)


def _inner_formulas(formulas: Sequence[Expr]) -> Iterator[Expr]:
    """The bases of powers and the arguments of logarithms, at any depth."""
    for gen in {gen: None for formula in formulas for gen in generators(formula)}:
        if gen.is_Pow or isinstance(gen, log):
            yield gen.args[0]
        if not isinstance(gen, RealRoot):
            yield from _inner_formulas(gen.args)
