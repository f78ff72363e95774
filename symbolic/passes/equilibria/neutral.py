"""The zero eigenvalues that conservation laws and continua force: how many, and in which diagonal blocks."""

from collections.abc import Sequence
from math import prod
from random import Random

from flint import nmod_mat
from sympy import Expr

from symbolic.passes.calculus import derivative
from symbolic.passes.equilibria.generic import ties
from symbolic.passes.equilibria.solution import Solution
from symbolic.passes.equilibria.space import PRIME
from symbolic.passes.equilibria.systems import FaceSystem
from symbolic.passes.faces import on_face


class _Residues:
    """Values modulo a prime at a random point of a solution. Implicit equations are ignored."""

    def __init__(self, system: FaceSystem, solution: Solution) -> None:
        self._definitions = {**ties(system.model)[0], **solution.coordinates, **solution.names.table}
        self._known: dict[Expr, int] = {}
        self._random = Random(3)

    def __call__(self, expression: Expr) -> int:
        if expression not in self._known:
            self._known[expression] = self._computed(expression) % PRIME
        return self._known[expression]

    def _computed(self, expression: Expr) -> int:
        if expression in self._definitions:
            return self(self._definitions[expression])
        if expression.is_Rational:
            return int(expression.p * pow(expression.q, -1, PRIME))
        if expression.is_Add or expression.is_Mul:
            return (sum if expression.is_Add else prod)(map(self, expression.args))
        if expression.is_Pow and expression.exp.is_Integer:
            return pow(self(expression.base), int(expression.exp) % (PRIME - 1), PRIME)
        return self._random.randrange(PRIME)


def dimension(system: FaceSystem, solution: Solution) -> int:
    """Of the continuum through the solution: its free states, and absent ones that could take any value."""
    model, absent, residue = system.model, system.absent, _Residues(system, solution)
    for state in (state for state in model.states if state in system.absent):
        own = model.rates[model.states.index(state)]  # the likeliest not to vanish
        if not any(residue(on_face(model, rate, absent - {state})) for rate in (own, *model.rates)):
            absent -= {state}
    return len(solution.free) + solution.family + len(system.absent - absent)


def zero_multiplicities(system: FaceSystem, solution: Solution, blocks: Sequence[Sequence[int]]) -> list[int]:
    """For each block, how often zero is an eigenvalue. One that is zero only by an implicit equation is missed."""
    model, residue = system.model, _Residues(system, solution)

    def slope(i: int, j: int) -> int:
        return residue(on_face(model, derivative(model.rates[i], model.states[j]), system.absent))

    polynomials = (nmod_mat([[slope(i, j) for j in block] for i in block], PRIME).charpoly() for block in blocks)
    return [next(k for k, coefficient in enumerate(p.coeffs()) if coefficient) for p in polynomials]
