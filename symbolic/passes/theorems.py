"""The global results that are searched for with no claim to prompt them."""

from collections.abc import Iterator, Sequence

from sympy import Le, S
from sympy.logic.boolalg import Boolean, Or

from symbolic.algebra.grouping import size
from symbolic.model.model import Model
from symbolic.passes import boundedness, cycles, dulac, global_stability, invariance, persistence
from symbolic.passes.equilibrium import Equilibrium
from symbolic.passes.orbits import invasion
from symbolic.passes.orbits.boundary import invariant_faces
from symbolic.passes.orbits.existence import assuming, somewhere
from symbolic.passes.orbits.extinction import NEEDS_EQUILIBRIUM
from symbolic.passes.orbits.flow import Flow
from symbolic.passes.orbits.periodic import by_poincare_bendixson, repelling, trace_and_determinant
from symbolic.passes.situation import Proof, Situation, Theorem
from symbolic.proof.domain import compared, replaced
from symbolic.proof.facts import Facts
from symbolic.proof.shorten import shorten
from symbolic.proof.workers import Task
from symbolic.syntax.prose import Prose, listed, prose
from symbolic.syntax.vocabulary import Negation

_LONGEST_CONDITION = 90  # symbols and numbers
_SHORT_CONDITION = 60
_LONGEST_UNPRINTED = 900
_PERSISTS = "all states persist uniformly."


def searches(model: Model, equilibria: Sequence[Equilibrium]) -> list[Task]:
    """In reading order. Each yields the theorems that it proves."""
    return [
        Task(_invariance, (model,), "invariance"),
        Task(_boundedness, (model,), "boundedness"),
        Task(_cycles, (model,), "cycles"),
        Task(_persistence, (model,), "persistence"),
        *(Task(global_stability.theorems, (model, each), f"global stability of {each.name}") for each in equilibria),
    ]


def _under(model: Model, condition: Boolean = S.true) -> Situation:
    return Situation(model, Facts(model.domain, condition))


def _sentence(condition: Boolean, statement: str) -> Prose:
    if condition is S.true:
        return prose(statement[0].upper() + statement[1:])
    return prose("If {condition}, then " + statement, condition=condition)


def _hypotheses(model: Model, candidates: Sequence[Boolean], longest: int = _LONGEST_CONDITION) -> Iterator[Boolean]:
    """Those of the candidates that can be met, can fail, and are short enough to print."""
    facts = Facts(model.domain)
    for condition in dict.fromkeys(shorten(c, facts) for c in candidates if size(c) <= 20 * _LONGEST_CONDITION):
        if condition is not S.true and size(condition) <= longest and facts.example(condition) is not None:
            yield condition


def _invariance(model: Model) -> Iterator[Theorem]:
    if set(model.states) <= model.real:
        return
    if proof := invariance.prove(_under(model)):
        yield Theorem("invariant", prose("No solution leaves the nonnegative orthant."), S.true, proof)
    elif proof := invariance.disprove(_under(model)):
        yield Theorem("invariant", prose("Some solutions leave the nonnegative orthant."), S.true, proof, holds=False)


def _boundedness(model: Model) -> Iterator[Theorem]:
    situation = _under(model)
    subject = "solution" if set(model.states) <= model.real else "solution with a positive start"
    statement = prose("Every {subject} exists for all time and is bounded.", subject=subject)
    if region := boundedness.absorbing(situation):
        bounds = listed([Le(total, limit, evaluate=False) for total, limit in region.bounds])
        statement += prose("It approaches the set where {bounds}.", bounds=bounds)
        yield Theorem("bounded", statement, S.true, region.proof)
    elif proof := boundedness.prove(situation):
        yield Theorem("bounded", statement, S.true, proof)
    elif proof := boundedness.disprove(situation):
        yield Theorem("bounded", prose("Some {subject} is unbounded.", subject=subject), S.true, proof, holds=False)


def _cycles(model: Model) -> Iterator[Theorem]:
    where = "" if set(model.states) <= model.real else " in the positive orthant"
    none, some = f"there is no periodic orbit{where}.", f"there is a periodic orbit{where}."
    if len(model.states) == 1:
        return
    if proof := cycles.prove(_under(model)):
        yield Theorem("no_cycles", _sentence(S.true, none), S.true, proof)
    elif proof := cycles.disprove(_under(model)):
        yield Theorem("no_cycles", _sentence(S.true, some), S.true, proof, holds=False)
    elif len(model.states) == 2:
        yield from _without_cycles(model, none)
        yield from _around_source(model, some)


def _explained(statement: str, condition: Boolean) -> Prose:
    """A statement whose hypothesis is in words, followed by the formula for it if that is short."""
    formula = prose("The hypothesis holds if {condition}.", condition=condition)
    return prose(statement) + (formula if size(condition) <= _SHORT_CONDITION else Prose())


def _without_cycles(model: Model, conclusion: str) -> Iterator[Theorem]:
    flow = Flow.of(_under(model))
    damped = Negation(somewhere(flow, flow.resting & compared(trace_and_determinant(flow)[0])))
    for condition in _hypotheses(model, [damped], _LONGEST_UNPRINTED):
        if proof := dulac.criterion(_under(model, condition)):
            statement = "If no interior equilibrium has a Jacobian with positive trace, then " + conclusion
            yield Theorem("no_cycles", _explained(statement, condition), condition, proof)
            return
    for plane in dulac.planes(model):
        if plane.proof:
            yield Theorem("no_cycles", _sentence(plane.condition, conclusion), plane.condition, plane.proof)


def _around_source(model: Model, conclusion: str) -> Iterator[Theorem]:
    flow, at = Flow.of(_under(model)), assuming(_under(model), model.states)
    source = replaced(repelling(flow), dict(zip(model.states, at.point or (), strict=True)))
    if at.facts.example(source) is None or not (proof := by_poincare_bendixson(Flow.of(at).given(source))):
        return
    for condition in _hypotheses(model, [somewhere(flow, flow.resting & repelling(flow))], _LONGEST_UNPRINTED):
        statement = "If an interior equilibrium is a source, then " + conclusion
        yield Theorem("no_cycles", _explained(statement, condition), condition, proof, holds=False)


def _persistence(model: Model) -> Iterator[Theorem]:
    flow = Flow.of(_under(model))
    if flow.real:
        return
    if proof := persistence.prove(_under(model)):
        yield Theorem("persistent", _sentence(S.true, _PERSISTS), S.true, proof)
    elif theorem := _where_states_coexist(model, flow) or _where_all_can_invade(model, flow):
        yield theorem
    elif proof := persistence.disprove(_under(model)):
        yield Theorem("persistent", prose("The system is not uniformly persistent."), S.true, proof, holds=False)


def _where_states_coexist(model: Model, flow: Flow) -> Theorem | None:
    at = assuming(_under(model), model.states)
    if at.facts.example() is None or (proof := persistence.prove(at)) is None:
        return None
    if (condition := next(_hypotheses(model, [somewhere(flow, flow.resting)], _LONGEST_UNPRINTED), None)) is None:
        return None
    statement = _explained("If there is an interior equilibrium, then " + _PERSISTS, condition)
    if boundedness.absorbing(_under(model)):
        statement += prose("Without an interior equilibrium they do not.")
        proof = Proof(proof.method, (*proof.steps, prose("Conversely, the system is dissipative.") + NEEDS_EQUILIBRIUM))
    return Theorem("persistent", statement, condition, proof)


def _where_all_can_invade(model: Model, flow: Flow) -> Theorem | None:
    resisting = (somewhere(face.flow, face.flow.resting & face.resists_invasion) for face in invariant_faces(flow))
    for condition in _hypotheses(model, [Negation(Or(*resisting))]):
        if proof := invasion.prove(_under(model, condition)):
            return Theorem("persistent", _sentence(condition, _PERSISTS), condition, proof)
    return None
