"""A seeded search for solutions in closed form, for conditions with `exp`, `log` or symbolic powers."""

from collections.abc import Iterator, Mapping, Sequence
from random import Random

from sympy import Expr, Symbol
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.algebra.crossings import positive_crossings
from symbolic.algebra.reals import Undecidable, Undefined, holds, value
from symbolic.algebra.ring import Ring, factors, rational
from symbolic.proof import clock
from symbolic.proof.isolation import isolated
from symbolic.proof.sampling import drawn

_DRAWS_PER_PLAN = 12


def closed_form_points(
    condition: Boolean,
    signs: Mapping[Symbol, int],
    plans: int,
    hints: Sequence[Mapping[Symbol, Expr]] = (),
    seed: int = 0,
) -> Iterator[dict[Symbol, Expr]]:
    """Checked solutions. Each plan solves the equations for some symbols; the others are drawn, or hinted."""
    random = Random(seed)
    for number in range(plans):
        if clock.remaining() <= 0:
            return
        solved = _plan(list(_equations(condition, True, random, tight=number % 4 == 3)), random, invert=number % 2 == 1)
        if solved is None:
            continue
        free = [symbol for symbol in signs if symbol not in solved]
        draws = [{symbol: hint[symbol] for symbol in free} for hint in hints]
        for draw in range(_DRAWS_PER_PLAN if free else 1):
            draws.append({symbol: rational(drawn(random, signs[symbol], draw % 3)) for symbol in free})
        for point in draws:
            try:
                for symbol in reversed(solved):
                    point[symbol] = _solution(solved[symbol], symbol, point, random)
                if holds(condition, point):
                    yield point
            except (Undefined, Undecidable):
                continue


def _solution(formula: Expr, symbol: Symbol, point: Mapping[Symbol, Expr], random: Random) -> Expr:
    """A formula that still holds the symbol is an equation for it."""
    if not formula.has(symbol):
        return value(formula, point)
    if zeros := positive_crossings(formula.xreplace(point), symbol):
        return random.choice(zeros)
    raise Undefined(f"no zero of {formula} was found")


def _equations(condition: Boolean, wanted: bool, random: Random, tight: bool) -> Iterator[Expr]:
    """The equations along one way of making the condition `wanted`; if `tight`, weak inequalities count too."""
    if isinstance(condition, Relational):
        relation = condition.rel_op if wanted else condition.negated.rel_op
        if relation == "==" or tight and relation in ("<=", ">=") and random.random() < 0.5:
            yield condition.lhs - condition.rhs
    elif isinstance(condition, And | Or):
        every = isinstance(condition, And) == wanted
        for part in condition.args if every else [random.choice(condition.args)]:
            yield from _equations(part, wanted, random, tight)
    elif condition.args:
        yield from _equations(condition.args[0], not wanted, random, tight)


def _plan(equations: list[Expr], random: Random, invert: bool) -> dict[Symbol, Expr] | None:
    """Formulas for as many symbols as there are equations, each in terms of later ones and the free symbols."""
    solved: dict[Symbol, Expr] = {}
    while equations := [factor for equation in equations if (factor := _some_factor(equation, random)) is not None]:
        options = [
            (equation, symbol, isolation)
            for equation in equations
            for symbol in sorted(equation.free_symbols, key=str)
            if (isolation := isolated(equation, symbol))
        ]
        if not options:
            symbols = sorted(equations[0].free_symbols, key=str)
            return solved | {random.choice(symbols): equations[0]} if len(equations) == 1 and symbols else None
        linear = [] if invert else [option for option in options if option[2].is_linear]
        equation, symbol, isolation = random.choice(linear or options)
        solved[symbol] = isolation.replacements[symbol]
        equations = [other.xreplace(isolation.replacements) for other in equations if other is not equation]
    return solved


def _some_factor(equation: Expr, random: Random) -> Expr | None:
    """A factor that can vanish for positive values, if there is one; `None` if the equation needs no solving."""
    ring = Ring.of([equation])
    try:
        found = [factor for factor, _ in factors(ring.fraction(equation)[0])[1]]
    except ZeroDivisionError:
        return None
    mixed = [factor for factor in found if min(factor.coeffs()) < 0]
    return ring.expression(random.choice(mixed or found)) if found else None
