"""The order and signs in which an author writes terms and factors: `r x (1 - x/K)`, never `-x r (x/K - 1)`."""

import re
from dataclasses import dataclass
from typing import Any

from sympy import Add, Basic, Expr, Mul, Rational, S, Symbol, default_sort_key, log

from symbolic.render.formula.notation import Notation
from symbolic.syntax.vocabulary import ddt

EIGENVALUE = Symbol("lambda")


@dataclass(frozen=True)
class Product:
    coefficient: Rational
    above: tuple[tuple[Expr, Expr], ...]  # bases and exponents
    below: tuple[tuple[Expr, Expr], ...]


def product(term: Expr, notation: Notation, verbatim: bool, sign: int = 1) -> Product:
    """Parameters come before states. Unless `verbatim`, a difference is turned the way that the author writes it."""
    coefficient, powers = Rational(sign), []
    typed = _as_typed(_factors(term), notation)
    for factor in typed or _factors(term):
        if factor.is_Rational:
            coefficient *= factor
            continue
        if factor.is_Float and factor < 0:
            factor, coefficient = -factor, -coefficient
        base, exponent = factor.args if factor.is_Pow else (factor, S.One)
        if _is_turnable(base, exponent) and (shared := shared_denominator(base)) > 1:
            base, coefficient = Add(*(shared * term for term in base.args)), coefficient / Rational(shared) ** exponent
        if not verbatim and _is_turnable(base, exponent) and _is_backwards(base, exponent, notation):
            base, coefficient = _turned(base), coefficient * (-1) ** abs(int(exponent))
        powers.append((base, exponent))
    if not typed:
        powers.sort(key=lambda pair: _factor_key(pair[0], notation))
    above = tuple(pair for pair in powers if not is_negative(pair[1]))
    return Product(coefficient, above, tuple((base, -exponent) for base, exponent in powers if is_negative(exponent)))


def without_leading_minus(found: Product, notation: Notation) -> Product:
    """`-a (b - c)` as `a (c - b)`, where the author has no preference between the two differences."""
    if found.coefficient < 0:
        for index, (base, exponent) in enumerate(found.above):
            mixed = base.is_Add and len({is_negative(term) for term in base.args}) == 2
            if mixed and exponent == 1 and base not in notation.sums and EIGENVALUE not in base.free_symbols:
                above = (*found.above[:index], (_turned(base), exponent), *found.above[index + 1 :])
                return Product(-found.coefficient, above, found.below)
    return found


def terms(total: Expr, notation: Notation, verbatim: bool, variable: Symbol | None) -> list[Product]:
    """As the author typed them; else positive terms first and imaginary ones last, or by falling powers."""
    if variable is None and (typed := _as_typed(_summands(total), notation)):
        typed.sort(key=lambda term: bool(term.is_Number and term < 0))
        return [product(term, notation, verbatim) for term in typed]
    found = [(term, product(term, notation, verbatim)) for term in _summands(total)]
    found.sort(key=lambda pair: (_is_imaginary(pair[0]), bool(pair[1].coefficient < 0), _term_key(pair[0], notation)))
    if any(_is_logarithmic(term, notation) for term, _ in found):
        found.sort(key=lambda pair: _volterra_key(pair[0], notation))
    products = [item for _, item in found]
    for candidate in (variable, *_polynomial_variables(products, notation)):
        falling = sorted(products, key=lambda item: -_degree(item, candidate))
        if _degree(falling[0], candidate) > 0 and (
            falling[0].coefficient > 0 or candidate == variable and len(falling) > 2
        ):
            return falling
    return products


def symbol_key(symbol: Symbol, notation: Notation) -> tuple[Any, ...]:
    natural = re.sub(r"\d+", lambda digits: digits[0].zfill(6), symbol.name)
    return notation.rank.get(symbol, len(notation.rank)), notation.variables.get(symbol, -1), natural.lower(), natural


def shared_denominator(total: Expr) -> int:
    """SymPy spreads a number over a sum, and an author does not: `(a + b)/2`."""
    denominators = {getattr(term.as_coeff_Mul()[0], "q", 1) for term in total.args}
    return int(denominators.pop()) if len(denominators) == 1 else 1


def is_negative(term: Expr) -> bool:
    return bool(sum(bool(factor.is_Number and factor.is_extended_negative) for factor in Mul.make_args(term)) % 2)


def _as_typed(parts: list[Expr], notation: Notation) -> list[Expr]:
    """Numbers first, and the rest in the author's order; empty unless the author typed these very parts."""
    typed = notation.typed.get(frozenset(part for part in parts if not part.is_number)) if notation.typed else None
    numbers = [part for part in parts if part.is_number]
    return [*numbers, *typed] if typed and len(numbers) + len(typed) == len(parts) else []


def _factors(term: Expr) -> list[Expr]:
    return [inner for factor in term.args for inner in _factors(factor)] if term.is_Mul else [term]


def _summands(total: Expr) -> list[Expr]:
    return [inner for term in total.args for inner in _summands(term)] if total.is_Add else [total]


def _turned(total: Expr) -> Expr:
    return Add(*(-term for term in total.args))


def _is_logarithmic(term: Expr, notation: Notation) -> bool:
    return any(
        isinstance(factor, log) and factor.free_symbols & set(notation.variables) for factor in Mul.make_args(term)
    )


def _volterra_key(term: Expr, notation: Notation) -> tuple[int, bool]:
    """State by state, so that `x - x* - x* ln(x/x*)` stays together. A coordinate is named after its state."""
    stems = {state.name: index for state, index in notation.variables.items()}
    indices = [stems.get(symbol.name, stems.get(symbol.name.rpartition("_")[0])) for symbol in term.free_symbols]
    return min((index for index in indices if index is not None), default=len(stems)), term.has(log)


def _is_turnable(base: Expr, exponent: Expr) -> bool:
    return bool(base.is_Add and exponent.is_Integer)


def _is_backwards(total: Expr, exponent: Expr, notation: Notation) -> bool:
    if total in notation.sums:
        return False
    negative = sum(map(is_negative, total.args))
    is_mostly_negative = negative == len(total.args) or (bool(exponent.is_even) and 2 * negative > len(total.args))
    return is_mostly_negative or (len(total.args) <= 6 and _turned(total) in notation.sums)


def _factor_key(base: Expr, notation: Notation) -> tuple[Any, ...]:
    symbols = base.free_symbols
    if not symbols:
        return (int(base is S.ImaginaryUnit) - 1, 0, (), default_sort_key(base))
    varying = any(symbol in notation.variables or symbol == EIGENVALUE not in notation.rank for symbol in symbols)
    if base.is_Symbol:
        return (3 if varying else 1, notation.variables.get(base, 10**6), symbol_key(base, notation))
    group = (4 if varying else 2) if base.is_Add else 5
    return (group, len(base.args), _term_key(base, notation))


def _term_key(term: Basic, notation: Notation) -> tuple[Any, ...]:
    """A term comes when its last symbol has been introduced. With no text to tell that, its states decide."""
    exponents = {power.base: int(power.exp) for power in term.args + (term,) if power.is_Pow and power.exp.is_Integer}
    keys = [(symbol_key(symbol, notation), abs(exponents.get(symbol, 1))) for symbol in term.free_symbols]
    states = (
        [] if notation.rank else sorted(notation.variables[s] for s in term.free_symbols if s in notation.variables)
    )
    has_root = any(part.is_Pow and part.exp == S.Half for part in Mul.make_args(term))
    return not term.has(ddt), has_root, states, sorted(keys, reverse=True), not term.is_Number, _Tie(term)


def _is_imaginary(term: Expr) -> bool:
    return S.ImaginaryUnit in Mul.make_args(term)


@dataclass(frozen=True)
class _Tie:
    """SymPy's own order, which is slow, computed only where nothing else decides."""

    term: Basic

    def __lt__(self, other: "_Tie") -> bool:
        return bool(default_sort_key(self.term) < default_sort_key(other.term))


def _degree(item: Product, variable: Symbol | None) -> int:
    return sum(int(exponent) for base, exponent in item.above if base == variable and exponent.is_Integer)


def _polynomial_variables(products: list[Product], notation: Notation) -> list[Symbol]:
    """The eigenvalue, or else the only state or symbol of the sum if it occurs squared."""
    bases = {base for item in products for base, _ in item.above if base.is_Symbol}
    if EIGENVALUE in bases and EIGENVALUE not in notation.rank:
        return [EIGENVALUE]
    unknowns = {base for base in bases if base in notation.variables} or bases
    if len(unknowns) == 1 and len(products) > 2:
        return [unknown for unknown in unknowns if max(_degree(item, unknown) for item in products) > 1]
    return []
