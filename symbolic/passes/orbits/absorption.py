"""Bounds for all solutions, in stages: first the states that limit themselves, then sums that bring in the others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

from sympy import Add, Eq, Expr, Ge, Gt, Le, Lt, Max, Min, S, Symbol

from symbolic.algebra.grouping import size
from symbolic.algebra.ring import Ring, factors, is_identically_zero
from symbolic.passes.orbits.balance import Balance, weighted_rate
from symbolic.passes.orbits.flow import UNDEFINED, Flow, nonnegative, positive
from symbolic.passes.orbits.terms import bound_of_sum, ceiling, positive_part, terms
from symbolic.passes.orbits.weights import balance_for, communities, whole_balance
from symbolic.proof import clock
from symbolic.proof.domain import compared
from symbolic.proof.isolation import isolated
from symbolic.syntax.prose import Prose, listed, prose
from symbolic.syntax.vocabulary import ddt

_LONGEST_DERIVATIVE = 80  # symbols and numbers
_LONGEST_SUPPLY = 16


@dataclass(frozen=True)
class Stage:
    """A bounded sum of states, with `limsup total <= limit` unless the bound depends on the start."""

    total: Expr
    weights: Mapping[Symbol, Expr]
    limit: Expr | None
    uses: tuple[Symbol, ...]  # the states whose bounds it takes from earlier stages
    step: Prose


@lru_cache(maxsize=512)
def stages(flow: Flow) -> tuple[Stage, ...]:
    """Valid for as long as a solution stays in the open orthant, or in the closed one if the field is continuous."""
    if flow.general.facts != flow.facts and len(limits(shared := stages(flow.general))) == len(flow.states):
        return shared
    found = [stage for x in flow.signed if (stage := _by_comparison(flow, x))]
    for group in communities(flow):
        is_new = len(group) > 1 or not any(group[0] in stage.weights for stage in found)
        whole = whole_balance(flow, group) if is_new and not flow.real & set(group) else None
        if whole and not (found and whole.supply.has(Max)):  # a further stage then gives a neater bound
            found.append(_by_balance(flow, whole, {}, found))
    while clock.remaining() > 0:
        caps = {x: flow.fresh(f"{x}_max") for x in flow.signed if any(x in stage.weights for stage in found)}
        capped = flow.given(*map(compared, caps.values()))
        further = next(filter(None, (balance_for(capped, x, caps) for x in flow.signed if x not in caps)), None)
        if further is not None:
            found.append(_by_balance(flow, further, caps, found))
        elif stage := next(filter(None, (_by_floor(flow, x) for x in flow.signed if x not in caps)), None):
            found.append(stage)
        else:
            break
    return tuple(found)


def limits(found: Sequence[Stage]) -> dict[Symbol, Expr]:
    """For each state that has one, the first bound on its upper limit."""
    result: dict[Symbol, Expr] = {}
    for stage in found:
        if stage.limit is not None:
            for x, weight in stage.weights.items():
                result.setdefault(x, stage.limit / weight)
    return result


def essential(found: tuple[Stage, ...]) -> list[Stage]:
    """The stages without those that a later one makes needless."""
    kept: list[Stage] = []
    for stage in reversed(found):
        covered = {x for later in kept for x in later.weights}
        if set(stage.weights) - covered or any(set(stage.weights) & set(later.uses) for later in kept):
            kept.insert(0, stage)
    return kept


def _by_comparison(flow: Flow, x: Symbol) -> Stage | None:
    """The state grows no faster than it would alone, and alone it falls above some level."""
    alone = flow.without([other for other in flow.states if other != x], flow.rate[x])
    if alone.has(*UNDEFINED) or is_identically_zero(alone):
        return None
    for level in _levels(flow, x, alone):
        beyond = flow.inside.given(compared(x - level))
        if not beyond.proves(compared(flow.rate[x], Le, alone)):
            continue
        if nonnegative(flow.facts, level) and beyond.proves(compared(alone, Lt)):
            step = prose(
                "Where {beyond} we have {comparison}, which is negative. So {x} is bounded, and its upper limit is at"
                " most {level}.",
                beyond=compared(x, Gt, level),
                comparison=Le(ddt(x), alone, evaluate=False),
                x=x,
                level=level,
            )
            return Stage(x, {x: S.One}, level, (), step)
    return None


def _by_floor(flow: Flow, target: Symbol) -> Stage | None:
    """Another state, kept up by a constant inflow, consumes this one, as in the Brusselator."""
    own = terms(flow, flow.rate[target])
    for x, (loss, strength) in product((x for x in flow.signed if x != target), own.items()):
        supply = terms(flow, flow.rate[x])
        source, decay = supply.get(S.One, S.Zero), -supply.get(x, S.Zero)
        if not all(positive(flow.facts, e) for e in (source, decay, -strength)) or not positive(flow.inside, loss):
            continue
        least, excess = flow.fresh(f"{x}_min"), flow.rate[target] - strength * loss
        above, lower = flow.given(compared(least)), {x: least}
        gain = bound_of_sum(above, excess * target / loss, {}, lower)
        if gain is None or ceiling(above, target / loss, {}, lower) is None:
            continue
        if nonnegative(flow.inside, flow.rate[x] - source + decay * x):
            level = flow.tidy(gain / -strength)
            limit = flow.tidy(level.xreplace({least: source / decay}))
            step = prose(
                "As {inflow}, {x} stays above some positive {least}, and its lower limit is at least {floor}. Where"
                " {beyond} we have {falling}, so {target} is bounded, and its upper limit is at most {limit}.",
                inflow=Ge(ddt(x), source - decay * x, evaluate=False),
                x=x,
                least=least,
                floor=flow.tidy(source / decay),
                beyond=Gt(target, level, evaluate=False),
                falling=Lt(ddt(target), 0),
                target=target,
                limit=limit,
            )
            return Stage(target, {target: S.One}, limit, (), step)
    return None


def _levels(flow: Flow, x: Symbol, alone: Expr) -> list[Expr]:
    """Guesses at a level above which the state falls: its largest rest point, or where some term changes sign."""
    roots = rest_points(flow, x, alone)
    roots += [p for p in sorted(alone.free_symbols - {x}, key=str) if p not in roots and alone.xreplace({x: p}) == 0]
    turning = [zero for term in sorted(flow.rate[x].atoms(Add), key=str) if (zero := _zero(flow, x, term)) is not None]
    return list(dict.fromkeys(_largest(flow, each) for each in (roots, roots + turning) if each))


def rest_points(flow: Flow, x: Symbol, alone: Expr) -> list[Expr]:
    """Those zeros of a rate in one state that have a formula, or zero in place of a negative one."""
    ring = Ring.of([alone])
    parts = [ring.expression(part) for part, _ in factors(ring.fraction(alone)[0])[1]]
    return [zero for part in parts if (zero := _zero(flow, x, part)) is not None]


def _zero(flow: Flow, x: Symbol, expression: Expr) -> Expr | None:
    if expression.has(*(other for other in flow.states if other != x)) or not (solved := isolated(expression, x)):
        return None
    is_valid = flow.facts.proves(solved.regular & solved.guard, 0)
    return positive_part(flow.facts, flow.tidy(solved.replacements[x])) if is_valid else None


def _largest(flow: Flow, levels: list[Expr]) -> Expr:
    dominant = (level for level in levels if all(nonnegative(flow.facts, level - other) for other in levels))
    return next(dominant, None) or Max(*levels)


def _by_balance(flow: Flow, found: Balance, caps: Mapping[Symbol, Symbol], earlier: list[Stage]) -> Stage:
    weights = {x: flow.tidy(weight) for x, weight in found.weights.items()}
    total = sum((weight * x for x, weight in weights.items()), S.Zero)
    uses = {x: cap for x, cap in caps.items() if cap in found.caps_used or total.has(cap)}
    name = total if total.is_Symbol else flow.fresh("W")
    step = prose("Let {definition}.", definition=Eq(name, total, evaluate=False)) if name != total else Prose()
    if uses:
        assumed = listed([Le(x, cap) for x, cap in uses.items()])
        step = prose("Take any positive constants with {assumed} along the solution.", assumed=assumed) + step
    if found.rate == 0:
        relation = Eq if is_identically_zero(flow.along(total)) else Le
        step += prose(
            "Then {falling}, so {name} never exceeds its initial value.", falling=relation(ddt(name), 0), name=name
        )
        return Stage(total, weights, None, tuple(uses), step)

    rate, supply = found.rate, found.supply
    if (isinstance(rate, Min) or rate.is_Add) and not found.logistic:
        rate = flow.fresh("eta")
        supply = supply.xreplace({found.rate: rate})
        step += prose("Put {rate}.", rate=Eq(rate, found.rate, evaluate=False))
    if size(supply) > _LONGEST_SUPPLY and not found.logistic:
        step += prose("Put {supply}.", supply=Eq(flow.fresh("M"), supply, evaluate=False))
        supply = flow.fresh("M")
    inequality = Le(ddt(name) + rate * name, supply, evaluate=False)
    if found.logistic:
        inequality = Le(ddt(name), name * (found.supply - found.rate * name), evaluate=False)
    change = Add(*(flow.tidy(c) * shape for shape, c in weighted_rate(flow, found.weights).items()))
    if name != total and size(change) <= _LONGEST_DERIVATIVE:
        step += prose("Then {change:display}.", change=Eq(ddt(name), change, evaluate=False))
    step += prose("Estimating term by term gives {inequality:display},", inequality=inequality)
    known = limits(earlier)
    if any(x not in known for x in uses):
        return Stage(total, weights, None, tuple(uses), step + prose("so {name} is bounded.", name=name))
    at_limits = {cap: known[x] if positive(flow.facts, known[x], 1) else known[x] + 1 for x, cap in uses.items()}
    step += prose(
        "so {name} is bounded, and its upper limit is at most {limit}", name=name, limit=flow.tidy(supply / rate)
    )
    if uses:
        chosen = listed([Eq(cap, value, evaluate=False) for cap, value in at_limits.items()])
        step = prose("{step}, where by continuity we may take {chosen}", step=step, chosen=chosen)
    limit = flow.tidy((found.supply / found.rate).xreplace(at_limits))
    weights = {x: weight.xreplace(at_limits) for x, weight in weights.items()}
    return Stage(total.xreplace(at_limits), weights, limit, tuple(uses), prose("{step}.", step=step))
