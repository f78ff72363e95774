"""Every equilibrium of a rational model whose parameters are all fixed, by root isolation.

Each piece of the solution set is brought to one irreducible polynomial in one unknown, of which all coordinates are
rational functions. None of them is then zero at a root, so certified enclosures settle every sign.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import prod

from flint import arb, arb_poly, ctx, fmpq_poly
from sympy import Add, Dummy, Expr, Float, S, Symbol

from symbolic.algebra.descartes import Interval, isolating_intervals, narrowed
from symbolic.algebra.reals import canonical, midpoint, real_roots, sign
from symbolic.algebra.ring import Poly, occurring, rational
from symbolic.passes.equilibria.branch import Branch
from symbolic.passes.equilibria.classification import ACCURACY, enclosed
from symbolic.passes.equilibria.elimination import Eliminator, Limit
from symbolic.passes.equilibria.solution import Solution, described, new_names
from symbolic.passes.equilibria.solving import is_triangular
from symbolic.passes.equilibria.space import Space
from symbolic.passes.equilibria.systems import FaceSystem

_LIMITS = (Limit(2000, 0), Limit(2000, 3), Limit(2000, 12), Limit(50_000, 1000))
_LARGEST_EXACT_DEGREE = 12  # beyond it, a coordinate is given by its certified digits
_DIGITS = 40

Function = tuple[fmpq_poly, fmpq_poly]  # numerator and denominator


@dataclass(frozen=True)
class Point:
    solution: Solution
    enclosures: Mapping[Symbol, arb]
    values: Mapping[Symbol, Expr] | None  # each a rational function of one and the same algebraic number


def is_numerical(system: FaceSystem) -> bool:
    return system.is_defined and not system.model.parameters and not system.space.opaque


def certified_points(system: FaceSystem) -> list[Point | Solution]:
    """The isolated equilibria one by one, and a solution in symbols for each continuum."""
    found: list[Point | Solution] = []
    for branch in _decomposition(system):
        isolated = not branch.equations and len(branch.polynomials) == len(system.support)
        pieces = _in_one_unknown(system, branch) if isolated else None
        if pieces is not None:
            found += [point for space, piece in pieces for point in _points(system, space, piece)]
        elif solution := described(system, branch):
            found.append(solution)
    return found


def _decomposition(system: FaceSystem) -> list[Branch]:
    for limit in _LIMITS:
        for branches in system.decompositions(limit, peel=False):
            if is_triangular(branches):
                return branches
    return branches


def _in_one_unknown(system: FaceSystem, branch: Branch) -> list[tuple[Space, Branch]] | None:
    """A linear form in the unknowns that separates the solutions serves where no single unknown does."""
    if branch.is_simple:
        return [(system.space, branch)]
    form, old = Dummy(), system.space
    space = Space([], [*system.support, form], old.evident)
    equations, nonzero = (
        [space.fraction(old.expression(p))[0] for p in ps] for ps in (branch.polynomials, branch.assumed)
    )
    for base in (2, 7):
        definition = form - Add(*(base**k * old.gens[v] for k, (v, _) in enumerate(branch.implicit)))
        eliminator = Eliminator(space, _LIMITS[-1], len(system.support), peel=False)
        pieces = list(eliminator.branches([*equations, space.fraction(definition)[0]], nonzero))
        if all(piece.is_simple for piece in pieces):
            return [(space, piece) for piece in pieces]
    return None


def _points(system: FaceSystem, space: Space, branch: Branch) -> Iterator[Point]:
    v, minimal = branch.implicit[0] if branch.implicit else (0, space.variables[0])
    modulus = _univariate(minimal, v)
    values = {v: (fmpq_poly([0, 1]), fmpq_poly([1]))} if branch.implicit else {}
    try:
        for u, value in reversed(branch.solved):
            values[u] = _quotient(_composed(value.above, values), _composed(value.below, values), modulus)
        for polynomial in branch.assumed:
            _quotient((fmpq_poly([1]), fmpq_poly([1])), _composed(polynomial, values), modulus)
    except ZeroDivisionError:
        return
    functions = {state: values[u] for u, state in enumerate(system.support)}
    positive = [state for state in system.support if state not in system.model.real]
    if modulus.degree() <= _LARGEST_EXACT_DEGREE:
        for root in real_roots([rational(c) for c in modulus.coeffs()]):
            exact = {
                state: _formula(above, root) / _formula(below, root) for state, (above, below) in functions.items()
            }
            if all(sign(exact[state]) > 0 for state in positive):
                yield _point(
                    system, {state: canonical(value) for state, value in exact.items()}, enclosed(exact), exact
                )
        return
    for interval in isolating_intervals(modulus.numer()):
        balls = _enclosures(functions, modulus, interval)
        if all(balls[state] > 0 for state in positive):
            decimals = {state: _decimal(*functions[state], balls[state]) for state in system.support}
            yield _point(system, decimals, balls, None)


def _point(
    system: FaceSystem, shown: dict[Symbol, Expr], balls: Mapping[Symbol, arb], exact: Mapping[Symbol, Expr] | None
) -> Point:
    rationals = {state: value for state, value in shown.items() if value.is_Rational}
    return Point(Solution(system.support, shown, rationals, (), S.true, new_names(system)), balls, exact)


def _univariate(polynomial: Poly, v: int) -> fmpq_poly:
    terms = {int(exponents[v]): number for exponents, number in polynomial.terms()}
    return fmpq_poly([terms.get(k, 0) for k in range(max(terms) + 1)])


def _composed(polynomial: Poly, values: Mapping[int, Function]) -> Function:
    degrees = {u: int(polynomial.degrees()[u]) for u in occurring(polynomial)}
    powers = {u: [values[u][0] ** k * values[u][1] ** (d - k) for k in range(d + 1)] for u, d in degrees.items()}
    terms = (prod((powers[u][m[u]] for u in degrees), start=fmpq_poly([c])) for m, c in polynomial.terms())
    return sum(terms, fmpq_poly([])), prod((powers[u][0] for u in degrees), start=fmpq_poly([1]))


def _quotient(top: Function, bottom: Function, modulus: fmpq_poly) -> Function:
    """In lowest terms, and plainly constant if it is so at the roots. Raises `ZeroDivisionError` at a pole."""
    above, below = top[0] * bottom[1], top[1] * bottom[0]
    if (rest := below % modulus).is_zero():
        raise ZeroDivisionError
    ratio = (reduced := above % modulus)[rest.degree()] / rest[rest.degree()]
    if reduced == ratio * rest:
        return fmpq_poly([ratio]), fmpq_poly([1])
    if modulus.degree() <= _LARGEST_EXACT_DEGREE and max(above.degree(), below.degree()) > modulus.degree():
        above, below = reduced, rest
    common = above.gcd(below)
    return above // common, below // common


def _formula(polynomial: fmpq_poly, root: Expr) -> Expr:
    return Add(*(rational(c) * root**k for k, c in enumerate(polynomial.coeffs())))


def _enclosures(functions: Mapping[Symbol, Function], modulus: fmpq_poly, interval: Interval) -> dict[Symbol, arb]:
    bits = ACCURACY
    while True:
        bits *= 2
        interval = narrowed(modulus.numer(), interval, bits)
        with ctx.workprec(2 * bits):
            root = arb(interval[0]).union(arb(interval[1]))
            balls = {s: arb_poly(above)(root) / arb_poly(below)(root) for s, (above, below) in functions.items()}
        if all(ball.rel_accuracy_bits() >= ACCURACY for ball in balls.values()):
            return balls


def _decimal(above: fmpq_poly, below: fmpq_poly, ball: arb) -> Expr:
    return rational(above[0] / below[0]) if max(above.degree(), below.degree()) < 1 else Float(midpoint(ball), _DIGITS)
