"""Estimates term by term, as one makes them by hand.

A rate is a sum of coefficients, free of the states, times shapes such as `x*y/(1 + h*x)`. A positive shape is bounded
above by keeping one term of each denominator and replacing the states that are left by their bounds.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import combinations, islice, product

from sympy import Abs, Add, Expr, Max, Min, Mul, S, Symbol, default_sort_key, exp, log, tanh

from symbolic.algebra.combinations import echelon, varying
from symbolic.algebra.ratio import Ratio
from symbolic.algebra.ring import Ring, factor, factors, rational
from symbolic.passes.orbits.flow import Flow, nonnegative, positive, strict_sign
from symbolic.proof.facts import Facts

Terms = dict[Expr, Expr]  # the coefficient of each shape
Bounds = Mapping[Symbol, Expr]

_MOST_CHOICES = 200
_LARGEST_POWER = 8


def terms(flow: Flow, expression: Expr) -> Terms:
    return dict(_terms(flow, expression))


def combined(parts: Iterable[tuple[Expr, Expr]]) -> Terms:
    """The terms, from pairs of shape and coefficient in which a shape may repeat."""
    gathered: dict[Expr, list[Expr]] = {}
    for shape, coefficient in parts:
        gathered.setdefault(shape, []).append(coefficient)
    sums = {shape: each[0] if len(each) == 1 else factor(Add(*each)) for shape, each in gathered.items()}
    return {shape: sums[shape] for shape in sorted(sums, key=default_sort_key) if sums[shape] != 0}


@lru_cache(maxsize=4096)
def _terms(flow: Flow, expression: Expr) -> Terms:
    if not expression.has(*flow.states):
        return combined([(S.One, expression)])
    if expression.is_Add:
        return combined(item for part in expression.args for item in _terms(flow, part).items())
    base, power = expression.as_base_exp()
    if base.is_Add and power.is_Integer and power < 0:
        coefficient, shape = _reciprocal(flow, base)
        return {shape**-power: coefficient**-power}
    if expression.is_Mul or base.is_Add and power.is_Integer and power <= _LARGEST_POWER:
        result: Terms = {S.One: S.One}
        for part in expression.args if expression.is_Mul else [base] * int(power):
            result = combined((s * t, c * d) for s, c in result.items() for t, d in _terms(flow, part).items())
        return result
    return {expression: S.One}


def _reciprocal(flow: Flow, denominator: Expr) -> tuple[Expr, Expr]:
    """`1/denominator` as a coefficient and a shape, written so that `1 + x/K` and `K + x` share the shape."""
    ring, coefficient, shape = Ring.of([denominator]), S.One, S.One
    for polynomial, side in zip(ring.fraction(denominator), (-1, 1), strict=True):
        content, found = factors(polynomial)
        coefficient *= rational(content) ** side
        for each, power in found:
            part = ring.expression(each)
            if not part.has(*flow.states):
                coefficient *= part ** (side * power)
                continue
            sign = strict_sign(flow.inside, part) or 1
            coefficient, shape = coefficient * sign**power, shape * (sign * part) ** (side * power)
    return coefficient, shape


def relations(flow: Flow, expressions: Sequence[Expr]) -> list[list[Expr]]:
    """Weights, polynomial in the parameters, under which the expressions sum to zero identically."""
    ring = Ring.of(expressions)
    found = echelon(ring, [Ratio(*ring.fraction(e)) for e in expressions], varying(ring, flow.states))
    return [[ring.factored(weight) for weight in weights] for weights, value in found if not value]


def majorant(flow: Flow, exact: Terms) -> Terms | None:
    """Terms with nonnegative shapes, whose sum is at least that of the given ones in the open orthant."""
    found: list[tuple[Expr, Expr]] = []
    for shape, coefficient in exact.items():
        if nonnegative(flow.inside, shape):
            found.append((shape, coefficient))
            continue
        logarithm = next((part for part in Mul.make_args(shape) if isinstance(part, log)), None)
        sign = flow.facts.sign(coefficient)
        if logarithm is None or sign is None or not nonnegative(flow.inside, shape / logarithm):
            return None
        larger = majorant(flow, terms(flow, sign * coefficient * shape / logarithm * logarithm.args[0] ** sign))
        if larger is None:
            return None
        found += larger.items()
    return combined(found)


def positive_part(facts: Facts, coefficient: Expr) -> Expr:
    if nonnegative(facts, coefficient):
        return coefficient
    return S.Zero if nonnegative(facts, -coefficient) else Max(0, coefficient)


def ceiling(flow: Flow, shape: Expr, upper: Bounds, lower: Bounds | None = None) -> Expr | None:
    """A bound for a nonnegative shape, on the part of the open orthant where the states lie within their bounds."""
    return _ceiling(flow, shape, tuple(upper.items()), tuple((lower or {}).items()))


@lru_cache(maxsize=1 << 14)
def _ceiling(
    flow: Flow, shape: Expr, upper: tuple[tuple[Symbol, Expr], ...], lower: tuple[tuple[Symbol, Expr], ...]
) -> Expr | None:
    options = [_replacements(flow, part) for part in Mul.make_args(shape)]
    found = []
    for choice in islice(product(*options), _MOST_CHOICES):
        parts = Mul.make_args(Mul(*(part for _, part in choice)))
        bounds = [_bound_of_factor(flow, part, dict(upper), dict(lower)) for part in parts]
        if all(bound is not None for bound in bounds):
            found.append((sum(part.has(*flow.states) for part in parts), Mul(*(c for c, _ in choice), *bounds)))
    return min(found, key=lambda option: option[0])[1] if found else None


def _replacements(flow: Flow, part: Expr) -> list[tuple[Expr, Expr]]:
    """Pairs of coefficient and shape, each at least as large as this factor of a shape."""
    base, power = part.as_base_exp()
    if isinstance(part, exp) and nonnegative(flow.inside, -power):
        base, power = 1 - power, S.NegativeOne
    if isinstance(part, Min) and all(nonnegative(flow.inside, each) for each in part.args):
        single = [terms(flow, each) for each in part.args]
        return [(c, s) for each in single if len(each) == 1 for s, c in each.items() if positive(flow.inside, s)]
    if not (base.is_Add and power.is_Rational and power < 0):
        return [(S.One, part)]
    summands = terms(flow, base)
    if not all(nonnegative(flow.facts, c) and nonnegative(flow.inside, s) for s, c in summands.items()):
        return []
    floors = [(c, s) for s, c in summands.items() if positive(flow.facts, c) and positive(flow.inside, s)]
    for (c, s), (d, t) in combinations(list(floors), 2):  # a sum exceeds the geometric mean of two of its terms
        powers = (s * t).as_powers_dict()
        if all(x in flow.signed and k.is_even for x, k in powers.items()):
            floors.append((Min(c, d), Mul(*(x ** (k // 2) for x, k in powers.items()))))
    return [(c**power, s**power) for c, s in floors]


def _bound_of_factor(flow: Flow, part: Expr, upper: Bounds, lower: Bounds) -> Expr | None:
    if not nonnegative(flow.inside, part):
        return None
    if not part.has(*flow.states):
        return part
    if isinstance(part, tanh):
        return S.One
    if isinstance(part, Max | Abs | exp | log):
        arguments = (*part.args, -part.args[0]) if isinstance(part, Abs) else part.args
        bounds = [bound_of_sum(flow, argument, upper, lower) for argument in arguments]
        if any(bound is None for bound in bounds):
            return None
        return exp(bounds[0]) if isinstance(part, exp) else Max(*bounds)
    if part.is_Add:
        return bound_of_sum(flow, part, upper, lower)
    base, power = part.as_base_exp()
    if power.has(*flow.states):
        return None
    if base in flow.signed:
        known = upper if nonnegative(flow.facts, power) else lower if positive(flow.facts, -power) else {}
        return known[base] ** power if base in known else None
    if base == part or not positive(flow.facts, power) or not nonnegative(flow.inside, base):
        return None
    bound = bound_of_sum(flow, base, upper, lower)
    return None if bound is None else bound**power


def bound_of_sum(flow: Flow, expression: Expr, upper: Bounds, lower: Bounds | None = None) -> Expr | None:
    """A nonnegative upper bound for any expression, found by dropping its negative terms."""
    larger = majorant(flow, terms(flow, expression))
    if larger is None:
        return None
    total = S.Zero
    for shape, coefficient in larger.items():
        if (gain := positive_part(flow.facts, coefficient)) != 0:
            if (bound := ceiling(flow, shape, upper, lower)) is None:
                return None
            total += gain * bound
    return total
