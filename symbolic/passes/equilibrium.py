"""What is known of one equilibrium, or of one family of equilibria with a common description."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sympy import Expr, ImmutableMatrix, Symbol
from sympy.logic.boolalg import Boolean

from symbolic.model.display import Displayable
from symbolic.model.model import Model
from symbolic.syntax.prose import Prose


@dataclass(frozen=True)
class Criterion:
    """One quantity of the Routh-Hurwitz criterion, which must be positive for stability."""

    label: Expr  # in the coefficients of its factor: `a1`, `a1*a2 - a3`, or `Delta4` for a long determinant
    value: Expr
    sign: int | None = None  # 1, 0 or -1 if it has that sign wherever the equilibrium exists


@dataclass(frozen=True)
class Factor:
    """A factor `lambda^k + a1 lambda^(k-1) + ... + ak` of the characteristic polynomial."""

    states: tuple[Symbol, ...]  # those of the diagonal block of the Jacobian that it comes from
    coefficients: tuple[Expr, ...]  # 1, a1, ..., ak
    eigenvalues: tuple[Expr, ...] | None = None  # its roots, where they are tidy
    criteria: tuple[Criterion, ...] = ()  # its roots have negative real parts exactly when all are positive
    neutral: bool = False  # the factor `lambda`, forced by a conservation law or a continuum


@dataclass(frozen=True)
class RootCount:
    """Under `condition`, on the parameters alone, the equation has exactly `number` distinct positive roots."""

    number: int
    condition: Boolean


@dataclass(frozen=True)
class Counts:
    """The positive roots of a quadratic or cubic that fixes `state`."""

    state: Symbol
    coefficients: tuple[Expr, ...]  # the leading one first
    cases: tuple[RootCount, ...]  # elsewhere there is none, unless two roots merge or a coefficient vanishes
    are_equilibria: bool  # only roots that give an equilibrium are counted; if not, `exists` asks more of them


@dataclass(frozen=True)
class Approximation:
    """Decimals for a point whose parameters are all fixed. The digits and the type come from certified enclosures."""

    point: tuple[float, ...]  # in the order of the states
    eigenvalues: tuple[complex, ...]  # by descending real part; empty where the Jacobian is undefined
    kind: str  # "stable node", "unstable focus", "saddle", "saddle-focus", "non-hyperbolic", ...


@dataclass(frozen=True)
class Equilibrium(Displayable):
    """In every formula here a state symbol stands for its coordinate. `None` marks what is unfinished.

    The states of `support` are explicit (in `coordinates`), fixed by `implicit`, or `free`. A coordinate may use
    other coordinates and `let` names, never in a circle.
    """

    name: str
    states: tuple[Symbol, ...]  # all states of the model
    support: tuple[Symbol, ...]  # the present ones
    coordinates: Mapping[Symbol, Expr]  # in the order of the states; absent states are 0
    implicit: tuple[Expr, ...] = ()  # each vanishes, and brings in one more unknown state
    free: tuple[Symbol, ...] = ()  # the states that parametrise a continuum
    exists: Boolean | None = None  # exactly when the point is real, and positive on its support
    stable: Boolean | None = None  # given `exists`: all eigenvalues have negative real part
    let: Mapping[Symbol, Expr] = field(default_factory=dict)  # each uses only earlier ones; thousands in large models
    symbols: Mapping[Symbol, Symbol] = field(default_factory=dict)  # the author's names for coordinates, by state
    declared: bool = False  # the name is the author's
    jacobian: ImmutableMatrix | None = None  # `nan` where a derivative does not exist
    charpoly: tuple[Expr, ...] | None = None  # 1, a1, ..., an
    factors: tuple[Factor, ...] = ()  # their product is `charpoly`
    stable_in_level_set: Boolean | None = None  # only with neutral factors: all other eigenvalues are stable
    counts: Counts | None = None
    approximation: Approximation | None = None
    notes: tuple[Prose, ...] = ()  # whole sentences, to be shown with the equilibrium
    _model: Model | None = field(default=None, repr=False, compare=False)  # for its notation

    @property
    def point(self) -> tuple[Expr, ...]:
        """The coordinates, with the state itself where it has no explicit one."""
        return tuple(self.coordinates.get(state, state) for state in self.states)

    @property
    def eigenvalues(self) -> tuple[Expr, ...] | None:
        """All eigenvalues, with multiplicity, if each has a short formula."""
        if not self.factors or any(factor.eigenvalues is None for factor in self.factors):
            return None
        return tuple(root for factor in self.factors for root in factor.eigenvalues or ())
