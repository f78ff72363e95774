"""What "generic parameters" means for a model, and the signs that follow."""

from collections.abc import Iterable
from functools import lru_cache

from sympy import Eq, Expr, Symbol, floor
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.algebra.signs import Signs
from symbolic.model.model import Model
from symbolic.proof.domain import requirements
from symbolic.proof.isolation import isolated


@lru_cache(maxsize=64)
def ties(model: Model) -> tuple[dict[Symbol, Expr], tuple[Eq, ...]]:
    """The assumed equations among the parameters, each solved for one of them; and those that could not be."""
    values: dict[Symbol, Expr] = {}
    unsolved = []
    for tie in (part for part in And.make_args(model.domain) if isinstance(part, Eq)):
        if (difference := (tie.lhs - tie.rhs).xreplace(values)) == 0:
            continue
        candidates = [*([tie.lhs] if tie.lhs.is_Symbol else []), *reversed(model.parameters)]
        found = next((found for p in candidates if (found := isolated(difference, p)) and found.is_linear), None)
        if found:
            values = {p: value.xreplace(found.replacements) for p, value in values.items()} | dict(found.replacements)
        else:
            unsolved.append(tie)
    return values, tuple(unsolved)


def generic_rates(model: Model) -> tuple[Expr, ...]:
    """The rates, in parameters that are independent of each other."""
    values = ties(model)[0]
    return tuple(rate.xreplace(values) for rate in model.rates) if values else model.rates


def generic_signs(model: Model, present: Iterable[Symbol]) -> Signs:
    """Signs where these states are present and no parameter is zero."""
    return Signs(symbol for symbol in (*model.parameters, *present) if symbol not in model.real)


def exact_signs(model: Model, present: Iterable[Symbol]) -> Signs:
    """Signs where these states are present, for all admissible parameters."""
    signed = [symbol for symbol in (*model.parameters, *present) if symbol not in model.real]
    return Signs((symbol for symbol in signed if symbol not in model.nonnegative), signed).assume(model.domain)


def generic_requirements(expression: Expr) -> list[Boolean]:
    """Where the expression is defined, taking a symbolic exponent to be no integer."""
    return [Or(*(case for case in Or.make_args(part) if not case.has(floor))) for part in requirements(expression)]
