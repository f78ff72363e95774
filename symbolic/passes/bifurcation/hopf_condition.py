"""The Hopf condition in symbols, with the first Lyapunov coefficient of a planar system and an exact witness."""

from collections.abc import Sequence

from sympy import Expr, ImmutableMatrix, S, Symbol, symbols
from sympy.logic.boolalg import And, Boolean

from symbolic.algebra.grouping import size
from symbolic.numeric.recipe import spelled_out
from symbolic.passes.bifurcation.results import Bifurcation, Direction, HopfPoint
from symbolic.passes.bifurcation.site import TIDY, Site
from symbolic.passes.bifurcation.wording import assignments
from symbolic.passes.calculus import derivative
from symbolic.passes.charpoly import characteristic_coefficients
from symbolic.passes.hopf import find_hopf_point
from symbolic.passes.jacobian import irreducible_blocks
from symbolic.passes.situation import Situation
from symbolic.passes.spectrum import spectral_condition
from symbolic.proof.domain import compared
from symbolic.syntax.prose import Prose, prose
from symbolic.syntax.vocabulary import Negation


def hopf_condition(site: Site) -> Bifurcation | None:
    """Where a simple pair is on the imaginary axis and all other eigenvalues are stable."""
    if site.equilibrium.stable is S.true:
        return _never(site)
    for block in irreducible_blocks(site.jacobian):
        site.refuse_if_long(And(*map(compared, characteristic_coefficients(site.block(block))[1:])), margin=4)
    name, exact = Symbol(site.name), spectral_condition("hopf", site.jacobian)
    site.refuse_if_long(exact)
    if exact is S.false or site.facts.proves(Negation(exact), 0):
        return _never(site)
    witness = find_hopf_point(Situation(site.model, site.facts, site.point)) if site.model.parameters else None
    if witness is None and site.facts.proves(Negation(exact)):
        return _never(site)
    shortened = _from_factors(site)
    simplest = exact if shortened is None else min(exact, shortened, key=size)
    condition = site.stated(simplest) if size(simplest) <= 2 * TIDY else simplest
    if condition is S.true:
        always = prose(
            "A pair of eigenvalues at {name} is always on the imaginary axis, and never crosses it.", name=name
        )
        return Bifurcation("hopf", site.name, condition, (always,))
    if size(condition) <= 2 * TIDY:
        text = [prose("{name} is a Hopf point exactly where {condition:display}.", name=name, condition=condition)]
    else:
        general = spectral_condition("hopf", _companion([S.One, *symbols(f"a1:{len(site.point) + 1}")]))
        opening = (
            "In the coefficients of its characteristic polynomial, {name} is a Hopf point exactly where {c:display}."
        )
        text = [prose(opening, name=name, c=general)]
    coefficient = planar_lyapunov_coefficient(site) if len(site.point) == 2 else None
    sign = None if coefficient is None else site.sign(coefficient, exact)
    if coefficient is not None:
        text += _criticality(site, coefficient, sign, exact)
    if witness is not None and sum(map(size, witness.values.values())) <= TIDY // 2 + len(witness.values):
        text += _example(site, witness)
    direction: Direction | None = None if not sign else "subcritical" if sign > 0 else "supercritical"
    return Bifurcation("hopf", site.name, condition, tuple(text), (), coefficient, direction, witness=witness)


def _from_factors(site: Site) -> Boolean | None:
    """The same condition from the factors of the characteristic polynomial, which the analysis has shortened."""
    own = site.equilibrium
    if not own.factors or len(own.let) > TIDY:
        return None
    blocks = (_companion([spelled_out(term, own.let) for term in factor.coefficients]) for factor in own.factors)
    return spectral_condition("hopf", ImmutableMatrix.diag(*blocks))


def _companion(monic: Sequence[Expr]) -> ImmutableMatrix:
    degree = len(monic) - 1
    return ImmutableMatrix(degree, degree, lambda i, j: -monic[j + 1] if i == 0 else int(i == j + 1))


def _never(site: Site) -> Bifurcation | None:
    if len(site.equilibrium.support) < 2:
        return None
    text = prose("{name} is a Hopf point for no admissible parameters.", name=Symbol(site.name))
    return Bifurcation("hopf", site.name, S.false, (text,))


def planar_lyapunov_coefficient(site: Site) -> Expr | None:
    """A positive multiple of the coefficient, where the trace vanishes and the determinant is positive.

    In `u = x`, `v = a x + b y`, with `(a, b)` the first row of the Jacobian, the linear part is `u' = v`,
    `v' = -det u`, and formula (3.4.11) of Guckenheimer and Holmes (Nonlinear Oscillations) needs no square root.
    """
    x, y = site.model.states
    a, b, c, d = site.jacobian
    slope, det = Symbol("(slope)"), Symbol("(determinant)")
    scale = Symbol("(scale)")
    first, second = site.model.rates

    def partial(formula: Expr, order: str) -> Expr:
        for letter in order:
            along_y = derivative(formula, y) / scale
            formula = derivative(formula, x) - slope * along_y if letter == "u" else along_y
        return site.on_face(formula)

    orders = ("uu", "uv", "vv", "uuu", "uuv", "uvv", "vvv")
    f, g = ({order: partial(rate, order) for order in orders} for rate in (first, slope * first + scale * second))
    cubic = f["uuu"] + det * f["uvv"] + g["uuv"] + det * g["vvv"]
    quadratic = (g["uv"] * (g["uu"] + det * g["vv"]) + f["uu"] * g["uu"]) / det
    quadratic -= f["uv"] * (f["uu"] + det * f["vv"]) + det * f["vv"] * g["vv"]
    # A diagonal entry that is identically zero makes the other vanish too.
    diagonal = S.Zero if d == 0 else a
    total = ((cubic + quadratic) / 16).xreplace({slope: diagonal, scale: b, det: -(diagonal**2) - b * c})
    return None if total.has(S.NaN, S.ComplexInfinity) else site.reduced(total, [a + d])


def _criticality(site: Site, coefficient: Expr, sign: int | None, given: Boolean) -> list[Prose]:
    if sign == 0:
        return [prose("The first Lyapunov coefficient vanishes there, so the bifurcation is degenerate.")]
    text = []
    if size(coefficient) <= TIDY:
        text.append(
            prose("There the first Lyapunov coefficient is a positive multiple of {l1:display}.", l1=coefficient)
        )
    subject = "It" if text else "The first Lyapunov coefficient"
    if sign is not None and sign < 0:
        text.append(prose(subject + " is always negative: the bifurcation is supercritical, and the cycle stable."))
    elif sign:
        text.append(prose(subject + " is always positive: the bifurcation is subcritical, and the cycle unstable."))
    elif text:
        text.append(prose("The bifurcation is supercritical where this is negative, and subcritical where positive."))
    return text


def _example(site: Site, witness: HopfPoint) -> list[Prose]:
    values = assignments({parameter: witness.values[parameter] for parameter in site.model.parameters})
    text = prose("It does lose stability in this way: take {values}.", values=values)
    return [sum(witness.proof.steps, text)]
