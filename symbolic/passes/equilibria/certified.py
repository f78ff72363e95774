"""Every equilibrium of a rational model whose parameters are all fixed, by root isolation.

Each piece of the solution set is brought to one irreducible polynomial in one unknown, of which all coordinates are
rational functions. None of them is then zero at a root, so certified enclosures settle every sign.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from sympy import Add, Dummy, Expr, S, Symbol

from symbolic.algebra.ratio import Ratio
from symbolic.algebra.reals import canonical, real_roots, sign
from symbolic.algebra.ring import Poly, coefficients, occurring, rational
from symbolic.passes.equilibria.elimination import Branch, Eliminator
from symbolic.passes.equilibria.solution import Solution, described, new_names
from symbolic.passes.equilibria.solving import is_triangular
from symbolic.passes.equilibria.space import Space
from symbolic.passes.equilibria.systems import FaceSystem

_LIMITS = (300, 20_000)  # terms
_LARGEST_MINIMAL_POLYNOMIAL = 24


@dataclass(frozen=True)
class ExactPoint:
    solution: Solution
    values: Mapping[Symbol, Expr]  # each a rational function of one and the same algebraic number


def is_numerical(system: FaceSystem) -> bool:
    return system.is_defined and not system.model.parameters and not system.space.opaque


def exact_points(system: FaceSystem) -> list[ExactPoint | Solution]:
    """The isolated equilibria one by one, and a solution in symbols for each continuum."""
    found: list[ExactPoint | Solution] = []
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
    if _is_simple(branch):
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
        if all(map(_is_simple, pieces)):
            return [(space, piece) for piece in pieces]
    return None


def _is_simple(branch: Branch) -> bool:
    return not branch.equations and [occurring(p) for _, p in branch.implicit] == [[v] for v, _ in branch.implicit[:1]]


def _points(system: FaceSystem, space: Space, branch: Branch) -> Iterator[ExactPoint]:
    v, minimal = branch.implicit[0] if branch.implicit else (None, None)
    values = {} if v is None else {v: Ratio.of(space.variables[v])}

    def composed(value: Ratio) -> Ratio:
        for u in sorted({*occurring(value.above), *occurring(value.below)} - {v}):
            value = value.at(u, values[u])
        return value if v is None else Ratio.of(value.above % minimal, value.below % minimal)

    try:
        for u, value in reversed(branch.solved):
            values[u] = composed(value)
        if not all(composed(Ratio.of(polynomial)) for polynomial in branch.assumed):
            return
    except ZeroDivisionError:
        return
    formulas = [space.expression(values[u].above) / space.expression(values[u].below) for u in system.space.unknowns]
    for root in [{}] if v is None else [{space.gens[v]: root} for root in _roots(minimal, v)]:
        point = {state: formula.xreplace(root) for state, formula in zip(system.support, formulas, strict=True)}
        if all(state in system.model.real or sign(value) > 0 for state, value in point.items()):
            simple = v is None or minimal.degrees()[v] <= _LARGEST_MINIMAL_POLYNOMIAL
            shown = {state: canonical(value) if simple else value for state, value in point.items()}
            rationals = {state: value for state, value in shown.items() if value.is_Rational}
            yield ExactPoint(Solution(system.support, shown, rationals, (), S.true, new_names(system)), point)


def _roots(polynomial: Poly, v: int) -> list[Expr]:
    return real_roots([rational(part.leading_coefficient()) if part else 0 for part in coefficients(polynomial, v)])
