"""The step of LaSalle's principle: which orbits stay for all time where some expressions vanish?

Along such an orbit the time derivatives of the expressions vanish too. The equations are solved one state at a time
and differentiated again; the prover is asked about those that cannot be solved.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from sympy import Add, Eq, Expr, Mul, Ne, S, Symbol
from sympy.logic.boolalg import Boolean, Or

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
_SENTENCES = (
    "Now {rate} only where {found}.",
    "On an orbit that stays there, differentiation gives {found}.",
    "Differentiating again gives {found}.",
)


@dataclass(frozen=True)
class Rest:
    """The states that have their equilibrium values on every such orbit."""

    values: dict[Symbol, Expr]
    explanation: Prose


def rest(zone: Zone, name: Symbol, vanishing: Iterable[Expr], wanted: Collection[Symbol]) -> Rest:
    """The field must be continuous on the zone. The work stops once the wanted states are settled."""
    equations = [e for e in map(_System(zone).reduced, vanishing) if e != 0]
    # An equation with a factor that vanishes at a threshold, such as R0 - 1, is seldom needed.
    plain = [e for e in equations if all(part.has(*zone.moving) for part in Mul.make_args(e))]
    first = _rest(zone, name, plain, wanted)
    if len(plain) == len(equations) or set(first.values) >= set(wanted):
        return first
    return max(first, _rest(zone, name, equations, wanted), key=lambda found: len(found.values))


def _rest(zone: Zone, name: Symbol, expressions: list[Expr], wanted: Collection[Symbol]) -> Rest:
    system = _System(zone)
    rounds: list[tuple[list[Boolean], int]] = []
    for _ in range(len(zone.moving) + 1):
        found = system.absorb(expressions, wanted)
        if found:
            rounds.append((found, len(system.settled)))
        if not found or set(system.settled) >= set(wanted) or clock.remaining() <= 0:
            break
        expressions = system.derivatives()
    while rounds and rounds[-1][1] == (rounds[-2][1] if len(rounds) > 1 else 0):
        rounds.pop()
    sentences = []
    for count, (found, _) in enumerate(rounds):
        if count:
            found = [equation for equation in found if not (equation.lhs.is_Mul and equation.rhs == 0)] or found
        sentences.append(prose(_SENTENCES[min(count, 2)], rate=Eq(ddt(name), 0), found=listed(found)))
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
            new = [e for e in map(self.reduced, self.relations) if e not in self.reported]
            self.reported.update(new)
            found += [self._shown(e) for e in new if e != 0]
        return found

    def derivatives(self) -> list[Expr]:
        zone = self.zone
        equations = [x - value for x, value in self.solution.items()] + self.pending
        regular = (e for e in equations if e.is_polynomial(*zone.moving) or zone.known.proves(smooth([e], zone.moving)))
        return [Add(*(derivative(e, x) * rate for x, rate in zone.balanced_rate.items())) for e in regular]

    def reduced(self, expression: Expr) -> Expr:
        """A product that vanishes with the expression; 0 if that says nothing that we can use."""
        if expression.has(*UNDEFINED):
            return S.Zero
        parts = vanishing_factors(expression, self.zone.known) or []
        if len(parts) > 1:
            parts = [part for part in parts if not self.zone.proves(compared(part, Ne))]
        is_usable = any(p.has(*self.zone.moving) for p in parts) and all(
            len(p.args) <= _LARGEST_EQUATION for p in parts
        )
        return Mul(*parts) if is_usable else S.Zero

    def _eliminate(self) -> None:
        while True:
            current = (substituted(self.target.flow, e, self.solution) for e in self.pending)
            self.pending = [e for e in dict.fromkeys(map(self.reduced, current)) if e != 0]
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
        escapes = Or(*(compared(equation, Ne) for equation in equations))
        return self.zone.proves(escapes | compared(x, Eq, self.target.value[x]))

    def _shown(self, product: Expr) -> Boolean:
        if product.is_Add:
            gain, loss = sides(product)
            return equal(gain, loss) if gain != 0 else equal(loss, gain)
        return equal(self.target.flow.tidy(product).as_coeff_Mul()[1], S.Zero)
