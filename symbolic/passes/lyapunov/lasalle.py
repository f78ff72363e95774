"""The step of LaSalle's principle: which orbits stay for all time where some expressions vanish?

Along such an orbit the time derivatives of the expressions vanish too. The equations are solved one state at a time
and differentiated again; the prover is asked about those that cannot be solved.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from sympy import Add, Eq, Expr, Mul, Ne, S, Symbol
from sympy.logic.boolalg import Boolean

from symbolic.algebra.grouping import sides
from symbolic.passes.calculus import derivative
from symbolic.passes.lyapunov.target import equal, solved, substituted, vanishing_factors
from symbolic.passes.lyapunov.zone import Zone
from symbolic.passes.orbits.flow import UNDEFINED, smooth
from symbolic.proof import clock
from symbolic.proof.domain import compared
from symbolic.syntax.prose import Prose, listed, prose
from symbolic.syntax.vocabulary import ddt

_LARGEST_EQUATION = 60  # terms


@dataclass(frozen=True)
class Rest:
    """The states that have their equilibrium values on every such orbit."""

    values: dict[Symbol, Expr]
    explanation: Prose


def rest(zone: Zone, name: Symbol, vanishing: Iterable[Expr], wanted: Collection[Symbol]) -> Rest:
    """The field must be continuous on the zone. The work stops once the wanted states are settled."""
    system = _System(zone)
    expressions, rounds = list(vanishing), []
    for _ in range(len(zone.moving) + 1):
        found = system.absorb(expressions, wanted)
        if found:
            rounds.append((found, len(system.settled)))
        if not found or set(system.settled) >= set(wanted) or clock.remaining() <= 0:
            break
        expressions = system.derivatives()
    while rounds and rounds[-1][1] == (rounds[-2][1] if len(rounds) > 1 else 0):
        rounds.pop()
    openings = ("{rate} only where {found}.", "On an orbit that stays there, differentiation gives {found}.")
    sentences = (
        prose(
            "We have " + openings[0] if k == 0 else openings[1] if k == 1 else "Differentiating again gives {found}.",
            rate=Eq(ddt(name), 0),
            found=listed(found),
        )
        for k, (found, _) in enumerate(rounds)
    )
    return Rest(system.settled, sum(sentences, Prose()))


class _System:
    def __init__(self, zone: Zone) -> None:
        self.zone, self.target = zone, zone.target
        self.solution: dict[Symbol, Expr] = {}  # in the states that are still unknown
        self.pending: list[Expr] = []
        self.reported: set[Expr] = set()

    @property
    def settled(self) -> dict[Symbol, Expr]:
        return {x: v for x in self.zone.moving if (v := self.solution.get(x)) == self.target.value[x]}

    @property
    def relations(self) -> list[Expr]:
        return [x - v for x, v in self.solution.items() if x not in self.settled] + self.pending

    def absorb(self, expressions: Iterable[Expr], wanted: Collection[Symbol]) -> list[Boolean]:
        """Take in further equations, and return what is new."""
        before = self.settled
        self.pending += expressions
        self._eliminate()
        for x in self.zone.moving * 2:
            if x not in self.settled and not set(self.settled) >= set(wanted) and self._forces(x):
                self._assign(x, self.target.value[x])
                self._eliminate()
        found: list[Boolean] = [equal(x, value) for x, value in self.settled.items() if x not in before]
        if not set(self.settled) >= set(wanted):
            new = [
                e for e in map(self._reduced, self.relations, [True] * len(self.relations)) if e not in self.reported
            ]
            self.reported.update(new)
            found += [self._shown(e) for e in new if e != 0]
        return found

    def derivatives(self) -> list[Expr]:
        """Each rate has a multiple of its equilibrium equation taken off, so that the results factor."""
        zone, target = self.zone, self.target
        rates = {
            x: zone.rate[x] - target.at(zone.rate[x]) * (x / target.value[x] if x in target.present else 1)
            for x in zone.moving
        }
        equations = [x - value for x, value in self.solution.items()] + self.pending
        regular = (e for e in equations if e.is_polynomial(*zone.moving) or zone.known.proves(smooth([e], zone.moving)))
        return [Add(*(derivative(e, x) * rate for x, rate in rates.items())) for e in regular]

    def _reduced(self, expression: Expr, as_given: bool = False) -> Expr:
        """A product that vanishes with the expression; 0 if that says nothing that we can use."""
        if not as_given:
            expression = substituted(self.target.flow, expression, self.solution)
        if expression.has(*UNDEFINED):
            return S.Zero
        parts = vanishing_factors(expression, self.zone.known) or []
        if len(parts) > 1:
            parts = [part for part in parts if not self.zone.known.proves(compared(part, Ne))]
        is_usable = any(p.has(*self.zone.moving) for p in parts) and all(
            len(p.args) <= _LARGEST_EQUATION for p in parts
        )
        return Mul(*parts) if is_usable else S.Zero

    def _eliminate(self) -> None:
        while True:
            self.pending = [e for e in dict.fromkeys(map(self._reduced, self.pending)) if e != 0]
            options = (
                (x, value)
                for e in sorted(self.pending, key=lambda e: len(e.free_symbols & set(self.zone.moving)))
                for x in reversed(self.zone.moving)
                if e.has(x) and not e.is_Mul and (value := solved(e, x, self.zone.known)) is not None
            )
            if (chosen := next(options, None)) is None:
                return
            self._assign(*chosen)

    def _assign(self, x: Symbol, value: Expr) -> None:
        if x in self.solution:
            self.pending.append(self.solution[x] - value)
        flow = self.target.flow
        self.solution = {y: substituted(flow, v, {x: value}) for y, v in self.solution.items()} | {x: value}
        for y, v in self.solution.items():
            self.solution[y] = v = flow.tidy(v) if v.has(*flow.states) else v
            own = self.target.value[y]
            if v != own and not v.has(*flow.states) and self.target.facts.proves(compared(v, Eq, own)):
                self.solution[y] = own

    def _forces(self, x: Symbol) -> bool:
        if not any(relation.has(x) for relation in self.relations):
            return False
        equations = [y - value for y, value in self.solution.items()] + self.pending
        escapes = S.false
        for equation in equations:
            escapes |= compared(equation, Ne)
        return self.zone.known.proves(escapes | compared(x, Eq, self.target.value[x]))

    def _shown(self, product: Expr) -> Boolean:
        if product.is_Add:
            gain, loss = sides(product)
            return equal(gain, loss) if gain != 0 else equal(loss, gain)
        return equal(self.target.flow.tidy(product), S.Zero)
