"""Whether a parsed claim makes sense for its model, and whether it may mean something else than it says."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from sympy import Basic, S, Symbol
from sympy.core.function import AppliedUndef

from symbolic.errors import InputError
from symbolic.model.fields import leaves, quantities_in
from symbolic.model.model import Model
from symbolic.syntax.exact import guards, substitute
from symbolic.syntax.messages import located, one_edit_apart, unknown, warn
from symbolic.syntax.names import marked
from symbolic.syntax.plain import plain
from symbolic.syntax.vocabulary import (
    COUNTING_WORDS,
    QUANTITIES,
    SPECTRAL_WORDS,
    STANDALONE_QUANTITIES,
    Word,
    ddt,
    diff,
    divergence,
)

if TYPE_CHECKING:
    from symbolic.model.statement import Statement

_KEYS = ("quantity", "equals", "says", "when", "only_when", "iff", "region", "lyapunov", "new_infections")
_ABOUT_AN_EQUILIBRIUM = (*COUNTING_WORDS, *SPECTRAL_WORDS, "globally_stable", "attracts")


def check_sense(statement: "Statement", model: Model) -> None:
    with located("on"):
        system = model.restrict(statement.on) if statement.on else model
        if statement.at and statement.at not in system.equilibria:
            raise InputError(f"{statement.at} has a state present that this subsystem leaves out")
    if statement.values and any(substitute(guard, statement.values) is S.false for guard in _guards(system)):
        with located("values"):
            system.fix(statement.values)  # refuses them, unless they also break the assumptions
    formulas = [(key, model.expand(formula)) for key, formula in _formulas(statement)]
    for key, formula in formulas:
        with located(key):
            if formula is S.NaN:
                raise InputError("division by zero once the abbreviations are written out")
            for word in sorted(formula.atoms(Word), key=plain):
                _check_word(word, statement, system)
            for quantity in sorted(quantities_in(formula), key=plain):
                _check_quantity(quantity, statement, system)
    _check_keys(statement, model, [formula for _, formula in formulas])
    _doubt_new_symbols(statement, model)
    if statement.at and not any(formula.has(ddt, divergence, diff) for _, formula in formulas):
        _doubt_bare_states(statement, system, formulas)


def _guards(system: Model) -> set[Basic]:
    return set().union(*map(guards, system.rates))


def _formulas(statement: "Statement") -> Iterator[tuple[str, Basic]]:
    return ((key, leaf) for key in _KEYS for leaf in leaves(getattr(statement, key)) if isinstance(leaf, Basic))


def _check_word(word: Word, statement: "Statement", system: Model) -> None:
    if word.of and word.name not in _ABOUT_AN_EQUILIBRIUM:
        raise InputError(f"`{word.name}` is about the whole system, and takes no equilibrium")
    if word.of and word.of not in system.equilibria:
        raise InputError(f"{word.of} has a state present that the subsystem `on` leaves out")
    if word.name in _ABOUT_AN_EQUILIBRIUM and not (word.of or statement.at):
        raise InputError(f"`{word.name}` needs an equilibrium: name one under [equilibria], and give it as `at`")
    if word.name == "attracts" and statement.start is None and statement.region is None:
        raise InputError("`attracts` needs `start` or `region`")
    if word.name == "oscillates" and statement.start is None:
        raise InputError("`oscillates` needs `start`")


def _check_quantity(quantity: AppliedUndef, statement: "Statement", system: Model) -> None:
    name, size = type(quantity).__name__, len(system.states)
    if name in ("jacobian", "coefficient", "hurwitz"):
        lowest = 0 if name == "coefficient" else 1
        if not all(lowest <= index <= size for index in quantity.args):
            raise InputError(f"{plain(quantity)} is out of range: an index runs from 1 to {size}, the number of states")
    if name == "diff" and not quantity.args[1].is_Symbol:
        raise InputError("diff(f, p) takes a parameter or a state as p, and not an abbreviation")
    if name == "r0":
        if not statement.at:
            raise InputError("r0 needs `at`: the equilibrium that the infection invades")
        if strays := [state for state in quantity.args if state not in system.states]:
            raise unknown("state", strays[0], system.states)
        if len(set(quantity.args)) < len(quantity.args):
            raise InputError(f"{plain(quantity)} lists a state twice")
        if strays := [state for state in statement.new_infections or () if state not in quantity.args]:
            raise InputError(f"`new_infections` has an entry for {strays[0]}, which {plain(quantity)} does not list")


def _check_keys(statement: "Statement", model: Model, formulas: list[Basic]) -> None:
    """A key that nothing reads would be dropped silently."""
    words = {word.name for formula in formulas for word in formula.atoms(Word)}
    quantities = {type(found).__name__ for formula in formulas for found in quantities_in(formula)}
    for key, readers in (
        ("start", ("attracts", "oscillates")),
        ("region", ("attracts",)),
        ("lyapunov", ("globally_stable", "attracts")),
        ("new_infections", ("r0",)),
    ):
        if getattr(statement, key) is not None and (words | quantities).isdisjoint(readers):
            raise InputError(f"{key}: it goes with {' or '.join(f'`{reader}`' for reader in readers)} only")
    if statement.start is not None and statement.region is not None:
        raise InputError("give either `start` or `region`")
    if statement.quantity == "point" and not statement.at:
        raise InputError('quantity = "point" needs `at`')
    if statement.quantity == "charpoly":
        if statement.variable.name in model._names.known - _constants(model):
            raise InputError(
                f"{statement.variable} is a symbol of the model, and cannot be the polynomial's variable too; "
                'write the polynomial in another symbol, and name it as variable = "s"'
            )
        if not model.expand(statement.equals).has(statement.variable):
            raise InputError(
                f"equals: there is no {statement.variable} in the polynomial; name its symbol as `variable`"
            )


def _constants(model: Model) -> set[str]:
    own = {*model.states, *model.parameters, *model.let}.union(*map(model.point, model.equilibria))
    return set(model._names.known - set(map(str, own)))


def _doubt_new_symbols(statement: "Statement", model: Model) -> None:
    """A symbol that the model does not know is a proof's constant, or a slip that would refute a true claim."""
    known, seen = model._names.known - _constants(model), {statement.variable.name}
    for key, formula in _formulas(statement):
        for name in sorted({symbol.name for symbol in formula.free_symbols} - model._names.known - seen):
            seen.add(name)
            with located(key):
                _doubt(name, known, model)


def _doubt(name: str, known: frozenset[str], model: Model) -> None:
    if name in (*QUANTITIES, *STANDALONE_QUANTITIES) and name != "r0":
        raise InputError(f"`{name}` cannot be used as a symbol here; see the table of quantities for its form")
    if (stem := marked(name)) in model._names.states:
        raise InputError(
            f"{name} looks like a coordinate of {stem}, but no equilibrium declares it; "
            "write it in that equilibrium's entry under [equilibria]"
        )
    if model._names.factors(name):
        return  # already warned of, as a product
    near = sorted(
        other for other in known | {"trace", "det"} if one_edit_apart(name, other) or name.lower() == other.lower()
    )
    # Any two single letters are one edit apart; a change of case, or a look-alike, is still worth a word.
    near = [other for other in near if len(name + other) > 2 or name.lower() == other.lower() or not name.isascii()]
    if near:
        closest = min(near, key=lambda other: (other.lower() != name.lower(), -len(other)))
        warn(f"{name} is not in the model, and is read as any positive constant; did you mean {closest}?")


def _doubt_bare_states(statement: "Statement", system: Model, formulas: list[tuple[str, Basic]]) -> None:
    point = dict(zip(system.states, system.point(str(statement.at)), strict=True))
    entries = dict(zip(system.states, system.equilibria[str(statement.at)], strict=True))
    seen: set[Symbol] = set()
    for key, formula in formulas:
        if key in ("region", "lyapunov", "new_infections"):
            continue
        free = formula.xreplace(dict.fromkeys(quantities_in(formula), Symbol(""))).free_symbols
        for state in (state for state in point if state in free - seen):
            seen.add(state)
            with located(key):
                warn(
                    f"{state} is read as a free state, and not as its value at {statement.at}; "
                    f"write {plain(entries[state])} for that coordinate"
                )
