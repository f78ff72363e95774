"""What a claim ranges over, and what its formulas mean there."""

from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache
from typing import Any

from sympy import Basic, Expr, Ge, Gt, ImmutableMatrix, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import And, Boolean

from symbolic.algebra.grouping import compact, size
from symbolic.algebra.ring import factor
from symbolic.audit.quantities import Quantities
from symbolic.model.brackets import brackets_of
from symbolic.model.model import Model
from symbolic.model.statement import Statement
from symbolic.proof.domain import compared, defined, requirements, with_sides
from symbolic.proof.facts import Facts
from symbolic.proof.translation import Unsupported
from symbolic.syntax.exact import substitute
from symbolic.syntax.vocabulary import COUNTING_WORDS, QUANTITIES, Word


@lru_cache(maxsize=256)
def _narrowed(model: Model, values: tuple[tuple[Symbol, Expr], ...], on: tuple[Symbol, ...] | None) -> Model:
    model = model.fix(dict(values)) if values else model
    return model.restrict(on) if on else model


def _cancelled(formula: Expr) -> Expr:
    """In lowest terms, unless the formula as it stands is shorter and divides by nothing more."""
    lowest = factor(formula)
    return (
        formula if size(formula) < size(lowest) and set(requirements(formula)) <= set(requirements(lowest)) else lowest
    )


def leaves(shaped: Any, position: tuple[int, ...] = ()) -> Iterator[tuple[tuple[int, ...], Any]]:
    """The entries of a formula, a list or a list of rows, with their positions from 1."""
    if isinstance(shaped, tuple):
        for index, entry in enumerate(shaped, 1):
            yield from leaves(entry, (*position, index))
    else:
        yield position, shaped


class Scope:
    """A claim set in its model. Raises `Unsupported` where a quantity has no usable value."""

    def __init__(self, model: Model, statement: Statement) -> None:
        self.model, self.statement = model, statement
        values = tuple(statement.values.items())
        self._whole = _narrowed(model, values, None)
        self.system = _narrowed(model, values, statement.on)
        self._absent = {state: S.Zero for state in model.states if state not in self.system.states}
        gains = statement.new_infections and {s: self._expanded(g) for s, g in statement.new_infections.items()}
        self._unfixed = Quantities(_narrowed(model, (), statement.on), statement.at, gains)
        self.quantities = Quantities(self.system, statement.at)
        self.arguments: list[Expr] = []  # what the quantities met so far were applied to

    def _expanded(self, formula: Any) -> Any:
        return self.model.expand(formula).xreplace(self._absent)

    def formula(self, formula: Expr) -> Expr:
        """With abbreviations, quantities and fixed values worked out."""
        return self._worked_out(self._expanded(formula), fixed=True)

    def condition(self, condition: Boolean) -> Boolean:
        """As `formula`, and with each word naming its equilibrium."""
        named = {word: Word(word.name, word.of or self.statement.at or "") for word in condition.atoms(Word)}
        return with_sides(condition.xreplace(named), self.formula)

    def _worked_out(self, formula: Expr, fixed: bool) -> Expr:
        values = dict(self.statement.values) if fixed else {}
        if not formula.has(AppliedUndef):
            return self._with(formula, values)
        if not isinstance(formula, AppliedUndef):
            return formula.func(*(self._worked_out(part, fixed) for part in formula.args))
        name = formula.func.__name__
        if name not in QUANTITIES:
            raise Unsupported(f"the function {name} has no definition")
        # These two read the parameters by name, so the values go in afterwards.
        early = fixed and name not in ("diff", "r0")
        arguments = tuple(self._worked_out(part, early) for part in formula.args)
        result = (self.quantities if early else self._unfixed).value(name, arguments)
        result = self._with(result, values)
        self.arguments += [argument.xreplace(values) for argument in arguments]
        if result.has(S.NaN, S.ComplexInfinity):
            raise Unsupported(f"{name} has no value here")
        return _cancelled(result) if name in ("ddt", "divergence") else result

    def _with(self, formula: Expr, values: Mapping[Symbol, Expr]) -> Expr:
        return substitute(formula, values, real=False) if formula.free_symbols & set(values) else formula

    def owner(self, name: str) -> Model:
        """The subsystem if the equilibrium lies in it, else the whole system."""
        return self.system if name in self.system.equilibria else self._whole

    def coordinates(self, name: str) -> tuple[Symbol, ...]:
        return tuple(coordinate for coordinate in self.owner(name).point(name) if coordinate != 0)

    def jacobian(self, name: str) -> ImmutableMatrix:
        return (self.quantities if name == self.statement.at else Quantities(self.owner(name), name)).jacobian

    def used_by(self, *formulas: Basic) -> list[str]:
        """The equilibria whose coordinates occur."""
        symbols = {symbol for formula in formulas for symbol in formula.free_symbols}
        return [name for name in self.model.equilibria if symbols & set(self.coordinates(name))]

    @cached_property
    def _parts(self) -> list[Basic]:
        s = self.statement
        written = [s.quantity, s.says, s.when, s.only_when, s.iff, s.region, s.lyapunov, *(s.start or ())]
        written += [entry for _, entry in leaves(s.equals)]
        parts = [part for part in written if isinstance(part, Basic)]
        return [self.formula(part) if isinstance(part, Expr) else self.condition(part) for part in parts]

    @cached_property
    def counted(self) -> list[str]:
        """The equilibria of which the claim says that they exist, or are unique."""
        says = self.condition(S.true if self.statement.says is None else self.statement.says)
        return sorted({word.of for word in says.atoms(Word) if word.name in COUNTING_WORDS})

    @cached_property
    def assumed(self) -> list[str]:
        """The equilibria that are taken to exist."""
        words = {word for part in self._parts for word in part.atoms(Word)}
        spoken_of = {word.of for word in words} - {word.of for word in words if word.name in COUNTING_WORDS}
        names = {self.statement.at, *spoken_of, *self.used_by(*self._parts)}
        for _ in self.model.equilibria:  # a declared coordinate may refer to another equilibrium
            names |= set(self.used_by(*(self.owner(name).at(name) for name in self.model.equilibria if name in names)))
        return [name for name in self.model.equilibria if name in names and name not in self.counted]

    @cached_property
    def facts(self) -> Facts:
        """On the parameters, the proof's constants, and the coordinates of the equilibria that are taken to exist."""
        named = {*self.model.states, *self.model.parameters, *self.model.domain.free_symbols}
        named |= {coordinate for name in self.model.equilibria for coordinate in self.coordinates(name)}
        named |= {self.statement.variable} if self.statement.quantity == "charpoly" else set()
        constants = {symbol for part in self._parts for symbol in part.free_symbols} - named
        present = (self.owner(name).at(name) for name in self.assumed)
        return Facts(self._whole.domain, *present, *map(compared, constants))

    def state_space(self, *formulas: Basic, positive: bool = False) -> Boolean:
        """Where the states range, if the formulas use any."""
        if not any(formula.free_symbols & set(self.system.states) for formula in formulas):
            return S.true
        sign = Gt if positive or self.statement.at else Ge
        signs = (compared(state, sign) for state in self.system.states if state not in self.system.real)
        return And(*signs, defined(*self.system.rates))

    @property
    def is_numeric(self) -> bool:
        return not self.system.parameters

    @cached_property
    def brackets(self) -> tuple[Expr, ...]:
        return brackets_of(self.system)

    def tidy(self, formula: Expr) -> Expr:
        return compact(formula, self.brackets)

    def witness(self, point: Mapping[Symbol, Expr]) -> dict[Symbol, Expr]:
        """The point with every parameter, in reading order. A parameter that it leaves out can be anything."""
        known = {**self.statement.values, **point}
        ordered = {parameter: known.get(parameter, S.One) for parameter in self.model.parameters}
        ordered |= {c: known[c] for name in self.model.equilibria for c in self.coordinates(name) if c in known}
        ordered |= {state: known[state] for state in self.model.states if state in known}
        return ordered | {symbol: known[symbol] for symbol in sorted(known, key=str)}
