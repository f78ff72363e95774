"""Triangular decomposition by factoring and elimination, after Wang (Elimination Methods, 2001).

A Gröbner basis would carry every complex solution along. Here a factor that cannot vanish at a positive point is
dropped as soon as it appears, an unknown that occurs linearly is substituted, and pseudo-division is the last
resort. Each division by something that may vanish opens a branch in which it does, so the branches are disjoint and
together hold every solution. Parameters are generic: an equation in them alone has no solution.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from sympy import Eq, Expr, S

from symbolic.algebra.growth import TooLong
from symbolic.algebra.ratio import Ratio
from symbolic.algebra.ring import Poly, coefficients, factors, occurring
from symbolic.passes.equilibria.branch import Branch, Equation
from symbolic.passes.equilibria.space import Shadow, Space
from symbolic.proof.domain import compared, defined
from symbolic.proof.isolation import isolated


class Limit(NamedTuple):
    terms: int  # of one polynomial
    divisions: int  # in all branches together


_SHADOW_LIMIT = Limit(1500, 200)
_WORK_PER_TERM = 400
_SHORT_VALUE = 6


Case = tuple[Branch | None, list[Poly]]  # a branch, or none if it is empty, and equations to add to it


class Eliminator:
    """The unknown `last` is kept to the end where that is possible. With `peel`, an unknown that only one equation
    holds is left implicit in it; without, the aim is one implicit equation in all.
    """

    def __init__(self, space: Space | Shadow, limit: Limit, last: int | None = None, peel: bool = True) -> None:
        self.space, self.limit, self.last, self.peel = space, limit.terms, last, peel
        self._divisions_left = limit.divisions

    def branches(self, equations: Iterable[Poly], nonzero: Iterable[Poly] = ()) -> Iterator[Branch]:
        """Branches that hold all solutions. One that grew too long, or is not polynomial, keeps some equations."""
        space = self.space
        inside = {v: space.inside(v) for v in space.opaque} if isinstance(space, Space) else {}
        start = self._assuming(Branch(inside=inside), *nonzero)
        return filter(self._may_be_inhabited, self._admit(start, list(equations))) if start else iter(())

    def _reach(self, branch: Branch, generators: Iterable[int]) -> set[int]:
        return {v for v in generators if v in self.space.unknowns} | self._hidden(branch, generators)

    def _unknowns(self, equation: Equation) -> list[int]:
        """Those of a polynomial equation; none if it has an opaque part."""
        polynomial = equation.degrees.keys().isdisjoint(self.space.opaque)
        return [v for v in equation.degrees if v in self.space.unknowns] if polynomial else []

    def _hidden(self, branch: Branch, generators: Iterable[int]) -> set[int]:
        return {v for gen in generators for v in branch.inside.get(gen, ())} if branch.inside else set()

    def _may_vanish(self, branch: Branch, polynomial: Poly) -> list[Poly]:
        """The irreducible factors of a nonzero polynomial that are not known to be nonzero."""
        if self.space.sign(polynomial):
            return []
        return [
            factor
            for factor, _ in factors(polynomial)[1]
            if self._reach(branch, occurring(factor)) or self.space.is_piecewise(factor)
            if factor not in branch.nonzero and not self.space.sign(factor)
        ]

    def _assuming(self, branch: Branch, *polynomials: Poly) -> Branch | None:
        if not all(polynomials):
            return None
        found = list(branch.nonzero)
        for polynomial in polynomials:
            if len(polynomial) > 1 or not self.space.sign(polynomial):
                found += [f for f, _ in factors(polynomial)[1] if f not in found and self._reach(branch, occurring(f))]
        return replace(branch, nonzero=tuple(found), assumed=(*branch.assumed, *found[len(branch.nonzero) :]))

    def _admit(self, branch: Branch, pending: Sequence[Poly]) -> Iterator[Branch]:
        """Add equations to the branch, which splits where one has several factors."""
        if any(equation.polynomial in branch.nonzero for equation in branch.equations):
            return
        if isinstance(self.space, Space) and self.space.opaque:
            pending = [self.space.reduced(polynomial).above for polynomial in pending]
        known, choices = [equation.polynomial for equation in branch.equations], []
        for polynomial in sorted(filter(None, pending), key=len):
            options = self._may_vanish(branch, polynomial)
            if not options:
                return
            if len(options) > 1:
                choices.append((polynomial, options))
            elif options[0] not in known:
                known.append(options[0])
        branch = replace(branch, equations=(*branch.equations, *map(Equation, known[len(branch.equations) :])))
        lone = [unknowns[0] for e in branch.equations if len(unknowns := self._unknowns(e)) == 1]
        if len(set(lone)) < len(lone):
            return  # two irreducible polynomials in the same one unknown have no common root
        choices = [choice for choice in choices if not any(option in known for option in choice[1])]
        if not choices:
            yield from self._advance(branch)
            return
        options = sorted(choices[0][1], key=len)
        for i, option in enumerate(options):
            if case := self._assuming(branch, *options[:i]):
                yield from self._side_branch(case, [option, *(polynomial for polynomial, _ in choices[1:])])

    def _side_branch(self, branch: Branch, pending: Sequence[Poly]) -> Iterator[Branch]:
        """Most such branches are empty, and that is far cheaper to see in the shadow."""
        if may_have_solutions(
            self.space, [*(equation.polynomial for equation in branch.equations), *pending], branch.nonzero
        ):
            yield from self._admit(branch, pending)

    def _may_be_inhabited(self, branch: Branch) -> bool:
        """Long inequations are dropped on the way, so a branch has to face them all at the end."""
        return bool(branch.equations) or may_have_solutions(self.space, branch.polynomials, branch.assumed)

    def _advance(self, branch: Branch) -> Iterator[Branch]:
        try:
            cases = self._step(branch) if branch.equations else None
        except TooLong:
            cases = None
        if cases is None:
            yield branch
            return
        for position, (case, pending) in enumerate(cases):
            if case:
                yield from (self._side_branch if position else self._admit)(case, pending)

    def _step(self, branch: Branch) -> list[Case] | None:
        """The main case of the next step, then the special ones, each with the equations that it adds."""
        reach = {equation: self._reach(branch, equation.degrees) for equation in branch.equations}
        if isinstance(self.space, Space) and (constant := next((e for e in reach if not reach[e]), None)):
            guard = compared(self.space.expression(constant.polynomial), Eq)
            rest = tuple(e for e in branch.equations if e is not constant)
            return [(replace(branch, equations=rest, guards=(*branch.guards, guard)), [])]
        if inverted := self._inversion(branch, reach):
            return [inverted]
        if linear := self._linear_choice(branch, reach):
            return self._substitution(branch, *linear)
        holders = {v: [e for e in branch.equations if v in reach[e]] for v in sorted(set().union(*reach.values()))}
        alone = [v for v, found in holders.items() if len(found) == 1 and (self.peel or len(reach[found[0]]) == 1)]
        alone = [v for v in alone if v != self.last or len(reach[holders[v][0]]) == 1]
        shared = [
            v
            for v, found in holders.items()
            if len(found) > 1 and not any(v in self._hidden(branch, e.degrees) for e in found)
        ]
        if not alone and not shared:
            alone = [v for v, found in holders.items() if len(found) == 1]
        if alone:
            v = min(alone, key=lambda v: holders[v][0].degrees.get(v, 99))
            rest = tuple(e for e in branch.equations if e is not holders[v][0])
            return [(replace(branch, equations=rest, implicit=(*branch.implicit, (v, holders[v][0].polynomial))), [])]
        if not shared:
            return None
        v = min(shared, key=lambda v: (v != branch.focus, v == self.last, sorted(e.degrees[v] for e in holders[v])))
        divisor, dividend = sorted(holders[v], key=lambda e: (e.degrees[v], len(e.polynomial)))[:2]
        return self._division(replace(branch, focus=v), dividend, divisor, v)

    def _linear_choice(self, branch: Branch, reach: Mapping[Equation, set[int]]) -> tuple[Equation, int] | None:
        best: tuple[float, Equation, int] | None = None
        for equation in sorted(branch.equations, key=lambda e: len(reach[e])):
            hidden = self._hidden(branch, equation.degrees)
            for v in sorted(reach[equation] - hidden, reverse=True):
                if equation.degrees[v] != 1:
                    continue
                if len(reach[equation]) == 1:
                    return equation, v
                if v == self.last:
                    continue
                cost = self._cost(branch, equation, v)
                if best is None or cost < best[0]:
                    best = cost, equation, v
        return best[1:] if best else None

    def _cost(self, branch: Branch, equation: Equation, v: int) -> float:
        """A guess at the growth from substituting, raised if the value may be undefined or negative."""
        slope, constant = equation.polynomial.derivative(v), equation.polynomial.subs({v: 0})
        growth = len(equation.polynomial) - 1 + len(self._reach(branch, occurring(slope)))
        cost = float(growth)
        for other in branch.equations:
            if other is not equation:
                holding = len(other.polynomial.derivative(v)) if v in other.degrees else 0
                rest = (len(other.polynomial) - holding) * (len(slope) ** other.degrees.get(v, 0) - 1)
                cost += (
                    holding * growth ** other.degrees.get(v, 0) + rest + 20 * (v in self._hidden(branch, other.degrees))
                )
        signs = self.space.sign(slope), self.space.sign(constant)
        if all(signs):
            return cost
        return cost * (3 if any(signs) or not self._reach(branch, occurring(slope)) else 12)

    def _substitution(self, branch: Branch, equation: Equation, v: int) -> list[Case]:
        constant, slope = equation.polynomial.subs({v: 0}), equation.polynomial.derivative(v)
        rest = replace(branch, equations=tuple(e for e in branch.equations if e is not equation))
        main = self._solved(rest, v, Ratio.of(-constant, slope))
        if self._may_vanish(branch, slope) and (not constant or self._may_vanish(branch, constant)):
            return [main, (replace(rest, focus=None), [slope, constant])]
        return [main]

    def _solved(self, branch: Branch, v: int, value: Ratio, functions: Mapping[int, Ratio] | None = None) -> Case:
        space, positive = self.space, v not in self.space.doubtful
        if positive and isinstance(space, Space) and space.ratio_sign(value) in (0, -1):
            return None, []
        uses = frozenset(self._reach(branch, occurring(value.above) + occurring(value.below)))
        changes = [(v, value), *(functions or {}).items()]
        inside = {gen: within - {v} | uses if v in within else within for gen, within in branch.inside.items()}
        if isinstance(space, Space) and not uses and not functions and value.size <= _SHORT_VALUE:
            try:
                changes += self._opaque_values(space, branch, v, value, inside)
            except ZeroDivisionError:
                return None, []
        moved = {gen for gen, _ in changes} | {gen for gen, within in branch.inside.items() if v in within}
        return self._changed(
            replace(branch, solved=(*branch.solved, (v, value)), inside=inside),
            changes,
            moved,
            [value.below, *([value.above] if positive else [])],
            reopen=not uses,
        )

    def _opaque_values(
        self, space: Space, branch: Branch, v: int, value: Ratio, inside: dict[int, frozenset[int]]
    ) -> list[tuple[int, Ratio]]:
        """What the functions of an unknown become at its value, so that `log(K/x)` vanishes at `x = K`."""
        at, changes = {space.gens[v]: space.factored(value.above, value.below)}, []
        for gen in [gen for gen in branch.inside if space.gens[gen].has(space.gens[v])]:
            try:
                changes.append((gen, self._adjoined(space, branch, space.gens[gen].xreplace(at), inside)))
            except KeyError:
                break
        return changes

    def _adjoined(self, space: Space, branch: Branch, formula: Expr, inside: dict[int, frozenset[int]]) -> Ratio:
        if defined(formula) is S.false:
            raise ZeroDivisionError
        value = space.ratio(formula)
        for gen in sorted(
            set(occurring(value.above) + occurring(value.below)).intersection(space.opaque) - set(inside)
        ):
            within = set(space.inside(gen))
            for v, known in branch.solved:
                if v in within:
                    within = within - {v} | self._reach(branch, occurring(known.above) + occurring(known.below))
            inside[gen] = frozenset(within)
        return value

    def _changed(
        self, branch: Branch, changes: Sequence[tuple[int, Ratio]], moved: set[int], nonzero: list[Poly], reopen: bool
    ) -> Case:
        """Substitute in the equations and inequations that hold a generator in `moved`."""

        def image(polynomial: Poly) -> Poly:
            for gen, value in changes:
                polynomial = self._at(polynomial, gen, value)
            return polynomial

        pending = [image(e.polynomial) for e in branch.equations if not moved.isdisjoint(e.degrees)]
        kept = tuple(e for e in branch.equations if moved.isdisjoint(e.degrees))
        if reopen and any(moved.intersection(occurring(p)) for _, p in branch.implicit):
            earlier = replace(branch, implicit=())
            stale = {v for v, _ in branch.solved[:-1]}
            if not any(stale.intersection(occurring(p)) for _, p in branch.implicit):
                pending, branch = pending + [image(p) for _, p in branch.implicit], earlier
        unmoved = []
        for polynomial in branch.nonzero:
            if moved.isdisjoint(occurring(polynomial)):
                unmoved.append(polynomial)
                continue
            try:
                nonzero.append(image(polynomial))
            except TooLong:
                continue
        return self._assuming(replace(branch, equations=kept, nonzero=tuple(unmoved)), *nonzero), pending

    def _at(self, polynomial: Poly, v: int, value: Ratio) -> Poly:
        if polynomial.degrees()[v] <= 0:
            return polynomial
        if value.below.is_one() and value.above.is_constant():
            return polynomial.subs({v: value.above.leading_coefficient() if value else 0})
        *lower, result = coefficients(polynomial, v)
        scale = value.below**0
        for coefficient in reversed(lower):
            scale = self._product(scale, value.below)
            result = self._product(result, value.above) + self._product(coefficient, scale)
        return result

    def _product(self, first: Poly, second: Poly) -> Poly:
        if len(first) * len(second) > _WORK_PER_TERM * self.limit or len(product := first * second) > self.limit:
            raise TooLong
        return product

    def _division(self, branch: Branch, dividend: Equation, divisor: Equation, v: int) -> list[Case]:
        self._divisions_left -= 1
        if self._divisions_left < 0:
            raise TooLong
        degree, remainder = divisor.degrees[v], dividend.polynomial
        lead, variable = coefficients(divisor.polynomial, v)[-1], self.space.variables[v]
        while (excess := int(remainder.degrees()[v]) - degree) >= 0:
            scale = Ratio.of(coefficients(remainder, v)[-1], lead)
            multiple = self._product(scale.above * variable**excess, divisor.polynomial)
            remainder = self._product(scale.below, remainder) - multiple
        main = replace(branch, equations=tuple(e for e in branch.equations if e is not dividend))
        cases = [(self._assuming(main, lead), [remainder])]
        if self._may_vanish(branch, lead):
            special = replace(branch, equations=tuple(e for e in branch.equations if e is not divisor))
            cases.append((special, [lead, divisor.polynomial - lead * variable**degree]))
        return cases

    def _inversion(self, branch: Branch, reach: Mapping[Equation, set[int]]) -> Case | None:
        """Undo `exp`, `log` or a power in an equation that has one unknown."""
        space = self.space
        if not isinstance(space, Space) or not space.opaque:
            return None
        for equation in branch.equations:
            hidden = self._hidden(branch, equation.degrees)
            carriers = [gen for gen in equation.degrees if branch.inside.get(gen)]
            if len(reach[equation]) > 1 or not hidden or any(space.inside(gen) != hidden for gen in carriers):
                continue
            (v,) = hidden
            if (found := isolated(space.expression(equation.polynomial), space.gens[v])) is None or found.is_linear:
                continue
            inside = dict(branch.inside)
            try:
                values = {
                    space.index[part]: self._adjoined(space, branch, value, inside)
                    for part, value in found.replacements.items()
                    if part in space.index
                }
            except (KeyError, ZeroDivisionError):
                continue
            rest = tuple(e for e in branch.equations if e is not equation)
            changed = replace(branch, equations=rest, inside=inside, guards=(*branch.guards, found.guard))
            return self._solved(changed, v, values.pop(v), values)
        return None


def shadow_branches(shadow: Shadow, equations: Iterable[Poly], nonzero: Iterable[Poly]) -> Iterator[Branch]:
    return Eliminator(shadow, _SHADOW_LIMIT).branches(equations, nonzero)


def may_have_solutions(space: Space | Shadow, equations: Sequence[Poly], nonzero: Sequence[Poly]) -> bool:
    """`False` if the shadow of the system has no complex solution."""
    if isinstance(space, Shadow):
        return True
    shadow = space.shadow
    return next(shadow_branches(shadow, map(shadow.image, equations), map(shadow.image, nonzero)), None) is not None
