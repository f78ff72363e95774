"""From what a user declares to the checked fields of a `Model`."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

from sympy import Add, Basic, Expr, Mul, Ne, S, Symbol, exp
from sympy.logic.boolalg import Boolean

from symbolic.errors import InputError
from symbolic.model import fields
from symbolic.model.survey import Survey
from symbolic.model.table import Table
from symbolic.syntax.convert import as_condition, as_formula
from symbolic.syntax.exact import substitute
from symbolic.syntax.limits import check_extent
from symbolic.syntax.messages import brief, located, unknown, warn
from symbolic.syntax.names import Names, name_token
from symbolic.syntax.parse import Parser
from symbolic.syntax.plain import plain
from symbolic.syntax.spelling import GREEK_NAMES
from symbolic.syntax.tokens import Text
from symbolic.syntax.vocabulary import Word


class Declaration(Survey):
    """Parses what the survey has scanned. Each step may use the fields set before it."""

    def __init__(self, equations: Any, let: Any, assume: Any, equilibria: Any, values: Any, signs: dict[str, Any]):
        super().__init__(equations, let, assume, equilibria, values, signs)
        self.expansions: dict[Symbol, Expr] = {}
        self.let = self._read_lets()
        self.equations, self.rates = self._read_equations()
        self.parameters = tuple(sorted(self._reach(self.equations.values()) - set(self.states), key=str))
        self.equilibria, self.points = self._read_equilibria()
        self.coordinates = {symbol for point in self.points.values() for symbol in point} - {S.Zero}
        self.assume = self._read_assumptions()
        used = self._reach([*self.let.values(), *self.assume])
        self.constants = used - {*self.states, *self.parameters, *self.coordinates}
        self.nonnegative, self.real = self._read_signs()
        self.values = self._read_values()

    def _read_lets(self) -> Table[Symbol, Expr]:
        let = {}
        for token, value in self._lets:
            name = self.names.spelling(token)
            with located(f"let.{name}"):
                let[Symbol(name)] = self._formula(value)
        uses = {name: sorted(value.free_symbols & let.keys(), key=str) for name, value in let.items()}
        try:
            order = list(TopologicalSorter(uses).static_order())
        except CycleError as error:
            circle = " uses ".join(map(str, reversed(error.args[1])))
            raise InputError(f"let: the definitions run in a circle: {brief(circle)}") from None
        for symbol in order:
            with located(f"let.{symbol}"):
                self.expansions[symbol] = self._expanded(let[symbol])
        return Table(let)

    def _formula(self, value: Any) -> Expr:
        if not isinstance(value, Text):
            return as_formula(value, self.names)
        parser = Parser(value, self.names)
        formula = parser.formula()
        for guard in parser.builder.lost(formula):
            if isinstance(guard, Ne) and guard.free_symbols & set(self.states):
                warn(f"this is read as {brief(plain(formula))}, which has a value even without {brief(plain(guard))}")
        return formula

    def _expanded(self, formula: Expr) -> Expr:
        if not formula.free_symbols & self.expansions.keys():
            return formula
        check_extent(formula, self.expansions)
        if (expanded := substitute(formula, self.expansions)) is S.NaN:
            raise InputError("division by zero, or no real value, once the abbreviations are written out")
        return expanded

    def _reach(self, formulas: Iterable[Basic]) -> set[Symbol]:
        """The symbols of the formulas and of the abbreviations that they use, even those that cancel."""
        found: set[Symbol] = set()
        pending = list(formulas)
        while pending:
            new = pending.pop().free_symbols - found
            found |= new
            pending += (self.let[symbol] for symbol in new if symbol in self.let)
        return found - self.let.keys()

    def _read_equations(self) -> tuple[Table[Symbol, Expr], tuple[Expr, ...]]:
        equations, rates = {}, []
        for state, (_, value) in zip(self.states, self._sides, strict=True):
            with located(f"equations.{state}"):
                equations[state] = self._formula(value)
                rates.append(self._expanded(equations[state]))
                if found := fields.quantities_in(rates[-1]):
                    quantity = min(map(plain, found))
                    raise InputError(f"{brief(quantity)} is a quantity for claims; write the rate out in full")
                self._doubt_parameters(equations[state])
        return Table(equations), tuple(rates)

    def _doubt_parameters(self, rate: Expr) -> None:
        if Symbol("t") in rate.free_symbols and "t" not in self.names.declared:
            warn("t is read as a constant parameter, since time cannot appear in a rate; rename it if it is one")
        # In rx(1 - x/K) the r is nowhere else, but a term with no state for a factor is suspect.
        exponents = sorted((power.args[0] for power in rate.atoms(exp)), key=plain)
        for term in (term for total in (rate, *exponents) for term in Add.make_args(total)):
            names = {base.name for factor in Mul.make_args(term) if (base := factor.as_base_exp()[0]).is_Symbol}
            for name in sorted(names - self.names.declared) if names.isdisjoint(self.names.states) else ():
                if product := self._as_product(name):
                    warn(f"{name} is read as one parameter; write {product} for the product, or rename it")

    def _as_product(self, name: str) -> str:
        """The name as a new letter times known symbols that end in a state, unless the parser has warned of it."""
        if name in GREEK_NAMES or self.names.factors(name):
            return ""
        for start in filter(name.startswith, (name[0], *sorted(GREEK_NAMES))):
            rest = name.removeprefix(start)
            parts = [rest] if rest in self.names.states else self.names.factors(rest)
            if parts and parts[-1] in self.names.states:
                return "*".join([start, *parts])
        return ""

    def _read_equilibria(self) -> tuple[Table[str, tuple[Expr, ...]], Table[str, tuple[Expr, ...]]]:
        declared, points, owners = {}, {}, dict[Symbol, str]()
        taken = {*self.states, *self.parameters, *self.let}
        for name, given in self._entries.items():
            with located(f"equilibria.{name}"):
                entries, point = [as_formula(entry, self.names) for entry in given], []
                for state, entry in zip(self.states, entries, strict=True):
                    if entry == 0 or (entry.is_Symbol and entry not in taken and entry not in owners):
                        point.append(entry)
                    else:
                        point.append(self._fresh(state, name, owners))
                    owners[point[-1]] = name
                here = dict(zip(self.states, point, strict=True))
                for entry in entries:
                    self._check_entry(entry, here, owners)
                declared[name] = tuple(substitute(entry, here) if entry != 0 else entry for entry in entries)
                points[name] = tuple(point)
        return Table(declared), Table(points)

    def _fresh(self, state: Symbol, name: str, owners: Mapping[Symbol, str]) -> Symbol:
        label = re.sub(r"\W", "", name.replace("*", "star"), flags=re.ASCII)
        spelling = f"{state}_{label}"
        while spelling in self.names.known or Symbol(spelling) in owners:
            spelling += "_"
        return Symbol(spelling)

    def _check_entry(self, entry: Expr, here: Mapping[Symbol, Expr], owners: Mapping[Symbol, str]) -> None:
        if fields.quantities_in(self._expanded(entry)):
            raise InputError("a coordinate cannot use a quantity; name it with a new symbol, and make a claim about it")
        for symbol in sorted(self._reach([entry]) - {*self.parameters, *here, *here.values()}, key=str):
            if symbol in owners:
                raise InputError(
                    f"{symbol} already names a coordinate of {owners[symbol]}; give each equilibrium its own symbols, "
                    "and state any relation between them as a claim"
                )
            raise unknown("parameter", symbol, self.parameters)

    def _read_assumptions(self) -> tuple[Boolean, ...]:
        conditions = []
        for value in self._assume:
            with located("assume"):
                conditions.append(condition := as_condition(value, self.names))
                check_extent(condition, self.expansions)
                symbols, shown = self._reach([condition]), brief(plain(condition))
                if moving := symbols & {*self.states, *self.coordinates}:
                    raise InputError(
                        f"{shown} is about {min(map(str, moving))}, but only parameters can be narrowed here; "
                        "put it in a claim's `when` or `region`"
                    )
                if condition.has(Word) or fields.quantities_in(substitute(condition, self.expansions)):
                    raise InputError(f"{shown} uses a word or a quantity; put it in a claim's `when`")
                for symbol in sorted(symbols - self._reach(self.let.values()) - set(self.parameters), key=str):
                    advice = unknown("parameter", symbol, self.parameters)
                    warn(f"{symbol} is not in the equations, and is read as a proof's constant ({advice})")
        return tuple(conditions)

    def _read_signs(self) -> tuple[frozenset[Symbol], frozenset[Symbol]]:
        found, choices = {}, {*self.states, *self.parameters, *self.constants}
        for key, tokens in self._signs.items():
            with located(key):
                spelt = map(self.names.spelling, tokens)
                found[key] = frozenset(fields.member(name, self.names, choices, "parameter or state") for name in spelt)
        if both := found["nonnegative"] & found["real"]:
            raise InputError(f"{min(map(str, both))} is listed as both nonnegative and real")
        return found["nonnegative"] - set(self.states), found["real"]

    def _read_values(self) -> Table[str, Table[Symbol, Expr]]:
        sets, choices = {}, {*self.parameters, *self.constants}
        for name, pairs in self._values.items():
            values: dict[Symbol, Expr] = {}
            for token, value in pairs:
                key = self.names.spelling(token)
                with located(f"values.{name}.{key}"):
                    if key in self.names.states or key in self.names.abbreviations:
                        home = (
                            "`start` holds the initial state" if key in self.names.states else "it is defined in `let`"
                        )
                        raise InputError(f"{key} is not a parameter; {home}")
                    if (symbol := fields.member(key, self.names, choices, "parameter")) in values:
                        raise InputError("it is given twice")
                    values[symbol] = fields.number(value)
            sets[name] = Table(values)
        return Table(sets)

    def latex(self, given: Any) -> Table[Symbol, str]:
        found = {}
        with located("latex"):
            given = fields.table(given)
        for key, value in given.items():
            with located(f"latex.{brief(key)}"):
                symbol = Symbol(str(key)) if str(key) in self.equilibria else self.names.symbol(fields.name_of(key))
                found[symbol] = fields.notation(value)
        return Table(found)

    def final_names(self, latex: Mapping[Symbol, str]) -> Names:
        """The names for claims, in which a symbol may also be written as its LaTeX."""
        symbols = {*self.states, *self.parameters, *self.let, *self.coordinates, *self.constants}
        aliases = dict(self.names.aliases)
        for symbol in (symbol for symbol in latex if symbol in symbols):
            with suppress(InputError):
                aliases[name_token(f"${latex[symbol]}$").text] = symbol.name
        known = frozenset(
            symbol.name for symbol in (*symbols, *latex) if symbol in symbols or symbol.name not in self.equilibria
        )
        positive = frozenset(self.parameters) - self.nonnegative - self.real
        return replace(self.names, known=known, declared=known, aliases=aliases, positive=positive)
