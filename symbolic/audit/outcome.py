"""The result of one search for a counterexample, before it is worded as a verdict."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from sympy import Expr, Symbol
from sympy.logic.boolalg import Boolean

from symbolic.audit.verdict import Status
from symbolic.syntax.prose import Prose

_WORST_FIRST: tuple[Status, ...] = ("refuted", "doubted", "undecided", "supported", "proved", "vacuous")


@dataclass(frozen=True)
class Outcome:
    status: Status
    method: str = ""
    reason: Prose = Prose()
    steps: tuple[Prose, ...] = ()
    witness: Mapping[Symbol, Expr] | None = None
    failure: Boolean | None = None  # holds at the witness
    counts: Mapping[str, str] = field(default_factory=dict)  # there, how many equilibria bear each name
    boundary_only: bool = False
    queries: tuple[str, ...] = ()


def worst(outcomes: Iterable[Outcome]) -> Outcome:
    """The outcome of a conjunction. The parts are asked for lazily, and a clear refutation ends the search."""
    seen = []
    for outcome in outcomes:
        if outcome.status == "refuted" and not outcome.boundary_only:
            return outcome
        seen.append(outcome)
    result = min(seen, key=lambda each: _WORST_FIRST.index(each.status), default=Outcome("proved", "exact algebra"))
    if result.status == "refuted":
        return replace(result, boundary_only=all(each.status in ("refuted", "proved", "vacuous") for each in seen))
    if result.status != "proved":
        return result
    proofs = [each for each in seen if each.status == "proved"]
    return replace(
        result,
        method=", ".join(dict.fromkeys(method for each in proofs for method in each.method.split(", ")))
        or result.method,
        steps=tuple(dict.fromkeys(step for each in proofs for step in each.steps)),
        queries=tuple(query for each in proofs for query in each.queries),
    )
