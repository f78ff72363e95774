"""The options that fix parameters: `--values`, `--fix` and `--set`."""

from collections.abc import Mapping, Sequence

from sympy import And, Expr, S, Symbol

from symbolic.algebra.reals import holds
from symbolic.errors import InputError
from symbolic.model import fields
from symbolic.model.model import Model
from symbolic.proof.facts import Facts
from symbolic.syntax.messages import brief, located, unknown
from symbolic.syntax.plain import plain


def with_fixed_parameters(model: Model, set_name: str | None, only: Sequence[str], overrides: Sequence[str]) -> Model:
    values = dict(_named_set(model, set_name)) if set_name is not None or only else {}
    if only:
        with located("--fix"):
            chosen = [_parameter(model, name) for names in only for name in fields.listed_names(names)]
            if missing := [parameter for parameter in chosen if parameter not in values]:
                raise InputError(f"the set gives no value for {missing[0]}; use --set {missing[0]}=VALUE")
        values = {parameter: values[parameter] for parameter in chosen}
    for override in overrides:
        name, equals, text = (part.strip() for part in override.partition("="))
        with located(f"--set {brief(override)}"):
            if not equals:
                raise InputError("expected P=V, as in --set r=1/2")
            if text == "free":
                values.pop(_parameter(model, name), None)
            else:
                values[_parameter(model, name)] = fields.number(text)
    return _fixed(model, values) if values else model


def _named_set(model: Model, name: str | None) -> Mapping[Symbol, Expr]:
    if name is None and len(model.values) != 1:
        raise InputError("--fix takes its values from a parameter set; name one with --values")
    if name is not None and name not in model.values:
        raise unknown("parameter set", name, model.values).within("--values")
    return model.values[next(iter(model.values)) if name is None else name]


def _parameter(model: Model, name: str) -> Symbol:
    return fields.member(name, model._names, model.parameters, "parameter")


def _fixed(model: Model, values: Mapping[Symbol, Expr]) -> Model:
    for condition in And.make_args(model.domain):
        if condition.free_symbols <= values.keys() and not holds(condition, values):
            raise InputError(f"these values break the assumption {plain(condition)}")
    fixed = model.fix(values)
    if Facts(fixed.domain).proves(S.false):
        raise InputError("at these values, no choice of the other parameters meets the assumptions")
    return fixed
