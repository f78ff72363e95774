"""A paper: its models, the claims about each, its figures, and what could not be checked."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, fields
from typing import Any

from symbolic.errors import InputError
from symbolic.model.claim import Claim, frozen
from symbolic.model.fields import sentences, several, text
from symbolic.model.model import Model
from symbolic.syntax.messages import brief, located, unknown
from symbolic.syntax.prose import Prose

FIGURE_KINDS = ("time_series", "phase_portrait", "bifurcation", "stability_map")


@dataclass(frozen=True)
class Figure:
    """A picture for the report. `vary` maps a parameter to its range; `marks` are thresholds that the paper prints."""

    kind: str
    _: KW_ONLY
    where: str = ""
    caption: str | Prose = ""
    values: Any = None
    set: Any = None
    on: Any = None
    starts: Sequence[Any] = ()
    states: Any = None
    vary: Any = None
    marks: Sequence[Any] = ()
    until: Any = None

    def __post_init__(self) -> None:
        if self.kind not in FIGURE_KINDS:
            raise unknown("kind of figure", self.kind, FIGURE_KINDS)
        _check_words(self, plain=("where",), rich=("caption",))
        _hold(self, starts=object, marks=object)
        for field in fields(self):
            object.__setattr__(self, field.name, frozen(getattr(self, field.name)))


@dataclass(frozen=True)
class Unchecked:
    """A statement of the paper that no claim can express, and why."""

    where: str
    statement: str | Prose
    reason: str | Prose

    def __post_init__(self) -> None:
        _check_words(self, plain=("where",), rich=("statement", "reason"))


@dataclass(frozen=True)
class Section:
    """One model with its claims. With `derive=False` a report lists the claims, and no derivation."""

    model: Model
    claims: Sequence[Claim] = ()
    _: KW_ONLY
    title: str = ""
    notes: Sequence[str | Prose] = ()
    figures: Sequence[Figure] = ()
    derive: bool = True

    def __post_init__(self) -> None:
        if not isinstance(self.model, Model):
            raise InputError(f"model: expected a Model, got {brief(self.model)}")
        _check_words(self, plain=("title",))
        _hold(self, claims=Claim, notes=str | Prose, figures=Figure)


@dataclass(frozen=True)
class Paper:
    """What one report covers. `notes` record the readings taken where the text is unclear."""

    title: str
    sections: Sequence[Section]
    _: KW_ONLY
    source: str = ""
    notes: Sequence[str | Prose] = ()
    unchecked: Sequence[Unchecked] = ()

    def __post_init__(self) -> None:
        _check_words(self, plain=("title", "source"))
        _hold(self, sections=Section, notes=str | Prose, unchecked=Unchecked)
        if not self.sections:
            raise InputError("sections: a paper needs at least one")


def _check_words(holder: object, plain: Sequence[str], rich: Sequence[str] = ()) -> None:
    for key in (*plain, *rich):
        with located(key):
            (text if key in plain else sentences)(getattr(holder, key))


def _hold(holder: object, **kinds: Any) -> None:
    """Store each of these fields as a tuple of its kind."""
    for key, kind in kinds.items():
        with located(key):
            items = tuple(several(getattr(holder, key)))
            if strays := [item for item in items if not isinstance(item, kind)]:
                raise InputError(f"expected {getattr(kind, '__name__', 'text')}, got {brief(strays[0])}")
        object.__setattr__(holder, key, items)
