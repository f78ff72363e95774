"""Conditions under which an equilibrium with given states present is known to exist."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from sympy import Expr, Ge, S, Symbol
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.model.model import Model
from symbolic.passes.charpoly import characteristic_coefficients
from symbolic.passes.equilibrium import Equilibrium
from symbolic.passes.jacobian import irreducible_blocks
from symbolic.passes.orbits.boundary import Face
from symbolic.passes.orbits.flow import UNDEFINED, Flow, renamed
from symbolic.passes.situation import Situation
from symbolic.proof import clock
from symbolic.proof.domain import compared, defined
from symbolic.proof.facts import Facts

_SECONDS = 10
_MOST_NAMES = 12


@dataclass(frozen=True)
class Explicit:
    """A point, in the parameters alone, that is an equilibrium with positive `support` wherever `exists` holds."""

    support: tuple[Symbol, ...]
    coordinates: Mapping[Symbol, Expr]
    exists: Boolean


@lru_cache(maxsize=64)
def explicit_equilibria(model: Model) -> tuple[Explicit, ...]:
    from symbolic.passes.analysis import analyze  # which in turn runs these passes

    found = analyze(model, budget=min(_SECONDS, clock.remaining())).equilibria
    return tuple(explicit for equilibrium in found if (explicit := in_parameters(model, equilibrium)))


def in_parameters(model: Model, equilibrium: Equilibrium) -> Explicit | None:
    if equilibrium.implicit or equilibrium.free or len(equilibrium.let) > _MOST_NAMES:
        return None
    names = {**model.let, **equilibrium.let, **equilibrium.coordinates}
    point = dict(zip(model.states, equilibrium.point, strict=True))
    for _ in names:
        point = {x: entry.xreplace(names) for x, entry in point.items()}
    signs = (compared(point[x]) for x in equilibrium.support if x not in model.real)
    return Explicit(
        equilibrium.support, point, And(defined(*point.values()), renamed(defined(*model.rates), point), *signs)
    )


def resists_invasion(flow: Flow, equilibrium: Explicit) -> Boolean:
    """Roughly, that no absent state has a positive growth rate. It only suggests hypotheses and cases."""
    face = Face(flow, equilibrium.support)
    matrix = face.linearisation(face.absent)
    if not face.absent or matrix.has(*UNDEFINED):
        return S.true
    blocks = (matrix.extract(list(block), list(block)) for block in irreducible_blocks(matrix))
    signs = (compared(a, Ge) for block in blocks for a in characteristic_coefficients(block)[1:])
    return renamed(And(*signs), equilibrium.coordinates)


def assuming(situation: Situation, support: tuple[Symbol, ...]) -> Situation:
    """The situation at an equilibrium with that support, which the facts either name or are now made to assume."""
    if (named := next(_named(situation, support), None)) is not None:
        return Situation(situation.model, situation.facts, named)
    flow = Flow.of(situation)
    point = tuple(flow.fresh(f"{x}_e") if x in support else S.Zero for x in flow.states)
    return Situation(situation.model, situation.facts.given(situation.model.equilibrium_condition(point)), point)


def _named(situation: Situation, support: tuple[Symbol, ...]) -> Iterator[tuple[Expr, ...]]:
    model, facts = situation.model, situation.facts
    for point in (*filter(None, [situation.point]), *map(model.point, model.equilibria)):
        present = {x: entry for x, entry in zip(model.states, point, strict=True) if entry != 0}
        is_used = set(present.values()) <= facts.condition.free_symbols
        if tuple(present) == support and is_used and facts.proves(model.equilibrium_condition(point)):
            yield point


def surely_exists(situation: Situation, support: tuple[Symbol, ...]) -> bool:
    """Whether an equilibrium with that support exists at every point of the facts."""
    if next(_named(situation, support), None) is not None:
        return True
    model = situation.model
    if not any(rate.free_symbols - set(model.states) for rate in model.rates):
        general = replace(situation, facts=Facts())
        return assuming(general, support).facts.example() is not None
    found = [each.exists for each in explicit_equilibria(model) if each.support == support]
    return bool(found) and situation.facts.proves(Or(*found))
