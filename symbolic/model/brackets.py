"""The sums that a model's author thinks of as one thing."""

from functools import lru_cache

from sympy import Add, Expr, Mul, Symbol

from symbolic.algebra.grouping import brackets
from symbolic.model.model import Model


@lru_cache(maxsize=256)
def brackets_of(model: Model) -> tuple[Expr, ...]:
    """Those in the equations and assumptions, and net linear rates such as `r - q*h`, which are seldom bracketed."""
    states = set(model.states)
    net = (_linear_rate(rate, state, states) for state, rate in zip(model.states, model.rates, strict=True))
    return brackets(*model.rates, model.domain, *net)


def _linear_rate(rate: Expr, state: Symbol, states: set[Symbol]) -> Expr:
    """The constant part of the rate per head, or its opposite if it is a pure loss."""
    shares = (term / state for term in Add.make_args(rate))
    at_origin = (share.xreplace(dict.fromkeys(states, 0)) for share in shares if share.is_polynomial(*states))
    total = Add(*at_origin)
    return -total if all(Mul.make_args(term)[0].is_negative for term in Add.make_args(total)) else total
