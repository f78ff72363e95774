"""Elimination that never multiplies out, for systems whose expanded form is too long.

A few unknowns are set aside ("torn") and treated as parameters, which tends to leave the rest linear. Coefficients
are formulas, named once they grow, and each carries its value in the shadow, which tells whether it is zero. What is
left over at the end is one equation for a torn unknown: "x* is the root of F(x) = 0", as papers have it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sympy import Add, Expr, Mul, Ne, S

from symbolic.algebra.combinations import split
from symbolic.algebra.grouping import size
from symbolic.algebra.growth import TooLong
from symbolic.algebra.ratio import Ratio
from symbolic.algebra.ring import Poly
from symbolic.passes.charpoly import written
from symbolic.passes.equilibria.elimination import Branch, shadow_branches
from symbolic.passes.equilibria.solution import Remainder, new_names
from symbolic.passes.equilibria.systems import FaceSystem
from symbolic.proof.domain import compared

_LONGEST_UNNAMED = 16
_MOST_PRODUCTS = 12_000
_LONGEST_SHADOW = 20_000
_MOST_ATTEMPTS = 10


@dataclass(frozen=True)
class Coefficient:
    formula: Expr
    shadow: Ratio
    torn: frozenset[int] = frozenset()  # the torn unknowns that the formula depends on


Monomial = tuple[int, ...]
Polynomial = dict[Monomial, Coefficient]  # in the unknowns and the functions of them that are still open


def torn_apart(system: FaceSystem, branch: Branch) -> Remainder | None:
    """The remaining equations of the branch in triangular form, if some way of tearing gives that."""
    first = _Tearing(system, branch)
    attempts = [first, *(_Tearing(system, branch, v) for v in sorted(first.open)[:_MOST_ATTEMPTS])]
    finished = []
    for attempt in attempts:
        try:
            attempt.run()
        except TooLong:
            continue
        if not attempt.result.implicit and attempt.is_faithful():
            return attempt.result
        finished.append(attempt)
    finished.sort(key=lambda attempt: (len(attempt.result.implicit), len(attempt.pivots), attempt.products))
    return next((attempt.result for attempt in finished if attempt.is_faithful()), None)


class _Tearing:
    def __init__(self, system: FaceSystem, branch: Branch, first: int | None = None) -> None:
        self.space, self.branch, self.first = system.space, branch, first
        self.shadow, self.result = self.space.shadow, Remainder(new_names(system))
        present = sorted({gen for equation in branch.equations for gen in equation.degrees})
        self.functions = {gen: branch.inside[gen] for gen in present if branch.inside.get(gen)}
        self.open = {gen for gen in present if gen in self.space.unknowns}.union(*self.functions.values())
        self.gens = [*sorted(self.open), *self.functions]
        self.spare = len(self.open) - len(branch.equations) + 1  # how many more unknowns may be torn
        self.known: dict[int, frozenset[int]] = {}  # the torn unknowns behind each unknown that is no longer open
        self.fixed: set[int] = set()  # torn unknowns that an implicit equation has used
        self.pivots: list[Poly] = []  # shadows of what was divided by, where that is not evidently safe
        self.values: list[Poly] = []  # shadows of the solved equations
        self.products = 0
        self.one = (0,) * len(self.gens)
        self.equations: list[Polynomial] = []

    def run(self) -> None:
        """Raises `TooLong` if this way leads nowhere."""
        for equation in self.branch.equations:
            parts = split(self.space, equation.polynomial, self.gens).items()
            self.equations.append(
                {m: Coefficient(written(self.space, c), Ratio.of(self.shadow.image(c.above))) for m, c in parts}
            )
        if self.first is not None:
            self._tear(self.first)
        while self._tidy_up():
            linear = self._linear_options()
            plain = [option for option in linear if list(option[2]) == [self.one]]
            direct = [option for option in plain if set(option[3]) <= {self.one}]
            if direct or plain:
                self._substitute(*min(direct or plain, key=self._cost))
            elif self.spare > 0:
                self._tear(max(sorted(self.open), key=self._entanglement))
            elif linear:
                self._substitute(*min(linear, key=self._cost))
            else:
                self._divide()

    def _sum(self, terms: Iterable[tuple[Monomial, Sequence[Coefficient]]]) -> Polynomial:
        """The sum of products of coefficients, each at its monomial."""
        groups: dict[Monomial, list[Sequence[Coefficient]]] = {}
        for monomial, factors in terms:
            groups.setdefault(monomial, []).append(factors)
            self.products += 1
        if self.products > _MOST_PRODUCTS:
            raise TooLong
        total = {}
        for monomial, products in groups.items():
            shadow = Ratio.of(self.shadow.context.constant(0))
            for factors in products:
                shadow += factors[0].shadow if len(factors) == 1 else factors[0].shadow * factors[1].shadow
            if shadow.size > _LONGEST_SHADOW:
                raise TooLong
            if shadow:
                formula = Add(*(Mul(*(self._named(factor) for factor in factors)) for factors in products))
                torn = frozenset().union(*(factor.torn for factors in products for factor in factors))
                total[monomial] = Coefficient(formula, shadow, torn)
        return total

    def _named(self, coefficient: Coefficient) -> Expr:
        return self.result.names.name(coefficient.formula, "w", _LONGEST_UNNAMED)

    def _products(self, *pairs: tuple[Polynomial, Polynomial]) -> Polynomial:
        return self._sum(
            (tuple(map(int.__add__, m, n)), (c, d))
            for first, second in pairs
            for m, c in first.items()
            for n, d in second.items()
        )

    def _constant(self, formula: Expr, shadow: Poly, torn: frozenset[int] = frozenset()) -> Polynomial:
        return {self.one: Coefficient(formula, Ratio.of(shadow), torn)}

    def _scaled(self, polynomial: Polynomial, divisor: Coefficient) -> Polynomial:
        """The polynomial over minus the divisor."""
        inverse = Ratio.of(-divisor.shadow.below, divisor.shadow.above)
        return self._products((polynomial, {self.one: Coefficient(-1 / self._named(divisor), inverse, divisor.torn)}))

    def _by_power(self, polynomial: Polynomial, gen: int) -> list[Polynomial]:
        i = self.gens.index(gen)
        parts: list[Polynomial] = [{} for _ in range(1 + max(m[i] for m in polynomial))]
        for monomial, coefficient in polynomial.items():
            parts[monomial[i]][(*monomial[:i], 0, *monomial[i + 1 :])] = coefficient
        return parts

    def _holds(self, polynomial: Polynomial) -> set[int]:
        return {gen for monomial in polynomial for gen, power in zip(self.gens, monomial, strict=True) if power}

    def _variable(self, gen: int) -> Poly:
        return self.shadow.variables[self.shadow.kept.index(gen)]

    def _formula(self, polynomial: Polynomial) -> Expr:
        powers = (Mul(*(self.space.gens[g] ** k for g, k in zip(self.gens, m, strict=True))) for m in polynomial)
        return Add(*(c.formula * power for c, power in zip(polynomial.values(), powers, strict=True)))

    def _shadow(self, polynomial: Polynomial) -> Ratio:
        total = Ratio.of(self.shadow.context.constant(0))
        for monomial, coefficient in polynomial.items():
            term = coefficient.shadow
            for gen, power in zip(self.gens, monomial, strict=True):
                term = term * Ratio.of(self._variable(gen) ** power) if power else term
            total += term
        return total

    def _absorb(self, gen: int, shadow: Ratio, torn: frozenset[int]) -> None:
        """From now on the generator is part of the coefficients, under its own name."""
        i, powers = self.gens.index(gen), {}
        for k in {monomial[i] for equation in self.equations for monomial in equation}:
            powers[k] = Coefficient(self.space.gens[gen] ** k, Ratio(shadow.above**k, shadow.below**k), torn)
        self.equations = [
            self._sum(((*m[:i], 0, *m[i + 1 :]), (c, powers[m[i]]) if m[i] else (c,)) for m, c in equation.items())
            if gen in self._holds(equation)
            else equation
            for equation in self.equations
        ]
        self.known[gen] = torn
        self.open.discard(gen)
        for function, inside in self.functions.items():
            if function not in self.known and inside <= self.known.keys():
                behind = frozenset().union(*(self.known[v] for v in inside))
                self._absorb(function, Ratio.of(self._variable(function)), behind)

    def _tear(self, v: int) -> None:
        self.spare -= 1
        self._absorb(v, Ratio.of(self._variable(v)), frozenset([v]))

    def _entanglement(self, v: int) -> int:
        """How many nonlinear terms the unknown is in."""
        own = [self.gens.index(g) for g in self.gens if g == v or v in self.functions.get(g, ())]
        terms = (m for equation in self.equations for m in equation)
        return sum((sum(m) > 1 or not m[own[0]]) + (sum(m) == 2) for m in terms if any(m[i] for i in own))

    def _tidy_up(self) -> bool:
        """Cancel positive factors and set aside equations with no open unknown. `False` once none is left."""
        remaining = []
        for equation in filter(None, self.equations):
            shared = [0 if g in self.space.doubtful else min(m[i] for m in equation) for i, g in enumerate(self.gens)]
            equation = {tuple(map(int.__sub__, m, shared)): c for m, c in equation.items()}
            if list(equation) != [self.one]:
                remaining.append(equation)
                continue
            residual = equation[self.one]
            if not (fresh := residual.torn - self.fixed):
                raise TooLong
            self.result.implicit.append((self.space.gens[min(fresh)], residual.formula))
            self.values.append(residual.shadow.above)
            self.fixed |= fresh
            self.spare += 1
        self.equations = remaining
        return bool(remaining)

    def _linear_options(self) -> list[tuple[int, int, Polynomial, Polynomial]]:
        """Each as the equation, the unknown, its slope and the rest of the equation."""
        hidden = {v for gen, inside in self.functions.items() if gen not in self.known for v in inside}
        options = []
        for index, equation in enumerate(self.equations):
            held = self._holds(equation)
            for v in sorted(held & self.open):
                parts = self._by_power(equation, v)
                if len(parts) == 2 and (v not in hidden or held == {v}):
                    options.append((index, v, parts[1], parts[0]))
        return options

    def _cost(self, option: tuple[int, int, Polynomial, Polynomial]) -> tuple[bool, int, bool, int]:
        _, v, slope, rest = option
        i = self.gens.index(v)
        growth = sum((len(slope) + len(rest) - 1) ** m[i] - 1 for equation in self.equations for m in equation)
        signs = [self._sign(side) for side in (slope, rest)]
        return not self._is_safe(slope, rest), growth, None in signs, sum(size(c.formula) for c in slope.values())

    def _sign(self, polynomial: Polynomial) -> int | None:
        signs = {self.result.names.signs(c.formula) for c in polynomial.values()}
        return signs.pop() if len(signs) == 1 and self.space.doubtful.isdisjoint(self._holds(polynomial)) else None

    def _is_safe(self, slope: Polynomial, rest: Polynomial) -> bool:
        """Whether the slope is seen to be nonzero wherever `slope*x + rest` is zero."""
        if any(self._sign(side) or list(side) == [self.one] and not side[self.one].torn for side in (slope, rest)):
            return True
        if list(slope) != [self.one] or list(rest) != [self.one] or len(slope[self.one].torn | rest[self.one].torn) > 1:
            return False
        return bool(slope[self.one].shadow.above.gcd(rest[self.one].shadow.above).is_constant())

    def _substitute(self, index: int, v: int, slope: Polynomial, rest: Polynomial) -> None:
        if not rest and v not in self.space.doubtful:
            raise TooLong
        self.values.append(self._shadow(self.equations.pop(index)).above)
        if not self._is_safe(slope, rest):
            self.pivots.append(self._shadow(slope).above)
        value = -self._formula(rest) / self._formula(slope)
        self.result.coordinates.insert(0, (self.space.gens[v], value))
        if list(slope) == [self.one] and set(rest) <= {self.one}:
            torn = frozenset().union(*(c.torn for c in (*slope.values(), *rest.values())))
            self._absorb(v, -self._shadow(rest) / self._shadow(slope), torn)
            return
        self.open.discard(v)
        unit = self._constant(S.One, self.shadow.context.constant(1))
        if list(slope) == [self.one]:
            above, below = self._scaled(rest, slope[self.one]), unit
        else:
            above, below = self._scaled(rest, unit[self.one]), slope
        for i, equation in enumerate(self.equations):
            *lower, result = self._by_power(equation, v)
            scale = unit
            for part in reversed(lower):
                scale = scale if below is unit else self._products((scale, below))
                result = self._products((result, above), (part, scale))
            self.equations[i] = result

    def _divide(self) -> None:
        """One step of Euclid's algorithm on two equations."""
        hidden = {v for gen, inside in self.functions.items() if gen not in self.known for v in inside}
        options = []
        for v in sorted(self.open - hidden):
            held = sorted(
                (len(self._by_power(e, v)), len(e), i) for i, e in enumerate(self.equations) if v in self._holds(e)
            )
            if len(held) > 1:
                options.append((held[0][:2], v, held[0][2], held[1][2]))
        if not options:
            raise TooLong
        _, v, low, high = min(options)
        divisor, dividend = self.equations[low], self.equations[high]
        *lower, lead = self._by_power(divisor, v)
        *rest, top = self._by_power(dividend, v)
        if not self._is_safe(lead, {}):
            self.pivots.append(self._shadow(lead).above)
            self.result.conditions.append(compared(self._formula(lead), Ne))
        i, unit = self.gens.index(v), self._constant(S.One, self.shadow.context.constant(1))
        shifted = {
            (*m[:i], m[i] + len(rest) - len(lower), *m[i + 1 :]): c for m, c in divisor.items() if m[i] < len(lower)
        }
        tail = {m: c for m, c in dividend.items() if m[i] < len(rest)}
        if list(lead) == [self.one]:
            self.equations[high] = self._products((tail, unit), (shifted, self._scaled(top, lead[self.one])))
        else:
            self.equations[high] = self._products((tail, lead), (shifted, self._scaled(top, unit[self.one])))

    def is_faithful(self) -> bool:
        """Whether, in the shadow, the description has solutions and no largest piece is lost by dividing."""
        equations = [self.shadow.image(equation.polynomial) for equation in self.branch.equations]
        nonzero = [self.shadow.image(polynomial) for polynomial in self.branch.nonzero]
        if next(shadow_branches(self.shadow, self.values, [*nonzero, *self.pivots]), None) is None:
            return False
        if not self.pivots:
            return True
        pieces = list(shadow_branches(self.shadow, equations, nonzero))
        if any(piece.equations for piece in pieces):
            return False
        fewest = min((len(piece.polynomials) for piece in pieces), default=0)
        kept = (
            next(shadow_branches(self.shadow, piece.polynomials, [*piece.assumed, *self.pivots]), None)
            for piece in pieces
            if len(piece.polynomials) == fewest
        )
        return all(kept)
