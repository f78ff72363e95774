"""What a global pass is asked, and what it answers."""

from collections.abc import Mapping
from dataclasses import dataclass

from sympy import Expr, Symbol
from sympy.logic.boolalg import Boolean

from symbolic.model.model import Model
from symbolic.proof.facts import Facts
from symbolic.syntax.prose import Prose


@dataclass(frozen=True)
class Situation:
    """A system under hypotheses. The model is already restricted, and its fixed values are substituted."""

    model: Model
    facts: Facts  # on parameters and coordinates, never on states: the domain, the equilibria used, the hypothesis
    point: tuple[Expr, ...] | None = None  # the equilibrium in question: per state, 0 or a coordinate symbol
    region: Boolean | None = None  # a condition on the starting state
    start: tuple[Expr, ...] | None = None
    lyapunov: Expr | None = None  # a function that the user proposes


@dataclass(frozen=True)
class Proof:
    """An argument whose every step has been checked exactly."""

    method: str  # a few words, such as "Dulac's criterion"
    steps: tuple[Prose, ...]


@dataclass(frozen=True)
class Counterexample:
    """Exact values that satisfy the facts of a situation, and why the property fails there."""

    witness: Mapping[Symbol, Expr]
    proof: Proof
    nearby: bool = False  # it fails at points of the facts arbitrarily near the witness, as beside a Hopf point


@dataclass(frozen=True)
class Theorem:
    """A global result found with no claim to prompt it."""

    word: str  # the word of the claim language that it establishes, or denies
    statement: Prose  # a complete sentence, hypotheses included
    condition: Boolean  # sufficient, on the parameters and the coordinates of `at`
    proof: Proof
    at: str | None = None
    on: tuple[Symbol, ...] | None = None
    holds: bool = True
