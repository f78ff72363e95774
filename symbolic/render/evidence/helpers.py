"""The functions that a witness script may carry with it. Each is copied as source, and uses nothing but SymPy."""

from typing import Any

import sympy as sp


def value_(formula: Any, values: Any) -> Any:
    """Exact if rational, else to 60 digits."""
    number = sp.S(formula).xreplace({symbol: sp.S(each) for symbol, each in values.items()})
    return number if number.is_Rational else sp.N(number, 60, chop=True)


def holds_(left: Any, relation: Any, right: Any, values: Any) -> Any:
    """False where a side is undefined."""
    gap = value_(left, values) - value_(right, values)
    gap = 0 if gap.is_Float and abs(gap) < 1e-45 else gap
    return bool(sp.S(gap).is_real and sp.Rel(gap, 0, relation))


def hurwitz_(matrix: Any, k: Any) -> Any:
    a = matrix.charpoly(sp.Dummy()).all_coeffs()
    return sp.Matrix(k, k, lambda i, j: a[2 * j - i + 1] if 0 <= 2 * j - i + 1 < len(a) else 0).det()


def eigenvalues_(matrix: Any, values: Any) -> Any:
    """As pairs of real and imaginary parts, a part below 1e-25 being taken for zero."""
    numbers = matrix.applyfunc(lambda entry: sp.Rational(value_(entry, values)))
    factors = sp.Poly(numbers.charpoly(sp.Symbol("t")).as_expr()).factor_list()[1]
    roots = [root for factor, power in factors for root in factor.nroots(n=60, maxsteps=2000) * power]
    return [[part if abs(part) > 1e-25 else 0 for part in root.as_real_imag()] for root in roots]


def spectrum_is_(word: Any, roots: Any) -> Any:
    parts, on_axis = [real for real, _ in roots], [imaginary for real, imaginary in roots if real == 0]
    return {
        "stable": max(parts) < 0,
        "unstable": max(parts) > 0,
        "saddle": min(parts) < 0 < max(parts) and not on_axis,
        "hopf": max(parts) == 0 and len(on_axis) == 2 and all(on_axis),
    }[word]


def solutions_(rates: Any, unknowns: Any, values: Any) -> Any:
    """The values, completed in every way by real nonzero unknowns at which the rates vanish."""
    values = {symbol: sp.S(each) for symbol, each in values.items() if symbol not in unknowns}
    fractions = [sp.fraction(sp.together(sp.S(rate).xreplace(values))) for rate in rates]
    found: Any = [{}]
    if all(top.is_polynomial(*unknowns) for top, _ in fractions):
        inverse = sp.Dummy()
        nonzero = 1 - inverse * sp.prod(unknowns) * sp.prod({bottom for _, bottom in fractions})
        tops = [sp.Poly(top, *unknowns).terms_gcd()[1].as_expr() for top, _ in fractions]
        field = {"extension": True} if not all(each.is_Rational for each in values.values()) else {"domain": "QQ"}
        basis = sp.groebner([*tops, nonzero], inverse, *unknowns, order="grevlex", **field)
        found, basis = ([], basis) if basis.exprs == [1] else (found, basis.fglm("lex"))
        for index, unknown in reversed(list(enumerate(unknowns))):
            usable = [p for p in basis.exprs if p.has(unknown) and not p.has(inverse, *unknowns[:index])]
            found = [
                {**known, unknown: root}
                for known in found
                for root in sp.Poly(usable[0].xreplace(known), unknown).sqf_part().nroots(n=100, maxsteps=500)
            ]
    else:
        found = sp.solve([top for top, _ in fractions], unknowns, dict=True)
    points = [{**values, **each} for each in found if all(root.is_real and root != 0 for root in each.values())]
    return [each for each in points if all(holds_(rate, "==", 0, each) for rate in rates)]
