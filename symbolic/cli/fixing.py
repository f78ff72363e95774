"""The options that fix parameters: `--values`, `--fix` and `--set`."""

from collections.abc import Mapping, Sequence

from sympy import And, Expr, S, Symbol

from symbolic.algebra.reals import holds
from symbolic.errors import InputError
from symbolic.model.model import Model
from symbolic.proof.facts import Facts
from symbolic.syntax.parse import parse_formula
from symbolic.syntax.plain import plain


def with_fixed_parameters(model: Model, set_name: str | None, only: Sequence[str], overrides: Sequence[str]) -> Model:
    values = dict(_named_set(model, set_name)) if set_name is not None or only else {}
    if only:
        chosen = [_parameter(model, name, "--fix") for names in only for name in names.split(",") if name.strip()]
        if missing := [parameter for parameter in chosen if parameter not in values]:
            raise InputError(f"--fix: the set gives no value for {missing[0]}; use --set {missing[0]}=VALUE")
        values = {parameter: values[parameter] for parameter in chosen}
    for override in overrides:
        name, equals, text = override.partition("=")
        if not equals:
            raise InputError(f"--set {override}: expected P=V, as in --set r=1/2")
        parameter = _parameter(model, name, f"--set {override}")
        if text.strip() == "free":
            values.pop(parameter, None)
        else:
            values[parameter] = _number(text, f"--set {override}")
    return _fixed(model, values) if values else model


def _named_set(model: Model, name: str | None) -> Mapping[Symbol, Expr]:
    known = f"its sets are {', '.join(model.values)}" if model.values else "it has no parameter set"
    if name is None and len(model.values) != 1:
        raise InputError(f"--fix takes values from the set that --values names; {known}")
    if name is not None and name not in model.values:
        raise InputError(f"--values {name}: the model has no such set; {known}")
    return model.values[next(iter(model.values)) if name is None else name]


def _parameter(model: Model, name: str, place: str) -> Symbol:
    names = [parameter.name for parameter in model.parameters]
    try:
        symbol = Symbol(name.strip()) if name.strip() in names else parse_formula(name, names)
    except InputError:
        symbol = None
    if symbol not in model.parameters:
        raise InputError(f"{place}: {name.strip()!r} is not among the parameters ({', '.join(names)})")
    return symbol


def _number(text: str, place: str) -> Expr:
    try:
        value = parse_formula(text)
    except InputError as error:
        raise error.within(place) from None
    if value.free_symbols or not value.is_real:
        raise InputError(f"{place}: expected a real number, or the word free")
    return value


def _fixed(model: Model, values: Mapping[Symbol, Expr]) -> Model:
    for condition in And.make_args(model.domain):
        if condition.free_symbols <= values.keys() and not holds(condition, values):
            raise InputError(f"these values break the assumption {plain(condition)}")
    fixed = model.fix(values)
    if Facts(fixed.domain).proves(S.false):
        raise InputError("at these values, no choice of the other parameters meets the assumptions")
    return fixed
