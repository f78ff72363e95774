"""The outcome of judging one claim."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from sympy import Basic, Expr, Symbol

from symbolic.model.display import Displayable
from symbolic.model.model import Model
from symbolic.model.statement import Statement
from symbolic.syntax.prose import Prose

Status = Literal["proved", "refuted", "vacuous", "supported", "doubted", "undecided"]
Severity = Literal["conclusion", "misprint", "boundary"]


@dataclass(frozen=True)
class Fix:
    """The smallest edit found that makes a refuted claim true. The edited claim has been proved."""

    description: Prose  # "b should be c"
    edited: Basic  # the whole formula or condition after the edit
    old: Basic | None = None  # the part of the printed form that changes
    new: Basic | None = None  # the part of `edited` that replaces it
    entry: tuple[int, ...] = ()  # the position in a list or matrix, from 1


@dataclass(frozen=True, repr=False)
class Verdict(Displayable):
    """What was established about a claim, and how."""

    statement: Statement
    verdict: Status
    method: str = ""  # a few words
    reason: Prose = Prose()  # one or two sentences: why it holds, what fails at the witness, why it is undecided
    steps: tuple[Prose, ...] = ()  # a longer proof, paragraph by paragraph
    witness: Mapping[Symbol, Expr] | None = None  # exact: rationals, radicals, `RealRoot`s or closed forms
    derived: Any = None  # the true quantity (formula, or tuples shaped like `equals`) or the exact condition
    correction: Any = None  # what should have been printed, in the same shapes
    directions: Mapping[str, Status] = field(default_factory=dict)  # "when": sufficient; "only_when": necessary
    boundary_only: bool = False
    wrong_entries: tuple[tuple[int, ...], ...] = ()  # positions in a list or matrix, from 1
    gap: Prose = Prose()  # a flaw in the printed argument, whatever the truth of the statement
    fixes: tuple[Fix, ...] = ()
    severity: Severity | None = None  # of a refuted, vacuous or doubted claim
    cause: str | None = None  # the id of an earlier claim whose error accounts for this one
    failure: Basic | None = None  # a condition that the witness meets, and which makes the claim false
    queries: tuple[str, ...] = ()  # the SMT-LIB queries behind a proof by z3
    _model: Model | None = field(default=None, compare=False)  # whose notation a notebook displays it in

    @property
    def id(self) -> str:
        return self.statement.id

    def __repr__(self) -> str:
        return str(self)
