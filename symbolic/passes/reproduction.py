"""Reproduction numbers, by the next-generation matrix (van den Driessche and Watmough, Math. Biosci. 180, 2002)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from sympy import Abs, Add, Expr, Ge, ImmutableMatrix, Max, Mul, Rational, S, Symbol, sqrt

from symbolic.algebra.grouping import compact
from symbolic.algebra.ring import factor
from symbolic.model.brackets import brackets_of
from symbolic.model.model import Model
from symbolic.passes.calculus import derivative
from symbolic.passes.faces import on_face
from symbolic.passes.spectrum import Monic, characteristic_factors
from symbolic.proof.domain import compared
from symbolic.proof.facts import Facts


@dataclass(frozen=True)
class NextGeneration:
    """`radius` is the spectral radius of `F V^-1`, or `None` if `V` is singular or no formula for it is found."""

    F: ImmutableMatrix
    V: ImmutableMatrix
    radius: Expr | None


def next_generation(
    model: Model,
    point: Sequence[Expr],
    infected: Sequence[Symbol],
    new_infections: Mapping[Symbol, Expr] | None = None,
) -> NextGeneration:
    """The matrices at the equilibrium `point`, which has 0 or a coordinate symbol for each state."""
    rates, at = dict(zip(model.states, model.rates, strict=True)), dict(zip(model.states, point, strict=True))
    absent = frozenset(state for state in model.states if at[state] == 0)
    if new_infections is None:
        gains = [_new_infections(model, rates[state], set(infected)) for state in infected]
    else:
        gains = [model.expand(new_infections.get(state, S.Zero)) for state in infected]
    losses = [gain - rates[state] for gain, state in zip(gains, infected, strict=True)]
    known = brackets_of(model)

    def linearised(terms: Sequence[Expr]) -> ImmutableMatrix:
        slopes = [
            [on_face(model, derivative(term, state), absent).xreplace(at) for state in infected] for term in terms
        ]
        return ImmutableMatrix(slopes).applyfunc(lambda entry: entry if entry.has(S.NaN) else compact(entry, known))

    births, transitions = linearised(gains), linearised(losses)
    determinant = S.Zero if births.has(S.NaN) or transitions.has(S.NaN) else factor(transitions.det(method="berkowitz"))
    if determinant == 0:
        return NextGeneration(births, transitions, None)
    generations = (births * transitions.adjugate()).applyfunc(lambda entry: factor(entry / determinant))
    facts = Facts(model.domain, model.equilibrium_condition(tuple(point)))
    moduli = [_largest_modulus(part, facts, known) for part in characteristic_factors(generations) if any(part[1:])]
    return NextGeneration(births, transitions, None if None in moduli else Max(*(moduli or [S.Zero])))


def _new_infections(model: Model, rate: Expr, infected: set[Symbol]) -> Expr:
    """The terms, as written, that add to an infected state and involve another kind of state."""
    others = set(model.states) - infected
    facts = Facts(model.domain, *(state > 0 for state in model.states))

    def adds(term: Expr) -> bool:
        sign = facts.sign(term)
        return bool(term.as_coeff_Mul()[0] > 0) if sign is None else sign > 0

    def is_gain(term: Expr) -> bool:
        return bool(term.free_symbols & others) and adds(term)

    def opened(term: Expr) -> Iterator[Expr]:
        sums = (part for part in Mul.make_args(term) if part.is_Add and facts.sign(part) is None)
        mixed = next((each for each in sums if any(is_gain(part * (term / each)) for part in each.args)), None)
        yield from (
            [term] if mixed is None else (piece for part in mixed.args for piece in opened(part * (term / mixed)))
        )

    terms = Add.make_args(rate)
    if all(map(is_gain, terms)):  # as in I*(beta*S - gamma), the loss must be inside a bracket
        terms = [piece for term in terms for piece in opened(term)]
    return Add(*filter(is_gain, terms))


def _largest_modulus(a: Monic, facts: Facts, known: tuple[Expr, ...]) -> Expr | None:
    degree = len(a) - 1
    if not any(a[1:-1]):
        size = compact(-a[degree], known)
        return (size if facts.proves(compared(size, Ge)) else Abs(size)) ** Rational(1, degree)
    discriminant = a[1] ** 2 - 4 * a[2]
    if degree == 2 and facts.proves(compared(discriminant, Ge) & compared(-a[1], Ge)):
        return (compact(-a[1], known) + sqrt(compact(discriminant, known))) / 2
    return None
