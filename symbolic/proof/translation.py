"""From SymPy conditions to polynomial formulas.

Each root, `abs`, `min` and `max` becomes a variable with an exact definition. Any other function becomes an opaque
variable, of which only true things are said: so "no solution" carries over to the original, while a solution must be
checked there.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property

import sympy
from sympy import Abs, Dummy, Expr, Max, Min, Pow, Rational, cos, default_sort_key, exp, log, sin
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, Boolean, BooleanAtom, Not, Or

from symbolic.algebra.reals import RealRoot, Undecidable, Undefined, bounds, real_roots, sign
from symbolic.algebra.ring import Fraction, Ring, generators
from symbolic.algebra.roots import Root
from symbolic.proof.domain import requirements
from symbolic.proof.formula import (
    MASK_OF_RELATION,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    POSITIVE,
    ZERO,
    Atom,
    Formula,
    all_of,
    any_of,
    implies,
    joined,
    negated,
)
from symbolic.syntax.vocabulary import Negation

_MOST_SLACK_VARIABLES = 32
_IN_SIMPLER_FUNCTIONS = {
    sympy.tan: lambda u: sin(u) / cos(u),
    sympy.sinh: lambda u: (exp(u) - 1 / exp(u)) / 2,
    sympy.cosh: lambda u: (exp(u) + 1 / exp(u)) / 2,
    sympy.tanh: lambda u: (exp(2 * u) - 1) / (exp(2 * u) + 1),
}


class Unsupported(Exception):
    """The condition is outside what the prover can express. The message says why."""


def relations(condition: Boolean) -> Iterator[Relational]:
    if isinstance(condition, Relational):
        yield condition
    elif isinstance(condition, And | Or | Not | Negation):
        for part in condition.args:
            yield from relations(part)
    elif not isinstance(condition, BooleanAtom):
        raise Unsupported(f"{condition} is no condition on real numbers")


def _is_radical(gen: Expr) -> bool:
    return bool(gen.is_Pow and gen.exp.is_Rational and not gen.exp.is_Integer)


def _root(radical: Expr) -> Expr:
    return Pow(radical.base, Rational(1, radical.exp.q), evaluate=False)


def opaque_parts(expressions: Iterable[Expr]) -> frozenset[Expr]:
    """Everything that needs a variable of its own, at any depth."""
    found: set[Expr] = set()
    pending = list(expressions)
    pending += [side for e in pending for c in requirements(e) for r in relations(c) for side in r.args]
    while pending:
        for gen in generators(pending.pop()):
            if type(gen) in _IN_SIMPLER_FUNCTIONS:
                pending.append(_IN_SIMPLER_FUNCTIONS[type(gen)](gen.args[0]))
                continue
            gen = _root(gen) if _is_radical(gen) else gen
            if gen in found or not isinstance(gen, Expr):
                continue
            found.add(gen)
            if not isinstance(gen, Root):
                pending += [argument for argument in gen.args if isinstance(argument, Expr)]
            if gen.is_Pow and not _is_radical(gen) and log(gen.base).is_real is not False:
                pending.append(log(gen.base))
    return frozenset(found)


class Translation(Ring):
    """A ring with a variable for each opaque part, and spare ones for a chart."""

    def __init__(self, parts: frozenset[Expr]) -> None:
        self.parts = sorted(parts, key=lambda part: (not part.is_Symbol, default_sort_key(part)))
        super().__init__([*self.parts, *(Dummy() for _ in range(min(2 * len(parts) + 6, _MOST_SLACK_VARIABLES)))])
        self.symbols = [part for part in self.parts if part.is_Symbol]
        # SymPy rewrites sqrt(x)**2 and exp(x)*exp(y) on sight, so statements about the parts use stand-ins.
        self.stand_in = {part: part if part.is_Symbol else Dummy() for part in self.parts}
        self.index.update({name: self.index[part] for part, name in self.stand_in.items()})
        self.is_exact = all(
            part.is_Symbol or _is_radical(part) or isinstance(part, Abs | Min | Max | RealRoot) for part in self.parts
        )

    def _convert(self, expression: Expr) -> Fraction:
        if type(expression) in _IN_SIMPLER_FUNCTIONS:
            return self.fraction(_IN_SIMPLER_FUNCTIONS[type(expression)](expression.args[0]))
        if _is_radical(expression):
            return self.fraction(self.stand_in[_root(expression)] ** expression.exp.p)
        return super()._convert(expression)

    def atom(self, expression: Expr, allowed: int) -> Formula:
        """The sign condition, for points where the expression is defined."""
        try:
            above, below = self.fraction(expression)
        except ZeroDivisionError:
            return False
        return Atom((above,) if below.is_one() else (above, below), allowed)

    def where_defined(self, *expressions: Expr) -> Formula:
        conditions = dict.fromkeys(condition for expression in expressions for condition in requirements(expression))
        return all_of(*(self.formula(condition, guarded=False) for condition in conditions))

    def formula(self, condition: Boolean, guarded: bool = True) -> Formula:
        if isinstance(condition, Relational):
            guard = self.where_defined(*condition.args) if guarded else True
            if guard is False:
                return False
            difference = sympy.Add(condition.lhs, sympy.Mul(-1, condition.rhs, evaluate=False), evaluate=False)
            return all_of(guard, self.atom(difference, MASK_OF_RELATION[condition.rel_op]))
        if isinstance(condition, And | Or):
            return joined(isinstance(condition, And), (self.formula(part, guarded) for part in condition.args))
        if isinstance(condition, Not | Negation):
            return negated(self.formula(condition.args[0], guarded))
        return bool(condition)

    @cached_property
    def definitions(self) -> Formula:
        """What each opaque part satisfies by itself."""
        return all_of(*(implies(self.where_defined(part), self._definition(part)) for part in self.parts))

    def _definition(self, part: Expr) -> Formula:
        name, atom = self.stand_in[part], self.atom
        if part.is_Symbol or self.where_defined(part) is False:
            return True
        if _is_radical(part):
            return all_of(atom(name, NONNEGATIVE), atom(name**part.exp.q - part.base, ZERO))
        if isinstance(part, Abs | Min | Max):
            options = (part.args[0], -part.args[0]) if isinstance(part, Abs) else part.args
            beyond = NONPOSITIVE if isinstance(part, Min) else NONNEGATIVE
            return any_of(
                *(
                    all_of(atom(name - chosen, ZERO), *(atom(chosen - other, beyond) for other in options))
                    for chosen in options
                )
            )
        if isinstance(part, RealRoot):
            equation = atom(sum(c * name**k for k, c in enumerate(part.coefficients)), ZERO)
            return all_of(equation, self._between(part, *_isolating_interval(part)))
        if part.is_number:
            try:
                return self._between(part, *bounds(part, 25))
            except (Undefined, Undecidable):
                return True
        if isinstance(part, exp):
            return atom(name, POSITIVE)
        if part.is_Pow:
            at_zero = any_of(
                all_of(atom(part.exp, POSITIVE), atom(name, ZERO)),
                all_of(atom(part.exp, ZERO), atom(name - 1, ZERO)),
            )
            return all_of(
                implies(atom(part.base, POSITIVE), atom(name, POSITIVE)), implies(atom(part.base, ZERO), at_zero)
            )
        if isinstance(part, sin | cos):
            twin = (cos if isinstance(part, sin) else sin)(part.args[0])
            if twin in self.stand_in:
                return atom(name**2 + self.stand_in[twin] ** 2 - 1, ZERO)
            return atom(1 - name**2, NONNEGATIVE)
        return True

    def _between(self, part: Expr, low: Expr, high: Expr) -> Formula:
        return all_of(self.atom(self.stand_in[part] - low, POSITIVE), self.atom(self.stand_in[part] - high, NEGATIVE))


def _isolating_interval(root: RealRoot) -> tuple[Expr, Expr]:
    roots, digits = real_roots(root.coefficients), 3
    while True:
        low, high = bounds(root, digits)
        if sum(sign(other - low) >= 0 and sign(high - other) >= 0 for other in roots) == 1:
            return low, high
        digits *= 2
