"""Uniform persistence from invasion rates, by average Lyapunov functions (Hutson's theorem).

In a dissipative system, the set where a function `P` vanishes repels uniformly if `P'/P` has a positive mean under
each ergodic measure on that set. Groups of states are shown to persist one after another, each stage working where
the earlier groups are present. That order takes the place of the usual hypothesis that the boundary is acyclic.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial

from sympy import Add, Eq, Expr, Gt, ImmutableMatrix, Lt, Mul, S, Symbol, powsimp
from sympy.logic.boolalg import Or

from symbolic.algebra.graphs import components
from symbolic.algebra.reals import Undecidable, Undefined, value
from symbolic.algebra.ring import factor
from symbolic.passes.boundedness import absorbing_region
from symbolic.passes.charpoly import characteristic_coefficients
from symbolic.passes.invariance import is_regular, keeps_interior, points_inwards
from symbolic.passes.orbits.boundary import MOST_STATES, Face, faces
from symbolic.passes.orbits.existence import located
from symbolic.passes.orbits.floors import sustained_states
from symbolic.passes.orbits.flow import Flow, in_every_case, positive, smooth
from symbolic.passes.orbits.recurrence import is_affine, is_lotka_volterra, monotone, only_equilibria
from symbolic.passes.orbits.terms import terms
from symbolic.passes.situation import Proof, Situation
from symbolic.proof import clock
from symbolic.proof.domain import compared, defined
from symbolic.proof.facts import Facts
from symbolic.syntax.prose import Prose, listed, prose

Group = tuple[Symbol, ...]
Settles = Callable[[Flow], Proof | None]

_METHOD = "invasion rates on the boundary"
_AVERAGING = "The system {face} is of Lotka-Volterra type, so the mean of a recurrent orbit is an equilibrium."
_PRINCIPLE = prose(
    "So the system is dissipative. By the theorem on average Lyapunov functions, a group of states then persists"
    " uniformly if its growth rate when rare has a positive mean along every recurrent orbit on which it is absent and"
    " the groups already shown to persist are present."
)


def prove(situation: Situation) -> Proof | None:
    return in_every_case(lambda case: permanent(Flow.of(case)), situation)


@lru_cache(maxsize=256)
def permanent(flow: Flow, settles: Settles = only_equilibria) -> Proof | None:
    """`settles` shows, for the flow on a face, that every recurrent orbit there is an equilibrium."""
    if len(flow.states) > MOST_STATES or not (region := absorbing_region(flow)) or not keeps_interior(flow):
        return None
    sustained = {} if is_regular(flow) else sustained_states(flow, region)
    steps = [*region.proof.steps, *sustained.values()]
    if len(sustained) == len(flow.states):
        return Proof("lower bounds on the rates", tuple(steps))
    if not is_regular(flow, sustained) or not all(
        points_inwards(flow, x, sustained) for x in flow.states if x not in sustained
    ):
        return None
    if sustained:
        steps.append(
            prose(
                "From here on we work where {present}; the field is Lipschitz there.",
                present=listed([Gt(x, 0) for x in sustained]),
            )
        )
    invariant = []
    for face in faces(flow, sustained):
        if face.is_invariant:
            invariant.append(face)
        elif not any(positive(face.flow.inside, inflow) for inflow in face.inflows):
            return None
    closed_faces = len(invariant)
    steps += [_PRINCIPLE] if invariant else []
    invaders = _Invaders(flow, flow.closure(sustained), settles)
    while invariant:
        if (stage := invaders.next_stage(invariant)) is None:
            return None
        cleared, step = stage
        invariant = [face for face in invariant if face not in cleared]
        steps += step
    if closed_faces < 2 ** (len(flow.states) - len(sustained)) - 1:
        steps.append(
            prose(
                "At every boundary point that is left, some absent state has a positive rate, so no complete orbit in"
                " the orthant passes through it. The compact attractor therefore lies in the open orthant."
            )
        )
    return Proof(_METHOD, (*steps, prose("So all states persist uniformly.")))


@lru_cache(maxsize=256)
def attracting_boundary(flow: Flow) -> Proof | None:
    """The same theorem in reverse, for a heteroclinic cycle on the boundary that attracts."""
    if not 3 <= len(flow.states) <= MOST_STATES or not is_regular(flow) or not (region := absorbing_region(flow)):
        return None
    origin, *others = every = list(faces(flow))
    invaders = _Invaders(flow, flow.closure(), only_equilibria)
    if not all(face.is_invariant for face in every):
        return None
    shrinking = dict.fromkeys(flow.states, S.NegativeOne)
    reasons = invaders.each(others, partial(invaders.grows, shrinking))
    if reasons is None or not all(invaders.grows({x: S.One}, origin) for x in flow.states):
        return None
    opening = prose(
        "So the system is dissipative. Every state has a positive growth rate at the origin, which therefore repels."
        " On the rest of the boundary consider the growth rate of {function}.",
        function=1 / Mul(*flow.states),
    )
    closing = prose(
        "By the theorem on average Lyapunov functions, {product} tends to zero along every solution that starts near"
        " the boundary's part of the attractor, the origin aside.",
        product=Mul(*flow.states),
    )
    return Proof("an attracting boundary", (*region.proof.steps, opening, *reasons, closing))


def _at_rest(face: Face) -> Facts:
    """The facts at an equilibrium of the face, each state standing for its coordinate."""
    return face.flow.facts.given(face.flow.resting)


class _Invaders:
    def __init__(self, flow: Flow, ambient: Facts, settles: Settles) -> None:
        self.flow, self.ambient, self.settles = flow, ambient, settles

    def next_stage(self, remaining: Sequence[Face]) -> tuple[list[Face], list[Prose]] | None:
        """Some faces that repel, and why."""
        groups = sorted(
            (face.absent for face in remaining), key=lambda group: (len(group), *map(self.flow.states.index, group))
        )
        single = [group[0] for group in groups if len(group) == 1]
        for group in groups:
            if len(group) > 1 and set(group) <= set(single) or clock.remaining() <= 0:
                continue
            cleared = [face for face in remaining if set(group) <= set(face.absent)]
            if (reasons := self.each(cleared, partial(self._invades, group))) is not None:
                return cleared, self._written(Add(*group), reasons)
        cleared = [face for face in remaining if set(single) & set(face.absent)]
        for powers in self._exponents(single, cleared) if len(single) > 1 else ():
            if (reasons := self.each(cleared, partial(self.grows, powers))) is not None:
                return cleared, self._written(Mul(*(x**p for x, p in powers.items())), reasons)
        return None

    def each(self, cleared: Sequence[Face], reason: Callable[[Face], Prose | None]) -> list[Prose] | None:
        found = []
        for face in cleared:
            if face.present and (falling := monotone(face.flow)):
                found.append(prose("No orbit {face} is recurrent, as {falling}.", face=face.name, falling=falling))
            elif (own := reason(face)) is None:
                return None
            else:
                found.append(own)
        return found

    def _written(self, function: Expr, reasons: list[Prose]) -> list[Prose]:
        steps = [
            prose("Consider the faces on which {vanishing}.", vanishing=Eq(function, 0)) + reasons[0],
            *reasons[1:],
        ]
        steps[-1] += prose("So {function} persists uniformly.", function=function)
        return steps

    def _relative_rate(self, x: Symbol, face: Face) -> Expr | None:
        """On the face, where `x` is absent. It must extend continuously from the open orthant."""
        by_term = Add(*(c * powsimp(shape / x) for shape, c in terms(self.flow, self.flow.rate[x]).items()))
        for quotient in (factor(self.flow.rate[x] / x), by_term):
            if self.ambient.proves(defined(quotient)):
                return face.value(quotient)
        return face.linearisation([x])[0, 0] if self._is_smooth([x]) else None

    def _is_smooth(self, group: Sequence[Symbol]) -> bool:
        near = self.ambient.given(*(compared(x, Eq) for x in group))
        return near.proves(smooth([self.flow.rate[x] for x in group], self.flow.states))

    def _invades(self, group: Group, face: Face) -> Prose | None:
        if len(group) == 1:
            return self.grows({group[0]: S.One}, face)
        if not self._is_smooth(group):
            return None
        matrix = face.linearisation(group)
        if not (blocks := _growing_blocks(_at_rest(face), matrix)) or (settled := _settled(face, self.settles)) is None:
            return None
        where, point = _place(face)
        return settled + prose(
            "At {where} the equations of {group} have the linear part {matrix:display}. No off-diagonal entry is"
            " negative, and {reason}. So a positively weighted sum of these states has a positive growth rate there.",
            reason="the matrix has a positive eigenvalue and is irreducible"
            if blocks == 1
            else "each state feeds an irreducible block with a positive eigenvalue",
            where=where,
            group=listed(list(group)),
            matrix=matrix.xreplace(point).applyfunc(self.flow.tidy),
        )

    def grows(self, powers: dict[Symbol, Expr], face: Face) -> Prose | None:
        """For a product of powers. The states that are present have relative rates of mean zero."""
        rates = {x: self._relative_rate(x, face) for x in powers if x in face.absent}
        if any(rate is None for rate in rates.values()) or any(self._relative_rate(x, face) is None for x in powers):
            return None
        rate = Add(*(powers[x] * own for x, own in rates.items()))
        shown = self.flow.tidy(rate)
        if positive(face.flow.inside, rate):
            return prose("The growth rate {face} is {rate}, which is positive.", face=face.name, rate=shown)
        if not positive(_at_rest(face), rate, 1):
            return None
        averages = len(face.present) > 1 and is_lotka_volterra(face.flow) and is_affine(face.flow, rate)
        if (settled := prose(_AVERAGING, face=face.name) if averages else _settled(face, self.settles)) is None:
            return None
        if _at_rest(face).proves(S.false, 0):
            return settled + prose("Under the hypotheses there is none.")
        where, point = _place(face)
        shown = self.flow.tidy(rate.xreplace(point))
        return settled + prose("At {where} the growth rate is {rate}, which is positive.", where=where, rate=shown)

    def _exponents(self, single: Sequence[Symbol], cleared: Sequence[Face]) -> Iterator[dict[Symbol, Expr]]:
        yield dict.fromkeys(single, S.One)
        if any(rate.free_symbols - set(self.flow.states) for rate in self.flow.rates):
            return
        conditions = [compared(x) for x in single]  # here each state stands for its exponent
        for face in cleared:
            if (point := _at_rest(face).example()) is not None:
                rates = {x: self._relative_rate(x, face) for x in single if x in face.absent}
                try:
                    conditions.append(compared(Add(*(x * value(rate or S.Zero, point) for x, rate in rates.items()))))
                except (Undefined, Undecidable):
                    return
        if (found := Facts(*conditions).example()) and all(found[x].is_Rational for x in single):
            yield {x: found[x] for x in single}


def _place(face: Face) -> tuple[Prose, dict[Symbol, Expr]]:
    """The equilibria of the face, in words and in coordinates."""
    if not face.present:
        return prose("the origin"), {}
    point = located(face.flow, face.flow.resting)
    is_explicit = not any(face.flow.fresh(f"{x}_e") in entry.free_symbols for x in point for entry in point.values())
    template = "the equilibrium {point}" if is_explicit else "each equilibrium {point}"
    return prose(template, point=tuple(point.get(x, S.Zero) for x in face.whole.states)), point


def _settled(face: Face, settles: Settles) -> Prose | None:
    """Why only equilibria matter on the face."""
    if not face.present:
        return Prose()
    if (proof := settles(face.flow)) is None:
        return None
    opening = prose("Every recurrent orbit {face} is an equilibrium.", face=face.name)
    if len(face.present) == 1:
        return opening
    return sum(proof.steps, prose("Consider the system {face}.", face=face.name)) + opening


def _growing_blocks(facts: Facts, matrix: ImmutableMatrix) -> int:
    """The number of irreducible blocks if some positive row vector `w` has `w*matrix > 0`, else zero.

    No off-diagonal entry is negative, so it is enough that each block that feeds no other is unstable.
    """
    indices = range(matrix.rows)
    feeds = [{i for i in indices if i != j and matrix[i, j] != 0 and positive(facts, matrix[i, j])} for j in indices]
    for block in (blocks := components(feeds)):
        if all(feeds[j] <= set(block) for j in block):
            # A negative coefficient rules out that all eigenvalues have nonpositive real parts.
            signs = characteristic_coefficients(matrix.extract(list(block), list(block)))[1:]
            negative = [compared(coefficient, Lt) for coefficient in signs]
            if not (facts.proves(negative[-1]) or len(block) > 1 and facts.proves(Or(*negative))):
                return 0
    return len(blocks)
