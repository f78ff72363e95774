"""A script that confirms a witness from the model's equations, with SymPy's own derivatives and eigenvalues."""

import inspect
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from sympy import Basic, Dummy, Eq, Expr, S, Symbol
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, Boolean

from symbolic.audit.decimals import exact, within_digits
from symbolic.audit.scope import Scope, leaves
from symbolic.audit.spectra import has_rounded_entries
from symbolic.audit.statements import is_global
from symbolic.audit.verdict import Verdict
from symbolic.model.model import Model
from symbolic.proof.domain import conjuncts
from symbolic.render.evidence import helpers
from symbolic.render.evidence.source import Source
from symbolic.syntax.vocabulary import SPECTRAL_WORDS, Word

_HELPERS = [function for name, function in vars(helpers).items() if inspect.isfunction(function)]


def witness_script(model: Model, verdict: Verdict) -> str:
    writer = _Writer(model, verdict)
    body = "\n".join(writer.lines())
    carried = ""
    for function in reversed(_HELPERS):  # a helper calls only those above it
        if function.__name__ + "(" in body + carried:
            carried = re.sub(r": Any| -> Any", "", inspect.getsource(function)) + "\n\n" + carried
    names = writer.source.names
    declared = f"[{', '.join(names.values())}] = sp.symbols({list(names.values())}, real=True)"
    title = f"# Confirms the counterexample to the claim {ascii(verdict.id)}. It needs SymPy alone."
    return f"{title}\nimport sympy as sp\n\n\n{carried}{declared}\n{body}\n"


class _Writer:
    def __init__(self, model: Model, verdict: Verdict) -> None:
        self.verdict, self.statement, self.scope = verdict, verdict.statement, Scope(model, verdict.statement)
        self.model, self.system = model, model.restrict(self.statement.on) if self.statement.on else model
        self.witness = dict(verdict.witness or {})
        self.source = Source(self._special)

    def lines(self) -> Iterator[str]:
        source, system = self.source, self.system
        yield f"states = {source(system.states)}"
        yield f"field = sp.Matrix({source(system.rates)})"
        yield f"witness = dict(sp.Dict({source(self.witness)}))"
        yield "\n# The values are admissible."
        yield from (f"assert {source(part)}" for part in conjuncts(self.model.domain))
        for name in self.scope.assumed:
            yield f"\n# They make {ascii(name)} an equilibrium."
            yield from (f"assert {source(part)}" for part in conjuncts(self._owner(name).at(name)))
        yield from self._formula() if self.statement.quantity is not None else self._statement()

    def _owner(self, name: str) -> Model:
        return self.system if name in self.system.equilibria else self.model

    def _written(self, item: Any) -> Any:
        absent = {state: S.Zero for state in self.model.states if state not in self.system.states}
        return self.model.expand(item).xreplace(absent) if isinstance(item, Basic) else item

    def _jacobian(self, name: str | None) -> str:
        if not name:
            return "field.jacobian(states)"
        owner = self._owner(name)
        if owner is not self.system:
            whole = f"sp.Matrix({self.source(owner.rates)}).jacobian({self.source(owner.states)})"
        else:
            whole = "field.jacobian(states)"
        at = self.source(dict(zip(owner.states, owner.point(name), strict=True)))
        return f"{whole}.applyfunc(sp.powsimp).subs({at})"

    def _special(self, node: Basic) -> str:
        if isinstance(node, Word):
            name = node.of or self.statement.at or ""
            if node.name in SPECTRAL_WORDS:
                spectrum = f'spectrum_is_("{node.name}", eigenvalues_({self._jacobian(name)}, witness))'
                return spectrum if self._is_given(name) else "False"
            return f"({self._count(name)} {'== 1' if node.name == 'unique' else '> 0'})"
        matrix, first = self._jacobian(self.statement.at), self.source(node.args[0]) if node.args else ""
        match node.func.__name__:
            case "ddt":
                return f"sp.cancel(sp.Matrix([{first}]).jacobian(states).dot(field))"
            case "divergence":
                return f"sp.cancel((({first}) * field).jacobian(states).trace())"
            case "trace" | "det" as name:
                return f"{matrix}.{name}()"
            case "jacobian":
                return f"{matrix}[{node.args[0] - 1}, {node.args[1] - 1}]"
            case "coefficient":
                return f"{matrix}.charpoly(sp.Dummy()).all_coeffs()[{first}]"
            case "hurwitz":
                return f"hurwitz_({matrix}, {first})"
        return f"({self.source(self.scope.formula(node))})"  # r0 and diff stand as they were derived

    def _is_given(self, name: str) -> bool:
        return set(self.scope.coordinates(name)) <= set(self.witness)

    def _solutions(self, name: str) -> str:
        rates = [part.lhs - part.rhs for part in conjuncts(self._owner(name).at(name)) if isinstance(part, Eq)]
        return f"solutions_({self.source(rates)}, {self.source(self.scope.coordinates(name))}, witness)"

    def _count(self, name: str) -> str:
        """Source for the number of equilibria of that name, or for 2 if the witness holds two of them."""
        source, coordinates = self.source, self.scope.coordinates(name)
        condition = self._owner(name).at(name)
        seconds = {coordinate: Symbol(f"{coordinate}_2") for coordinate in coordinates}
        if coordinates and self._is_given(name) and set(seconds.values()) <= set(self.witness):
            distinct = " or ".join(f"witness[{source(a)}] != witness[{source(b)}]" for a, b in seconds.items())
            return f"({source(condition)} + ({source(condition.xreplace(seconds))} and ({distinct})))"
        if not coordinates:
            return f"int({source(condition)})"
        enumerated = f"sum(bool({source(condition)}) for witness in {self._solutions(name)})"
        needs_all = any(word.name == "unique" for part in self._conditions() for word in part.atoms(Word))
        return f"(int({source(condition)}) or {enumerated})" if self._is_given(name) and not needs_all else enumerated

    def _conditions(self) -> tuple[Boolean, Boolean]:
        statement = self.statement
        side = next((each for each in (statement.when, statement.only_when, statement.iff) if each is not None), S.true)
        return self._written(statement.says), self._written(side)

    def _statement(self) -> Iterator[str]:
        says, side = self._conditions()
        failing = (direction for direction, status in self.verdict.directions.items() if status == "refuted")
        claimed = {"when": self.statement.only_when is None, "only_when": self.statement.when is None}
        expected = [(side_holds, not side_holds) for d in failing if claimed[d] for side_holds in [d == "when"]]
        meets = self.source(S.true if is_global(side) else side)
        for name in set(self.scope.used_by(side)) & set(self.scope.counted):
            if not self._is_given(name):
                meets = f"any({meets} for witness in {self._solutions(name)})"
        if is_global(says, side):
            yield "\n# That the global property fails here is argued in the report; this script checks the rest."
            if not is_global(side):
                yield f"assert bool({meets}) in {[pair[0] for pair in expected or [(True, False)]]}"
            yield 'print("confirmed: the witness meets the hypotheses")'
            return
        absent = [name for name in self.scope.used_by(says) if not self._is_given(name)]
        stated = says.xreplace({r: S.false for r in says.atoms(Relational) if set(self.scope.used_by(r)) & set(absent)})
        yield "\n# The truth of the condition, and of the statement."
        yield f"true = bool({meets}), bool({self.source(stated)})"
        yield f"assert true in {expected or [(True, False)]}"
        yield 'print("confirmed: the condition is %s and the statement is %s" % true)'

    def _formula(self) -> Iterator[str]:
        statement, source = self.statement, self.source
        printed = {position: self._written(entry) for position, entry in leaves(statement.equals)}
        position, matrix = next(iter(self.verdict.wrong_entries), ()), self._jacobian(statement.at)
        yield "\n# The true value, and the printed one."
        if statement.quantity in ("charpoly", "eigenvalues"):
            yield from self._spectral(list(printed.values()), matrix)
            return
        if statement.quantity == "jacobian":
            true = f"{matrix}[{position[0] - 1}, {position[1] - 1}]"
        elif statement.quantity == "point":
            true = source(self.system.point(statement.at or "")[position[0] - 1])
        else:
            true = source(self._written(statement.quantity))
        yield f"true = value_({true}, witness)"
        yield f"printed = value_({source(printed[position])}, witness)"
        entry, agreement = printed[position], 'holds_(true, "==", printed, witness)'
        if isinstance(entry, Decimal) and self.scope.is_numeric:
            low, high = sorted(_edges(entry))
            agreement = f"{source(low)} < true < {source(high)}"
        yield f"assert true.is_real and not ({agreement})"
        yield 'print("confirmed: the true value is", true, "and the printed one", printed)'

    def _spectral(self, printed: list[Expr | Decimal], matrix: str) -> Iterator[str]:
        variable = self.source(Symbol("eigenvalue"))
        polynomial = f"sp.prod({variable} - root for root in {self.source(printed)})"
        if self.statement.quantity == "charpoly":
            polynomial = self.source(exact(printed[0]).xreplace({self.statement.variable: Symbol("eigenvalue")}))
        elif has_rounded_entries(printed):
            yield "# The comparison below is exact; the report compares the printed digits."
        yield f"true = [value_(a, witness) for a in {matrix}.charpoly(sp.Dummy()).all_coeffs()]"
        yield f"printed = sp.S({polynomial}).xreplace(witness)"
        yield f"printed = [] if printed.has(sp.nan, sp.zoo) else sp.Poly(printed, {variable}).all_coeffs()"
        yield 'alike = (holds_(a * printed[0], "==", b, witness) for a, b in zip(true, printed))'
        yield "assert len(true) != len(printed) or not all(alike)"
        yield 'print("confirmed: the characteristic polynomial has the coefficients", true, "against", printed)'


def _edges(printed: Decimal) -> Iterator[Expr]:
    number = Dummy()
    for bound in And.make_args(within_digits(number, printed)):
        yield -(bound.lhs - bound.rhs).xreplace({number: 0})
