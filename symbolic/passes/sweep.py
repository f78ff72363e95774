"""The exact thresholds of one parameter, and the stable equilibria between them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from sympy import Expr, S, Symbol

from symbolic.algebra.reals import Undecidable, Undefined
from symbolic.errors import InputError
from symbolic.model import fields
from symbolic.model.model import Model
from symbolic.passes.bifurcation.critical import NotExact
from symbolic.passes.bifurcation.line import cut
from symbolic.passes.bifurcation.results import Sweep
from symbolic.passes.bifurcation.special import general_equilibria, special_equilibria
from symbolic.passes.equilibrium import Equilibrium
from symbolic.proof.clock import limit
from symbolic.proof.workers import Outcome, Task, run_tasks


def sweep(model: Model, parameter: Any, values: Mapping[Any, Any] | str | None = None, *, budget: float = 60) -> Sweep:
    """Vary one parameter over all that the assumptions allow. `values`, a table or a set's name, fixes the others.

    >>> logistic = Model({"x": "x*(1 - x) - h*x"})
    >>> [threshold.value for threshold in sweep(logistic, "h").thresholds]
    [1]
    """
    free = fields.member(parameter, model._names, model.parameters, "parameter")
    others = values_of_others(model, [free], values)
    with limit(budget):
        arguments = model, free, others, general_equilibria(model, budget / 10)
        (outcome,) = run_tasks([Task(swept, arguments, f"the thresholds of {free}")], budget)
    found = outcome.values[0] if outcome.values else Sweep(free, others, unfinished=why_unfinished(outcome))
    return replace(found, values_name=values if isinstance(values, str) else None)


def values_of_others(
    model: Model, free: Sequence[Symbol], values: Mapping[Any, Any] | str | None
) -> dict[Symbol, Expr]:
    """Exact values for every parameter but the free ones, which need none and lose any that they have."""
    fixed = model._table(values or {})
    if missing := [p.name for p in model.parameters if p not in fixed and p not in free]:
        raise InputError(f"no value is given for {', '.join(missing)}")
    others = {p: fixed[p] for p in model.parameters if p not in free}
    if model.fix(others).domain is S.false:
        raise InputError("the values break the model's assumptions")
    return others


def swept(model: Model, parameter: Symbol, others: Mapping[Symbol, Expr], general: Sequence[Equilibrium]) -> Sweep:
    return sweep_of(model, parameter, others, *special_equilibria(model, others, general))


def sweep_of(
    model: Model,
    parameter: Symbol,
    others: Mapping[Symbol, Expr],
    equilibria: Sequence[Equilibrium],
    is_triangular: bool,
) -> Sweep:
    """From the equilibria of the model with the other parameters fixed."""
    if not is_triangular:
        return Sweep(parameter, others, unfinished="the equations for the equilibria could not be made triangular")
    try:
        return Sweep(parameter, others, *cut(model.fix(others), parameter, equilibria))
    except NotExact as error:
        return Sweep(parameter, others, unfinished=str(error))
    except (Undecidable, Undefined):
        return Sweep(parameter, others, unfinished="a sign could not be certified")


def why_unfinished(outcome: Outcome) -> str:
    causes = {"timeout": "it ran out of time; raise the budget", "memory": "it ran out of memory"}
    return causes.get(outcome.status, f"it failed ({outcome.error})")
