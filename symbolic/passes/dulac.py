"""Dulac's criterion: if `div(H*f)` keeps one sign on a simply connected planar region, no closed orbit lies in it.

The multipliers tried are powers of the states times the field's denominators. Where no fixed exponents work, they
are chosen to make the divergence stationary at an equilibrium, which is sharp for Rosenzweig-MacArthur
models. The criterion says nothing about a system of three states from its coordinate planes.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, islice, product

from sympy import Add, Eq, Expr, Ge, Gt, Le, Mul, Ne, Pow, S, Symbol, exp, log
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.algebra.combinations import split, varying
from symbolic.algebra.grouping import size
from symbolic.algebra.ring import Ring, factor, is_identically_zero
from symbolic.model.model import Model
from symbolic.passes.calculus import derivative
from symbolic.passes.faces import on_face
from symbolic.passes.orbits.flow import Flow, attempts, nonnegative, positive, smooth, strict_sign
from symbolic.passes.situation import Proof, Situation
from symbolic.proof import clock
from symbolic.proof.domain import compared, conjuncts, replaced
from symbolic.proof.facts import Facts
from symbolic.proof.shorten import shorten
from symbolic.syntax.prose import Prose, listed, prose
from symbolic.syntax.vocabulary import divergence

_NOTHING = Prose()
_METHOD = "Dulac's criterion"
_EXPONENTS = (-1, 0, -2, 1)
_MOST_MULTIPLIERS = 48
_MOST_SOLVER_CALLS = 4
_MOST_CONDITIONS = 16
_PROBES = 80
_MOST_STATES = 8  # beyond this, the planes are too many to be worth listing


@dataclass(frozen=True)
class DulacPlane:
    """The divergence on one invariant plane. Under `condition` its open quadrant holds no closed orbit."""

    states: tuple[Symbol, ...]
    multiplier: Expr
    divergence: Expr
    condition: Boolean  # false if no multiplier was found
    proof: Proof | None


def criterion(situation: Situation) -> Proof | None:
    """No periodic orbit, and no closed chain of orbits, lies in the open quadrant."""
    return next(filter(None, map(no_closed_orbit, attempts(situation))), None)


def planes(model: Model) -> tuple[DulacPlane, ...]:
    """One result for each invariant coordinate plane, or for the system itself if it is planar."""
    found = []
    for pair in combinations(model.states, 2) if len(model.states) <= _MOST_STATES else ():
        absent = frozenset(model.states) - set(pair)
        rates = {x: on_face(model, rate, absent) for x, rate in zip(model.states, model.rates, strict=True)}
        if S.NaN in rates.values() or not all(is_identically_zero(rates[x]) for x in absent):
            continue
        flow = Flow(pair, tuple(rates[x] for x in pair), Facts(model.domain), frozenset(model.real) & set(pair))
        found.append(_plane(flow))
    return tuple(found)


def relative_divergence(flow: Flow, multiplier: Expr) -> Expr:
    """`div(H*f)/H`."""
    return Add(*(derivative(multiplier * rate, x) for x, rate in flow.rate.items())) / multiplier


def multipliers(flow: Flow) -> list[Expr]:
    """Positive functions, the customary ones first."""
    return [scale * Mul(*map(Pow, flow.states, powers)) for powers, scale in _candidates(flow)]


def _candidates(flow: Flow) -> list[tuple[tuple[int, ...], Expr]]:
    choices = [_EXPONENTS if x in flow.signed else (0,) for x in flow.states]
    pairs = [(powers, scale) for scale in _scales(flow) for powers in product(*choices)]
    return sorted(pairs, key=lambda pair: max(map(_EXPONENTS.index, pair[0])) > 1)[:_MOST_MULTIPLIERS]


def _scales(flow: Flow) -> list[Expr]:
    found = (p.base for rate in flow.rates for p in rate.atoms(Pow) if p.exp.is_negative and p.base.is_Add)
    bases = sorted({base for base in found if base.has(*flow.states) and positive(flow.inside, base)}, key=str)
    return list(dict.fromkeys([S.One, *bases, Mul(*bases)]))


@lru_cache(maxsize=512)
def no_closed_orbit(flow: Flow) -> Proof | None:
    if len(flow.states) != 2 or not flow.inside.proves(smooth(flow.rates, flow.states)):
        return None
    doubtful = []
    for multiplier, sign in _promising(flow):
        relative = factor(relative_divergence(flow, multiplier))
        if known := flow.inside.sign(relative):
            return _proof(flow, multiplier, relative, known)
        doubtful += [(multiplier, relative, sign)] if relative != 0 else []
    proofs = (_checked(flow, *each) for each in doubtful[:_MOST_SOLVER_CALLS])
    return next(filter(None, proofs), None) or _stationary_at_equilibrium(flow)


def _promising(flow: Flow) -> Iterator[tuple[Expr, int]]:
    """The multipliers whose divergence has one sign at some sample points, in floating point, with that sign."""
    customary = multipliers(flow)[0]
    if sign := flow.inside.sign(relative_divergence(flow, customary)):
        yield customary, sign
    import numpy as np

    from symbolic.numeric.compiled import evaluate, satisfied

    # Exact points of transcendental conditions are slow to find, so those only sift the points of the others.
    parts = conjuncts(flow.inside.condition)
    hard = [c for c in parts if c.has(exp, log) or any(not p.exp.is_Rational for p in c.atoms(Pow))]
    probes = Facts(*(c for c in parts if c not in hard)).samples(_PROBES)
    symbols = flow.inside.condition.free_symbols.union(flow.states, *(rate.free_symbols for rate in flow.rates))
    values = {s: np.array([float(probe.get(s, 1)) for probe in probes]) for s in sorted(symbols, key=str)}
    if sieve := [c for c in hard if not c.has(Eq)]:
        kept = np.broadcast_to(satisfied(And(*sieve), values), len(probes))
        values = {s: column[kept] for s, column in values.items()}
    scales = _scales(flow)
    formulas = [*(rate / x for x, rate in flow.rate.items()), *(relative_divergence(flow, scale) for scale in scales)]
    first, second, *bases = (np.nan_to_num(row, posinf=0, neginf=0) for row in evaluate(formulas, values))
    for (i, j), scale in _candidates(flow):
        pieces = i * first, j * second, bases[scales.index(scale)]
        total, rounding = sum(pieces), 1e-9 * sum(map(abs, pieces))
        for sign in (-1, 1):
            if np.all(sign * total >= -rounding):
                yield scale * Mul(*map(Pow, flow.states, (i, j))), sign
                break


def _checked(flow: Flow, multiplier: Expr, relative: Expr, sign: int, preamble: Prose = _NOTHING) -> Proof | None:
    if clock.remaining() <= 0 or not flow.inside.proves(compared(sign * relative, Ge)):
        return None
    if flow.inside.proves(compared(sign * relative)):
        return _proof(flow, multiplier, relative, sign, preamble)
    # An analytic function that is not identically zero vanishes on no open set.
    parts = _coefficients(flow, relative)
    if relative.is_rational_function(*flow.states) and flow.facts.proves(Or(*(compared(c, Ne) for c in parts))):
        return _proof(flow, multiplier, relative, sign, preamble, is_strict=False)
    return None


def _coefficients(flow: Flow, expression: Expr) -> list[Expr]:
    """Those of the numerator, as a polynomial in the states."""
    ring = Ring.of([expression])
    row = split(ring, ring.fraction(expression)[0], varying(ring, flow.states))
    return [ring.factored(row[monomial].above) for monomial in sorted(row)]


def _shown(flow: Flow, multiplier: Expr, relative: Expr) -> Expr:
    """The divergence, as a sum of terms or as one fraction."""
    whole = multiplier * relative
    if any(not p.exp.is_Integer for p in Mul.make_args(multiplier) if p.is_Pow):
        return multiplier * relative
    by_state = [[factor(derivative(multiplier * t, x)) for t in Add.make_args(f)] for x, f in flow.rate.items()]
    by_term = Add(*(flow.tidy(part) for parts in by_state for part in parts))
    return min(Add(*(flow.tidy(factor(Add(*parts))) for parts in by_state)), by_term, flow.tidy(whole), key=size)


def _proof(
    flow: Flow, multiplier: Expr, relative: Expr, sign: int, preamble: Prose = _NOTHING, is_strict: bool = True
) -> Proof:
    name = flow.fresh("H")
    region = "the plane" if not flow.signed else "the open quadrant" if not flow.real else "the open half-plane"
    step = prose(
        "With the multiplier {multiplier}, {divergence:display}, which is {sign} {region}{rest}. That set is simply"
        " connected, so by Dulac's criterion it contains no closed orbit.",
        multiplier=Eq(name, multiplier, evaluate=False),
        divergence=Eq(divergence(name), _shown(flow, multiplier, relative), evaluate=False),
        sign={(1, True): "positive in", (-1, True): "negative in", (1, False): "nonnegative in"}.get(
            (sign, is_strict), "nonpositive in"
        ),
        region=region if flow.within is S.true else prose("the part of {r} where {c}", r=region, c=flow.within),
        rest="" if is_strict else ", and zero on no open set",
    )
    return Proof(_METHOD, (preamble + step,))


def _stationary_at_equilibrium(flow: Flow) -> Proof | None:
    """A closed orbit surrounds an equilibrium, so the exponents may be written in the coordinates of one."""
    if flow.real or not all(rate.is_rational_function(*flow.states) for rate in flow.rates):
        return None
    point = {x: flow.fresh(f"{x}_e") for x in flow.states}
    assumed = flow.given(replaced(flow.resting, point))
    if assumed.facts.proves(S.false):
        step = prose("A closed orbit in the plane surrounds an equilibrium, and there is none with positive states.")
        return Proof("no equilibrium to surround", (step,))
    trace = relative_divergence(flow, S.One).xreplace(point)  # at an equilibrium, every multiplier gives this sign
    sign = next((sign for sign in (-1, 1) if assumed.facts.proves(compared(sign * trace, Ge))), 0)
    name = assumed.fresh("T")
    assumed = assumed.given(compared(name, Eq, trace))
    for multiplier, relative, exponents in _stationary_multipliers(assumed, point, name) if sign else ():
        preamble = prose(
            "A closed orbit surrounds an equilibrium, so we may assume that there is one, {point}. By the hypotheses"
            " the trace {name} of the Jacobian there satisfies {bound}. Put {exponents}.",
            point=tuple(point.values()),
            name=name,
            bound=compared(name, Ge if sign > 0 else Le),
            exponents=listed(exponents),
        )
        if proof := _checked(assumed, multiplier, relative, sign, preamble):
            return proof
    return None


def _stationary_multipliers(
    flow: Flow, point: dict[Symbol, Symbol], trace: Symbol
) -> Iterator[tuple[Expr, Expr, list[Boolean]]]:
    """Multipliers `scale*x**a*y**b` for which the numerator of the divergence has zero gradient at the equilibrium.

    Each comes with its divergence over the multiplier, which at the equilibrium is the trace, and with its exponents.
    """
    x, y = flow.states
    for scale in _scales(flow):
        parts = [relative_divergence(flow, scale / (x * y)), flow.rate[x] / x, flow.rate[y] / y]
        ring = Ring.of(parts)
        below = ring.one
        for _, own in map(ring.fraction, parts):
            below *= own / below.gcd(own)
        cleared = [ring.expression(above * (below / own)) for above, own in map(ring.fraction, parts)]
        (p, a, b), (q, c, d) = ([derivative(part, z).xreplace(point) for part in cleared] for z in (x, y))
        options = [(b * q - d * p, c * p - a * q, a * d - b * c)]
        if not (cleared[0].has(y) or cleared[2].has(y)):
            options = [(S.Zero, -p, b)]
        for first, second, determinant in options:
            if is_identically_zero(determinant) or not flow.facts.proves(compared(determinant, Ne)):
                continue
            values = [flow.tidy(factor(each / determinant)) for each in (first, second)]
            names = [flow.fresh(name) if value != 0 else S.Zero for name, value in zip("uv", values, strict=True)]
            if any(name != 0 for name in names):
                numerator = cleared[0] + values[0] * cleared[1] + values[1] * cleared[2]
                change, common = factor(numerator - numerator.xreplace(point)), flow.tidy(ring.factored(below))
                yield (
                    scale * x ** (names[0] - 1) * y ** (names[1] - 1),
                    (trace * common.xreplace(point) + flow.tidy(change)) / common,
                    [Eq(name, value, evaluate=False) for name, value in zip(names, values, strict=True) if name != 0],
                )


def _plane(flow: Flow) -> DulacPlane:
    candidates = [(h, factor(relative_divergence(flow, h))) for h in multipliers(flow)]
    regular = flow.inside.proves(smooth(flow.rates, flow.states))
    for multiplier, relative in candidates if regular else ():
        if sign := flow.inside.sign(relative):
            shown = _shown(flow, multiplier, relative)
            return DulacPlane(flow.states, multiplier, shown, S.true, _proof(flow, multiplier, relative, sign))
    options = [(c, h, r, s) for h, r in candidates if regular for s in (-1, 1) if (c := _doubtful(flow, r, s))]
    options = sorted(options, key=lambda option: (len(option[0]), size(Add(*option[0]))))[:_MOST_CONDITIONS]
    # A condition that holds only on a thin set, or leaves no equilibrium to surround, would say nothing new.
    useful = (option for option in options if flow.facts.example(And(flow.resting, *map(compared, option[0])), 0))
    for (parts, multiplier, relative, sign), relation in product(islice(useful, _MOST_SOLVER_CALLS), (Ge, Gt)):
        condition = And(*(compared(part, relation) for part in parts))
        if proof := _checked(flow.given(condition), multiplier, relative, sign):
            shown = _shown(flow, multiplier, relative)
            return DulacPlane(flow.states, multiplier, shown, shorten(condition, flow.facts), proof)
    multiplier, relative = candidates[0]
    return DulacPlane(flow.states, multiplier, _shown(flow, multiplier, relative), S.false, None)


def _doubtful(flow: Flow, relative: Expr, sign: int) -> list[Expr]:
    """What must be nonnegative for every term of the numerator to give the divergence that sign; empty if hopeless."""
    ring = Ring.of([relative])
    side = strict_sign(flow.inside, ring.factored(ring.fraction(relative)[1]))
    parts = [sign * side * c for c in _coefficients(flow, relative)] if side else []
    if any(flow.facts.sign(part) == -1 for part in parts):
        return []
    return [part for part in parts if not nonnegative(flow.facts, part)]
