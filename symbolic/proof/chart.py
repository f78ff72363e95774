"""Signs by substitution.

A chart rewrites hypotheses as substitutions (`q1 = q2 + s`, `m = s/(1 + s)`, an equation solved for a variable) until
the remaining variables range freely over positive numbers. The sign of a polynomial can then often be read off its
coefficients, and sampling the free variables gives points that meet the hypotheses. Every step is an equivalence; what
cannot be absorbed stays as a residual condition.
"""

import copy
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from math import comb

from flint.utils.flint_exceptions import DomainError

from symbolic.algebra.ring import Poly, Ring, coefficients, factors, occurring, substituted
from symbolic.proof.formula import (
    ANY_SIGN,
    NEGATIVE,
    NONNEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Atom,
    Formula,
    Junction,
    all_of,
    atoms,
    conjuncts,
    flipped,
    mapped,
    mask_of,
    simplified,
    times,
)

SMALL, LARGE = 400, 5000  # limits on the terms of a polynomial, for a quick chart and for a thorough one
_LARGEST_STEP = 120
_LARGEST_FACTORED = 40  # terms of a coefficient that is factored only to look up its sign
_STRICT = (POSITIVE, NEGATIVE)


class TooLarge(Exception):
    """A substitution would give a polynomial with too many terms."""


@dataclass(frozen=True, eq=False)
class Step:
    """`variable = above/below`, where `below` is positive."""

    variable: int
    above: Poly
    below: Poly

    def fits(self, polynomial: Poly, limit: int) -> bool:
        """An estimate, made before the work is done. Like terms usually merge, hence the allowance."""
        degree = int(polynomial.degrees()[self.variable])
        growth = comb(max(len(self.above), len(self.below)) + degree - 1, degree) if degree > 0 else 0
        return len(polynomial) * growth <= 6 * limit

    def polynomial(self, polynomial: Poly, limit: int = LARGE) -> Poly:
        if not self.fits(polynomial, limit):
            raise TooLarge
        return substituted(polynomial, self.variable, self.above, self.below)

    def formula(self, formula: Formula, limit: int) -> Formula:
        return mapped(formula, lambda atom: self._atom(atom, limit))

    def _atom(self, atom: Atom, limit: int) -> Atom:
        if all(factor.degrees()[self.variable] <= 0 for factor in atom.factors):
            return atom
        return Atom(tuple(self.polynomial(factor, limit) for factor in atom.factors), atom.allowed)


@dataclass(frozen=True, eq=False)
class _Move:
    rank: int
    step: Step
    implied: Formula = True  # what is left of the absorbed atom and of the variable's own sign
    slack_signs: int | None = None


def _splitting_cost(part: Formula) -> tuple[bool, int]:
    return isinstance(part, Atom) and len(part.factors) == 1, sum(1 for _ in atoms(part))


class Chart:
    """A conjunction in solved form. The variables of the ring from `first_slack` on are its own."""

    def __init__(self, ring: Ring, first_slack: int, *, equations_only: bool = False) -> None:
        self.ring = ring
        self.signs = [ANY_SIGN] * len(ring.variables)
        self.steps: list[Step] = []
        self.residual: list[Formula] = []
        self._next_slack, self._equations_only = first_slack, equations_only
        self._limit = SMALL
        self._stated: dict[str, int] = {}  # signs of irreducible polynomials, from before and after each step
        self._found: dict[str, int] = {}

    @property
    def free_variables(self) -> list[int]:
        eliminated = {step.variable for step in self.steps}
        return [v for v in range(self._next_slack) if v not in eliminated]

    @property
    def weight(self) -> int:
        """The number of terms in the residual, which is about what it costs to work on."""
        return 20 + sum(len(factor) for part in self.residual for atom in atoms(part) for factor in atom.factors)

    @property
    def formula(self) -> Formula:
        """What is left to satisfy, in the free variables."""
        bounded = (v for v in self.free_variables if self.signs[v] != ANY_SIGN)
        return all_of(*(Atom((self.ring.variables[v],), self.signs[v], True) for v in bounded), *self.residual)

    def simplified(self, formula: Formula) -> Formula:
        """An equivalent formula, given the chart, in the same variables."""
        return simplified(formula, self._factor_signs)

    def possible_signs(self, polynomial: Poly) -> int:
        evident = self._evident(polynomial)
        if evident in (*_STRICT, ZERO) or len(polynomial) > LARGE:
            return evident
        content, found = factors(polynomial)
        product = mask_of(content)
        for factor, power in found:
            signs = self._factor_signs(factor)
            product = times(product, signs if power % 2 else times(signs, signs) & NONNEGATIVE)
        return product & evident or evident

    def _factor_signs(self, factor: Poly) -> int:
        signs = self._evident(factor)
        if signs in _STRICT:
            return signs
        key = str(factor)
        if key not in self._found:
            signs = signs & self._stated.get(key, ANY_SIGN) or signs
            degrees = factor.degrees()
            step = next((step for step in self.steps if degrees[step.variable] > 0), None)
            if signs not in (*_STRICT, ZERO) and step and step.fits(factor, SMALL):
                signs = signs & self.possible_signs(step.polynomial(factor)) or signs
            self._found[key] = signs
        return self._found[key]

    def _evident(self, polynomial: Poly) -> int:
        """The signs that the coefficients allow, given the signs of the variables."""
        numbers = polynomial.coeffs()
        if not numbers:
            return ZERO
        sign = mask_of(numbers[0])
        if any(mask_of(number) != sign for number in numbers):
            return ANY_SIGN
        doubtful = [v for v in occurring(polynomial) if self.signs[v] != POSITIVE]
        if len(numbers) == 1:
            degrees = polynomial.degrees()
            for v in doubtful:
                sign = times(sign, self.signs[v] if degrees[v] % 2 else self.signs[v] & ZERO | POSITIVE)
            return sign
        signed = [v for v in doubtful if self.signs[v] & NEGATIVE]
        if signed and any(exponents[v] % 2 for exponents in polynomial.monoms() for v in signed):
            return ANY_SIGN
        vanishing = {v: 0 for v in doubtful if self.signs[v] & ZERO}
        return sign | ZERO if vanishing and polynomial.subs(vanishing).is_zero() else sign

    def assuming(self, formula: Formula, limit: int = SMALL) -> "Chart | None":
        """The chart with a further condition, or `None` if that is seen to be impossible. May raise `TooLarge`."""
        formula = self.simplified(formula)
        if isinstance(formula, bool):
            return self if formula else None
        chart = self._copy()
        chart._limit = limit
        chart._record(formula)
        for step in self.steps:
            formula = simplified(step.formula(formula, limit), self._stated_signs)
        return chart._absorbing(all_of(*self.residual, formula))

    def _stated_signs(self, factor: Poly) -> int:
        signs = self._evident(factor)
        return signs if signs in _STRICT or len(factor) > _LARGEST_STEP else self._factor_signs(factor)

    def cases(self) -> "Iterator[Chart | None] | None":
        """Charts that together cover this one and have a simpler residual, or `None` if no split helps."""
        for index, part in sorted(enumerate(self.residual), key=lambda pair: _splitting_cost(pair[1])):
            if alternatives := self._alternatives(part):
                rest = self.residual[:index] + self.residual[index + 1 :]
                return (self._copy()._absorbing(all_of(*rest, alternative)) for alternative in alternatives)
        return None

    def _alternatives(self, part: Formula) -> list[Formula]:
        if isinstance(part, Junction):
            return list(part.parts)
        assert isinstance(part, Atom)
        first, rest = part.factors[:1], part.factors[1:]
        if rest:
            return [
                all_of(Atom(first, POSITIVE, True), Atom(rest, part.allowed, True)),
                all_of(Atom(first, NEGATIVE, True), Atom(rest, flipped(part.allowed), True)),
                all_of(Atom(first, ZERO, True), bool(part.allowed & ZERO)),
            ]
        if part.allowed == ZERO and len(first[0]) <= _LARGEST_STEP:
            slopes = [coefficients(first[0], v)[1] for v, degree in enumerate(first[0].degrees()) if degree == 1]
            slopes = [slope for slope in slopes if len(slope) <= _LARGEST_FACTORED]
            slopes = [slope for slope in slopes if self.possible_signs(slope) not in (*_STRICT, ZERO)]
            if slopes:
                slope = min(slopes, key=len)
                possible = self.possible_signs(slope)
                return [all_of(part, Atom((slope,), s)) for s in (POSITIVE, NEGATIVE, ZERO) if s & possible]
        return []

    def _copy(self) -> "Chart":
        chart = copy.copy(self)
        chart.signs, chart.steps, chart._stated, chart._found = [*self.signs], [*self.steps], {**self._stated}, {}
        return chart

    def _record(self, formula: Formula) -> None:
        for part in conjuncts(formula):
            if isinstance(part, Atom) and len(part.factors) == 1:
                key = str(part.factors[0])
                self._stated[key] = self._stated.get(key, ANY_SIGN) & part.allowed
        self._found = {}

    def _absorbing(self, formula: Formula) -> "Chart | None":
        while True:
            formula = self._settled(formula)
            if formula is False:
                return None
            self.residual = list(conjuncts(formula))
            self._record(formula)
            chosen = self._best_move()
            if chosen is None:
                return self
            absorbed, move = chosen
            if move.slack_signs is not None:
                self.signs[self._next_slack] = move.slack_signs
                self._next_slack += 1
            self.steps.append(move.step)
            rest = all_of(*(part for part in self.residual if part is not absorbed))
            formula = all_of(move.step.formula(rest, self._limit), move.implied)

    def _settled(self, formula: Formula) -> Formula:
        """Propagate the conditions on single polynomials into the variables' signs and into the other conditions."""
        while True:
            units: dict[str, Atom] = {}
            others, narrowed = [], False
            for part in conjuncts(simplified(formula, self._evident)):
                if not isinstance(part, Atom) or len(part.factors) > 1:
                    others.append(part)
                    continue
                key = str(part.factors[0])
                allowed = part.allowed & (units[key].allowed if key in units else self._evident(part.factors[0]))
                if not allowed & self._stated.get(key, ANY_SIGN):
                    return False
                if len(part.factors[0]) == 1 and allowed & POSITIVE and key not in units:
                    self.signs[occurring(part.factors[0])[0]] = allowed
                    narrowed = True
                else:
                    units[key] = Atom(part.factors, allowed, True)

            def stated(factor: Poly, units: dict[str, Atom] = units) -> int:
                return units[key].allowed if (key := str(factor)) in units else self._evident(factor)

            rest = simplified(all_of(*others), stated)
            formula = all_of(*units.values(), rest)
            if not narrowed and not any(isinstance(p, Atom) and len(p.factors) == 1 for p in conjuncts(rest)):
                return formula

    def _best_move(self) -> tuple[Atom, _Move] | None:
        polynomials = [factor for part in self.residual for atom in atoms(part) for factor in atom.factors]
        degrees = [polynomial.degrees() for polynomial in polynomials]
        options = []
        for part in self.residual:
            if not isinstance(part, Atom) or len(part.factors) > 1 or part.allowed == NONZERO:
                continue
            if len(part.factors[0]) > _LARGEST_STEP:
                continue
            for variable, degree in enumerate(part.factors[0].degrees()):
                if degree == 1 and (move := self._move(part, variable)):
                    spread = sum(int(d[variable]) for d in degrees)
                    options.append(((move.rank, spread * (len(move.step.above) + len(move.step.below))), part, move))
        options.sort(key=lambda option: option[0])
        fitting = (
            (part, move) for _, part, move in options if all(move.step.fits(p, self._limit) for p in polynomials)
        )
        return next(fitting, None)

    def _move(self, atom: Atom, variable: int) -> _Move | None:
        """How to absorb a condition on `constant + slope*variable`."""
        constant, slope = coefficients(atom.factors[0], variable)
        allowed, own = atom.allowed, self.signs[variable]
        if allowed & NEGATIVE:
            constant, slope, allowed = -constant, -slope, flipped(allowed)
        if allowed == ZERO:
            return self._solved(variable, constant, slope)
        if self._equations_only or self._next_slack >= len(self.signs):
            return None
        slack, one = self.ring.variables[self._next_slack], self.ring.one
        rising, offset = self._evident(slope), self._evident(constant)
        rank = 0 if len(atom.factors[0]) <= 3 else 4
        if own == ANY_SIGN and rising in _STRICT:
            side = 1 if rising == POSITIVE else -1
            return _Move(rank, Step(variable, side * (slack - constant), side * slope), True, allowed)
        if own & NEGATIVE:
            return None
        lower_bound = Step(variable, slack - constant, slope)
        if offset == NEGATIVE:
            return _Move(rank if rising == POSITIVE else 7, lower_bound, Atom((slope,), POSITIVE), allowed)
        if rising == POSITIVE and not offset & POSITIVE and allowed == POSITIVE:
            return _Move(rank, lower_bound, True, allowed)
        if rising == NEGATIVE and not own & allowed & ZERO:
            share = one if allowed & ZERO else slack
            upper_bound = Step(variable, constant * share, -slope * (one + slack))
            return _Move(rank + 1 if offset == POSITIVE else 6, upper_bound, Atom((constant,), POSITIVE), own | allowed)
        return None

    def _solved(self, variable: int, constant: Poly, slope: Poly) -> _Move | None:
        own, rising = self.signs[variable], self._known(slope)
        implied: Formula = True
        if rising not in _STRICT:
            offset = self._known(constant)
            if offset not in _STRICT or own & NEGATIVE:
                return None
            rising = flipped(offset)
            implied = Atom((slope,), rising)
        above, below = (-constant, slope) if rising == POSITIVE else (constant, -slope)
        within = implied is True and not self._evident(above) & ~own
        own_sign = own == ANY_SIGN or Atom((above,), own)
        return _Move(2 if within else 3, Step(variable, above, below), all_of(implied, own_sign))

    def _known(self, polynomial: Poly) -> int:
        """Signs from the variables and the residual: unlike `possible_signs`, never from an absorbed condition."""
        evident = self._evident(polynomial)
        if evident != ANY_SIGN:
            return evident
        for part in self.residual:
            if isinstance(part, Atom) and len(part.factors) == 1 and part.allowed in _STRICT:
                with suppress(DomainError):  # the division is not exact
                    return times(part.allowed, self._known(polynomial / part.factors[0]))
        return ANY_SIGN
