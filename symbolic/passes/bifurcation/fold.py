"""Where two equilibria of one face merge, and exact parameters at which the face holds two."""

from sympy import Eq, Expr, Ne, S, Symbol
from sympy.logic.boolalg import Or

from symbolic.algebra.grouping import size
from symbolic.algebra.ring import Ring
from symbolic.numeric.recipe import recipe
from symbolic.passes.bifurcation.results import Bifurcation, Multiplicity
from symbolic.passes.bifurcation.site import TIDY, Site
from symbolic.passes.bifurcation.wording import assignments
from symbolic.passes.charpoly import characteristic_coefficients
from symbolic.proof.domain import compared
from symbolic.proof.shorten import shorten
from symbolic.syntax.prose import prose

_LARGEST_DISCRIMINANT = 3  # degree of the polynomial


def can_be_multiple(site: Site) -> bool:
    """A point that is rational in the parameters has nothing to merge with, and a continuum has no folds."""
    own = site.equilibrium
    radical = any(not gen.is_Symbol for gen in Ring.of(map(site.in_parameters, own.point)).gens)
    return not own.free and bool(own.implicit or radical) and bool(site.model.parameters)


def fold(site: Site) -> Bifurcation | None:
    """Where the Jacobian within the face is singular, which is necessary for a fold."""
    present = [index for index, entry in enumerate(site.point) if entry != 0]
    singular = compared(characteristic_coefficients(site.jacobian.extract(present, present))[-1], Eq)
    name = Symbol(site.name)
    if site.facts.proves(~singular):
        text = prose("The Jacobian within its face is never singular at {name}, so it has no fold.", name=name)
        return Bifurcation("fold", site.name, S.false, (text,))
    condition = shorten(singular, site.facts, known=site.known)
    if size(condition) > 3 * TIDY:
        return None
    text = prose(
        "Two equilibria {name} can merge in a fold only where the Jacobian within their face is singular: "
        "{condition:display}",
        name=name,
        condition=condition,
    )
    discriminant = _discriminant(site)
    if discriminant is None or size(vanishes := shorten(compared(discriminant, Eq), site.facts, 0, site.known)) > TIDY:
        return Bifurcation("fold", site.name, condition, (text,))
    double = prose("In the parameters alone, its equation has a multiple root where {zero:display}", zero=vanishes)
    return Bifurcation("fold", site.name, condition, (text, double))


def _discriminant(site: Site) -> Expr | None:
    steps = [step for step in recipe(site.equilibrium) or () if step.polynomial]
    if len(steps) != 1 or len(steps[0].polynomial) > _LARGEST_DISCRIMINANT + 1:
        return None
    unknown = steps[0].symbol
    polynomial = sum(site.in_parameters(c) * unknown**k for k, c in enumerate(reversed(steps[0].polynomial)))
    ring = Ring.of([polynomial])
    return ring.factored(ring.fraction(polynomial)[0].discriminant(ring.index[unknown]))


def multiplicity(site: Site) -> Multiplicity | None:
    """A witness that the equilibrium need not be unique."""
    model = site.model
    twins = {state: Symbol(f"{state} (second)") for state in site.equilibrium.support}
    second = tuple(entry.xreplace(twins) for entry in site.point)
    facts = site.facts.given(model.equilibrium_condition(second))
    found = facts.example(Or(*(compared(state - twin, Ne) for state, twin in twins.items())))
    if found is None:
        return None
    values = {parameter: found.get(parameter, S.One) for parameter in model.parameters}
    points = sorted((tuple(entry.xreplace(found) for entry in point) for point in (site.point, second)), key=_floats)
    text = prose(
        "The equilibrium {name} need not be unique: at {values}, both {first} and {second} are equilibria.",
        name=Symbol(site.name),
        values=assignments(values),
        first=points[0],
        second=points[1],
    )
    return Multiplicity(site.name, values, tuple(points), text)


def _floats(point: tuple[Expr, ...]) -> list[float]:
    return [float(entry) for entry in point]
