"""What the bifurcation passes find. Within a result on an equilibrium, a state symbol stands for its coordinate."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from sympy import Expr, Symbol
from sympy.logic.boolalg import Boolean

from symbolic.passes.situation import Proof
from symbolic.syntax.prose import Prose

Direction = Literal["forward", "backward", "supercritical", "subcritical"]


@dataclass(frozen=True)
class HopfPoint:
    """An equilibrium with a simple pair of eigenvalues on the imaginary axis. The signs are certified."""

    values: Mapping[Symbol, Expr]  # exact: every parameter and state
    frequency: float
    lyapunov: float  # the first Lyapunov coefficient, for an eigenvector of unit length
    lyapunov_sign: int | None  # -1 supercritical, 1 subcritical; `None` if it cannot be told from zero
    crossing: Mapping[Symbol, int]  # the sign of d Re(lambda)/d parameter, for those where it is not zero
    proof: Proof


@dataclass(frozen=True)
class Bifurcation:
    """A set of parameters, in symbols, on which an equilibrium has an eigenvalue on the imaginary axis."""

    kind: Literal["transcritical", "branch", "fold", "hopf"]
    equilibrium: str
    condition: Boolean  # given that the equilibrium exists; `false` if this is proved never to happen
    explanation: tuple[Prose, ...]  # self-contained paragraphs that state every other field
    invaders: tuple[Symbol, ...] = ()  # transcritical: the absent states that start to grow
    coefficient: Expr | None = None  # negative if forward or supercritical, positive if backward or subcritical
    direction: Direction | None = None  # if always the same
    backward: Boolean | None = None  # transcritical, given `condition`: exactly when it is backward
    witness: HopfPoint | None = None


@dataclass(frozen=True)
class Multiplicity:
    """Exact parameters at which one face holds two equilibria."""

    equilibrium: str
    values: Mapping[Symbol, Expr]
    points: tuple[tuple[Expr, ...], ...]
    explanation: Prose


@dataclass(frozen=True)
class Sensitivity:
    """The normalised indices `(p/R0) dR0/dp` of a reproduction number."""

    equilibrium: str
    infected: tuple[Symbol, ...]
    number: Expr
    indices: Mapping[Symbol, Expr]  # by parameter; those with index 0 are left out
    signs: Mapping[Symbol, int]  # of the indices whose sign is the same for all parameters


@dataclass(frozen=True)
class Event:
    """One thing that happens at a threshold."""

    kind: Literal["transcritical", "branch", "fold", "hopf", "boundary", "degenerate"]
    equilibria: tuple[str, ...]  # for a transcritical one: the equilibrium on the smaller face first
    point: tuple[float, ...] | None  # where, approximately; `None` at infinity
    explanation: Prose  # empty where it would repeat that of an earlier event, as in a symmetric model
    direction: Direction | None = None


@dataclass(frozen=True)
class Threshold:
    """A value of the parameter across which the equilibria or their stability change."""

    value: Expr  # exact: a rational, a radical, a `RealRoot` or a closed form
    events: tuple[Event, ...]
    changes_stable: bool  # the stable equilibria differ on its two sides


@dataclass(frozen=True)
class Interval:
    """An open interval between thresholds. A name is repeated if several of its equilibria exist, or are stable."""

    low: Expr  # may be -oo
    high: Expr  # may be oo
    existing: tuple[str, ...]
    stable: tuple[str, ...]


@dataclass(frozen=True)
class Sweep:
    """The equilibria as one parameter runs through its whole range."""

    parameter: Symbol
    values: Mapping[Symbol, Expr]  # of the other parameters
    thresholds: tuple[Threshold, ...] = ()  # ascending
    intervals: tuple[Interval, ...] = ()  # ascending
    values_name: str | None = None
    unfinished: str = ""  # why there are no intervals


@dataclass(frozen=True)
class Bifurcations:
    """All that is found with no question asked."""

    conditions: tuple[Bifurcation, ...] = ()
    multiplicities: tuple[Multiplicity, ...] = ()
    sensitivities: tuple[Sensitivity, ...] = ()
    sweeps: tuple[Sweep, ...] = ()
    unfinished: tuple[str, ...] = ()
