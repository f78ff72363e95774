"""Results as JSON. Every formula and condition is a string in the plain-text syntax."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from sympy import Basic, Expr, Function, MatrixBase, S, Symbol, cos, exp, log, sin

from symbolic.algebra.crossings import UNKNOWN, Crossing
from symbolic.algebra.reals import RealRoot, ball, midpoint
from symbolic.algebra.roots import Root
from symbolic.model.model import Model
from symbolic.model.paper import Paper
from symbolic.passes.equilibrium import Equilibrium
from symbolic.syntax.plain import plain
from symbolic.syntax.prose import Prose

if TYPE_CHECKING:
    from symbolic.audit.verdict import Verdict
    from symbolic.passes.analysis import Analysis

FORMAT = 1
Data = dict[str, Any]


def dumps(data: Data) -> str:
    return json.dumps(data, indent=2)


def as_data(value: Any) -> Any:
    """Any result as lists, tables and strings."""
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, complex):
        return {"real": value.real, "imaginary": value.imag}
    if isinstance(value, Prose):
        return str(value)
    if isinstance(value, MatrixBase):
        return as_data(value.tolist())
    if isinstance(value, Basic | Decimal):
        return None if value is S.NaN else plain(value)
    if isinstance(value, Mapping):
        return {str(key): as_data(entry) for key, entry in value.items()}
    if is_dataclass(value):
        return {field.name: as_data(getattr(value, field.name)) for field in fields(value)}
    return [as_data(entry) for entry in value]


def _present(**entries: Any) -> Data:
    """The entries that say something. A formula always does, be it `0` or `false`."""
    return {key: data for key, value in entries.items() if (data := as_data(value))}


def analysis_data(analysis: "Analysis", with_global: bool = False) -> Data:
    data = {"format": FORMAT} | _model_data(analysis.model)
    data["jacobian"] = as_data(analysis.jacobian)
    data["equilibria"] = [_equilibrium_data(equilibrium) for equilibrium in analysis.equilibria]
    data["conservation_laws"] = as_data(analysis.conservation_laws)
    data["numeric_check"] = as_data(analysis.numeric_check)
    data["notes"] = as_data(analysis.notes)
    if with_global:
        data["theorems"] = as_data(analysis.theorems)
        data["bifurcations"] = as_data(analysis.bifurcations)
        data["reproduction_numbers"] = [
            {"at": name, "infected": as_data(infected)} | as_data(next_generation)
            for name, found in analysis.reproduction_numbers.items()
            for infected, next_generation in found
        ]
    return data | {"unfinished": list(analysis.unfinished)}


def _model_data(model: Model) -> Data:
    return {
        "title": model.title,
        "states": as_data(model.states),
        "parameters": as_data(model.parameters),
        "equations": as_data(dict(zip(model.states, model.rates, strict=True))),
        "domain": as_data(model.domain),
        "fixed": as_data(model.fixed),
        "values": as_data(model.values),
        "start": as_data(model.start),
    }


def _equilibrium_data(equilibrium: Equilibrium) -> Data:
    always = ("name", "support", "coordinates", "implicit", "exists", "jacobian", "charpoly", "stable")
    optional = ("let", "free", "eigenvalues", "stable_in_level_set", "counts", "approximation", "notes")
    data = {key: as_data(getattr(equilibrium, key)) for key in always}
    return data | _present(**{key: getattr(equilibrium, key) for key in optional})


def verdicts_data(paper: Paper, verdicts: Sequence[Sequence["Verdict"]]) -> Data:
    """`verdicts` has one list for each section of the paper."""
    claims = [
        _verdict_data(verdict) | {"model": number} for number, found in enumerate(verdicts, 1) for verdict in found
    ]
    return {"format": FORMAT, "title": paper.title, "claims": claims, "unchecked": as_data(paper.unchecked)}


def _verdict_data(verdict: "Verdict") -> Data:
    data: Data = {"id": verdict.id, "verdict": verdict.verdict, "method": verdict.method}
    data |= _present(where=verdict.statement.where, added=verdict.statement.added, reason=verdict.reason)
    if verdict.witness is not None:
        data["witness"] = {str(name): _witness_value(value) for name, value in verdict.witness.items()}
        rounded = {name: value for name, value in verdict.witness.items() if not _is_elementary(value)}
        data |= _present(witness_exact={name: _with_named_roots(value) for name, value in rounded.items()})
    if verdict.verdict == "refuted":
        data["boundary_only"] = verdict.boundary_only
    optional = ("correction", "directions", "derived", "wrong_entries", "severity", "cause", "gap", "steps")
    data |= _present(**{key: getattr(verdict, key) for key in optional})
    return data | _present(fixes=[_present(**as_data(fix)) for fix in verdict.fixes])


def _is_elementary(value: Expr) -> bool:
    """Whether the plain-text syntax can write the number exactly."""
    functions = value.atoms(Function)
    return not value.has(Root, S.Pi) and all(isinstance(f, exp | log | sin | cos) for f in functions)


def _witness_value(value: Expr) -> str:
    return plain(value) if _is_elementary(value) else str(midpoint(ball(value, 256)).evalf(40))


def _with_named_roots(value: Expr) -> Expr:
    """`root(p, k)` is the k-th smallest real root, from 1, of the polynomial `p` in `t`.

    `zero(f, a, b)` is the only zero of `f` between `a` and `b`.
    """
    t = Symbol("t")
    value = value.xreplace({root: Function("zero")(*root.args) for root in value.atoms(Crossing)}).xreplace(
        {UNKNOWN: t}
    )
    return value.xreplace(
        {
            root: Function("root")(sum(c * t**k for k, c in enumerate(root.coefficients)), root.index + 1)
            for root in value.atoms(RealRoot)
        }
    )
