"""Exact points to try as witnesses."""

from sympy import Expr, Symbol

from symbolic.proof.facts import Facts

_SAMPLES = 16


def small_examples(facts: Facts, effort: int = 1) -> list[dict[Symbol, Expr]]:
    """Several points of the facts, the shortest to write down first."""
    first = facts.example(effort=effort)
    found = [] if first is None else [first, *facts.samples(_SAMPLES)]
    return sorted(found, key=lambda point: sum(len(str(value)) for value in point.values()))
