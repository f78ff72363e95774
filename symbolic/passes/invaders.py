"""The reproduction numbers that a boundary equilibrium suggests by itself."""

from collections.abc import Iterator
from dataclasses import replace

from sympy import Expr, S, Symbol

from symbolic.algebra.abbreviations import symbols
from symbolic.algebra.grouping import compact, size
from symbolic.algebra.growth import expansion
from symbolic.model.brackets import brackets_of
from symbolic.model.model import Model
from symbolic.passes.equilibrium import Equilibrium
from symbolic.passes.jacobian import irreducible_blocks
from symbolic.passes.reproduction import NextGeneration, next_generation
from symbolic.proof.facts import Facts

Invasion = tuple[tuple[Symbol, ...], NextGeneration]

_MOST_INVADERS = 8
_LONGEST_RADIUS = 120  # size


def invasions(model: Model, equilibrium: Equilibrium) -> Iterator[Invasion]:
    """For each group of absent states that produce one another, the next-generation matrices, where their radius is
    a threshold for invasion and has a short formula.
    """
    if equilibrium.jacobian is None:
        return
    absent = [i for i, state in enumerate(model.states) if state not in {*equilibrium.support, *model.real}]
    point = [S.Zero if i in absent else state for i, state in enumerate(model.states)]
    facts = Facts(model.domain, *(state > 0 for state in equilibrium.support if state not in model.real))
    for block in irreducible_blocks(equilibrium.jacobian.extract(absent, absent)):
        invaders = tuple(model.states[absent[i]] for i in block)
        if len(invaders) > _MOST_INVADERS:
            continue
        found = next_generation(model, point, invaders)
        if found.radius is not None and found.radius != 0 and _is_threshold(found, facts):
            radius = _in_parameters(found.radius, model, equilibrium)
            if size(radius) <= _LONGEST_RADIUS:
                yield invaders, replace(found, radius=radius)


def _is_threshold(found: NextGeneration, facts: Facts) -> bool:
    """The hypotheses of the theorem: `F` is nonnegative, and `V` is a nonsingular M-matrix."""
    order = range(found.V.rows)
    nonnegative = [*found.F, *(-found.V[i, j] for i in order for j in order if i != j)]
    minors = (found.V[: k + 1, : k + 1].det(method="berkowitz") for k in order)
    return all(entry == 0 or facts.proves(entry >= 0, 0) for entry in nonnegative) and all(
        facts.sign(minor) == 1 for minor in minors
    )


def _in_parameters(radius: Expr, model: Model, equilibrium: Equilibrium) -> Expr:
    """The radius with the values of its coordinates, unless that is much longer."""
    whole = radius
    while symbols(whole) & equilibrium.coordinates.keys() and size(whole) <= _LONGEST_RADIUS:
        whole = whole.xreplace(equilibrium.coordinates)
    if not symbols(whole) <= {*model.parameters, *equilibrium.free} or expansion(whole) > _LONGEST_RADIUS:
        return radius
    return compact(whole, brackets_of(model))
