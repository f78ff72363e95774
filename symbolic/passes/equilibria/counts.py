"""How many equilibria a quadratic or a cubic gives, by Descartes' rule and the discriminant.

Where the other coordinates are positive only for a root in an interval, a Möbius map takes that interval to the
positive numbers first.
"""

from collections.abc import Sequence
from dataclasses import replace

from sympy import Add, Dummy, Expr, Ge, Gt, Le, Lt, Mul, S, Symbol, sqrt
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.algebra.abbreviations import symbols
from symbolic.algebra.grouping import size
from symbolic.algebra.ring import Ring, coefficients, factor
from symbolic.passes.equilibria.editor import Editor
from symbolic.passes.equilibria.solution import Solution, by_powers
from symbolic.passes.equilibrium import Counts, RootCount
from symbolic.proof.domain import compared
from symbolic.proof.facts import Facts
from symbolic.syntax.vocabulary import Negation

_LONGEST_MAPPED = 150  # size of all coefficients
_LONGEST_IN_ROOT = 16


def counted(solution: Solution, editor: Editor) -> tuple[Solution, Counts | None]:
    """The solution, in closed form if at most one root of a quadratic qualifies; otherwise with its counts."""
    if len(solution.polynomial) not in (3, 4) or solution.free or (state := solution.implicit[0][0]) is None:
        return solution, None
    if state in editor.model.real:
        return _real_roots(solution, editor), None
    parts = [part for part in And.make_args(solution.exists) if part != compared(state)]
    on_root = [part for part in parts if symbols(part) & set(solution.support)]
    given = And(*(part for part in parts if part not in on_root))
    terms = solution.polynomial
    if explicit := _single_root(solution, state, terms, given, editor):
        return replace(explicit, exists=And(explicit.exists, *on_root)), None
    exact = not on_root
    if on_root and (narrowed := _on_interval(solution, state, on_root, given, editor)):
        terms, given, exact = *narrowed, True
        if explicit := _single_root(solution, state, terms, given, editor):
            return explicit, None
    given = editor.on_parameters(given, solution) if exact else S.true
    cases = (RootCount(n, given & editor.on_parameters(c, solution, given)) for n, c in _cases(terms, solution).items())
    return solution, Counts(state, solution.polynomial, tuple(c for c in cases if c.condition is not S.false), exact)


def _on_interval(
    solution: Solution, state: Symbol, conditions: Sequence[Boolean], given: Boolean, editor: Editor
) -> tuple[tuple[Expr, ...], Boolean] | None:
    """A polynomial with a positive root for each root that meets the conditions, and when that holds."""
    names, terms = solution.names, solution.polynomial
    interval = _interval(conditions, state, solution, editor.domain.given(given))
    if interval is None or sum(map(names.expanded_size, terms)) > _LONGEST_MAPPED:
        return None
    low, high = interval
    mapped = [editor.formula(term) for term in _mapped([names.expand(term) for term in terms], low, high)]
    for end, bound in ((-1, low), (0, high)):  # the end terms are the values at the ends
        if bound is not None:
            mapped[end] = min(mapped[end], by_powers(terms, bound), key=size)
    given = given if high is None else given & compared(high - low)
    return names.numbered(mapped, "CFG") if sum(map(size, mapped)) > 2 * _LONGEST_IN_ROOT else tuple(mapped), given


def _discriminant(terms: Sequence[Expr]) -> Expr:
    if len(terms) == 3:
        return terms[1] ** 2 - 4 * terms[0] * terms[2]
    a, b, c, d = terms
    return b**2 * c**2 - 4 * a * c**3 - 4 * b**3 * d - 27 * a**2 * d**2 + 18 * a * b * c * d


def _cases(terms: Sequence[Expr], solution: Solution) -> dict[int, Boolean]:
    """By the number of positive roots. With all roots real, Descartes' rule is exact."""
    names = solution.names
    scale = S(names.signs(terms[0]) or terms[0])
    discriminant = names.name(_discriminant(solution.polynomial), "D", 20)  # the map does not change its sign

    def term(k: int, relation: type) -> Boolean:
        return names.signs.simplified(compared(scale * terms[k], relation))

    if len(terms) == 3:
        return {1: term(2, Lt), 2: term(2, Gt) & term(1, Lt) & compared(discriminant)}
    return {
        1: term(3, Lt) & Or(compared(discriminant, Lt), term(1, Ge), term(2, Le)),
        2: term(3, Gt) & compared(discriminant) & (term(1, Lt) | term(2, Lt)),
        3: term(3, Lt) & compared(discriminant) & term(1, Lt) & term(2, Gt),
    }


def _interval(
    conditions: Sequence[Boolean], state: Symbol, solution: Solution, facts: Facts
) -> tuple[Expr, Expr | None] | None:
    """The conditions as `low < state < high`, with `low >= 0`, if they amount to that."""
    lower: list[Expr] = [S.Zero]
    upper: list[Expr] = []
    for condition in conditions:
        if not isinstance(condition, Gt | Lt) or symbols(condition) & {*solution.support, *solution.names.table} != {
            state
        }:
            return None
        gap = condition.gts - condition.lts
        ring = Ring([state, *(gen for gen in Ring.of([gap]).gens if gen != state)])
        above, below = ring.fraction(gap)
        if above.degrees()[0] != 1 or not below.is_one() or any(gen.has(state) for gen in ring.gens[1:]):
            return None
        constant, slope = coefficients(above, 0)
        if not (direction := facts.sign(ring.expression(slope))):
            return None
        (lower if direction > 0 else upper).append(ring.factored(-constant, slope))
    low = next((a for a in lower if all(facts.proves(compared(a - b, Ge), 0) for b in lower)), None)
    high = next((a for a in upper if all(facts.proves(compared(b - a, Ge), 0) for b in upper)), None)
    return None if low is None or upper and high is None else (low, high)


def _mapped(terms: Sequence[Expr], low: Expr, high: Expr | None) -> list[Expr]:
    """The polynomial whose positive roots `u` give the roots `(low + high*u)/(1 + u)`, or `low + u`."""
    u, degree = Dummy(), len(terms) - 1
    above, below = (low + u, S.One) if high is None else (low + high * u, 1 + u)
    image = Add(*(term * above ** (degree - k) * below**k for k, term in enumerate(terms)))
    ring = Ring([u, *(gen for gen in Ring.of([image]).gens if gen != u)])
    numerator, denominator = ring.fraction(image)
    parts = [ring.factored(part, denominator) for part in coefficients(numerator, 0)]
    return [S.Zero] * (degree + 1 - len(parts)) + parts[::-1]


def _single_root(
    solution: Solution, state: Symbol, terms: Sequence[Expr], given: Boolean, editor: Editor
) -> Solution | None:
    """If a root qualifies only where the end terms differ in sign, the direction of the crossing picks it."""
    names, facts = solution.names, editor.domain.given(given)
    if len(terms) != 3 or sum(map(names.expanded_size, terms)) > _LONGEST_MAPPED:
        return None
    a, b, c = map(names.expand, terms)
    end, rising = (a, facts.sign(a)) if facts.sign(a) else (c, -(facts.sign(c) or 0))
    otherwise = compared(end * b, Lt) & compared(a * c, Ge) & compared(_discriminant((a, b, c)), Ge)
    if not rising or not facts.proves(Negation(otherwise), editor.effort):
        return None
    value = _root(solution, rising, facts.given(compared(a * c, Lt)))
    if value is None:
        return None
    exists = editor.on_parameters(given & compared(terms[0] * terms[2], Lt), solution)
    coordinates = {s: solution.coordinates.get(s, value) for s in solution.support}
    return replace(solution, coordinates=coordinates, implicit=(), polynomial=(), exists=exists)


def _root(solution: Solution, rising: int, facts: Facts) -> Expr | None:
    """The root at which the quadratic rises, or falls, in a form whose denominator cannot vanish."""
    names, terms = solution.names, solution.polynomial
    lead, last = (facts.sign(names.expand(term)) for term in terms[::2])
    if sum(map(size, terms)) > _LONGEST_IN_ROOT:
        terms = names.numbered(terms, "BCFG")
    a, b, c = terms
    radical = sqrt(_discriminant(terms))
    if lead:
        return Mul(lead * rising * radical - lead * b, 1 / (2 * lead * a))
    return Mul(-2 * rising * c, 1 / (rising * b + radical)) if last else None


def _real_roots(solution: Solution, editor: Editor) -> Solution:
    if len(solution.polynomial) != 3:
        return solution
    real = compared(factor(_discriminant([solution.names.expand(term) for term in solution.polynomial])), Ge)
    return replace(solution, exists=solution.exists & editor.on_parameters(real, solution))
