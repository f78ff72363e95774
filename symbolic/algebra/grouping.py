"""Write a formula with the brackets its author would use: `b*(1 - m) - q`, not `b - b*m - q`."""

from collections.abc import Iterable

from sympy import Add, Basic, Dummy, Expr, Mul, S, default_sort_key
from sympy.core.relational import Relational

from symbolic.algebra.ring import Poly, Ring, coefficients, factors, generators, occurring, rational, substituted

_LONGEST_BRACKET = 4
_LONGEST_POLYNOMIAL = 400
_MOST_BRACKETS = 16


def brackets(*sources: Basic) -> tuple[Expr, ...]:
    """The short sums that occur in the sources, and the positive differences that their inequalities name."""
    found = {term for source in sources for term in source.atoms(Add)}
    for source in sources:  # of a sum and its opposite the later one stays, so the order must not be a set's
        inequalities = (relation for relation in source.atoms(Relational) if relation.rel_op[0] in "<>")
        for difference in sorted((each.gts - each.lts for each in inequalities), key=default_sort_key):
            if difference.is_Add:
                found = found - {-difference} | {difference}
    short = (term for term in found if len(term.args) <= _LONGEST_BRACKET and all(map(_is_monomial, term.args)))
    return tuple(sorted(short, key=lambda term: (-len(term.args), default_sort_key(term))))


def _is_monomial(term: Expr) -> bool:
    return all(part.is_Rational or part.is_Symbol for part in Mul.make_args(term))


def _grouped(polynomial: Expr, known: Iterable[Expr]) -> tuple[Ring, Poly, dict[Expr, Expr]]:
    """The polynomial, with a new variable for each bracket that saves terms."""
    present = set(generators(polynomial))
    names = {Dummy(): term for term in [term for term in known if term.free_symbols <= present][:_MOST_BRACKETS]}
    ring = Ring([*sorted(present, key=default_sort_key), *names])
    current = ring.fraction(polynomial)[0]
    pending = [ring.fraction(term - name)[0] for name, term in names.items()]
    while 2 < len(current) <= _LONGEST_POLYNOMIAL:
        options = []
        for index, definition in enumerate(pending):
            for variable in (v for v in occurring(definition) if v < len(present)):
                constant, slope, *higher = coefficients(definition, variable)
                if slope.is_constant() and not higher:
                    change = (variable, -constant / slope, ring.one)
                    options.append((substituted(current, *change), index, change))
        best = min(
            (option for option in options if len(option[0]) > 1), key=lambda option: len(option[0]), default=None
        )
        if best is None or len(best[0]) >= len(current):
            break
        current, index, change = best
        pending = [substituted(definition, *change) for definition in pending[:index] + pending[index + 1 :]]
    return ring, current, names


def sides(polynomial: Expr, known: Iterable[Expr] = ()) -> tuple[Expr, Expr]:
    """`(gain, loss)`, each a sum of terms with plus signs, whose difference is the polynomial."""
    known = tuple(known)
    ring, grouped, names = _grouped(polynomial, known)
    terms = grouped.to_dict()
    gain, loss = (ring.context.from_dict({m: side * c for m, c in terms.items() if side * c > 0}) for side in (1, -1))
    return _collected(ring, gain).xreplace(names), _collected(ring, loss).xreplace(names)


def _collected(ring: Ring, polynomial: Poly) -> Expr:
    if len(polynomial) > _LONGEST_POLYNOMIAL:
        return ring.expression(polynomial)
    return min(ring.factored(polynomial), ring.expression(polynomial), key=size)


def size(expression: Basic) -> int:
    """How many symbols and numbers a reader has to take in."""
    if not expression.args:
        return int(expression is not S.NegativeOne)
    return sum(map(size, expression.args))


def compact(expression: Expr, known: Iterable[Expr] = ()) -> Expr:
    """The expression factored, each factor written with the known brackets."""
    ring, known = Ring.of([expression]), tuple(known)
    result = S.One
    parts = []
    for polynomial, side in zip(ring.fraction(expression), (1, -1), strict=True):
        content, found = factors(polynomial)
        result *= rational(content) ** side
        parts += [(_tidy_factor(ring.expression(each), known), side * power) for each, power in found]
    for index, (part, power) in enumerate(parts):
        signs = {term.as_coeff_Mul()[0] > 0 for term in Add.make_args(part)}
        if -part in known or signs == {False} or result < 0 and part not in known and len(signs) == 2 and power % 2:
            parts[index], result = (-part, power), result * (-1) ** (power % 2)
    product = Mul(*(part**power for part, power in parts))
    return result * product


def _tidy_factor(polynomial: Expr, known: tuple[Expr, ...]) -> Expr:
    if not polynomial.is_Add or len(polynomial.args) <= 2:
        return polynomial
    gain, loss = sides(polynomial, known)
    return min(gain - loss, polynomial, key=size)
