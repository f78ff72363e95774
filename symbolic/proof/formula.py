"""Conditions on the signs of polynomials: the prover's own language.

A set of signs is a bit mask. A formula has no negation: the negation of an atom is the atom with the other signs.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from symbolic.algebra.ring import Poly, factors

NEGATIVE, ZERO, POSITIVE = 1, 2, 4
NONNEGATIVE, NONPOSITIVE, NONZERO, ANY_SIGN = ZERO | POSITIVE, ZERO | NEGATIVE, NEGATIVE | POSITIVE, 7
MASK_OF_RELATION = {"<": NEGATIVE, "<=": NONPOSITIVE, ">": POSITIVE, ">=": NONNEGATIVE, "==": ZERO, "!=": NONZERO}
_LARGEST_FACTORED = 3000  # terms; a longer polynomial is treated as if it were irreducible
RELATION_OF_MASK = {mask: relation for relation, mask in MASK_OF_RELATION.items()}


@dataclass(frozen=True, eq=False)
class Atom:
    """The product of the factors has one of the allowed signs."""

    factors: tuple[Poly, ...]
    allowed: int
    irreducible: bool = False  # the factors are known to be irreducible and normalised


@dataclass(frozen=True, eq=False)
class Junction:
    conjunctive: bool
    parts: tuple["Formula", ...]


Formula: TypeAlias = Atom | Junction | bool


def mask_of(number: Any) -> int:
    return POSITIVE if number > 0 else NEGATIVE if number < 0 else ZERO


def flipped(mask: int) -> int:
    return mask & ZERO | (POSITIVE if mask & NEGATIVE else 0) | (NEGATIVE if mask & POSITIVE else 0)


def times(first: int, second: int) -> int:
    """The possible signs of a product."""
    return (first | second) & ZERO | (second if first & POSITIVE else 0) | (flipped(second) if first & NEGATIVE else 0)


def joined(conjunctive: bool, formulas: Iterable[Formula]) -> Formula:
    parts: list[Formula] = []
    for formula in formulas:
        if isinstance(formula, bool):
            if formula != conjunctive:
                return formula
        elif isinstance(formula, Junction) and formula.conjunctive == conjunctive:
            parts += formula.parts
        else:
            parts.append(formula)
    return conjunctive if not parts else parts[0] if len(parts) == 1 else Junction(conjunctive, tuple(parts))


def all_of(*formulas: Formula) -> Formula:
    return joined(True, formulas)


def any_of(*formulas: Formula) -> Formula:
    return joined(False, formulas)


def negated(formula: Formula) -> Formula:
    if isinstance(formula, Atom):
        return Atom(formula.factors, ANY_SIGN ^ formula.allowed, formula.irreducible)
    if isinstance(formula, Junction):
        return Junction(not formula.conjunctive, tuple(map(negated, formula.parts)))
    return not formula


def implies(premise: Formula, consequence: Formula) -> Formula:
    return any_of(negated(premise), consequence)


def conjuncts(formula: Formula) -> tuple[Formula, ...]:
    if isinstance(formula, Junction) and formula.conjunctive:
        return formula.parts
    return () if formula is True else (formula,)


def atoms(formula: Formula) -> Iterator[Atom]:
    if isinstance(formula, Atom):
        yield formula
    elif isinstance(formula, Junction):
        for part in formula.parts:
            yield from atoms(part)


def mapped(formula: Formula, change: Callable[[Atom], Formula]) -> Formula:
    if isinstance(formula, Junction):
        return joined(formula.conjunctive, (mapped(part, change) for part in formula.parts))
    return change(formula) if isinstance(formula, Atom) else formula


def true_at(formula: Formula, point: Sequence[Any]) -> bool:
    """Truth at a rational point, which gives a value to every variable of the ring."""
    if isinstance(formula, Junction):
        return (all if formula.conjunctive else any)(true_at(part, point) for part in formula.parts)
    if isinstance(formula, bool):
        return formula
    product = 1
    for factor in formula.factors:
        product *= factor(*point)
    return bool(mask_of(product) & formula.allowed)


def simplified(formula: Formula, possible_signs: Callable[[Poly], int]) -> Formula:
    """The formula with its atoms factored, less the factors whose sign is known."""
    return mapped(formula, lambda atom: _simplified_atom(atom, possible_signs))


def _simplified_atom(atom: Atom, possible_signs: Callable[[Poly], int]) -> Formula:
    allowed, irreducibles = atom.allowed, []
    for polynomial in atom.factors:
        content, found = (
            (1, [(polynomial, 1)]) if atom.irreducible or len(polynomial) > _LARGEST_FACTORED else factors(polynomial)
        )
        if content == 0:
            return bool(allowed & ZERO)
        allowed = allowed if content > 0 else flipped(allowed)
        irreducibles += found
    changing, vanishing, product = [], [], POSITIVE
    for factor, power in irreducibles:
        signs = possible_signs(factor)
        if signs == ZERO:
            return bool(allowed & ZERO)
        if power % 2 and signs & NONZERO == NONZERO and allowed not in (ZERO, NONZERO):
            changing.append(factor)
            product = times(product, signs)
            continue
        if power % 2 and not signs & POSITIVE:
            allowed = flipped(allowed)
        if signs & ZERO:
            vanishing.append(factor)
    rest: Formula = Atom(tuple(changing), allowed & product, True)
    if not product & allowed or not product & ~allowed:
        rest = bool(product & allowed)
    zero = any_of(*(Atom((factor,), ZERO, True) for factor in vanishing))
    return any_of(zero, rest) if allowed & ZERO else all_of(negated(zero), rest)
