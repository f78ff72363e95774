"""The check of a Lyapunov function that is proposed whole, by the user or as a customary guess."""

from collections.abc import Iterator, Set
from dataclasses import dataclass
from itertools import islice

from sympy import Add, Expr, Ge, ImmutableMatrix, Le, Mul, Ne, Poly, S, Symbol, Tuple, log
from sympy.logic.boolalg import And, Or

from symbolic.algebra.grouping import size
from symbolic.algebra.ring import factor, is_identically_zero
from symbolic.passes.calculus import derivative
from symbolic.passes.charpoly import characteristic_coefficients
from symbolic.passes.lyapunov.search import certificates
from symbolic.passes.lyapunov.target import Target, distributed, equal
from symbolic.passes.lyapunov.terms import basic
from symbolic.passes.lyapunov.zone import Zone
from symbolic.passes.orbits.flow import UNDEFINED, Flow, smooth
from symbolic.proof.domain import compared
from symbolic.syntax.prose import Prose, listed, prose
from symbolic.syntax.vocabulary import ddt


@dataclass(frozen=True)
class Supplied:
    """A function that does not increase. It is bounded below on bounded sets, and infinite where a barrier is 0."""

    function: Expr
    rate: Expr
    barriers: list[Expr]
    states: set[Symbol]  # those with which it tends to infinity
    method: str
    pinned: Set[Symbol] = frozenset()  # as for a certificate, if the function is a positive sum of these
    definite_in: tuple[Expr, ...] = ()  # the deviations in which the rate is a negative definite form

    def vanishing(self) -> list[Expr]:
        return list(self.definite_in) or [self.rate]

    def shapes(self) -> list[Expr]:
        return [self.rate]

    def explanation(self, zone: Zone, name: Symbol, where: Symbol | None = None) -> Prose:
        return prose(
            "Let {function:display}. By the equilibrium equations, {rate:display}. Under the hypotheses this is"
            " {sign}.",
            sign="a negative definite quadratic form"
            if self.definite_in
            else prose("nowhere positive{where}", where="" if where is None else prose(" on {set}", set=where)),
            function=equal(name, self.function),
            rate=equal(ddt(name), self.rate),
        )


def guesses(zone: Zone) -> Iterator[Expr]:
    """Volterra's sum with equal weights, and with those that balance the effects of two states on each other."""
    terms, target = basic(zone), zone.target
    if len(terms) < max(len(zone.moving), 2):
        return
    yield Add(*(term.function for term in terms))
    growth = {x: zone.rate[x] if x in target.flow.real else factor(zone.rate[x] / x) for x in zone.moving}
    weights, reached = {zone.moving[0]: S.One}, [zone.moving[0]]
    for x in reached:
        for y in (y for y in zone.moving if y not in weights):
            there, back = (target.at(derivative(growth[a], b)) for a, b in ((x, y), (y, x)))
            if all(signs := [target.facts.sign(there), target.facts.sign(back)]):
                weights[y] = factor(there / back * weights[x]) * (1 if signs[0] == signs[1] else -1)
                reached.append(y)
    if len(weights) == len(terms) and set(weights.values()) != {1}:
        yield Add(*(weights[term.states[0]] * term.function for term in terms))


def linearised(zone: Zone) -> Iterator[Supplied]:
    """Sums of absent states that decrease under the linearised equations, and turn out to do so under the true ones."""
    target = zone.target
    group = tuple(x for x in zone.moving if x in target.absent)
    rates = tuple(Add(*(target.at(derivative(zone.rate[x], y)) * y for y in group)) for x in group)
    if not group or Tuple(*rates).has(*UNDEFINED):
        return
    linear = Zone(Target(Flow(group, rates, target.facts), (S.Zero,) * len(group)))
    for found in islice(certificates(linear, elaborate=False), 2):
        function = Add(*(target.shortest(weight) * term.function for term, weight in found.weights.items()))
        yield from filter(None, [as_sum(zone, function, found.method)])


def as_sum(zone: Zone, function: Expr, method: str) -> Supplied | None:
    """A positively weighted sum of absent states that does not increase in the zone."""
    target = zone.target
    weights = {x: derivative(function, x) for x in target.flow.states if function.has(x)}
    is_linear = is_identically_zero(function - Add(*(weight * x for x, weight in weights.items())))
    if not is_linear or not set(weights) <= set(target.absent) or Tuple(*weights.values()).has(*target.flow.states):
        return None
    rate = factor(zone.along(function))
    if not target.facts.proves(And(*map(compared, weights.values()))) or not zone.proves(compared(rate, Le)):
        return None
    held = set(weights) & set(zone.moving)
    return Supplied(function, target.flow.tidy(rate), [], held, method, held)


def checked(zone: Zone, function: Expr, method: str, effort: int = 1) -> Supplied | None:
    """The function must be a smooth one on the closed orthant, less positive multiples of logarithms of states."""
    target, flow = zone.target, zone.target.flow
    if not zone.known.proves(smooth([function], flow.states)):
        return None
    rest, weights = _without_logarithms(zone, function)
    if not target.facts.proves(And(*map(compared, weights.values()))):
        return None
    above = (compared(x, Ge, floor) for x, floor in zone.floors.items())
    if not flow.closure().given(*above).proves(smooth([rest], flow.states)):
        return None
    rate = factor(Add(*(derivative(function, x) * own for x, own in zone.balanced_rate.items())))
    definite_in = _definite_in(zone, rate)
    if not definite_in and not zone.proves(compared(rate, Le), effort):
        return None
    held = set(flow.states) if _is_coercive(zone, rest) else set()
    return Supplied(function, _in_deviations(zone, rate), list(weights), held, method, definite_in=definite_in)


def _definite_in(zone: Zone, rate: Expr) -> tuple[Expr, ...]:
    """A symmetric matrix is negative definite if its characteristic polynomial has positive coefficients."""
    deviations = {x: x - value for x, value in zone.target.value.items() if rate.has(x)}
    if not deviations or not rate.is_polynomial(*deviations):
        return ()
    matrix = ImmutableMatrix([[factor(derivative(derivative(rate, x), y)) for y in deviations] for x in deviations])
    column = ImmutableMatrix(list(deviations.values()))
    if matrix.has(*zone.moving) or not is_identically_zero((column.T * matrix * column)[0] - 2 * rate):
        return ()
    signs = map(compared, characteristic_coefficients(matrix))
    return tuple(column) if zone.target.facts.proves(And(*signs)) else ()


def rejection(zone: Zone, function: Expr) -> Prose:
    """What to tell the user of a function that the proof does not use."""
    found = zone.known.example(compared(zone.along(function)))
    if found is None:
        return prose("The given function could not be shown to suffice, and is not used.")
    values = listed([equal(symbol, found[symbol]) for symbol in sorted(found, key=str)])
    return prose("The given function is not used, since it increases at {values}.", values=values)


def _in_deviations(zone: Zone, rate: Expr) -> Expr:
    """The rate, written in the deviations from the equilibrium if that is shorter."""
    shifts = {x: value for x, value in zone.target.value.items() if value != 0}
    moved = factor(rate.xreplace({x: x + value for x, value in shifts.items()}))
    return min(zone.target.shortest(rate), moved.xreplace({x: x - value for x, value in shifts.items()}), key=size)


def _without_logarithms(zone: Zone, function: Expr) -> tuple[Expr, dict[Expr, Expr]]:
    """The function as `rest - sum of weight*log(barrier)`, up to a constant."""
    flow = zone.target.flow
    rest, weights = [], dict.fromkeys((*flow.signed, *(x - floor for x, floor in zone.floors.items())), S.Zero)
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
