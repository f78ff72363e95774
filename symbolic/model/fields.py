"""Reading the kinds of value that the keys of a model, a claim or a figure hold."""

# ruff: noqa: SIM905

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

from sympy import Basic, Expr, Symbol
from sympy.core.function import AppliedUndef
from sympy.matrices import MatrixBase

from symbolic.errors import InputError
from symbolic.syntax.convert import as_formula, as_list, scanned
from symbolic.syntax.messages import brief, located, unknown
from symbolic.syntax.names import Names
from symbolic.syntax.prose import Prose
from symbolic.syntax.spelling import ACCENTS, FONTS, GREEK_NAMES, TEXT_COMMANDS

# Only what amsmath and amssymb define.
_NOTATION_COMMANDS = frozenset(",;! _").union(
    (name for name in GREEK_NAMES if name.islower() and name != "omicron"),
    "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega".split(),
    "ast star prime infty max min ell circ dagger ddagger pm mp vec ddot underline sharp flat bullet".split(),
    ACCENTS,
    TEXT_COMMANDS,
    FONTS - {"bm", "mathscr"},
)
_NEEDS_ARGUMENT = frozenset({*ACCENTS, *TEXT_COMMANDS, *FONTS, "vec", "ddot", "underline"})


def text(value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"expected text in quotes, got {brief(value)}")
    return value


def sentences(value: Any) -> Prose:
    return value if isinstance(value, Prose) else Prose((value,) if text(value) else ())


def table(value: Any) -> dict[Any, Any]:
    if value is not None and not isinstance(value, Mapping):
        raise InputError(f"expected a table of names and values, got {brief(value)}")
    return dict(value or {})


def several(value: Any) -> list[Any]:
    """A list, where one item may stand for the list of itself."""
    if isinstance(value, set | frozenset):
        return sorted(value, key=str)
    if isinstance(value, Mapping):
        raise InputError("expected a list, got a table")
    many = isinstance(value, Iterable | MatrixBase) and not isinstance(value, str)
    return list(value) if many else [] if value is None else [value]


def name_of(value: Any) -> Any:
    """The name of `x(t)`; any other value as it is."""
    return type(value).__name__ if isinstance(value, AppliedUndef) else value


def listed_names(value: Any) -> list[Any]:
    return value.replace(",", " ").split() if isinstance(value, str) else list(map(name_of, several(value)))


def member(name: Any, names: Names, choices: Collection[Symbol], kind: str) -> Symbol:
    if (symbol := names.symbol(name_of(name))) not in choices:
        raise unknown(kind, symbol, choices)
    return symbol


def number(value: Any) -> Expr:
    result = as_formula(value, Names())
    if result.free_symbols or result.atoms(AppliedUndef):
        raise InputError(f'expected a number, such as 0.5 or "8/3", got {brief(value)}')
    return result


def per_state(value: Any, states: Sequence[Symbol], names: Names) -> list[Any]:
    """One entry for each state, from a list in their order or from a table."""
    if isinstance(value, Mapping):
        given = {member(name, names, states, "state"): entry for name, entry in value.items()}
        if missing := [state for state in states if state not in given]:
            raise InputError(f"no entry for the state {missing[0]}")
        return [scanned(given[state]) for state in states]
    if len(entries := as_list(value)) != len(states):
        digits = len(entries) > len(states) and all(isinstance(entry, int) for entry in entries)
        raise InputError(
            f"expected {len(states)} entries, for {brief(', '.join(map(str, states)))}, got {len(entries)}"
            + "; a decimal is written with a point, as in 0.5, and not with a decimal comma" * digits
        )
    return list(map(scanned, entries))


def initial_state(value: Any, states: Sequence[Symbol], real: Collection[Symbol], names: Names) -> tuple[Expr, ...]:
    start = []
    for state, entry in zip(states, per_state(value, states, names), strict=True):
        with located(state.name):
            start.append(number(entry))
            if start[-1].is_negative and state not in real:
                raise InputError("a state cannot start below zero unless it is listed under `real`")
    return tuple(start)


def leaves(value: Any) -> Iterator[Any]:
    """The formulas inside lists, tables and matrices."""
    if isinstance(value, Mapping | list | tuple | MatrixBase):
        for part in value.values() if isinstance(value, Mapping) else value:
            yield from leaves(part)
    elif value is not None:
        yield value


def quantities_in(e: Basic) -> set[AppliedUndef]:
    return e.atoms(AppliedUndef)


def notation(value: Any) -> str:
    """The LaTeX for one symbol. It reaches a report unescaped, so only commands that set a symbol are let through."""
    source, depth = text(value).strip().removeprefix("$").removesuffix("$").strip(), 0
    pieces = re.findall(r"\\[A-Za-z]+|\\.|\S", source)
    for piece, following in zip(pieces, [*pieces[1:], "}"], strict=False):
        depth += (piece == "{") - (piece == "}")
        command = piece[1:] if len(piece) > 1 else None
        allowed = command in _NOTATION_COMMANDS if command else re.fullmatch(r"[A-Za-z0-9{}^_*'()\[\]+,.|/=-]", piece)
        if not allowed:
            raise InputError(f"{brief(piece)} cannot be used in the LaTeX of a symbol; use letters, accents and fonts")
        if depth < 0 or ((piece in "^_" or command in _NEEDS_ARGUMENT) and following in "}^_"):
            raise InputError(f"'{brief(source)}' is not complete LaTeX")
    if depth or not source or len(source) > 200:
        raise InputError(f"'{brief(source)}' is not the LaTeX of one symbol")
    return source
