"""Where two equilibria of one face merge, and exact parameters at which the face holds two."""

from collections.abc import Mapping

from sympy import Eq, Expr, Lt, S, Symbol

from symbolic.algebra.grouping import size
from symbolic.algebra.growth import TooLong
from symbolic.algebra.reals import holds
from symbolic.algebra.ring import Ring
from symbolic.numeric.recipe import recipe
from symbolic.passes.bifurcation.examples import small_examples
from symbolic.passes.bifurcation.results import Bifurcation, Multiplicity
from symbolic.passes.bifurcation.site import TIDY, Site
from symbolic.passes.bifurcation.special import special_equilibria
from symbolic.passes.bifurcation.wording import assignments
from symbolic.passes.charpoly import characteristic_coefficients
from symbolic.proof.domain import compared
from symbolic.proof.shorten import shorten
from symbolic.syntax.prose import prose
from symbolic.syntax.vocabulary import Negation

_LARGEST_DISCRIMINANT = 3  # degree of the polynomial


def can_be_multiple(site: Site) -> bool:
    """A point that is rational in the parameters has nothing to merge with, and a continuum has no folds."""
    own = site.equilibrium
    radical = any(not gen.is_Symbol for gen in Ring.of(map(site.in_parameters, own.point)).gens)
    return not own.free and bool(own.implicit or radical) and bool(site.model.parameters)


def _determinant(site: Site) -> Expr:
    """Of minus the Jacobian within the face."""
    present = [index for index, entry in enumerate(site.point) if entry != 0]
    return characteristic_coefficients(site.block(present))[-1]


def fold(site: Site) -> Bifurcation:
    """Where the Jacobian within the face is singular, which is necessary for a fold."""
    singular = S.false if site.equilibrium.stable is S.true else compared(_determinant(site), Eq)
    name = Symbol(site.name)
    site.refuse_if_long(singular)
    if site.facts.proves(Negation(singular)):
        text = prose("The Jacobian within its face is never singular at {name}, so it has no fold.", name=name)
        return Bifurcation("fold", site.name, S.false, (text,))
    condition = shorten(singular, site.facts, known=site.known)
    if size(condition) > 3 * TIDY:
        raise TooLong
    text = prose(
        "Two equilibria {name} can merge in a fold only where the Jacobian within their face is singular: "
        "{condition:display}.",
        name=name,
        condition=condition,
    )
    discriminant = _discriminant(site)
    if discriminant is None or size(vanishes := shorten(compared(discriminant, Eq), site.facts, 0, site.known)) > TIDY:
        return Bifurcation("fold", site.name, condition, (text,))
    double = prose("In the parameters alone, its equation has a multiple root where {zero:display}.", zero=vanishes)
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
    """A witness that the equilibrium need not be unique. An odd saddle within the face usually has a companion."""
    model = site.model
    positive = (compared(parameter) for parameter in model.parameters if parameter in model.nonnegative)
    facts = site.facts.given(*positive, compared(_determinant(site), Lt))
    for found in small_examples(facts):
        values = {parameter: found.get(parameter, S.One) for parameter in model.parameters}
        there = (
            special_equilibria(model, values, [site.equilibrium])[0]
            if all(v.is_Rational for v in values.values())
            else ()
        )
        points = [each.point for each in there if each.support == site.equilibrium.support]
        points = sorted((point for point in points if _is_equilibrium(site, values, point)), key=_floats)
        if len(points) > 1:
            return _two_points(site, values, points[:2])
    return None


def _two_points(site: Site, values: Mapping[Symbol, Expr], points: list[tuple[Expr, ...]]) -> Multiplicity:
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


def _is_equilibrium(site: Site, values: Mapping[Symbol, Expr], point: tuple[Expr, ...]) -> bool:
    coordinates = dict(zip(site.model.states, point, strict=True))
    return all(entry.is_number for entry in point) and holds(site.facts.condition, {**values, **coordinates})
