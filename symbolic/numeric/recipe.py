"""The order in which the description of an equilibrium yields its coordinates, one unknown at a time."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Protocol

from sympy import Basic, Expr, Symbol
from sympy.logic.boolalg import Boolean

from symbolic.algebra.ring import Ring, coefficients, occurring


class Description(Protocol):
    """The part of a derived equilibrium that says where it is."""

    @property
    def name(self) -> str: ...
    @property
    def states(self) -> tuple[Symbol, ...]: ...
    @property
    def support(self) -> tuple[Symbol, ...]: ...
    @property
    def coordinates(self) -> Mapping[Symbol, Expr]: ...
    @property
    def implicit(self) -> tuple[Expr, ...]: ...
    @property
    def free(self) -> tuple[Symbol, ...]: ...
    @property
    def let(self) -> Mapping[Symbol, Expr]: ...
    @property
    def exists(self) -> Boolean | None: ...
    @property
    def stable(self) -> Boolean | None: ...


@dataclass(frozen=True)
class Step:
    """`symbol` is the formula, or else any real root of the polynomial (leading coefficient first)."""

    symbol: Symbol
    formula: Expr | None = None
    polynomial: tuple[Expr, ...] = ()


def definitions(equilibrium: Description) -> dict[Symbol, Expr]:
    return {**equilibrium.let, **{state: e for state, e in equilibrium.coordinates.items() if e != state}}


def spelled_out(formula: Expr, table: Mapping[Symbol, Expr]) -> Expr:
    """The formula, or condition, with every name of the table replaced, to any depth."""

    @cache
    def visit(node: Basic) -> Basic:
        if node in table:
            return visit(table[node])
        parts = tuple(map(visit, node.args))
        return node if parts == node.args else node.func(*parts)

    return visit(formula)


def recipe(equilibrium: Description, given: Collection[Symbol] = ()) -> list[Step] | None:
    """`None` unless the implicit equations are polynomials, each in one new unknown."""
    pending, equations = definitions(equilibrium), list(equilibrium.implicit)
    unknown = {*equilibrium.states, *pending} - (set(given) - set(pending))
    steps: list[Step] = []
    while unknown:
        before = len(unknown)
        for symbol, formula in list(pending.items()):
            if not formula.free_symbols & unknown:
                steps.append(Step(symbol, pending.pop(symbol)))
                unknown.remove(symbol)
        if len(unknown) < before:
            continue
        for equation in equations:
            if step := _root_step(spelled_out(equation, pending), unknown):
                steps.append(step)
                unknown.remove(step.symbol)
                equations.remove(equation)
                break
        else:
            return None
    return steps


def _root_step(equation: Expr, unknown: set[Symbol]) -> Step | None:
    ring = Ring.of([equation])
    above = ring.fraction(equation)[0]
    carriers = [v for v in occurring(above) if ring.gens[v].free_symbols & unknown]
    if len(carriers) != 1 or not ring.gens[carriers[0]].is_Symbol:
        return None
    terms = coefficients(above, carriers[0])[::-1]
    return Step(ring.gens[carriers[0]], polynomial=tuple(map(ring.expression, terms)))
