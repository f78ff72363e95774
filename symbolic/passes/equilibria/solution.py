"""A piece of the set of equilibria, as formulas, with the exact condition for it to be real and positive."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sympy import Add, Expr, Mul, Ne, Pow, S, Symbol, log
from sympy.logic.boolalg import And, Boolean

from symbolic.algebra.abbreviations import Abbreviations, symbols
from symbolic.algebra.grouping import size
from symbolic.algebra.growth import short_form, shortest
from symbolic.algebra.ratio import Ratio
from symbolic.algebra.ring import Poly, Ring, coefficients
from symbolic.passes.charpoly import written
from symbolic.passes.equilibria.branch import Branch
from symbolic.passes.equilibria.generic import exact_signs, generic_requirements
from symbolic.passes.equilibria.systems import FaceSystem
from symbolic.proof.domain import compared

_LONGEST_CLOSED_FORM = 80  # terms
LONGEST_SUBSTITUTED = 160  # size
_LONGEST_CONDITION = 60  # size
_LONGEST_UNNAMED = 14  # size of a coefficient


@dataclass(frozen=True)
class Solution:
    """A state of the support is explicit, implicit or free."""

    support: tuple[Symbol, ...]
    coordinates: Mapping[Symbol, Expr]  # the explicit states
    closed: Mapping[Symbol, Expr]  # the same without other explicit states, where that is short
    implicit: tuple[tuple[Symbol | None, Expr], ...]  # each equation with the state that it fixes, if it is triangular
    exists: Boolean
    names: Abbreviations
    polynomial: tuple[Expr, ...] = ()  # the coefficients of a lone implicit polynomial, the leading one first
    family: int = 0  # the dimension of a continuum of which this is one declared point

    @property
    def free(self) -> tuple[Symbol, ...]:
        fixed = {state for state, _ in self.implicit}
        unknown = [state for state in self.support if state not in self.coordinates and state not in fixed]
        return tuple(unknown[sum(state is None for state, _ in self.implicit) :])

    def in_values(self, expression: Expr) -> Expr:
        """The expression with the closed forms of its coordinates, and their roots taken factor by factor."""

        def is_split(part: Expr) -> bool:
            radical = part.is_Pow and part.exp.is_Rational and not part.exp.is_Integer
            return (
                radical
                and not part.base.is_Add
                and all(self.names.signs(base) == 1 for base in part.base.as_powers_dict())
            )

        whole = expression.xreplace(self.closed)
        roots = {part: part.base.as_powers_dict() for part in whole.atoms(Pow) if is_split(part)}
        return whole.xreplace({part: Mul(*(b ** (k * part.exp) for b, k in roots[part].items())) for part in roots})


@dataclass
class Remainder:
    """How the equations that a branch still holds were solved."""

    names: Abbreviations
    coordinates: list[tuple[Symbol, Expr]] = field(default_factory=list)  # each uses only later ones
    implicit: list[tuple[Symbol | None, Expr]] = field(default_factory=list)
    conditions: list[Boolean] = field(default_factory=list)


def new_names(system: FaceSystem) -> Abbreviations:
    model = system.model
    declared = (symbol for point in model.equilibria.values() for value in point for symbol in symbols(value))
    taken = [*model.states, *model.parameters, *model.let, *model.fixed, *declared]
    return Abbreviations(taken, exact_signs(model, system.support))


def described(system: FaceSystem, branch: Branch, remainder: Remainder | None = None) -> Solution | None:
    """The branch in formulas, or `None` if it is evidently not positive."""
    space, real = system.space, system.model.real
    if remainder is None:
        remainder = Remainder(new_names(system))
        remainder.implicit = [(None, space.expression(equation.polynomial)) for equation in branch.equations]
    names, conditions = remainder.names, [*branch.guards, *remainder.conditions]
    coordinates: dict[Symbol, Expr] = {}
    closed: dict[Symbol, Expr] = {}
    chain = [(space.gens[v], written(space, value)) for v, value in branch.solved]
    chain += [(state, shortest(value)) for state, value in remainder.coordinates]
    for state, value in reversed(chain):
        whole = _closed_form(value, coordinates, closed, names)
        if whole is not None:
            closed[state] = whole
        if state not in real and {space.evident(value), space.evident(value if whole is None else whole)} & {0, -1}:
            return None
        coordinates[state] = whole if whole is not None and size(whole) <= max(size(value) + 2, 10) else value
        conditions += generic_requirements(value)
        if state not in real and names.signs(value) != 1:
            options = [positive(form, names) for form in (whole, value) if form is not None]
            conditions.append(min(options, key=lambda option: max(size(option), _LONGEST_CONDITION)))
    conditions += [compared(state) for state in system.support if state not in coordinates and state not in real]

    implicit, polynomial = list(remainder.implicit), ()
    for v, equation in reversed(branch.implicit):
        formula, terms = _collected(space, equation, v, names)
        implicit.append((space.gens[v], formula))
        polynomial = terms if len(implicit) == 1 and not any(symbols(t) & coordinates.keys() for t in terms) else ()
    exists = And(*(c if c in system.positive else names.signs.simplified(c) for c in conditions + system.requirements))
    exists = _without_repeats(exists)
    ordered = {state: coordinates[state] for state in system.support if state in coordinates}
    return (
        None
        if exists is S.false
        else Solution(system.support, ordered, closed, tuple(implicit), exists, names, polynomial)
    )


def _closed_form(
    value: Expr, coordinates: Mapping[Symbol, Expr], closed: Mapping[Symbol, Expr], names: Abbreviations
) -> Expr | None:
    used = symbols(value)
    if not used & coordinates.keys() <= closed.keys() or used & names.table.keys():
        return None
    if not used & coordinates.keys():
        return value
    whole = value.xreplace(closed)
    if size(whole) > LONGEST_SUBSTITUTED:
        return None
    if whole.is_Mul and not any(part.is_Add and symbols(part) & closed.keys() for part in value.atoms(Add)):
        return whole
    return short_form(whole, _LONGEST_CLOSED_FORM)


def positive(value: Expr, names: Abbreviations) -> Boolean:
    """`value > 0` where the value is defined, without the factors whose sign is evident."""
    sign, doubtful, squared = 1, [], []
    for factor in Mul.make_args(value):
        base, power = factor.as_base_exp() if factor.is_Pow and factor.exp.is_Integer else (factor, 1)
        if known := names.signs(factor):
            sign *= known
        elif power % 2 == 0:
            squared.append(compared(base, Ne))
        else:
            doubtful.append(base.args[0] - 1 if isinstance(base, log) else base)
    return And(compared(sign * doubtful[0] if len(doubtful) == 1 else Mul(sign, *doubtful)), *squared)


def _without_repeats(condition: Boolean) -> Boolean:
    """Drop `a != 0` where another part says that a product with the factor `a` is positive."""
    parts = And.make_args(condition)
    strict = [part.lhs for part in parts if part.is_Relational and part.rel_op == ">" and part.rhs == 0]
    known = {side * factor for product in strict for factor in Mul.make_args(product) for side in (1, -1)}
    return And(*(part for part in parts if not (isinstance(part, Ne) and part.lhs in known)))


def _collected(space: Ring, equation: Poly, v: int, names: Abbreviations) -> tuple[Expr, tuple[Expr, ...]]:
    """The equation by powers of its unknown, and its coefficients if it is a polynomial in that."""
    unknown = space.gens[v]
    terms = [written(space, Ratio.of(part)) for part in reversed(coefficients(equation, v))]
    if any(unknown in symbols(term) for term in terms):
        return by_powers(terms, unknown), ()
    if names.signs(terms[0]) == -1 or names.signs(terms[0]) is None and names.signs(terms[-1]) == 1:
        terms = [written(space, Ratio.of(-part)) for part in reversed(coefficients(equation, v))]
    if max(map(size, terms)) > _LONGEST_UNNAMED:
        terms = list(names.numbered(terms, "BCFG"))
    return by_powers(terms, unknown), tuple(terms)


def by_powers(terms: Sequence[Expr], unknown: Expr) -> Expr:
    """The polynomial with these coefficients, the leading one first."""
    return Add(*(term * unknown**power for power, term in enumerate(reversed(terms))))
