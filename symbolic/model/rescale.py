"""Changes of variables and of time, and renaming: a second form of a model is derived, never typed again."""

from collections.abc import Iterable, Mapping
from typing import Any

from sympy import Add, Basic, Dummy, Expr, Matrix, Symbol, cancel, exp, factor, factor_terms, log, together
from sympy.logic.boolalg import And, Boolean

from symbolic.errors import InputError
from symbolic.model.model import Model
from symbolic.proof.domain import conjuncts, with_sides
from symbolic.proof.facts import Facts
from symbolic.proof.projection import System, project
from symbolic.proof.shorten import shorten
from symbolic.syntax.convert import as_formula
from symbolic.syntax.plain import plain


def rename(model: Model, names: Mapping[Any, Any], **declarations: Any) -> Model:
    """The same model with other names for some of its states, parameters, coordinates or abbreviations."""
    table = {_symbol(old): _symbol(new) for old, new in names.items()}
    coordinates = (entry.free_symbols for point in model.equilibria.values() for entry in point)
    known = {*model.states, *model.parameters, *model.let}.union(*coordinates)
    if unknown := set(table) - known:
        raise InputError(f"rename: the model has no symbol {_names(unknown)}")
    after = [table.get(symbol, symbol) for symbol in known]
    if merged := {symbol for symbol in after if after.count(symbol) > 1}:
        raise InputError(f"rename: two symbols would both be called {_names(merged)}")

    def renamed(mapping: Mapping[Symbol, Expr]) -> dict[Symbol, Expr]:
        return {key.xreplace(table): value.xreplace(table) for key, value in mapping.items()}

    carried: dict[str, Any] = {
        "assume": [condition.xreplace(table) for condition in model.assume],
        "equilibria": {name: [e.xreplace(table) for e in point] for name, point in model.equilibria.items()},
        "let": renamed(model.let),
        "values": {name: renamed(values) for name, values in model.values.items()},
        "nonnegative": [symbol.xreplace(table) for symbol in model.nonnegative],
        "real": [symbol.xreplace(table) for symbol in model.real],
        "start": model.start,
        "latex": {symbol: text for symbol, text in model.latex.items() if symbol not in {*table, *table.values()}},
        "title": model.title,
        "source": model.source,
    }
    equations = model.equations if "let" not in declarations else dict(zip(model.states, model.rates, strict=True))
    if "let" in declarations:
        carried["assume"] = [model.expand(condition).xreplace(table) for condition in model.assume]
    return Model(renamed(equations), **(carried | declarations))


def rescale(
    model: Model,
    states: Mapping[Any, Any],
    *,
    time: Any = 1,
    parameters: Mapping[Any, Any] | None = None,
    **declarations: Any,
) -> Model:
    """The model in new states and parameters, each defined by a formula in the old ones, and in a new time.

    `time` is the derivative of the new time with respect to the old. A parameter that occurs in the definition of a
    new one must drop out of the result, and this is checked exactly. Signs, assumptions and parameter sets carry
    over; equilibria and abbreviations are declared anew.
    """
    new_states = {_symbol(name): _formula(model, value) for name, value in states.items()}
    new_parameters = {_symbol(name): _formula(model, value) for name, value in (parameters or {}).items()}
    speed = _formula(model, time)
    facts = Facts(model.domain, *(state > 0 for state in model.states if state not in model.real))
    _check_definitions(model, new_states, new_parameters, speed, facts)

    absorbed = set().union(*(formula.free_symbols for formula in new_parameters.values()))
    kept = {parameter: parameter for parameter in model.parameters if parameter not in absorbed}
    if clash := set(kept) & {*new_states, *new_parameters}:
        raise InputError(f"rescale: {_names(clash)} is already the name of a parameter that stays")
    change = _Change(model, new_states, new_parameters | kept, facts)
    equations = {name: change.rate(name, speed) for name in new_states}

    used = set().union(*(rate.free_symbols for rate in equations.values()))
    defined = {name: formula for name, formula in change.parameters.items() if name in used}
    signed = {name: formula for name, formula in defined.items() if not facts.proves(formula > 0)}
    nonnegative = [name for name, formula in signed.items() if facts.proves(formula >= 0)]
    real = [name for name in signed if name not in nonnegative]
    real += [name for name, formula in new_states.items() if not facts.proves(formula > 0)]
    carried: dict[str, Any] = {
        "nonnegative": nonnegative,
        "real": real,
        "values": {name: _converted(values, defined) for name, values in model.values.items()},
        "latex": {symbol: text for symbol, text in model.latex.items() if symbol in kept},
        "title": model.title,
        "source": model.source,
    }
    if "assume" not in declarations:
        signs = [name >= 0 if name in nonnegative else name > 0 for name in defined if name not in real]
        carried["assume"] = change.assumptions(set(defined), Facts(*signs))
    return Model(equations, **(carried | declarations))


class _Change:
    """An invertible change of symbols. Old symbols are held apart as dummies, since a new one may reuse a name."""

    def __init__(
        self, model: Model, states: Mapping[Symbol, Expr], parameters: Mapping[Symbol, Expr], facts: Facts
    ) -> None:
        self.model, self.states, self.parameters = model, states, parameters
        symbols = (*model.states, *model.parameters)
        self.old = {symbol: Dummy(symbol.name, positive=facts.sign(symbol) == 1 or None) for symbol in symbols}
        self.new = {
            name: Dummy(name.name, positive=facts.sign(formula) == 1 or None)
            for name, formula in {**states, **parameters}.items()
        }
        self.inverse: dict[Symbol, Expr] = {}
        self._invert(parameters, model.parameters)
        self._invert(states, model.states)

    def _invert(self, definitions: Mapping[Symbol, Expr], unknowns: Iterable[Symbol]) -> None:
        """Solve each definition for one old symbol, the simplest definition first."""
        free = [self.old[unknown] for unknown in unknowns]
        pending = dict(definitions)
        while pending:
            current = {name: value.xreplace(self.old).xreplace(self.inverse) for name, value in pending.items()}
            solutions = (
                (name, unknown, solution)
                for name in sorted(current, key=lambda name: len(current[name].free_symbols & set(free)))
                for unknown in free
                if (solution := _isolate(current[name], self.new[name], unknown)) is not None
            )
            # To divide by a parameter that may vanish would lose those values.
            found = min(solutions, key=lambda each: not each[2].as_numer_denom()[1].is_nonzero, default=None)
            if found is None:
                raise InputError(
                    f"rescale: the definition of {_names(pending)} cannot be solved for an old symbol; "
                    "the definitions must be independent of each other, and invertible"
                )
            name, unknown, solution = found
            self.inverse = {key: value.xreplace({unknown: solution}) for key, value in self.inverse.items()}
            self.inverse[unknown] = solution
            free.remove(unknown)
            del pending[name]

    def _translated(self, e: Expr) -> Expr:
        """A formula in the old symbols, in the new ones and whatever old parameters were not solved for."""
        return _tidy(e.xreplace(self.old).xreplace(self.inverse))

    def _leftovers(self, e: Basic) -> set[Symbol]:
        return e.free_symbols & set(self.old.values())

    def _named(self, e: Basic) -> Any:
        return e.xreplace({dummy: name for name, dummy in self.new.items()})

    def rate(self, name: Symbol, speed: Expr) -> Expr:
        """The chain rule, applied term by term so that the author's grouping survives where it can."""
        terms = [
            self._translated(self.states[name].diff(state) * term / speed)
            for state, rate in zip(self.model.states, self.model.rates, strict=True)
            for term in Add.make_args(rate)
        ]
        tangled = Add(*(term for term in terms if self._leftovers(term)))
        rate = Add(*(term for term in terms if not self._leftovers(term)), factor(tangled))
        if leftovers := self._leftovers(rate):
            involved = (
                old for old, dummy in self.old.items() if leftovers & self.inverse.get(dummy, dummy).free_symbols
            )
            raise InputError(
                f"rescale: the new parameters do not absorb all of {_names(involved)} in the equation of {name}; "
                "define one more parameter, or keep an old one by defining it as itself"
            )
        return self._named(rate)

    def assumptions(self, used: set[Symbol], signs: Facts) -> list[Boolean]:
        """The values that the used parameters can take, beyond their signs: all other parameters are eliminated."""
        hidden = {dummy: Symbol(f"{dummy.name} (old)") for dummy in self.old.values()}
        domain = with_sides(self.model.domain, lambda side: self._named(self._translated(side)).xreplace(hidden))
        direct = [part for part in conjuncts(domain) if part.free_symbols <= used]
        tangled = And(*(part for part in conjuncts(domain) if part not in direct))
        known = signs.given(*direct)
        projection = project(System(tuple(sorted(tangled.free_symbols - used, key=str)), tangled), known)
        if projection.unsolved:
            raise InputError(
                "rescale: the assumptions could not be written in the new parameters; state them with assume=[...]"
            )
        conditions = [*direct, *conjuncts(shorten(projection.condition, known))]
        return [condition for condition in conditions if not signs.proves(condition)]


def _check_definitions(
    model: Model, states: Mapping[Symbol, Expr], parameters: Mapping[Symbol, Expr], speed: Expr, facts: Facts
) -> None:
    if len(states) != len(model.states):
        raise InputError(f"rescale: expected {len(model.states)} new states, one for each old one, got {len(states)}")
    if both := set(states) & set(parameters):
        raise InputError(f"rescale: {_names(both)} is defined both as a state and as a parameter")
    for name, formula in parameters.items():
        if moving := formula.free_symbols & set(model.states):
            raise InputError(f"rescale: the parameter {name} depends on the state {_names(moving)}")
    if cancel(Matrix(list(states.values())).jacobian(model.states).det(method="berkowitz")) == 0:
        raise InputError("rescale: the new states are not independent of each other")
    if not facts.proves(speed > 0):
        raise InputError(f"rescale: the factor of time must be positive, and {plain(speed)} need not be")


def _isolate(formula: Expr, value: Expr, unknown: Symbol) -> Expr | None:
    """The one solution of `formula = value`, where the unknown occurs linearly or under an invertible function."""
    if not formula.has(unknown):
        return None
    numerator = together(formula - value).as_numer_denom()[0].as_poly(unknown)
    if numerator is not None and numerator.degree() == 1 and formula.is_rational_function(unknown):
        slope, offset = numerator.all_coeffs()
        return factor(-offset / slope) if factor(formula).has(unknown) else None
    if formula.is_Add or formula.is_Mul:
        constant, rest = formula.as_independent(unknown)
        remainder = value - constant if formula.is_Add else value / constant
        return None if rest == formula else _isolate(rest, remainder, unknown)
    if formula.is_Pow and formula.base.is_positive and not formula.exp.has(unknown):
        return _isolate(formula.base, value ** (1 / formula.exp), unknown)
    if isinstance(formula, log | exp):
        return _isolate(formula.args[0], exp(value) if isinstance(formula, log) else log(value), unknown)
    return None


def _tidy(e: Expr) -> Expr:
    """Pull common factors out of every sum, from the inside, so that scales cancel and nothing is expanded."""
    if not e.args:
        return e
    rebuilt = e.func(*map(_tidy, e.args))
    return factor_terms(rebuilt, clear=False, fraction=True) if rebuilt.is_Add else rebuilt


def _converted(values: Mapping[Symbol, Expr], definitions: Mapping[Symbol, Expr]) -> dict[Symbol, Expr]:
    """The new parameters that a set of old values determines."""
    return {
        name: formula.xreplace(values) for name, formula in definitions.items() if formula.free_symbols <= {*values}
    }


def _symbol(name: Any) -> Symbol:
    if not isinstance(name, str | Symbol):
        raise InputError(f"expected a symbol or its name, got {name!r}")
    return Symbol(str(name))


def _formula(model: Model, value: Any) -> Expr:
    formula: Expr = model.expand(as_formula(value, model._names))
    if unknown := formula.free_symbols - {*model.states, *model.parameters}:
        raise InputError(f"rescale: {plain(formula)} holds {_names(unknown)}, which is no state or parameter")
    return formula


def _names(symbols: Iterable[Symbol]) -> str:
    return ", ".join(sorted(symbol.name for symbol in symbols))
