"""Compare a printed list of eigenvalues, in any order, with a matrix."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import product

from flint import acb_poly, arb, ctx
from sympy import Dummy, Eq, Expr, Ge, I, ImmutableMatrix, Lt, Mul, Ne, Pow, S, Symbol, default_sort_key, expand, sqrt
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.algebra.reals import Undecidable, ball, canonical, holds, midpoint, sign, value
from symbolic.algebra.ring import Poly, Ring, coefficients
from symbolic.audit.decimals import as_decimal, within_digits
from symbolic.passes.spectrum import characteristic_factors
from symbolic.proof.domain import compared, defined, requirements
from symbolic.proof.translation import Unsupported

Enclosure = tuple[arb, arb]  # of the real and the imaginary part

_MOST_RADICALS = 4
_BITS = 600


def are_the_roots(printed: Sequence[Expr], monic: Sequence[Expr]) -> Boolean:
    """The printed numbers, in which a square root may be imaginary, are the roots of the polynomial."""
    if len(printed) != len(monic) - 1:
        return S.false
    powers = {power for entry in printed for power in entry.atoms(Pow) if power.exp.is_Rational and power.exp.q == 2}
    radicands = sorted({power.base for power in powers}, key=default_sort_key)
    roots, unit = {radicand: Dummy() for radicand in radicands}, Dummy()
    plain = {p: roots[p.base] * p.base ** (p.exp - S.Half) for p in powers}
    formal = [entry.xreplace({I: unit, **plain}) for entry in printed]
    names = (unit, *roots.values())
    if len(radicands) > _MOST_RADICALS or any(radicand.has(I, *powers) for radicand in radicands):
        raise Unsupported("the printed eigenvalues have nested square roots, or too many")
    if any(condition.has(*names) for entry in formal for condition in requirements(entry)):
        raise Unsupported("the printed eigenvalues divide by a number that may be complex")
    variable = Dummy()
    difference = Mul(*(variable - entry for entry in formal)) - sum(a * variable**k for k, a in enumerate(monic[::-1]))
    squares = {unit: S.NegativeOne} | {root: radicand for radicand, root in roots.items()}
    errors = _coefficients(difference, variable, squares)
    if not any(error.has(*names) for error in errors):
        return And(defined(*formal, *radicands), *(compared(error, Eq) for error in errors))
    options = []
    for signs in product((Ge, Lt), repeat=len(radicands)):
        chosen = {
            roots[r]: sqrt(r) if side is Ge else unit * sqrt(-r) for r, side in zip(radicands, signs, strict=True)
        }
        parts = [part for e in errors for part in _coefficients(e.xreplace(chosen), unit, {unit: S.NegativeOne})]
        options.append(And(*map(compared, radicands, signs), *(compared(part, Eq) for part in parts)))
    return And(defined(*formal), Or(*options))


def _coefficients(expression: Expr, variable: Symbol, squares: Mapping[Symbol, Expr]) -> list[Expr]:
    """The coefficients of the numerator, once the given squares are put in."""
    ring = Ring.of([expression, variable, *squares, *squares.values()])
    above = ring.fraction(expression)[0]
    for root, square in squares.items():
        top, bottom = ring.fraction(square)
        terms = coefficients(above, ring.index[root])
        most = max(len(terms) - 1, 0) // 2
        pieces: list[Poly] = [
            term * top ** (k // 2) * bottom ** (most - k // 2) * ring.fraction(root)[0] ** (k % 2)
            for k, term in enumerate(terms)
        ]
        above = sum(pieces, ring.zero)
    return [ring.expression(term) for term in coefficients(above, ring.index[variable])]


def has_rounded_entries(printed: Sequence[Expr | Decimal]) -> bool:
    """Whether some entry is a decimal, or a complex number written with decimals."""
    return any(
        isinstance(entry, Decimal) or entry.is_number and entry.has(I) and _rounded_parts(entry) for entry in printed
    )


def _rounded_parts(entry: Expr | Decimal) -> tuple[Decimal | Expr, Decimal | Expr] | None:
    if isinstance(entry, Decimal):
        return entry, S.Zero
    parts = entry.as_real_imag()
    if not all(part.is_Rational for part in parts) or not parts[1] or not any(map(as_decimal, parts)):
        return None
    return as_decimal(parts[0]) or parts[0], as_decimal(parts[1]) or parts[1]


def eigenvalue_enclosures(matrix: ImmutableMatrix, point: Mapping[Symbol, Expr]) -> list[Enclosure]:
    """All eigenvalues at an exact point, with multiplicity, the rightmost first."""
    entries = matrix.applyfunc(lambda entry: canonical(value(entry, point)))
    found: list[Enclosure] = []
    for monic in characteristic_factors(entries):
        terms = list(monic)
        while len(terms) > 1 and sign(terms[-1]) == 0:
            found.append((arb(0), arb(0)))
            terms.pop()
        with ctx.workprec(_BITS):
            try:
                roots = acb_poly([ball(term, _BITS) for term in terms[::-1]]).roots(tol=1e-60, maxprec=4 * _BITS)
            except ValueError as error:
                raise Undecidable("the eigenvalues could not be separated") from error
        found += [(root.real, root.imag) for root in roots]
    return sorted(found, key=lambda pair: (-round(float(pair[0]), 12), -float(pair[1])))


def match_digits(printed: Sequence[Expr | Decimal], enclosures: Sequence[Enclosure], monic: Sequence[Expr]) -> bool:
    """Whether each printed entry agrees with an eigenvalue of its own, a decimal only in its digits."""
    if len(printed) != len(enclosures):
        return False
    table = [[_agrees(entry, enclosure, monic) for enclosure in enclosures] for entry in printed]
    surely, possibly = (
        _has_matching([[cell in ok for cell in row] for row in table]) for ok in ((True,), (True, None))
    )
    if surely != possibly:
        raise Undecidable("an eigenvalue lies on the very edge of the printed digits")
    return surely


def _agrees(entry: Expr | Decimal, enclosure: Enclosure, monic: Sequence[Expr]) -> bool | None:
    parts = _rounded_parts(entry)
    if parts is None:
        assert isinstance(entry, Expr)
        if not all(ball(part).overlaps(box) for part, box in zip(entry.as_real_imag(), enclosure, strict=True)):
            return False
        residue = expand(sum(a * entry**k for k, a in enumerate(monic[::-1])))
        return not any(holds(compared(part, Ne), {}) for part in residue.as_real_imag())
    answers = set()
    for part, box in zip(parts, enclosure, strict=True):
        ends = (midpoint(box) + side * midpoint(box.rad()) for side in (-1, 1))
        # A whole number beside decimals, such as a zero imaginary part, is held to twelve places.
        digits = part if isinstance(part, Decimal) else Decimal(f"{int(part)}.{'0' * 12}")
        inside = {holds(within_digits(end, digits), {}) for end in ends}
        answers.add(inside.pop() if len(inside) == 1 else None)
    return False if False in answers else None if None in answers else True


def _has_matching(table: list[list[bool]]) -> bool:
    taken: dict[int, int] = {}

    def place(row: int, seen: set[int]) -> bool:
        for column, allowed in enumerate(table[row]):
            if allowed and column not in seen:
                seen.add(column)
                if column not in taken or place(taken[column], seen):
                    taken[column] = row
                    return True
        return False

    return all(place(row, set()) for row in range(len(table)))
