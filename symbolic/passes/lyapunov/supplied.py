"""The check of a Lyapunov function that the user proposes."""

from dataclasses import dataclass

from sympy import Add, Expr, Le, Mul, Ne, Poly, S, Symbol, log
from sympy.logic.boolalg import And, Or

from symbolic.algebra.ring import factor
from symbolic.passes.lyapunov.target import distributed, equal
from symbolic.passes.lyapunov.zone import Zone
from symbolic.passes.orbits.flow import smooth
from symbolic.proof.domain import compared
from symbolic.syntax.prose import Prose, prose
from symbolic.syntax.vocabulary import ddt


@dataclass(frozen=True)
class Supplied:
    """A function that does not increase. It is bounded below on bounded sets, and infinite where a barrier is 0."""

    function: Expr
    rate: Expr
    barriers: list[Expr]
    states: set[Symbol]  # those with which it tends to infinity
    method = "the given Lyapunov function"

    def vanishing(self) -> list[Expr]:
        return [self.rate]

    def shapes(self) -> list[Expr]:
        return [self.rate]

    def explanation(self, zone: Zone, name: Symbol) -> Prose:
        return prose(
            "Let{function:display}By the equilibrium equations,{rate:display}and under the hypotheses this is nowhere"
            " positive.",
            function=equal(name, self.function),
            rate=equal(ddt(name), self.rate),
        )


def checked(zone: Zone, function: Expr) -> Supplied | None:
    """The function must be a smooth one on the closed orthant, less positive multiples of logarithms of states."""
    target, flow = zone.target, zone.target.flow
    if not zone.known.proves(smooth([function], flow.states)):
        return None
    rest, weights = _without_logarithms(zone, function)
    if not target.facts.proves(And(*map(compared, weights.values()))):
        return None
    if not flow.closure().proves(smooth([rest], flow.states)):
        return None
    rate = target.shortest(factor(flow.along(function)))
    if not zone.known.proves(compared(rate, Le), 2):
        return None
    return Supplied(function, rate, list(weights), set(flow.states) if _is_coercive(zone, rest) else set())


def _without_logarithms(zone: Zone, function: Expr) -> tuple[Expr, dict[Symbol, Expr]]:
    """The function as `rest - sum of weight*log(state)`, up to a constant."""
    flow = zone.target.flow
    rest, weights = [], dict.fromkeys(flow.signed, S.Zero)
    for term in Add.make_args(distributed(function)):
        coefficient, varying = term.as_independent(*flow.states, as_Add=False)
        inner = varying.args[0].as_independent(*flow.states, as_Add=False)[1] if isinstance(varying, log) else None
        powers = [part.as_base_exp() for part in Mul.make_args(inner)] if inner is not None else []
        if powers and all(base in weights and power.is_Rational for base, power in powers):
            for base, power in powers:
                weights[base] -= coefficient * power
        else:
            rest.append(term)
    return Add(*rest), {x: weight for x, weight in weights.items() if factor(weight) != 0}


def _is_coercive(zone: Zone, function: Expr) -> bool:
    """Whether it is a polynomial that grows at least linearly, and so outgrows the logarithms."""
    flow = zone.target.flow
    if not function.is_polynomial(*flow.states) or not function.has(*flow.states):
        return False
    terms = Poly(function, *flow.states).terms()
    degrees = [max(monomial[i] for monomial, _ in terms) for i in range(len(flow.states))]
    if 0 in degrees:
        return False
    # With each state given the weight 1/degree, the terms of weight 1 dominate far out, if none is heavier.
    heft = {
        monomial: sum(S(power) / degree for power, degree in zip(monomial, degrees, strict=True))
        for monomial, _ in terms
    }
    if max(heft.values()) > 1:
        return False
    leading = Add(*(c * Mul(*(x**k for x, k in zip(flow.states, m, strict=True))) for m, c in terms if heft[m] == 1))
    return flow.closure().given(Or(*(compared(x, Ne) for x in flow.states))).proves(compared(leading))
