"""A claim read against its model: parsed, and with every name resolved."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from sympy import Expr, Symbol
from sympy.logic.boolalg import Boolean
from sympy.matrices import MatrixBase

from symbolic.errors import InputError
from symbolic.model import fields
from symbolic.model.claim import Claim
from symbolic.model.model import Model
from symbolic.model.sense import check_sense
from symbolic.model.table import Table
from symbolic.syntax.convert import as_condition, as_decimal, as_formula, as_list, scanned, symbol_tokens
from symbolic.syntax.limits import check_extent
from symbolic.syntax.messages import brief, located, unknown
from symbolic.syntax.names import Names, marked, name_token
from symbolic.syntax.prose import Prose
from symbolic.syntax.tokens import Text
from symbolic.syntax.vocabulary import STANDALONE_QUANTITIES, Word, jacobian

_CONDITIONS = ("says", "when", "only_when", "iff", "region")
_ARGUMENTS = ("coordinate_planes",)


@dataclass(frozen=True)
class Statement:
    """Formulas keep their abbreviations and quantities. A key that was not given is `None`."""

    id: str
    where: str
    note: Prose
    added: bool
    at: str | None
    on: tuple[Symbol, ...] | None
    values: Mapping[Symbol, Expr]  # `values` and `set` together, without those left free
    values_name: str | None
    overrides: Mapping[Symbol, Expr | None]  # `set`, or a table of `values`; None leaves a parameter free
    start: tuple[Expr, ...] | None
    quantity: Expr | str | None  # the name, for a quantity that stands alone
    equals: Any  # a formula, a `Decimal`, nested tuples of them, or `None`
    says: Boolean | None
    when: Boolean | None
    only_when: Boolean | None
    iff: Boolean | None
    region: Boolean | None
    variable: Symbol
    new_infections: Mapping[Symbol, Expr] | None
    lyapunov: Expr | None
    argument: str | None

    @property
    def has_words(self) -> bool:
        """Whether it says something in words, and not only in inequalities."""
        return self.says is not None and bool(self.says.has(Word))


def read_claim(claim: Claim, model: Model) -> Statement:
    """The claim's meaning for this model. It is remembered, so that loading and verifying warn once between them."""
    if not isinstance(claim, Claim):
        raise InputError(f"expected a Claim, got {brief(claim)}")
    known_model, statement = vars(claim).get("_read", (None, None))
    if known_model is not model:
        with located(f"claim '{brief(claim.id)}'"):
            statement = _Reader(claim, model).statement()
            check_sense(statement, model)
        vars(claim)["_read"] = (model, statement)
    return statement


def read_claims(claims: Iterable[Claim], model: Model) -> list[Statement]:
    statements, seen = [read_claim(claim, model) for claim in fields.several(claims)], set()
    for statement in statements:
        if statement.id in seen:
            raise InputError(f"claim '{brief(statement.id)}': another claim has the same id")
        seen.add(statement.id)
    return statements


class _Reader:
    def __init__(self, claim: Claim, model: Model) -> None:
        self.claim, self.model = claim, model
        self._check_keys()
        self.names = model._names
        self.at = self._key("at", self._equilibrium)
        self.on = self._key("on", lambda states: model.restrict(states).states)
        self.states = self.on or model.states
        self.standalone = self._standalone()
        self.names = self._surveyed()

    def _key(self, key: str, read: Callable[[Any], Any]) -> Any:
        if (value := getattr(self.claim, key)) is None:
            return None
        with located(key):
            return read(value)

    def _check_keys(self) -> None:
        def given(*keys: str) -> list[str]:
            return [key for key in keys if getattr(self.claim, key) is not None]

        if not isinstance(self.claim.id, str | int | Decimal) or not str(self.claim.id).strip():
            raise InputError("id: expected a name in quotes")
        if not isinstance(self.claim.added, bool):
            raise InputError("added: expected true or false")
        formula, conditions = given("quantity", "equals"), given("when", "only_when", "iff")
        if len(formula) == 1 or bool(formula) == bool(given("says")):
            raise InputError("a claim has either `quantity` and `equals`, or `says`")
        if formula and conditions:
            raise InputError(f'`{conditions[0]}` goes with `says`; write the equation as says = "a = b"')
        if len(conditions) > 1:
            raise InputError(f"`{conditions[0]}` and `{conditions[1]}` cannot go together; make two claims")

    def _equilibrium(self, name: Any) -> str:
        if not (found := self.names.equilibrium(str(name))):
            raise unknown("equilibrium", name, self.model.equilibria)
        return found

    def _standalone(self) -> str | None:
        quantity = self.claim.quantity
        name = (
            "jacobian" if quantity is jacobian else str(quantity).strip() if isinstance(quantity, str | Symbol) else ""
        )
        return name if name in STANDALONE_QUANTITIES and name not in self.names.known else None

    def _surveyed(self) -> Names:
        texts, exact = [], []
        for key in (*_CONDITIONS, "equals", "lyapunov", "new_infections", *(() if self.standalone else ("quantity",))):
            with located(key):
                for value in map(scanned, fields.leaves(getattr(self.claim, key))):
                    if isinstance(value, Text):
                        texts.append(value)
                    else:
                        exact += symbol_tokens(value)
        exact = [token for token in exact if not self.names.find(token.text, token.typeset)]
        keys = [self._key("variable", name_token) or name_token("lambda")] * (self.standalone == "charpoly")
        return self.names.using([*texts, Text("", tuple(exact))], keys)

    def _formula(self, value: Any, real: bool = True) -> Expr:
        formula = as_formula(value, self.names, real=real)
        check_extent(formula, self.model._expansions)
        return formula

    def _condition(self, value: Any) -> Boolean:
        condition = as_condition(value, self.names)
        check_extent(condition, self.model._expansions)
        return condition

    def _quantity(self, value: Any) -> Expr:
        quantity, known = self._formula(value), self.model._names.known
        if quantity.is_Symbol and quantity.name not in known and not marked(quantity.name):
            raise unknown("quantity or symbol", quantity, {*known, *STANDALONE_QUANTITIES, "trace", "det"})
        return quantity

    def _printed(self, value: Any) -> Expr | Decimal:
        decimal = as_decimal(value)
        return self._formula(value, real=self.standalone != "eigenvalues") if decimal is None else decimal

    def _equals(self, value: Any) -> Any:
        size = len(self.states)
        if self.standalone == "charpoly":
            return self._formula(value)
        if self.standalone is None:
            return self._printed(value)
        if self.standalone == "point":
            return self._entries(fields.per_state(value, self.states, self.names))
        if self.standalone == "eigenvalues":
            if len(entries := as_list(value)) != size:
                raise InputError(
                    f"expected {size} eigenvalues, a repeated one as often as it occurs, got {len(entries)}"
                )
            return self._entries(entries)
        rows = value.tolist() if isinstance(value, MatrixBase) else as_list(value)
        if len(rows) != size:
            raise InputError(f"expected {size} rows of {size} entries, got {len(rows)} rows")
        matrix = []
        for index, row in enumerate(rows, 1):
            with located(f"row {index}"):
                matrix.append(self._entries(fields.per_state(row, self.states, self.names)))
        return tuple(matrix)

    def _entries(self, values: list[Any]) -> tuple[Expr | Decimal, ...]:
        entries = []
        for index, value in enumerate(values, 1):
            with located(f"entry {index}"):
                entries.append(self._printed(value))
        return tuple(entries)

    def _settings(self, given: Any) -> dict[Symbol, Expr | None]:
        excluded = {*self.model.states, *self.model.let}.union(*map(self.model.point, self.model.equilibria))
        choices, settings = set(map(Symbol, self.names.known)) - excluded, {}
        for key, value in fields.table(given).items():
            symbol = fields.member(key, self.names, choices, "parameter")
            with located(symbol.name):
                free = value is None or (isinstance(value, str) and value.strip() == "free")
                settings[symbol] = None if free else self._formula(value)
        return settings

    def _values(self, given: Any) -> dict[Symbol, Expr | None]:
        return dict(self.model._table(given)) if isinstance(given, str) else self._settings(given)

    def _new_infections(self, given: Any) -> Table[Symbol, Expr]:
        entries = fields.table(given).items()
        return Table({fields.member(key, self.names, self.states, "state"): self._formula(v) for key, v in entries})

    def _variable(self, given: Any) -> Symbol:
        if self.standalone != "charpoly":
            raise InputError('it goes with quantity = "charpoly" only')
        return self.names.symbol(given)

    def _argument(self, given: Any) -> str:
        if given not in _ARGUMENTS:
            raise unknown("argument", given, _ARGUMENTS)
        return given

    def statement(self) -> Statement:
        claim, model = self.claim, self.model
        base, overrides = self._key("values", self._values) or {}, self._key("set", self._settings) or {}
        with located("set" if overrides else "values"):
            values = {symbol: value for symbol, value in (base | overrides).items() if value is not None}
            values = model._table(values) if any(value.free_symbols for value in values.values()) else values
        statement = Statement(
            id=str(claim.id),
            where=self._key("where", fields.text) or "",
            note=self._key("note", fields.sentences) or Prose(),
            added=claim.added,
            at=self.at,
            on=self.on,
            values=Table(values),
            values_name=claim.values if isinstance(claim.values, str) else None,
            overrides=Table(overrides if isinstance(claim.values, str) else base | overrides),
            start=self._key("start", lambda start: fields.initial_state(start, self.states, model.real, self.names)),
            quantity=self.standalone or self._key("quantity", self._quantity),
            equals=self._key("equals", self._equals),
            **{key: self._key(key, self._condition) for key in _CONDITIONS},
            variable=self._key("variable", self._variable) or Symbol("lambda"),
            new_infections=self._key("new_infections", self._new_infections),
            lyapunov=self._key("lyapunov", self._formula),
            argument=self._key("argument", self._argument),
        )
        if statement.start is None and statement.region is None and model.start and _follows_a_solution(statement):
            statement = replace(statement, start=model.restrict(self.states).start)
        return _with_sympys_lambda(statement, model) if self.standalone == "charpoly" else statement


def _follows_a_solution(statement: Statement) -> bool:
    conditions = (condition for key in _CONDITIONS if (condition := getattr(statement, key)) is not None)
    return any(word.name in ("attracts", "oscillates") for condition in conditions for word in condition.atoms(Word))


def _with_sympys_lambda(statement: Statement, model: Model) -> Statement:
    """Python cannot name a variable lambda, so SymPy offers lamda."""
    polynomial, lamda = model.expand(statement.equals), Symbol("lamda")
    if polynomial.has(lamda) and not polynomial.has(statement.variable) and lamda.name not in model._names.known:
        return replace(statement, variable=lamda)
    return statement
