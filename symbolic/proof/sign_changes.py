"""Sufficient conditions for an equation in one unknown to have a root, by the intermediate value theorem."""

from collections.abc import Iterator
from itertools import permutations

from sympy import Abs, Expr, Function, Ge, Gt, Lt, Max, Min, Pow, S, Symbol, cos, default_sort_key, exp, log, sin
from sympy.logic.boolalg import And, Boolean

from symbolic.algebra.ring import Ring, factors
from symbolic.proof.domain import compared, conjuncts, defined
from symbolic.proof.facts import Facts
from symbolic.proof.isolation import isolated, terms_in
from symbolic.proof.translation import relations

_MOST_ENDS = 4


def sign_changes(function: Expr, unknown: Symbol, rest: Boolean, facts: Facts) -> Iterator[Boolean]:
    """Each says that the function changes sign on an interval throughout which `rest`, in normal form, holds."""
    outside = And(*(part for part in conjuncts(rest) if not part.has(unknown)))
    facts, terms = facts.given(outside), terms_in(function, unknown)
    bounds = [p for p in conjuncts(rest) if isinstance(p, Gt | Lt) and len(terms_in(p.lhs, unknown) or ()) == 2]
    for low, high in permutations([*_ends(function, unknown, rest, facts), S.Infinity], 2):
        if low is S.Infinity or high is S.Infinity and not terms:
            continue
        upper = [] if high is S.Infinity else [high]
        ordered = And(
            *(compared(end - low) for end in upper),
            *(compared((p.gts - p.lts).xreplace({unknown: end}), Ge) for p in bounds for end in (low, *upper)),
        )
        inside, closed = (
            facts.given(ordered, compared(unknown - low, side), *(compared(end - unknown, side) for end in upper))
            for side in (Gt, Ge)
        )
        if inside.proves(rest) and (terms or _is_continuous(function, closed)):
            at_high = terms[-1] if terms and not upper else _value_at(function, unknown, high, facts)
            yield And(outside, ordered, compared(-_value_at(function, unknown, low, facts) * at_high))


def _ends(function: Expr, unknown: Symbol, rest: Boolean, facts: Facts) -> list[Expr]:
    """Where a linear factor vanishes: of a relation, or of the function's terms with or without an exponential."""
    sides = [relation.lhs for relation in relations(rest)]
    sides += [function.coeff(part, k) for part in sorted(function.atoms(exp), key=default_sort_key) for k in (0, 1)]
    ends = []
    for side in sides:
        ring = Ring.of([side])
        for factor, _ in factors(ring.fraction(side)[0])[1]:
            pivot = isolated(ring.expression(factor), unknown)
            if pivot and pivot.is_linear and facts.proves(pivot.regular, 0):
                ends.append(pivot.replacements[unknown])
    return list(dict.fromkeys(ends))[:_MOST_ENDS]


def _value_at(function: Expr, unknown: Symbol, place: Expr, facts: Facts) -> Expr:
    result = function.xreplace({unknown: place})
    return result.xreplace({p: S.Zero for p in result.atoms(Pow) if p.base == 0 and facts.sign(p.exp) == 1})


def _is_continuous(function: Expr, facts: Facts) -> bool:
    """These functions are continuous wherever they are defined, 0^0 aside."""
    known = all(isinstance(part, exp | log | Abs | Min | Max | sin | cos) for part in function.atoms(Function))
    powers = (power for power in function.atoms(Pow) if not power.exp.is_Rational)
    return known and facts.proves(And(defined(function), *(compared(p.exp) | compared(p.base) for p in powers)))
