"""First integrals that are sums of linear and logarithmic terms, and quadratic forms for states of any sign."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from sympy import Add, Eq, Expr, Le, Lt, Min, Poly, S, Symbol, log

from symbolic.algebra.ring import factor, is_identically_zero
from symbolic.passes.orbits.flow import Flow, nonnegative, positive
from symbolic.passes.orbits.terms import relations, terms
from symbolic.passes.situation import Proof
from symbolic.proof.domain import defined
from symbolic.syntax.prose import Prose, prose
from symbolic.syntax.vocabulary import ddt

_LARGEST_SYSTEM = 8


@dataclass(frozen=True)
class Integral:
    """`sum(c*x - k*log(x))` with every `c` positive and every `k` nonnegative: its sublevel sets are bounded."""

    formula: Expr
    lowest: (
        dict[Symbol, Expr] | None
    )  # its minimum, if every `k` is positive: then they are compact in the open orthant


def _combinations(basis: Sequence[Sequence[Expr]]) -> Iterator[list[Expr]]:
    """The rows of the reduced echelon form, and their sum."""
    rows = [list(vector) for vector in basis]
    for row in rows:
        column, pivot = next((i, entry) for i, entry in enumerate(row) if entry != 0)
        row[:] = [factor(entry / pivot) for entry in row]
        for other in rows:
            if other is not row:
                other[:] = [factor(mine - other[column] * theirs) for mine, theirs in zip(other, row, strict=True)]
    yield from rows
    if len(rows) > 1:
        yield [factor(Add(*column)) for column in zip(*rows, strict=True)]


@lru_cache(maxsize=256)
def volterra_integral(flow: Flow) -> Integral | None:
    count = len(flow.states)
    if flow.real or count > _LARGEST_SYSTEM:
        return None
    basis = relations(flow, [*flow.rates, *(-rate / x for x, rate in flow.rate.items())])
    for vector in _combinations(basis):
        rows = list(zip(flow.states, map(flow.tidy, vector[:count]), map(flow.tidy, vector[count:]), strict=True))
        if all(positive(flow.facts, c) and nonnegative(flow.facts, k, 1) for _, c, k in rows):
            is_proper = all(positive(flow.facts, k, 1) for _, _, k in rows)
            formula = Add(*(c * x - k * log(x) for x, c, k in rows))
            return Integral(formula, {x: k / c for x, c, k in rows} if is_proper else None)
    return None


@lru_cache(maxsize=256)
def quadratic_bound(flow: Flow) -> Proof | None:
    """A sum of squares whose derivative separates into polynomials in one state each, which tend to minus infinity."""
    states = flow.states
    if len(states) > _LARGEST_SYSTEM or not all(rate.is_polynomial(*states) for rate in flow.rates):
        return None
    if not flow.facts.proves(defined(*flow.rates)):
        return None
    parts = [*(x * rate for x, rate in flow.rate.items()), *flow.rates]
    mixed = [Add(*(c * s for s, c in terms(flow, part).items() if len(s.free_symbols) > 1)) for part in parts]
    basis = [vector for vector in relations(flow, mixed) if any(entry != 0 for entry in vector[: len(states)])]
    for vector in _combinations(basis):
        rows = list(zip(states, vector[: len(states)], vector[len(states) :], strict=True))
        if not all(positive(flow.facts, weight) and flow.facts.proves(defined(b)) for _, weight, b in rows):
            continue
        form = Add(*(flow.tidy(w / rows[-1][1]) * (x + flow.tidy(b / w)) ** 2 for x, w, b in rows))
        if proof := _decreasing_far_out(flow, form):
            return proof
    return None


def _decreasing_far_out(flow: Flow, form: Expr) -> Proof | None:
    name, net = flow.fresh("V"), terms(flow, flow.along(form))
    if any(len(shape.free_symbols) > 1 for shape in net):
        return None
    change = Add(*(flow.tidy(coefficient) * shape for shape, coefficient in net.items()))
    opening = prose(
        "Let {definition}. The mixed terms of its derivative cancel, leaving {change:display}.",
        definition=Eq(name, form, evaluate=False),
        change=Eq(ddt(name), change, evaluate=False),
    )
    if is_identically_zero(change) or flow.facts.proves(Le(change, 0), 0):
        closing = prose("This is never positive, so {name} never exceeds its initial value.", name=name)
        return Proof("a quadratic form", (opening + closing,))
    for x in flow.states:
        own = Poly(Add(*(c * shape for shape, c in net.items() if shape.has(x))), x)
        if own.is_zero or own.degree() % 2 or not flow.facts.proves(Lt(own.LC(), S.Zero)):
            return None
    if all(Poly(change, x).degree() == 2 for x in flow.states):
        return Proof("a quadratic form", (opening + _ellipsoid(flow, form, change, name),))
    closing = prose(
        "In each state the leading term has even degree and a negative coefficient, so {falling} outside a bounded set."
        " Every solution therefore enters, and stays in, a sublevel set of {name} that contains this set.",
        falling=Lt(ddt(name), 0),
        name=name,
    )
    return Proof("a quadratic form", (opening + closing,))


def _ellipsoid(flow: Flow, form: Expr, change: Expr, name: Symbol) -> Prose:
    """Half of each negative square pays for the form's own term, and the other half for what is linear."""
    supply, rates = change.xreplace(dict.fromkeys(flow.states, S.Zero)), []
    for x in flow.states:
        (weight, slope, _), (leading, linear, _) = (Poly(e, x).all_coeffs() for e in (form, change))
        centre = -slope / (2 * weight)
        supply -= leading * centre**2 / 2 + (linear + leading * centre) ** 2 / (2 * leading)
        rates.append(factor(-leading / (2 * weight)))
    rate, supply = flow.fresh("eta"), flow.tidy(factor(supply))
    return prose(
        "With {rate}, completing the squares gives {inequality}. So every solution is bounded, and approaches the"
        " ellipsoid {ellipsoid}.",
        rate=Eq(rate, Min(*rates), evaluate=False),
        inequality=Le(ddt(name) + rate * name, supply, evaluate=False),
        ellipsoid=Le(name, supply / rate, evaluate=False),
    )
