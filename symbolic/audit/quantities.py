"""The values of the quantities that claims name: `ddt`, `trace`, `hurwitz(k)` and the others."""

from collections.abc import Mapping
from functools import cached_property

from sympy import Add, Dummy, Expr, ImmutableMatrix, S, Symbol

from symbolic.algebra.ring import factor
from symbolic.model.model import Model
from symbolic.passes.calculus import along_flow, derivative, divergence
from symbolic.passes.charpoly import characteristic_coefficients
from symbolic.passes.hurwitz import hurwitz_determinant
from symbolic.passes.jacobian import general_jacobian, jacobian_at
from symbolic.passes.reproduction import next_generation
from symbolic.proof.translation import Unsupported


class Quantities:
    """The quantities of a system, at the named equilibrium if there is one."""

    def __init__(self, system: Model, at: str | None, new_infections: Mapping[Symbol, Expr] | None = None) -> None:
        self._system, self._at, self._new_infections = system, at, new_infections

    @cached_property
    def jacobian(self) -> ImmutableMatrix:
        if self._at is None:
            return general_jacobian(self._system)
        matrix = jacobian_at(self._system, self._system.point(self._at))
        if matrix.has(S.NaN, S.ComplexInfinity):
            if self._system.at(self._at) is S.false:  # there is no such equilibrium, so any matrix will do
                return ImmutableMatrix.zeros(*matrix.shape)
            raise Unsupported(f"the vector field has no Jacobian at {self._at}")
        return matrix

    @cached_property
    def coefficients(self) -> tuple[Expr, ...]:
        return tuple(characteristic_coefficients(self.jacobian))

    def value(self, name: str, arguments: tuple[Expr, ...]) -> Expr:
        """The arguments hold no further quantity."""
        match name:
            case "ddt":
                return along_flow(self._system, *arguments)
            case "divergence":
                return divergence(self._system, *arguments)
            case "trace":
                return -self.coefficients[1]
            case "det":
                return (-1) ** len(self._system.states) * self.coefficients[-1]
            case "jacobian":
                return self.jacobian[int(arguments[0]) - 1, int(arguments[1]) - 1]
            case "coefficient":
                return self.coefficients[int(arguments[0])]
            case "hurwitz":
                letters = {Dummy(): a for a in self.coefficients[1:]}  # left as a formula in the coefficients
                return hurwitz_determinant((S.One, *letters), int(arguments[0])).xreplace(letters)
            case "diff":
                return self._partial(*arguments)
        return self._reproduction_number(arguments)

    def _reproduction_number(self, infected: tuple[Symbol, ...]) -> Expr:
        if self._at is None:
            raise Unsupported("r0 needs an equilibrium")
        radius = next_generation(self._system, self._system.point(self._at), infected, self._new_infections).radius
        if radius is None:
            raise Unsupported("no formula was found for the spectral radius of the next-generation matrix")
        return radius

    def _partial(self, function: Expr, variable: Symbol) -> Expr:
        """A coordinate stands for a function of the parameters, so it moves with them."""
        system, total = self._system, derivative(function, variable)
        for name in system.equilibria if variable in system.parameters else ():
            point = system.point(name)
            present = [i for i, coordinate in enumerate(point) if coordinate != 0]
            if not function.free_symbols & set(point):
                continue
            block = jacobian_at(system, point).extract(present, present)
            determinant = factor(block.det(method="berkowitz"))
            if determinant == 0:
                raise Unsupported(f"{name} is not isolated, so it has no derivative in {variable}")
            at = dict(zip(system.states, point, strict=True))
            push = ImmutableMatrix([derivative(system.rates[i], variable).xreplace(at) for i in present])
            moves = -block.adjugate() * push / determinant
            total += Add(*(derivative(function, point[i]) * move for i, move in zip(present, moves, strict=True)))
        return total
