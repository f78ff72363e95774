"""Elimination that never multiplies out, for systems whose expanded form is too long.

A few unknowns are set aside ("torn") and treated as parameters, which tends to leave the rest linear. What is left
over at the end is one equation for a torn unknown: "x* is the root of F(x) = 0", as papers have it. A division that
is not evidently safe is checked afterwards in the shadow.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from sympy import Ne

from symbolic.algebra.growth import TooLong
from symbolic.passes.equilibria.branch import Branch
from symbolic.passes.equilibria.deferred import Deferred
from symbolic.passes.equilibria.elimination import shadow_branches
from symbolic.passes.equilibria.finite_field import avoids
from symbolic.passes.equilibria.solution import Remainder, new_names
from symbolic.passes.equilibria.sparse import Arithmetic, Polynomial
from symbolic.passes.equilibria.systems import FaceSystem
from symbolic.proof.domain import compared

_MOST_CHECKED = 4  # attempts


def torn_apart(system: FaceSystem, branch: Branch, thorough: bool) -> Remainder | None:
    """The remaining equations of the branch in triangular form, if some way of tearing gives that.

    Only a `thorough` search goes on where two or more unknowns are left that occur nonlinearly.
    """

    @cache
    def shadow_pieces() -> list[Branch]:
        shadow = system.space.shadow
        equations = (shadow.image(equation.polynomial) for equation in branch.equations)
        return list(shadow_branches(shadow, equations, map(shadow.image, branch.nonzero)))

    finished = []
    for first in (None, *_Tearing(system, branch).open):
        with suppress(TooLong):
            finished.append(_Tearing(system, branch).run(first, thorough))
            if not finished[-1].residuals and not finished[-1].divisors:
                break
    finished.sort(key=lambda attempt: (len(attempt.residuals), len(attempt.divisors), attempt.ring.steps))
    for attempt in finished[:_MOST_CHECKED]:
        with suppress(TooLong):
            if attempt.is_faithful(shadow_pieces):
                return attempt.remainder()
    return None


class _Linear(NamedTuple):
    """The equation `slope*unknown + rest`."""

    position: int
    unknown: int
    slope: Polynomial
    rest: Polynomial


class _Tearing:
    def __init__(self, system: FaceSystem, branch: Branch) -> None:
        self.space, self.branch = system.space, branch
        present = sorted({gen for equation in branch.equations for gen in equation.degrees})
        self.functions = {gen: branch.inside[gen] for gen in present if branch.inside.get(gen)}
        self.open = sorted({gen for gen in present if gen in self.space.unknowns}.union(*self.functions.values()))
        self.ring = Arithmetic(self.space, [*self.open, *self.functions], new_names(system))
        self.equations: list[Polynomial] = []
        self.spare = len(self.open) - len(branch.equations) + 1  # how many more unknowns may be torn
        self.known: dict[int, frozenset[int]] = {}  # the torn unknowns behind each generator that is no longer open
        self.solved: list[_Linear] = []
        self.residuals: list[tuple[int, Deferred]] = []  # each with the torn unknown that it fixes
        self.divisors: list[Polynomial] = []  # those not evidently safe
        self.multipliers: list[Polynomial] = []  # those among them that no coordinate shows

    def run(self, first: int | None, thorough: bool) -> "_Tearing":
        """Raises `TooLong` if tearing `first` leads nowhere."""
        ring = self.ring
        self.equations = [ring.converted(equation.polynomial) for equation in self.branch.equations]
        if first is not None:
            self._tear(first)
        while self._sort_out():
            linear = list(self._linear_equations())
            plain = [each for each in linear if ring.is_constant(each.slope)]
            if plain:
                self._substitute(min([each for each in plain if ring.is_constant(each.rest)] or plain, key=self._cost))
            elif self.spare > 0:
                self._tear(max(self.open, key=self._entanglement))
            elif linear:
                self._substitute(min(linear, key=self._cost))
            elif thorough or len(self.open) == 1:
                self._divide()
            else:
                raise TooLong
        if self.multipliers and len(self.solved) + len(self.residuals) < len(self.branch.equations):
            raise TooLong  # an equation was lost, as happens when a multiplier brings in a family of false solutions
        return self

    def _absorb(self, gen: int, value: Deferred) -> None:
        """From now on the generator is part of the coefficients, under its own name."""
        own = self.ring.variable(gen)
        value = replace(value, sign=own.sign, weight=1, make_formula=own.make_formula)
        self.equations = [self.ring.at_constant(equation, gen, value) for equation in self.equations]
        self.known[gen] = value.torn
        self.open = [v for v in self.open if v != gen]
        for function, inside in self.functions.items():
            if function not in self.known and inside <= self.known.keys():
                behind = frozenset().union(*(self.known[v] for v in inside))
                self._absorb(function, replace(self.ring.variable(function), torn=behind))

    def _tear(self, v: int) -> None:
        self.spare -= 1
        self._absorb(v, replace(self.ring.variable(v), torn=frozenset([v])))

    def _entanglement(self, v: int) -> int:
        """How many nonlinear terms the unknown is in, those that it would leave linear counting twice."""
        own = [i for i, gen in enumerate(self.ring.gens) if gen == v or v in self.functions.get(gen, ())]
        terms = (m for equation in self.equations for m in equation if any(m[i] for i in own))
        return sum(1 + (sum(m) - sum(m[i] for i in own) <= 1) for m in terms if sum(m) > 1 or not m[own[0]])

    def _sort_out(self) -> bool:
        """Cancel positive factors and set aside equations with no open unknown. `False` once none is left."""
        remaining, ring = [], self.ring
        for equation in filter(None, self.equations):
            lowest = map(min, zip(*equation, strict=True))
            shared = [0 if gen in self.space.doubtful else k for gen, k in zip(ring.gens, lowest, strict=True)]
            equation = {tuple(map(int.__sub__, m, shared)): c for m, c in equation.items()} if any(shared) else equation
            if not ring.is_constant(equation):
                remaining.append(equation)
                continue
            fresh = equation[ring.one].torn.difference(*(residual.torn for _, residual in self.residuals))
            if not fresh:
                raise TooLong
            self.residuals.append((min(fresh), equation[ring.one]))
            self.spare += 1
        self.equations = remaining
        return bool(remaining)

    def _hidden(self) -> set[int]:
        return {v for gen, inside in self.functions.items() if gen not in self.known for v in inside}

    def _linear_equations(self) -> Iterator[_Linear]:
        hidden = self._hidden()
        for position, equation in enumerate(self.equations):
            degrees = dict(zip(self.ring.gens, map(max, zip(*equation, strict=True)), strict=True))
            for v in self.open:
                if degrees[v] == 1 and (v not in hidden or sum(degrees.values()) == 1):
                    yield _Linear(position, v, *reversed(self.ring.by_power(equation, v)))

    def _cost(self, linear: _Linear) -> tuple[bool, int, bool, int]:
        i, terms = self.ring.gens.index(linear.unknown), len(linear.slope) + len(linear.rest) - 1
        growth = sum(terms ** m[i] - 1 for equation in self.equations for m in equation if m[i])
        signs = self.ring.sign(linear.slope), self.ring.sign(linear.rest)
        return not self._is_safe(linear), growth, None in signs, sum(c.weight for c in linear.slope.values())

    def _is_nonzero(self, polynomial: Polynomial) -> bool:
        generic = list(polynomial) == [self.ring.one] and not polynomial[self.ring.one].torn
        return generic or bool(self.ring.sign(polynomial))

    def _is_safe(self, linear: _Linear) -> bool:
        return self._is_nonzero(linear.slope) or self._is_nonzero(linear.rest)

    def _substitute(self, linear: _Linear) -> None:
        ring, v = self.ring, linear.unknown
        if not linear.rest and v not in self.space.doubtful:
            raise TooLong
        self.solved.append(linear)
        del self.equations[linear.position]
        if not self._is_safe(linear):
            self.divisors.append(linear.slope)
        constant = ring.is_constant(linear.slope)
        above = ring.over_minus(linear.rest, linear.slope if constant else ring.unit)
        if constant and list(above) == [ring.one]:
            self._absorb(v, above[ring.one])
            return
        self.open.remove(v)
        self.equations = [
            ring.at(equation, v, above, ring.unit if constant else linear.slope) for equation in self.equations
        ]

    def _divide(self) -> None:
        """One step of Euclid's algorithm on two equations."""
        options = []
        for v in set(self.open) - self._hidden():
            held = sorted((len(self.ring.by_power(e, v)), len(e), i) for i, e in enumerate(self.equations))
            if len(held := [entry for entry in held if entry[0] > 1]) > 1:
                options.append((held[0][:2], v, held[0][2], held[1][2]))
        if not options:
            raise TooLong
        _, v, low, high = min(options)
        if not self._is_nonzero(lead := self.ring.by_power(self.equations[low], v)[-1]):
            self.divisors += [] if lead in self.divisors else [lead]
            self.multipliers += [] if lead in self.multipliers else [lead]
        self.equations[high] = self.ring.reduced(self.equations[high], self.equations[low], v)
        for divisor in self.divisors:
            if not self.ring.is_constant(divisor):
                self.equations[high] = self.ring.without(self.equations[high], divisor)

    def is_faithful(self, shadow_pieces: Callable[[], list[Branch]]) -> bool:
        """Whether, in the shadow, no largest piece of the solution set lies where a divisor vanishes."""
        ring, shadow = self.ring, self.space.shadow
        alone = [each for each in self.solved if self._vanishes_alone(each)]
        divisors = [ring.shadow(d) for d in self.divisors if not any(d is each.slope for each in alone)]
        if not divisors:
            return True
        pieces = shadow_pieces()
        if any(piece.equations for piece in pieces):
            return False
        fewest = min((len(piece.polynomials) for piece in pieces), default=0)
        largest = [piece for piece in pieces if len(piece.polynomials) == fewest]
        return all(avoids(shadow, piece, divisors) or not avoids(shadow, piece, []) for piece in largest)

    def _vanishes_alone(self, linear: _Linear) -> bool:
        """Whether slope and rest, as functions of one torn unknown, have no common zero."""
        ring, sides = self.ring, (linear.slope, linear.rest)
        if self._is_safe(linear) or any(list(side) != [ring.one] for side in sides):
            return False
        slope, rest = (side[ring.one] for side in sides)
        return len(slope.torn | rest.torn) == 1 and bool(slope.shadow.above.gcd(rest.shadow.above).is_constant())

    def remainder(self) -> Remainder:
        ring, gens = self.ring, self.space.gens
        ordered = [each for each in self.solved if each.unknown not in self.known]
        ordered += [each for each in reversed(self.solved) if each.unknown in self.known]
        values = [(gens[each.unknown], ring.root(each.slope, each.rest)) for each in ordered]
        return Remainder(
            ring.names,
            values,
            [(gens[v], residual.formula) for v, residual in self.residuals],
            [compared(ring.formula(lead), Ne) for lead in self.multipliers],
        )
