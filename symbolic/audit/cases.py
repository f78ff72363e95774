"""Replace the local words of a condition by algebra, in one case for each number of equilibria that matters."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

from sympy import Eq, Ge, Le, Ne, S, Symbol
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.algebra.ring import factor
from symbolic.audit.scope import Scope
from symbolic.passes.spectrum import spectral_condition
from symbolic.proof.domain import compared, conjuncts, defined, replaced
from symbolic.proof.projection import System
from symbolic.syntax.vocabulary import COUNTING_WORDS, SPECTRAL_WORDS, Negation, Word

NONE, ONE, SEVERAL, SOME = "none", "one", "several", "some"


@dataclass(frozen=True)
class Case:
    """The points at which `ambient` and `condition` hold, and none of the `unsolvable` systems has a solution."""

    ambient: Boolean  # the equilibria that exist in this case
    condition: Boolean  # may still hold global words
    unsolvable: tuple[System, ...]
    counts: Mapping[str, str]
    smooth: Boolean  # the Jacobians that the condition speaks of are defined


def equilibrium_system(scope: Scope, name: str, suffix: str = "") -> System:
    """The equations of a named equilibrium, in its coordinates or in a copy of them."""
    system = System(scope.coordinates(name), scope.owner(name).at(name))
    return _renamed(system, suffix) if suffix else system


def _renamed(system: System, suffix: str) -> System:
    names = {unknown: Symbol(f"{unknown}_{suffix}") for unknown in system.unknowns}
    return System(tuple(names.values()), replaced(system.condition, names))


def _real_solutions(scope: Scope, name: str, condition: Boolean) -> System:
    """The solutions of either sign on the face of an equilibrium that meet the condition."""
    owner, unknowns = scope.owner(name), scope.coordinates(name)
    parts = [
        part for part in conjuncts(equilibrium_system(scope, name).condition) if part not in map(compared, unknowns)
    ]
    if not condition.has(Ge, Le, Eq, Negation):
        return System(unknowns, And(*parts, *(compared(unknown, Ne) for unknown in unknowns), condition))
    # `ys >= 0` must see the solution at which ys reaches zero, but not those of a smaller face that never leave it.
    at = dict(zip(owner.states, owner.point(name), strict=True))
    rates = [
        (factor(rate.xreplace(at) / at[state]), at[state])
        for state, rate in zip(owner.states, owner.rates, strict=True)
        if at[state] != 0
    ]
    reaching = And(*(compared(rate, Eq) for rate, _ in rates))
    return System(unknowns, And(*parts, Or(And(*(compared(u, Ne) for u in unknowns)), reaching), condition))


def cases(scope: Scope, says: Boolean, says_holds: bool | None, side: Boolean, side_holds: bool) -> Iterator[Case]:
    """Cover the points at which `says` and the side condition have the given truth values (`None`: either)."""
    words = says.atoms(Word) | side.atoms(Word)
    open_names = [
        name
        for name in scope.model.equilibria
        if name in scope.counted or any(word.of == name and word.name in COUNTING_WORDS for word in words)
    ]
    for numbers in product(*(_numbers(scope, name, words) for name in open_names)):
        counts = dict(zip(open_names, numbers, strict=True))
        stated = _counted(scope, says, counts)
        wanted = S.true if says_holds is None else stated if says_holds else Negation(stated)
        if wanted is not S.false:
            yield from _case(scope, counts, says, wanted, side, side_holds)


def _numbers(scope: Scope, name: str, words: set[Word]) -> tuple[str, ...]:
    existing = (SEVERAL, ONE) if Word("unique", name) in words else (SOME,)
    return existing if name in scope.assumed else (NONE, *existing)


def _counted(scope: Scope, condition: Boolean, counts: Mapping[str, str], keep_relations: bool = False) -> Boolean:
    """What is said of an equilibrium that does not exist is false."""
    truth: dict[Boolean, Boolean] = {}
    for word in condition.atoms(Word):
        if word.name in COUNTING_WORDS:
            truth[word] = S(counts[word.of] == ONE if word.name == "unique" else counts[word.of] != NONE)
        elif counts.get(word.of) == NONE and word.name not in (
            "invariant",
            "bounded",
            "no_cycles",
            "persistent",
            "oscillates",
        ):
            truth[word] = S.false
    for relation in () if keep_relations else condition.atoms(Relational):
        if any(counts.get(name) == NONE for name in scope.used_by(relation)):
            truth[relation] = S.false
    return condition.xreplace(truth)


def _case(
    scope: Scope, counts: Mapping[str, str], says: Boolean, wanted: Boolean, side: Boolean, side_holds: bool
) -> Iterator[Case]:
    # A side condition in the coordinates of a counted equilibrium speaks of some real solution on its face, unless
    # the statement itself is about the particular equilibrium.
    particular = {*scope.used_by(says), *(word.of for word in says.atoms(Word) if word.name not in COUNTING_WORDS)}
    loose = [name for name in scope.used_by(side) if name in scope.counted]
    loose = [name for name in loose if counts[name] == NONE or name not in particular]
    side, smooth = _spectral(scope, _counted(scope, side, counts, keep_relations=True))
    wanted, also_smooth = _spectral(scope, wanted)
    smooth &= also_smooth
    if not loose:
        yield from _with_equilibria(scope, counts, And(wanted, side if side_holds else Negation(side)), smooth)
        return
    solutions = [_real_solutions(scope, name, side) for name in loose]
    meeting = System(sum((s.unknowns for s in solutions), ()), And(*(s.condition for s in solutions)))
    all_exist = all(counts[name] != NONE for name in loose)
    if not side_holds:  # then the equilibrium itself, for one, does not meet it
        condition = And(wanted, Negation(side) if all_exist else S.true)
        for case in _with_equilibria(scope, counts, condition, smooth):
            yield replace(case, unsolvable=(*case.unsolvable, _renamed(meeting, "real")))
        return
    # The real solution either is an equilibrium, and can serve as the first, or is not.
    if all_exist:
        yield from _with_equilibria(scope, counts, And(wanted, side), smooth)
    outside = Negation(And(*(scope.owner(name).at(name) for name in loose)))
    # Its equations describe the space of the search, and do not make a failure one on a boundary.
    equations = [part for part in conjuncts(meeting.condition) if part not in conjuncts(side)]
    for case in _with_equilibria(scope, counts, And(wanted, meeting.condition, outside), smooth, copied=loose):
        yield replace(case, ambient=And(case.ambient, *equations))


def _with_equilibria(
    scope: Scope, counts: Mapping[str, str], condition: Boolean, smooth: Boolean, copied: Sequence[str] = ()
) -> Iterator[Case]:
    ambient, unsolvable = [], []
    for name, number in counts.items():
        first = equilibrium_system(scope, name, "1" if name in copied else "")
        second = equilibrium_system(scope, name, "2")
        another = System(second.unknowns, And(second.condition, _distinct(first.unknowns, second.unknowns)))
        ambient += {NONE: [], SEVERAL: [first.condition, another.condition]}.get(number, [first.condition])
        unsolvable += {NONE: [second], ONE: [another]}.get(number, [])
    if condition is not S.false:
        yield Case(And(*ambient), condition, tuple(unsolvable), counts, smooth)


def _distinct(first: Sequence[Symbol], second: Sequence[Symbol]) -> Boolean:
    return Or(*(compared(a, Ne, b) for a, b in zip(first, second, strict=True)))


def _spectral(scope: Scope, condition: Boolean) -> tuple[Boolean, Boolean]:
    matrices = {word: scope.jacobian(word.of) for word in condition.atoms(Word) if word.name in SPECTRAL_WORDS}
    meanings = {word: spectral_condition(word.name, matrix) for word, matrix in matrices.items()}
    return condition.xreplace(meanings), defined(*(entry for matrix in matrices.values() for entry in matrix))
