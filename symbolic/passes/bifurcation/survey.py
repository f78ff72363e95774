"""Every bifurcation result that can be had with no question asked, within a budget."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from sympy import Expr, S, Symbol

from symbolic.algebra.growth import TooLong
from symbolic.model.model import Model
from symbolic.passes.bifurcation.fold import can_be_multiple, fold, multiplicity
from symbolic.passes.bifurcation.hopf_condition import hopf_condition
from symbolic.passes.bifurcation.results import Bifurcation, Bifurcations, Multiplicity, Sensitivity, Sweep
from symbolic.passes.bifurcation.site import Site
from symbolic.passes.bifurcation.transcritical import transcritical
from symbolic.passes.equilibrium import Equilibrium
from symbolic.passes.invaders import Invasion
from symbolic.passes.sensitivity import sensitivity
from symbolic.passes.sweep import swept, why_unfinished
from symbolic.proof.workers import Task, run_tasks

_LARGEST_IN_SYMBOLS = 6  # states
_MOST_EQUILIBRIA = 16
_MOST_SWEEPS = 16
_SECONDS_EACH = 60.0  # a backstop, far above what finished work takes even on a busy machine


def survey(
    model: Model, equilibria: Sequence[Equilibrium], numbers: Mapping[str, Sequence[Invasion]], budget: float
) -> Bifurcations:
    if not model.parameters:
        return Bifurcations()
    tasks, unfinished = [], []
    for equilibrium in equilibria:
        for infected, generation in numbers.get(equilibrium.name, ()):
            if generation.radius is not None:
                arguments = model, equilibrium, infected, generation.radius
                tasks.append(Task(sensitivity, arguments, f"the sensitivity indices at {equilibrium.name}"))
    if len(model.states) > _LARGEST_IN_SYMBOLS or len(equilibria) > _MOST_EQUILIBRIA:
        unfinished.append("bifurcation conditions in symbols: the model is too large; sweep one parameter instead")
    else:
        groups = {each.name: [group for group, _ in numbers.get(each.name, ())] for each in equilibria}
        sharing = Counter(equilibrium.support for equilibrium in equilibria)
        tasks += [
            Task(
                _at_equilibrium,
                (kind, model, each, sharing[each.support] == 1, groups[each.name]),
                f"the {kind} condition of {each.name}",
            )
            for each in equilibria
            for kind in ("transcritical", "fold", "Hopf")
        ]
    lines = list(_lines(model))
    tasks += [
        Task(_named_sweep, (model, *line, equilibria), f"the thresholds of {line[1]}") for line in lines[:_MOST_SWEEPS]
    ]
    if len(lines) > _MOST_SWEEPS:
        unfinished.append(f"only the first {_MOST_SWEEPS} parameters were swept")
    outcomes = run_tasks([replace(task, seconds=_SECONDS_EACH) for task in tasks], budget)
    unfinished += [
        f"{t.label}: {why_unfinished(o)}" for t, o in zip(tasks, outcomes, strict=True) if o.status != "done"
    ]

    def found(kind: type) -> tuple[Any, ...]:
        return tuple(value for outcome in outcomes for value in outcome.values if isinstance(value, kind))

    return Bifurcations(
        found(Bifurcation), found(Multiplicity), found(Sensitivity), found(Sweep), (*found(str), *unfinished)
    )


def _at_equilibrium(
    kind: str, model: Model, equilibrium: Equilibrium, alone: bool, with_number: Sequence[tuple[Symbol, ...]]
) -> Iterator[Any]:
    site = Site(model, equilibrium, alone)
    if site.jacobian.has(S.NaN):
        return
    try:
        if kind == "transcritical":
            yield from transcritical(site, with_number)
        elif kind == "Hopf":
            yield None if equilibrium.free else hopf_condition(site)
        elif can_be_multiple(site):
            yield (condition := fold(site))
            yield multiplicity(site) if alone and condition.condition is not S.false else None
    except TooLong:
        yield f"the {kind} condition of {equilibrium.name} is too long to be of use in symbols; sweep a parameter"


def _lines(model: Model) -> Iterator[tuple[str | None, Symbol, dict[Symbol, Expr]]]:
    """Each parameter of the first complete set of values, and the one parameter that any other set leaves out."""
    if len(model.parameters) == 1:
        yield None, model.parameters[0], {}
        return
    complete = next((name for name, values in model.values.items() if set(model.parameters) <= set(values)), None)
    for name, values in model.values.items():
        missing = [parameter for parameter in model.parameters if parameter not in values]
        for free in model.parameters if name == complete else missing if len(missing) == 1 else ():
            others = {parameter: values[parameter] for parameter in model.parameters if parameter != free}
            if model.fix(others).domain is not S.false:
                yield name, free, others


def _named_sweep(
    model: Model, name: str | None, parameter: Symbol, others: Mapping[Symbol, Expr], general: Sequence[Equilibrium]
) -> Sweep:
    return replace(swept(model, parameter, others, general), values_name=name)
