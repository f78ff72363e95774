"""Normalised sensitivity indices: the relative change of a quantity for a relative change of a parameter."""

from collections.abc import Sequence

from sympy import Abs, Expr, Max, Min, Symbol

from symbolic.algebra.grouping import compact
from symbolic.model.brackets import brackets_of
from symbolic.model.model import Model
from symbolic.numeric.recipe import definitions, spelled_out
from symbolic.passes.bifurcation.results import Sensitivity
from symbolic.passes.calculus import derivative
from symbolic.passes.equilibrium import Equilibrium
from symbolic.proof.facts import Facts


def sensitivity(model: Model, equilibrium: Equilibrium, infected: Sequence[Symbol], number: Expr) -> Sensitivity | None:
    """The indices of a reproduction number, through the coordinates too. `None` if those are only implicit."""
    names = {name: state for state, name in equilibrium.symbols.items()}
    number = spelled_out(number.xreplace(names), definitions(equilibrium))
    if number.free_symbols & (set(model.states) - set(equilibrium.free)) or number.has(Max, Min, Abs) or number == 0:
        return None
    known = brackets_of(model)
    slopes = {p: compact(p * derivative(number, p) / number, known) for p in model.parameters if number.has(p)}
    indices = {parameter: index for parameter, index in slopes.items() if index != 0}
    facts = Facts(model.domain, *(parameter > 0 for parameter in indices if parameter in model.nonnegative))
    signs = {parameter: sign for parameter, index in indices.items() if (sign := facts.sign(index))}
    return Sensitivity(equilibrium.name, tuple(infected), compact(number, known), indices, signs) if indices else None
