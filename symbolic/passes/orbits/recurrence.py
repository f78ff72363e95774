"""Proofs that every recurrent orbit in the open orthant, and so every periodic one, is an equilibrium.

In the plane the two statements are the same (Poincaré-Bendixson). The stronger one is what persistence needs on the
faces, and it survives each reduction made here.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import combinations

from sympy import Add, Eq, Expr, Le, S, Symbol
from sympy.logic.boolalg import And

from symbolic.algebra.graphs import components
from symbolic.algebra.ring import factor
from symbolic.passes.calculus import derivative
from symbolic.passes.dulac import no_closed_orbit
from symbolic.passes.orbits.absorption import stages
from symbolic.passes.orbits.flow import Flow, lipschitz, nonnegative, positive, smooth
from symbolic.passes.orbits.terms import relations, terms
from symbolic.passes.orbits.weights import cancelling, communities
from symbolic.passes.situation import Proof
from symbolic.proof import clock
from symbolic.proof.domain import compared, replaced
from symbolic.syntax.prose import Prose, listed, prose
from symbolic.syntax.vocabulary import ddt

_MOST_ELIMINATIONS = 3


@lru_cache(maxsize=512)
def only_equilibria(flow: Flow) -> Proof | None:
    if proof := _reduced(flow):
        return proof
    known = [stage for stage in stages(flow) if stage.limit is not None]
    simple = [compared(stage.total, Le, stage.limit) for stage in known if not stage.uses]
    if not simple or not (proof := _reduced(replace(flow, within=And(*simple)))):
        return None
    step = prose("An orbit that keeps returning to its start therefore satisfies {bounds}.", bounds=listed(simple))
    return Proof(proof.method, (*(stage.step for stage in known if not stage.uses), step, *proof.steps))


@lru_cache(maxsize=1024)
def monotone(flow: Flow) -> Prose | None:
    """A clause that names a function strictly monotone along every orbit: not even an equilibrium is recurrent."""
    functions: list[Expr] = [*flow.states, *(a / b for a, b in combinations(flow.signed, 2))]
    functions += [Add(*group) for group in communities(flow) if len(group) > 1]
    for function in functions:
        change = flow.along(function)
        sign = flow.inside.sign(change)
        if sign is None and function.is_Symbol:
            sign = -1 if positive(flow.inside, -change) else None
        if sign:
            rate = Eq(ddt(function), flow.tidy(change), evaluate=False)
            return prose("{rate} is {sign}", rate=rate, sign="positive" if sign > 0 else "negative")
    return None


@lru_cache(maxsize=1024)
def _reduced(flow: Flow) -> Proof | None:
    if len(flow.states) == 1:
        step = prose("A solution of the single equation for {x} is monotone.", x=flow.states[0])
        return Proof("one dimension", (step,))
    if clock.remaining() <= 0 or not flow.inside.proves(lipschitz(flow.rates, flow.states)):
        return None
    if clause := monotone(flow):
        where = "There" if flow.within is not S.true else "With positive states" if flow.signed else "Everywhere"
        step = prose("{where} {clause}, so no orbit returns to its start.", where=where, clause=clause)
        return Proof("a monotone function", (step,))
    if proof := _by_blocks(flow):
        return proof
    if len(flow.states) == 2:
        return no_closed_orbit(flow) or _ordered_plane(flow) or _on_level_set(flow)
    return _on_level_set(flow)


def _ordered_plane(flow: Flow) -> Proof | None:
    x, y = flow.states
    slopes = derivative(flow.rate[x], y), derivative(flow.rate[y], x)
    for sign, kind in ((1, "cooperative"), (-1, "competitive")):
        if all(nonnegative(flow.inside, sign * slope) for slope in slopes):
            if not flow.inside.proves(smooth(flow.rates, flow.states)):
                return None
            step = prose(
                "The off-diagonal entries of the Jacobian, {slopes}, are never {sign}. In a planar {kind} system on a"
                " convex set each state is eventually monotone, so there is no closed orbit.",
                slopes=listed([flow.tidy(slope) for slope in slopes]),
                sign="negative" if sign > 0 else "positive",
                kind=kind,
            )
            return Proof(f"a planar {kind} system", (step,))
    return None


def _by_blocks(flow: Flow) -> Proof | None:
    """Each block is at rest once the blocks that drive it are."""
    states = flow.states
    pending = [
        tuple(states[i] for i in block)
        for block in components([[j for j, y in enumerate(states) if rate.has(y)] for rate in flow.rates])
    ]
    if len(pending) == 1:
        return None
    resting: list[Symbol] = []
    proofs = []
    while pending:
        block = next(b for b in pending if not any(flow.rate[x].has(*o) for x in b for o in pending if o != b))
        pending.remove(block)
        later = [x for other in pending for x in other]
        facts = flow.facts.given(*(compared(x) for x in resting if x in flow.signed))
        facts = facts.given(*(compared(flow.rate[x], Eq) for x in resting))
        within = And(*(part for part in And.make_args(flow.within) if not part.has(*later)))
        proof = _reduced(Flow(block, tuple(flow.rate[x] for x in block), facts, flow.real & set(block), within))
        if proof is None:
            return None
        opening = prose(
            "Next consider {states}, with {resting} constant." if resting else "No other state acts on {states}.",
            resting=listed(resting),
            states=listed(list(block)),
        )
        closing = prose("So along an orbit that returns to its start {states} cannot vary.", states=listed(list(block)))
        proofs.append((len(block), proof.method, (opening + proof.steps[0], *proof.steps[1:]), closing))
        resting += block
    steps = tuple(step for *_, own, closing in proofs for step in (*own[:-1], own[-1] + closing))
    return Proof(max(proofs, key=lambda entry: entry[0])[1], steps)


def _totals(flow: Flow) -> Iterator[dict[Symbol, Expr]]:
    for vector in relations(flow, flow.rates):
        yield {x: weight for x, weight in zip(flow.states, vector, strict=True) if weight != 0}
    for group in communities(flow):
        yield dict.fromkeys(group, S.One)
        if weights := cancelling(flow, group):
            yield dict(weights)


def _on_level_set(flow: Flow) -> Proof | None:
    """A total that obeys an equation of its own is constant on a recurrent orbit, and replaces one state."""
    level = flow.fresh("N")
    for weights in (weights for weights in _totals(flow) if len(weights) > 1):
        total = Add(*(weight * x for x, weight in weights.items()))
        for dropped in [x for x in reversed(weights) if flow.facts.sign(weights[x])][:_MOST_ELIMINATIONS]:
            value = (level - total + weights[dropped] * dropped) / weights[dropped]
            change = factor(flow.along(total).xreplace({dropped: value}))
            if change.has(*flow.states):
                break
            kept = tuple(x for x in flow.states if x != dropped)
            within = replaced(flow.within & (S.true if dropped in flow.real else compared(dropped)), {dropped: value})
            is_positive = all(x in flow.signed and flow.facts.sign(weight) == 1 for x, weight in weights.items())
            facts = flow.facts.given(compared(change, Eq), compared(level) if is_positive else compared(level**2 + 1))
            rates = tuple(flow.rate[x].xreplace({dropped: value}) for x in kept)
            if proof := _reduced(Flow(kept, rates, facts, flow.real - {dropped}, within)):
                step = prose(
                    "The total {total} satisfies {change}, so it is constant along an orbit that returns to its start."
                    " Substituting {value} leaves a system in {kept}.",
                    total=Eq(level, total, evaluate=False),
                    change=Eq(ddt(level), flow.tidy(change), evaluate=False),
                    value=Eq(dropped, value, evaluate=False),
                    kept=listed(list(kept)),
                )
                return Proof(proof.method, (step, *proof.steps))
    return None


def is_lotka_volterra(flow: Flow) -> bool:
    """Whether each relative rate is affine. Then a recurrent positive orbit averages to a positive equilibrium."""
    return not flow.real and all(is_affine(flow, rate / x) for x, rate in flow.rate.items())


def is_affine(flow: Flow, expression: Expr) -> bool:
    return all(shape == 1 or shape in flow.states for shape in terms(flow, expression))
