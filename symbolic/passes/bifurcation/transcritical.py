"""Where absent states start to invade an equilibrium, and whether the new branch runs forward or backward.

The direction is the sign of `a = v . D2f(w, w)/2`, for the null vectors `w` and `v` of the Jacobian (Castillo-Chavez
and Song, Math. Biosci. Eng. 1, 2004): on the centre manifold the invaders obey `u' = lambda u + a u^2`.
"""

from collections.abc import Collection, Iterator, Sequence

from sympy import Add, Eq, Expr, Ge, ImmutableMatrix, Ne, S, Symbol
from sympy.logic.boolalg import And, Boolean

from symbolic.algebra.berkowitz import determinant
from symbolic.algebra.grouping import size
from symbolic.algebra.growth import TooLong
from symbolic.algebra.ratio import Ratio
from symbolic.algebra.ring import Ring
from symbolic.passes.bifurcation.results import Bifurcation, Direction
from symbolic.passes.bifurcation.site import TIDY, Site
from symbolic.passes.calculus import derivative
from symbolic.passes.charpoly import characteristic_coefficients, written
from symbolic.passes.jacobian import irreducible_blocks
from symbolic.proof.domain import compared
from symbolic.proof.shorten import shorten
from symbolic.syntax.prose import Prose, listed, prose


def transcritical(site: Site, with_number: Collection[tuple[Symbol, ...]] = ()) -> Iterator[Bifurcation]:
    """One for each group of absent states whose growth rate can vanish. Those `with_number` have an R0."""
    for block in irreducible_blocks(site.jacobian):
        invaders = tuple(site.model.states[index] for index in block)
        if not set(invaders) <= site.absent:
            continue
        product = characteristic_coefficients(site.block(block))[-1]
        site.refuse_if_long(compared(product))
        if product == 0 or site.facts.proves(compared(product, Ne)):
            continue
        if site.model.real.isdisjoint(invaders):
            yield _invasion(site, block, invaders, product, invaders in with_number)
        else:
            yield _branch_point(site, invaders, site.stated(compared(product, Eq)))


def _branch_point(site: Site, invaders: tuple[Symbol, ...], condition: Boolean) -> Bifurcation:
    text = prose(
        "An eigenvalue at {name} vanishes where {condition:display}.", name=Symbol(site.name), condition=condition
    )
    return Bifurcation("branch", site.name, condition, (text,), invaders)


def _invasion(
    site: Site, block: Sequence[int], invaders: tuple[Symbol, ...], product: Expr, has_number: bool
) -> Bifurcation:
    threshold = compared(product, Eq)
    condition = site.stated(threshold)
    try:
        vectors = _null_vectors(site.block(range(len(site.point))), block[0])
    except TooLong:
        vectors = None
    if len(block) > 1 and not (vectors and _points_inward(site, vectors, threshold)):
        return _branch_point(site, invaders, condition)
    opening = prose(
        "The growth rate of {invaders} near {name} vanishes{number} where {condition:display}.",
        number=", and the reproduction number equals 1," * has_number,
        invaders=listed(list(invaders)),
        name=Symbol(site.name),
        condition=condition,
    )
    coefficient = (
        _quadratic_coefficient(site, *vectors) if vectors and _points_inward(site, vectors, threshold) else S.NaN
    )
    if coefficient.has(S.NaN) or (coefficient := site.reduced(coefficient, [product])) == 0:
        return Bifurcation("transcritical", site.name, condition, (opening,), invaders)
    sign = site.sign(coefficient, threshold)
    if sign is None:
        backward = shorten(compared(coefficient), site.facts.given(threshold), known=site.known)
    else:
        backward = S.true if sign > 0 else S.false
    text = (opening, _direction(coefficient, sign, backward))
    direction: Direction | None = None if not sign else "backward" if sign > 0 else "forward"
    return Bifurcation("transcritical", site.name, condition, text, invaders, coefficient, direction, backward)


def _direction(coefficient: Expr, sign: int | None, backward: Boolean) -> Prose:
    subject = prose("The quadratic coefficient on the centre manifold")
    if size(coefficient) <= TIDY // 2:
        subject = prose("{subject}, {coefficient},", subject=subject, coefficient=coefficient)
    if sign is not None and sign < 0:
        return subject + prose(
            "is negative, so the bifurcation is forward: the new equilibrium appears as the rate turns positive."
        )
    if sign:
        return subject + prose(
            "is positive, so the bifurcation is backward: the new equilibrium exists while the rate is still negative."
        )
    if size(backward) > 2 * TIDY:
        return subject + prose("has no evident sign: the bifurcation is backward where it is positive.")
    return prose(
        "The bifurcation is backward, so that the new equilibrium exists while the rate is still negative, where the "
        "quadratic coefficient on the centre manifold is positive: {backward:display}.",
        backward=backward,
    )


def _null_vectors(jacobian: ImmutableMatrix, index: int) -> tuple[list[Expr], list[Expr]] | None:
    """Right and left, with 1 at `index`, wherever the matrix is singular and the minor without `index` is not."""
    ring = Ring.of(list(jacobian))
    zero, one = Ratio.of(ring.zero), Ratio.of(ring.one)
    others = [i for i in range(jacobian.rows) if i != index]
    found = []
    for matrix in (jacobian, jacobian.T):
        rows = [[Ratio(*ring.fraction(entry)) for entry in matrix.row(i)] for i in others]
        if not (minor := determinant([[row[j] for j in others] for row in rows], zero, one)):
            return None
        cramer = (
            determinant([[row[index if j == k else j] for j in others] for row in rows], zero, one) for k in others
        )
        vector = [written(ring, -entry / minor) for entry in cramer]
        found.append([*vector[:index], S.One, *vector[index:]])
    return found[0], found[1]


def _points_inward(site: Site, vectors: tuple[list[Expr], list[Expr]], threshold: Boolean) -> bool:
    """Whether the new branch enters the orthant, and the zero eigenvalue is simple."""
    right, left = vectors
    states = site.model.states
    entering = [
        compared(w, Ge) for w, state in zip(right, states, strict=True) if state in site.absent - site.model.real
    ]
    overlap = compared(Add(*(v * w for v, w in zip(left, right, strict=True))))
    return site.facts.given(threshold).proves(And(*entering, overlap))


def _quadratic_coefficient(site: Site, right: Sequence[Expr], left: Sequence[Expr]) -> Expr:
    moving = [(state, w) for state, w in zip(site.model.states, right, strict=True) if w != 0]
    terms = (
        v * w * other_w * site.on_face(derivative(derivative(rate, state), other))
        for v, rate in zip(left, site.model.rates, strict=True)
        if v != 0
        for state, w in moving
        for other, other_w in moving
    )
    return Add(*terms) / 2
