"""A statement about a model, as its author gave it."""

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, fields
from typing import Any

from symbolic.model.table import Table
from symbolic.syntax.prose import Prose


@dataclass(frozen=True, repr=False)
class Claim:
    """Either `quantity` and `equals`, or `says` with at most one of `when`, `only_when` and `iff`.

    A claim is read against a model only when it is verified, so one claim can serve several models.

    >>> Claim("prop-1", at="E1", says="stable", iff="R0 < 1")
    Claim('prop-1', at='E1', says='stable', iff='R0 < 1')
    """

    id: str
    _: KW_ONLY
    where: str = ""  # the place in the paper
    note: str | Prose = ""
    added: bool = False  # not printed in the paper, but stated by whoever audits it
    at: Any = None
    on: Any = None
    values: Any = None
    set: Any = None
    start: Any = None
    quantity: Any = None
    equals: Any = None
    says: Any = None
    when: Any = None
    only_when: Any = None
    iff: Any = None
    region: Any = None
    variable: Any = None
    new_infections: Any = None
    lyapunov: Any = None  # a function to try for `globally_stable` or `attracts`
    argument: str | None = None  # how the paper argues, where the argument itself can be judged

    def __post_init__(self) -> None:
        for field in fields(self):
            object.__setattr__(self, field.name, frozen(getattr(self, field.name)))

    def __hash__(self) -> int:
        return hash(str(self.id))

    def __repr__(self) -> str:
        values = ((field.name, getattr(self, field.name), field.default) for field in fields(self)[1:])
        given = (f"{name}={value!r}" for name, value, default in values if repr(value) != repr(default))
        return f"Claim({', '.join([repr(self.id), *given])})"


def frozen(value: Any) -> Any:
    """A copy that later changes to the user's lists and tables do not reach."""
    if isinstance(value, Mapping):
        return Table({key: frozen(entry) for key, entry in value.items()})
    return tuple(map(frozen, value)) if isinstance(value, list | tuple | Iterator) else value
