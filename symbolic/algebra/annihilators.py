"""A polynomial that a given algebraic constant satisfies, by resultants."""

from functools import lru_cache
from math import prod

from flint import ctx, fmpq, fmpq_poly, fmpz_mat
from sympy import Add, Dummy, Expr, default_sort_key

from symbolic.algebra.ring import Poly, Ring, generators, rational
from symbolic.algebra.roots import RealRoot, midpoint, root_balls

_LARGEST_DEGREE = 130
_LARGEST_FIELD = 40


class _NotAlgebraic(Exception):
    pass


def annihilator(constant: Expr) -> list[fmpq] | None:
    """Coefficients, the constant term first, or `None` if the constant is not visibly algebraic of modest degree."""
    relations: dict[Expr, tuple[Dummy, Expr, int]] = {}  # inner generators come first

    def named(expression: Expr) -> Expr:
        for gen in generators(expression):
            if gen in relations:
                continue
            name = Dummy()
            if isinstance(gen, RealRoot):
                terms = gen.coefficients
                relations[gen] = name, sum(c * name**k for k, c in enumerate(terms)), len(terms) - 1
            elif gen.is_Pow and gen.exp.is_Rational:
                relations[gen] = name, name**gen.exp.q - named(gen.base) ** gen.exp.p, gen.exp.q
            else:
                raise _NotAlgebraic
        return expression.xreplace({gen: name for gen, (name, *_) in relations.items()})

    unknown = Dummy()
    try:
        defining = unknown - named(_in_one_root(constant))
    except _NotAlgebraic:
        return None
    if prod(degree for *_, degree in relations.values()) > _LARGEST_DEGREE:
        return None
    ring = Ring([unknown, *(name for name, *_ in relations.values())])
    polynomial: Poly = ring.fraction(defining)[0]
    for gen, (name, relation, _) in reversed(relations.items()):
        relation, variable = ring.fraction(relation)[0], ring.index[name]
        if isinstance(gen, RealRoot):
            polynomial %= relation
        if polynomial.degrees()[variable] > 0:
            polynomial = polynomial.resultant(relation, variable)
    if polynomial.is_zero():
        return None
    terms = {int(exponents[0]): c for exponents, c in polynomial.terms()}
    return [terms.get(k, fmpq(0)) for k in range(max(terms) + 1)]


def _in_one_root(constant: Expr) -> Expr:
    """The coordinates of a point usually lie in the field of one of them, which keeps the degree from multiplying."""
    roots = sorted(constant.atoms(RealRoot), key=lambda root: (len(root.coefficients), default_sort_key(root)))
    return constant.xreplace({root: _in_field(root, roots[-1]) for root in roots[:-1]})


@lru_cache(maxsize=1024)
def _in_field(root: RealRoot, base: RealRoot) -> Expr:
    """`root` as a polynomial in `base`, guessed by lattice reduction and then checked; else `root` itself."""
    degree, modulus = len(base.coefficients) - 1, fmpq_poly(list(base.coefficients))
    if degree % (len(root.coefficients) - 1) or degree > _LARGEST_FIELD:
        return root
    height = max(abs(c).bit_length() for c in (*root.coefficients, *base.coefficients))
    bits = (degree + 1) * (3 * height + 2 * degree + 40)
    with ctx.workprec(2 * bits):
        a, b = base.enclosure(2 * bits), root.enclosure(2 * bits)
        slope = modulus.derivative()  # times this, an element of the field has small coefficients
        numbers = [*(a**k for k in range(degree)), b * sum(c * a**k for k, c in enumerate(slope.coeffs()))]
        rows = [[int(i == j) for j in range(degree + 1)] + [int(midpoint(x) * 2**bits)] for i, x in enumerate(numbers)]
        *weights, own, _ = fmpz_mat(rows).lll().tolist()[0]
        if not own:
            return root
        guess = -fmpq_poly(weights) * slope.xgcd(modulus)[1] % modulus / own
        enclosure = sum((c * a**k for k, c in enumerate(guess.coeffs())), 0 * a)
    is_a_root = (fmpq_poly(list(root.coefficients))(guess) % modulus).is_zero()
    near = [index for index, each in enumerate(root_balls(root.coefficients, 2 * bits)) if each.overlaps(enclosure)]
    if not is_a_root or near != [root.index]:
        return root
    return Add(*(rational(c) * base**k for k, c in enumerate(guess.coeffs())))
