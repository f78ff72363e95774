"""Look for a point of a case that holds no global word, and tell whether such points fill an open set."""

from collections.abc import Mapping
from contextlib import suppress

from sympy import Eq, Expr, Ge, Gt, Le, Lt, Ne, S, Symbol
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.algebra.reals import Undecidable, holds
from symbolic.audit.cases import Case
from symbolic.audit.outcome import Outcome
from symbolic.proof.domain import compared, conjuncts
from symbolic.proof.facts import Facts
from symbolic.proof.shorten import normal_form
from symbolic.proof.translation import relations
from symbolic.proof.unsolvable import find_unsolvable
from symbolic.syntax.prose import prose
from symbolic.syntax.vocabulary import Negation

NO_RESULT = prose("Neither a proof nor an exact counterexample was found within the limits of the search.")


def exclude(facts: Facts, case: Case, effort: int, given: Boolean | None = None) -> Outcome:
    """Prove that the case is empty, or refute that with a point of it.

    With `given`, the hypothesis of the claim, a point is taken from the interior of the case if it has one. Equations
    in the hypothesis count as part of the space in which that is judged.
    """
    facts = facts.given(case.ambient)
    found = find_unsolvable(facts.given(case.smooth), case.condition, case.unsolvable, effort)
    decision = found.decision
    if decision.status == "proved" and not facts.proves(case.smooth, 2):
        return Outcome("undecided", reason=prose("The Jacobian may be undefined for some admissible parameters."))
    if decision.status == "proved":
        return Outcome("proved", decision.method, queries=decision.queries)
    if decision.witness is None:
        return Outcome("undecided", reason=NO_RESULT)
    witness, boundary_only = decision.witness, False
    if given is not None and found.exact:
        space = facts.given(case.smooth, *(part for part in conjuncts(given) if isinstance(part, Eq)))
        witness, boundary_only = _from_interior(space, found.condition, witness)
    failure = And(facts.condition, case.condition)
    return Outcome(
        "refuted", decision.method, witness=witness, failure=failure, counts=case.counts, boundary_only=boundary_only
    )


def _from_interior(
    space: Facts, failure: Boolean, witness: Mapping[Symbol, Expr]
) -> tuple[Mapping[Symbol, Expr], bool]:
    weak_bounds = [part for part in conjuncts(space.condition) if isinstance(part, Ge | Le)]
    with suppress(Undecidable):
        if all(holds(compared(each.lhs, Ne, each.rhs), witness) for each in (*relations(failure), *weak_bounds)):
            return witness, False
    normal = normal_form(failure, space)
    if normal is None:
        return witness, False
    interior = And(*(_strict(part, space) for part in (normal, *weak_bounds)))
    with suppress(Undecidable):
        if holds(interior, witness):
            return witness, False
    decision = space.decide(Negation(And(failure, interior)), 2)
    return decision.witness or witness, decision.status == "proved"


def _strict(condition: Boolean, space: Facts) -> Boolean:
    """The condition without its equality cases, but for those that hold throughout."""
    if isinstance(condition, And | Or):
        return condition.func(*(_strict(part, space) for part in condition.args))
    if not isinstance(condition, Eq | Ge | Le) or space.proves(compared(condition.lhs, Eq, condition.rhs)):
        return condition
    return (
        S.false
        if isinstance(condition, Eq)
        else compared(condition.lhs, Gt if isinstance(condition, Ge) else Lt, condition.rhs)
    )
