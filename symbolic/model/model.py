"""A system of autonomous ordinary differential equations, with its assumptions and the author's names."""

# ruff: noqa: SIM905

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from sympy import And, Basic, Eq, Expr, Ge, Gt, Ne, Or, S, Symbol
from sympy.logic.boolalg import Boolean
from sympy.matrices import MatrixBase

from symbolic.errors import InputError
from symbolic.model import fields
from symbolic.model.consistency import contradicting
from symbolic.model.declaration import Declaration
from symbolic.model.display import Displayable
from symbolic.model.table import Table
from symbolic.proof.domain import compared
from symbolic.syntax.convert import as_formula
from symbolic.syntax.exact import substitute
from symbolic.syntax.messages import brief, located, unknown
from symbolic.syntax.names import Names
from symbolic.syntax.plain import plain
from symbolic.syntax.vocabulary import diff, r0

T = TypeVar("T")
_MEMORY = 64


@dataclass(frozen=True, init=False, repr=False)
class Model(Displayable):
    """The rates of the states. Every other symbol in them is a parameter, positive unless declared otherwise.

    A formula may be SymPy, text or a number. Symbols match by name, whatever assumptions they carry.

    >>> model = Model({"x": "r x (1 - x/K) - a x y", "y": "e a x y - d y"}, assume=["e < 1"])
    >>> model.parameters
    (K, a, d, e, r)
    >>> model.restrict(["x"]).fix({"K": 10}).rates
    (r*x*(1 - x/10),)
    """

    states: tuple[Symbol, ...]
    parameters: tuple[Symbol, ...]
    equations: Mapping[Symbol, Expr]  # as written, with the names of `let`
    rates: tuple[Expr, ...]  # with those names written out
    let: Mapping[Symbol, Expr]
    assume: tuple[Boolean, ...]
    nonnegative: frozenset[Symbol]
    real: frozenset[Symbol]
    equilibria: Mapping[str, tuple[Expr, ...]]
    values: Mapping[str, Mapping[Symbol, Expr]]
    start: tuple[Expr, ...] | None
    latex: Mapping[Symbol, str]
    title: str
    source: str
    fixed: Mapping[Symbol, Expr]  # what `fix` has substituted
    domain: Boolean  # the signs of the parameters, and `assume`
    symbol_order: tuple[Symbol, ...] = field(compare=False)  # every name in the author's text, with repeats
    _points: Mapping[str, tuple[Expr, ...]]
    _expansions: Mapping[Symbol, Expr] = field(compare=False)
    _names: Names = field(compare=False)

    def __init__(
        self,
        equations: Any,
        *,
        assume: Any = (),
        equilibria: Mapping[str, Any] | None = None,
        let: Mapping[Any, Any] | None = None,
        values: Mapping[str, Mapping[Any, Any]] | None = None,
        nonnegative: Iterable[Any] = (),
        real: Iterable[Any] = (),
        start: Any = None,
        latex: Mapping[Any, str] | None = None,
        title: str = "",
        source: str = "",
    ) -> None:
        read = Declaration(equations, let, assume, equilibria, values, {"nonnegative": nonnegative, "real": real})
        same = "states parameters equations rates let assume nonnegative real equilibria values".split()
        state = vars(self)
        state.update({name: getattr(read, name) for name in same}, fixed=Table(), latex=read.latex(latex))
        state.update(_points=read.points, _expansions=Table(read.expansions), _names=read.final_names(self.latex))
        state["symbol_order"] = tuple(symbol for symbol in read.order if symbol.name in self._names.known)
        for key, value in (("title", title), ("source", source)):
            with located(key):
                state[key] = fields.text(value)
        with located("start"):
            state["start"] = None if start is None else fields.initial_state(start, self.states, self.real, self._names)
        assumed = [self.expand(condition) for condition in self.assume]
        signed = set(self.parameters).union(*(condition.free_symbols for condition in assumed))
        signs = And(*(self._sign(symbol, symbol) for symbol in signed))
        state["domain"] = And(signs, *assumed)
        if assumed:
            self._refuse_contradiction(signs, assumed)

    def _sign(self, symbol: Symbol, value: Expr) -> Boolean:
        return S.true if symbol in self.real else compared(value, Ge if symbol in self.nonnegative else Gt)

    def _refuse_contradiction(self, signs: Boolean, assumed: Sequence[Boolean]) -> None:
        if culprits := contradicting(signs, assumed):
            shown = " and ".join(brief(plain(self.assume[index])) for index in culprits)
            raise InputError(
                f"assume: the assumptions are contradictory: no parameters satisfy {shown} "
                "(a parameter is positive unless it is listed under `nonnegative` or `real`)"
            )

    def _with(self, **changes: Any) -> "Model":
        model = object.__new__(Model)
        vars(model).update(self.__getstate__() | changes)
        return model

    def _remembered(self, method: Callable[[Any], T], argument: Hashable) -> T:
        """Many claims share one subsystem, set of values or equilibrium."""
        memory, key = vars(self).setdefault("_memory", {}), (method.__name__, argument)
        if key not in memory:
            if len(memory) >= _MEMORY:
                memory.clear()
            memory[key] = method(argument)
        return memory[key]

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def expand(self, e: Any) -> Any:
        """A formula or a condition with every name of `let` written out."""
        if isinstance(e, MatrixBase):
            return e.applyfunc(self.expand)
        if not isinstance(e, Basic) or self._expansions.keys().isdisjoint(e.free_symbols):
            return e
        return substitute(e, self._expansions, self._names.positive, real=False)

    def _substituted(self, table: Mapping[Symbol, Expr], states: Sequence[Symbol], **changes: Any) -> "Model":
        def put(e: Basic) -> Any:
            return substitute(e, table, self._names.positive, sealed=(diff, r0)) if e.free_symbols & table.keys() else e

        # A partial derivative must still see the symbol that is being replaced.
        let = {name: self._expansions[name] if value.has(diff, r0) else value for name, value in self.let.items()}
        rates = dict(zip(self.states, self.rates, strict=True))
        return self._with(
            states=tuple(states),
            equations=Table({state: put(self.equations[state]) for state in states}),
            rates=tuple(put(rates[state]) for state in states),
            let=Table({name: put(value) for name, value in let.items()}),
            _expansions=Table({name: put(value) for name, value in self._expansions.items()}),
            **{"equilibria": Table({name: tuple(map(put, at)) for name, at in self.equilibria.items()})} | changes,
        )

    def restrict(self, states: Iterable[Any]) -> "Model":
        """The subsystem of these states, in this order, with all others at zero. It keeps every parameter."""
        kept = [fields.member(name, self._names, self.states, "state") for name in fields.listed_names(states)]
        if not kept or len(set(kept)) < len(kept):
            raise InputError("a subsystem lists one or more states, each once")
        return self._remembered(self._restricted, tuple(kept))

    def _restricted(self, kept: tuple[Symbol, ...]) -> "Model":
        places = [self.states.index(state) for state in kept]
        absent = {state: S.Zero for state in self.states if state not in kept}
        on_face = [name for name, at in self._points.items() if not any(at[self.states.index(x)] != 0 for x in absent)]
        model = self._substituted(
            absent,
            kept,
            equilibria=Table({name: tuple(self.equilibria[name][i] for i in places) for name in on_face}),
            _points=Table({name: tuple(self._points[name][i] for i in places) for name in on_face}),
            start=self.start and tuple(self.start[i] for i in places),
            real=self.real.difference(absent),
            _names=replace(self._names, equilibria=tuple(on_face)),
        )
        model._refuse_undefined(f"where {' = '.join(map(str, absent))} = 0")
        return model

    def fix(self, values: str | Mapping[Any, Any]) -> "Model":
        """The model with some parameters replaced: those of a named set, or of a table.

        Values that break the assumptions make `domain` false.
        """
        return self._remembered(self._fixed, Table(self._table(values)))

    def _fixed(self, table: Mapping[Symbol, Expr]) -> "Model":
        signs = And(*(self._sign(symbol, value) for symbol, value in table.items()))
        domain = And(substitute(self.domain, table, self._names.positive), signs)
        assume = (substitute(condition, table, self._names.positive) for condition in self.assume)
        model = self._substituted(
            table,
            self.states,
            parameters=tuple(parameter for parameter in self.parameters if parameter not in table),
            assume=tuple(condition for condition in (*assume, signs) if condition is not S.true),
            domain=domain,
            nonnegative=self.nonnegative.difference(table),
            real=self.real.difference(table),
            values=Table(
                {name: Table({p: v for p, v in given.items() if p not in table}) for name, given in self.values.items()}
            ),
            fixed=Table({symbol: substitute(value, table) for symbol, value in self.fixed.items()} | dict(table)),
        )
        if domain is not S.false:
            model._refuse_undefined("at these values")
        return model

    def _table(self, values: str | Mapping[Any, Any]) -> dict[Symbol, Expr]:
        if isinstance(values, str):
            if values not in self.values:
                raise unknown("parameter set", values, self.values)
            return dict(self.values[values])
        table = {}
        for key, value in fields.table(values).items():
            symbol = self._names.symbol(key)
            with located(symbol.name):
                # A SymPy symbol may also be a proof's constant, of which the model knows nothing.
                strange = isinstance(key, str) and symbol.name not in self._names.known
                if strange or symbol in self.states or symbol in self.let:
                    raise unknown("parameter", symbol, self.parameters)
                table[symbol] = self.expand(as_formula(value, self._names))
                if strays := table[symbol].free_symbols - set(self.parameters):
                    raise InputError(
                        f"a value is a number or a formula in the parameters, and {min(map(str, strays))} is none"
                    )
        for _ in table:
            if all(table.keys().isdisjoint(value.free_symbols) for value in table.values()):
                return table
            table = {symbol: substitute(value, table) for symbol, value in table.items()}
        if table:
            raise InputError("the values are defined through each other")
        return table

    def _refuse_undefined(self, where: str) -> None:
        for state, rate in zip(self.states, self.rates, strict=True):
            if rate is S.NaN:
                raise InputError(f"the rate of {state} is undefined {where}: division by zero, or no real value")

    def point(self, name: str) -> tuple[Expr, ...]:
        """For each state, 0 or the symbol of its coordinate at the named equilibrium."""
        if name not in self._points:
            raise unknown("equilibrium", name, self._points)
        return self._points[name]

    def equilibrium_condition(self, point: Sequence[Expr]) -> Boolean:
        """That the point, with 0 or a symbol for each state, is an equilibrium at which those states are present."""
        return self._remembered(self._equilibrium_condition, tuple(map(S, point)))

    def _equilibrium_condition(self, point: tuple[Expr, ...]) -> Boolean:
        at = dict(zip(self.states, point, strict=True))
        present = [value for state, value in at.items() if value != 0 and state not in self.real]
        positive = self._names.positive.union(present)
        vanishing = (substitute(Eq(rate, 0, evaluate=False), at, positive) for rate in self.rates)
        return And(*vanishing, *map(compared, present))

    def at(self, name: str) -> Boolean:
        """That the coordinates of the named equilibrium are those of an equilibrium which its entry picks."""
        point = self.point(name)
        here = dict(zip(self.states, point, strict=True))
        picks = (
            substitute(self.expand(Eq(coordinate, entry, evaluate=False)), here, self._names.positive)
            for coordinate, entry in zip(point, self.equilibria[name], strict=True)
            if coordinate != entry
        )
        return And(self.equilibrium_condition(point), *picks, *self._apart_from_smaller_faces(point))

    def _apart_from_smaller_faces(self, point: Sequence[Expr]) -> Iterator[Boolean]:
        """A real coordinate may be zero, but not so as to make the point one that has a name of its own."""
        for name, other in self._points.items():
            pairs = list(zip(self.states, point, other, strict=True))
            extra = {state: ours for state, ours, theirs in pairs if theirs == 0 and ours != 0}
            smaller = extra and all(theirs == 0 for _, ours, theirs in pairs if ours == 0)
            if smaller and extra.keys() <= self.real and other == self.equilibria[name]:
                yield Or(*(compared(coordinate, Ne) for coordinate in extra.values()))

    def rescale(
        self,
        states: Mapping[Any, Any],
        *,
        time: Any = 1,
        parameters: Mapping[Any, Any] | None = None,
        **declarations: Any,
    ) -> "Model":
        """The model in new states, time and parameters, each given as a formula in the old ones."""
        from symbolic.model.rescale import rescale

        return rescale(self, states, time=time, parameters=parameters, **declarations)

    def rename(self, names: Mapping[Any, Any], **declarations: Any) -> "Model":
        """The same model with other names for some of its symbols."""
        from symbolic.model.rescale import rename

        return rename(self, names, **declarations)

    def __repr__(self) -> str:
        return f"Model({ {state.name: plain(rate) for state, rate in self.equations.items()} })"
