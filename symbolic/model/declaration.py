"""From what a user declares to the checked fields of a `Model`."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

from sympy import Add, Basic, Expr, Mul, S, Symbol
from sympy.logic.boolalg import Boolean

from symbolic.errors import InputError
from symbolic.model import fields
from symbolic.model.equations import sides
from symbolic.model.table import Table
from symbolic.syntax.convert import as_condition, as_formula, scanned, symbol_tokens
from symbolic.syntax.exact import substitute
from symbolic.syntax.limits import check_extent
from symbolic.syntax.messages import brief, located, unknown, warn
from symbolic.syntax.names import KEYWORDS, Names, name_token
from symbolic.syntax.parse import Parser
from symbolic.syntax.plain import plain
from symbolic.syntax.spelling import GREEK_NAMES, MARKS
from symbolic.syntax.structure import equation_key
from symbolic.syntax.tokens import Text, Token
from symbolic.syntax.vocabulary import Word


class Declaration:
    """All formulas are scanned before any is parsed, since how a name reads depends on every other."""

    def __init__(self, equations: Any, let: Any, assume: Any, equilibria: Any, values: Any, signs: dict[str, Any]):
        self._sides = sides(equations)
        self._lets = self._scanned_lets(let)
        with located("assume"):
            self._assume = list(map(scanned, fields.several(assume)))
        self._signs = {}
        for key, listed in signs.items():
            with located(key):
                self._signs[key] = list(map(name_token, fields.listed_names(listed)))
        self._read_states()
        self._entries = self._scanned_equilibria(equilibria)
        self._values = self._keyed_values(values)
        self._survey()
        self.let, self.expansions = self._read_lets()
        self.equations, self.rates = self._read_equations()
        self.parameters = tuple(sorted(self._reach(self.equations.values()) - set(self.states), key=str))
        self.equilibria, self.points = self._read_equilibria()
        self.coordinates = {symbol for point in self.points.values() for symbol in point} - {S.Zero}
        self.assume = self._read_assumptions()
        used = self._reach([*self.let.values(), *self.assume])
        self.constants = used - {*self.states, *self.parameters, *self.coordinates}
        self.nonnegative, self.real = self._read_signs()
        self.values = self._read_values()

    def _scanned_lets(self, let: Any) -> list[tuple[Token, Any]]:
        with located("let"):
            given = fields.table(let)
        found = []
        for key, value in given.items():
            with located(f"let.{brief(key)}"):
                timed = isinstance(key, str) and key.endswith("(t)")
                found.append((equation_key(key) if timed else name_token(fields.name_of(key)), scanned(value)))
        return found

    def _read_states(self) -> None:
        tokens = [token for token, _ in (*self._sides, *self._lets)]
        self.names = Names().declaring(token for token in tokens if not token.typeset).declaring(tokens)
        spelt = [self.names.spelling(token) for token in tokens]
        seen: set[str] = set()
        for index, name in enumerate(spelt):
            place = "equations" if index < len(self._sides) else "let"
            if name in seen or name in KEYWORDS:
                cause = "is a word of the condition language" if name in KEYWORDS else "is defined twice"
                raise InputError(f"{place}: {name} {cause}")
            seen.add(name)
        states, abbreviations = spelt[: len(self._sides)], spelt[len(self._sides) :]
        self.states = tuple(map(Symbol, states))
        self.names = replace(self.names, states=frozenset(states), abbreviations=frozenset(abbreviations))

    def _scanned_equilibria(self, equilibria: Any) -> dict[str, list[Any]]:
        with located("equilibria"):
            given = fields.table(equilibria)
        found = {}
        for name, entries in given.items():
            with located(f"equilibria.{brief(name)}"):
                if not str(name).strip():
                    raise InputError("an equilibrium needs a name")
                found[str(name)] = fields.per_state(entries, self.states, self.names)
        return found

    def _keyed_values(self, values: Any) -> dict[str, list[tuple[Token, Any]]]:
        with located("values"):
            given = fields.table(values)
        found = {}
        for name, entries in given.items():
            with located(f"values.{brief(name)}"):
                if not isinstance(entries, Mapping):
                    raise InputError("values come in named sets: [values.base] in TOML, {'base': {...}} in Python")
                found[str(name)] = [(name_token(key), value) for key, value in entries.items()]
        return found

    def _survey(self) -> None:
        entries = [entry for point in self._entries.values() for entry in point]
        formulas = [*(value for _, value in (*self._sides, *self._lets)), *self._assume, *entries]
        texts = [formula for formula in formulas if isinstance(formula, Text)]
        keys = [token for pairs in self._values.values() for token, _ in pairs]
        keys += [token for listed in self._signs.values() for token in listed]
        keys += [entry.tokens[0] for entry in entries if _is_one_name(entry)]
        exact = [token for formula in formulas for token in symbol_tokens(formula)]
        names = self.names.declaring(exact).using(texts, keys)
        aliases = {}
        for point in self._entries.values():
            for state, entry in zip(self.states, point, strict=True):
                if isinstance(entry, Symbol) or _is_one_name(entry):
                    name = names.spelling(name_token(entry) if isinstance(entry, Symbol) else entry.tokens[0])
                    aliases |= {f"{state}_{mark}": name for mark in MARKS if name in _short_forms(state.name, mark)}
        if aliases:
            names = replace(self.names, aliases=aliases).declaring(exact).using(texts, keys)
        signed = {names.spelling(token) for listed in self._signs.values() for token in listed}
        rates = [rate for _, rate in self._sides]
        seen = [
            token for rate in rates for token in (names.resolve(rate, quiet=True) if isinstance(rate, Text) else ())
        ]
        seen += [token for rate in rates for token in symbol_tokens(rate)]
        positive = {names.spelling(token) for token in seen if token.kind == "name"} - signed
        positive -= names.states | names.abbreviations
        self.names = replace(names, positive=frozenset(map(Symbol, positive)), equilibria=tuple(self._entries))
        written = (token for text in texts for token in names.resolve(text, quiet=True) if token.kind == "name")
        self.order = tuple(dict.fromkeys(Symbol(token.text) for token in written))

    def _read_lets(self) -> tuple[Table[Symbol, Expr], Table[Symbol, Expr]]:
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
        self.expansions: dict[Symbol, Expr] = {}
        for symbol in order:
            with located(f"let.{symbol}"):
                self.expansions[symbol] = self._expanded(let[symbol])
        return Table(let), Table(self.expansions)

    def _formula(self, value: Any) -> Expr:
        if not isinstance(value, Text):
            return as_formula(value, self.names)
        parser = Parser(value, self.names)
        formula = parser.formula()
        for guard in parser.builder.lost(formula):
            if guard.free_symbols & set(self.states):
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
            warn(
                "t is read as a constant parameter, since only autonomous systems are supported; rename it if it is one"
            )
        for term in Add.make_args(rate):
            factors = {factor.as_base_exp()[0] for factor in Mul.make_args(term)}
            if factors & set(self.states):
                continue
            # In rx(1 - x/K) the r is nowhere else, but a term with no state for a factor is suspect.
            for name in sorted({factor.name for factor in factors if factor.is_Symbol} - self.names.declared):
                for start in (start for start in (name[0], *sorted(GREEK_NAMES)) if name.startswith(start)):
                    rest = name.removeprefix(start)
                    parts = [rest] if rest in self.names.states else self.names.factors(rest)
                    if (
                        parts
                        and parts[-1] in self.names.states
                        and name not in GREEK_NAMES
                        and not self.names.factors(name)
                    ):
                        product = "*".join([start, *parts])
                        warn(f"{name} is read as one parameter; write {product} for the product, or rename it")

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
                    warn(f"{unknown('parameter', symbol, self.parameters)} It is read as a constant of its own")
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


def _is_one_name(entry: Any) -> bool:
    tokens = entry.tokens if isinstance(entry, Text) else ()
    return len(tokens) == 1 and tokens[0].kind == "name" and not tokens[0].letters


def _short_forms(state: str, mark: str) -> set[str]:
    """How a marked state is commonly spelt without LaTeX: xs for x^*, X1h or Xh1 for the hat on X_1."""
    stem = state.rstrip("0123456789_")
    number = state[len(stem) :]
    return {f"{state}{mark[0]}", f"{state}_{mark[0]}", f"{stem}{mark[0]}{number}", f"{stem}{mark}{number}"}
