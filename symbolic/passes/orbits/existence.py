"""When an equilibrium with given states present is known to exist."""

from collections.abc import Iterator
from functools import lru_cache

from sympy import Expr, S, Symbol
from sympy.logic.boolalg import Boolean

from symbolic.algebra.grouping import size
from symbolic.passes.orbits.flow import Flow
from symbolic.passes.situation import Situation
from symbolic.proof.facts import Facts
from symbolic.proof.projection import System, closed_forms, project

_LONGEST_CONDITION = 1200  # symbols and numbers; the prover can do little with more


@lru_cache(maxsize=512)
def somewhere(flow: Flow, condition: Boolean) -> Boolean:
    """A sufficient condition under the facts, usually an exact one, for some values of the states to meet this one."""
    if not condition.free_symbols - set(flow.states):
        return S(Facts().example(condition) is not None)
    found = project(System(flow.states, condition), flow.facts).condition
    return found if size(found) <= _LONGEST_CONDITION else S.false


def located(flow: Flow, condition: Boolean) -> dict[Symbol, Expr]:
    """For display: the coordinates of such a point, as formulas where they have them and otherwise as new symbols."""
    formulas = closed_forms(System(flow.states, condition), flow.facts)
    names = {x: flow.fresh(f"{x}_e") for x in flow.states}
    return {x: flow.tidy(formulas.get(x, x).xreplace(names)) for x in flow.states}


def assuming(situation: Situation, support: tuple[Symbol, ...]) -> Situation:
    """The situation at an equilibrium with that support, which the facts either name or are now made to assume."""
    if (named := next(_named(situation, support), None)) is not None:
        return Situation(situation.model, situation.facts, named)
    return at_any(situation, support)


def at_any(situation: Situation, support: tuple[Symbol, ...]) -> Situation:
    """The situation at an arbitrary equilibrium with that support, in new symbols."""
    flow = Flow.of(situation)
    point = tuple(flow.fresh(f"{x}_e") if x in support else S.Zero for x in flow.states)
    return Situation(situation.model, situation.facts.given(situation.model.equilibrium_condition(point)), point)


def _named(situation: Situation, support: tuple[Symbol, ...]) -> Iterator[tuple[Expr, ...]]:
    model, facts = situation.model, situation.facts
    for point in (*filter(None, [situation.point]), *map(model.point, model.equilibria)):
        present = {x: entry for x, entry in zip(model.states, point, strict=True) if entry != 0}
        is_used = set(present.values()) <= facts.condition.free_symbols
        if tuple(present) == support and is_used and facts.proves(model.equilibrium_condition(point)):
            yield point


def surely_exists(situation: Situation, support: tuple[Symbol, ...]) -> bool:
    """Whether an equilibrium with that support exists at every point of the facts."""
    if next(_named(situation, support), None) is not None:
        return True
    model = situation.model
    condition = model.equilibrium_condition(tuple(x if x in support else S.Zero for x in model.states))
    return situation.facts.proves(somewhere(Flow.of(situation), condition))
