"""What an edit may bring into a formula: the model's symbols, and short parts of the formulas at hand."""

from collections.abc import Iterable, Sequence

from sympy import Add, Basic, Expr, Mul, S, Symbol, default_sort_key
from sympy.core.function import AppliedUndef

from symbolic.algebra.grouping import size
from symbolic.audit.fixes.edits import Stock
from symbolic.audit.scope import Scope, leaves

_LONGEST = 9  # symbols in one term or factor
_MOST = 60  # terms, and as many factors


def stock_for(scope: Scope, printed: Basic, hints: Sequence[Expr]) -> Stock:
    """`hints` are formulas that are known to be relevant, such as the true value."""
    system = scope.system
    own = sorted(printed.free_symbols - set(scope.statement.values), key=str)
    symbols = [s for s in dict.fromkeys([*own, *_symbols(scope)]) if s not in _restatements(scope, printed)]
    sums = [part for source in (*hints, printed) for part in sorted(source.atoms(Add), key=default_sort_key)]
    sums = [part for part in sums if not part.has(AppliedUndef)]
    rates = [(state, term) for state in system.states for term in Add.make_args(system.equations[state])]
    terms = [
        *hints[:1],
        *symbols,
        S.One,
        *(term for formula in (*hints, *sums) for term in Add.make_args(formula)),
        *(term / state for state, term in rates),
        *(term for _, term in rates),
    ]
    factors = [
        *symbols,
        S(2),
        *scope.brackets,
        *(factor for hint in hints for side in hint.as_numer_denom() for factor in Mul.make_args(side)),
        *sums,
    ]
    unsigned = (-term if term.as_coeff_Mul()[0] < 0 else term for term in terms)
    return Stock(symbols, _short((f for f in factors if f != 1), symbols), _short(unsigned, symbols))


def _symbols(scope: Scope) -> list[Symbol]:
    """Fixed parameters are left out: at fixed values, a wrong symbol can be right by accident."""
    model, system = scope.model, scope.system
    coordinates = [c for name in scope.assumed for c in scope.coordinates(name) if c in model.equilibria[name]]
    abbreviations = [name for name in model.let if model.expand(name).free_symbols <= set(system.parameters)]
    return [*coordinates, *system.states, *system.parameters, *abbreviations]


def _restatements(scope: Scope, printed: Basic) -> set[Basic]:
    """To put a coordinate for its own formula would be true, and no fix."""
    statement = scope.statement
    if statement.quantity == "point":
        entries = [entry for _, entry in leaves(statement.equals)]
        point = scope.system.point(statement.at or "")
        return {coordinate for coordinate, entry in zip(point, entries, strict=True) if entry == printed}
    return {statement.quantity}


def _short(formulas: Iterable[Expr], symbols: Sequence[Symbol]) -> list[Expr]:
    known = (e for e in formulas if e.free_symbols <= set(symbols) and not e.has(AppliedUndef))
    return list(dict.fromkeys(e for e in known if e not in (0, -1) and size(e) <= _LONGEST))[:_MOST]
