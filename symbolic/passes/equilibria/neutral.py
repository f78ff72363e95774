"""Which diagonal blocks hold the zero eigenvalues that conservation laws and continua force."""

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


def zero_multiplicities(system: FaceSystem, solution: Solution, blocks: Sequence[Sequence[int]]) -> list[int]:
    """For each block, how often zero is an eigenvalue at a random point, modulo a prime.

    Implicit equations are ignored, so a zero that holds only because of them is not counted.
    """
    model, random = system.model, Random(3)
    definitions = {**ties(model)[0], **solution.coordinates, **solution.names.table}
    known: dict[Expr, int] = {}

    def residue(expression: Expr) -> int:
        if expression not in known:
            known[expression] = computed(expression) % PRIME
        return known[expression]

    def computed(expression: Expr) -> int:
        if expression in definitions:
            return residue(definitions[expression])
        if expression.is_Rational:
            return int(expression.p * pow(expression.q, -1, PRIME))
        if expression.is_Add or expression.is_Mul:
            return (sum if expression.is_Add else prod)(map(residue, expression.args))
        if expression.is_Pow and expression.exp.is_Integer:
            return pow(residue(expression.base), int(expression.exp) % (PRIME - 1), PRIME)
        return random.randrange(PRIME)

    def slope(i: int, j: int) -> int:
        return residue(on_face(model, derivative(model.rates[i], model.states[j]), system.absent))

    polynomials = (nmod_mat([[slope(i, j) for j in block] for i in block], PRIME).charpoly() for block in blocks)
    return [next(k for k, coefficient in enumerate(p.coeffs()) if coefficient) for p in polynomials]
