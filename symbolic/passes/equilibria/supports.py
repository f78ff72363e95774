"""Which sets of states can be present together at an equilibrium.

A rate cannot vanish if one of its terms is surely there and all the others have the same sign. For an absent state
this says that the absent states form a siphon; for a present one, that it needs both a gain and a loss. A search that
propagates these two rules visits about as many faces as there are equilibria, not all 2^n.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sympy import Symbol

from symbolic.algebra.abbreviations import symbols
from symbolic.algebra.fluxes import Flux, Fluxes
from symbolic.algebra.ratio import Ratio
from symbolic.model.model import Model
from symbolic.passes.equilibria.generic import generic_rates, generic_signs
from symbolic.passes.equilibria.space import Space
from symbolic.passes.faces import on_face
from symbolic.proof.facts import Facts


@dataclass(frozen=True)
class _Term:
    factors: int  # bit mask: the term is zero if one of these states is absent
    needs: int | None  # it is not zero if all of these are present
    sign: int | None


def supports(model: Model) -> Iterator[tuple[Symbol, ...]]:
    """The faces that may hold an equilibrium. A state that may have any sign counts as present."""
    rates, free = _terms(model), [i for i, state in enumerate(model.states) if state not in model.real]
    touching = {i: [rate for rate in rates if any((t.factors | (t.needs or 0)) >> i & 1 for t in rate)] for i in free}

    def search(present: int, absent: int) -> Iterator[int]:
        before = -1
        while before != present | absent:
            before = present | absent
            for i in (i for i in free if not (present | absent) >> i & 1):
                may_be_present = all(_may_vanish(rate, present | 1 << i, absent) for rate in touching[i])
                may_be_absent = all(_may_vanish(rate, present, absent | 1 << i) for rate in touching[i])
                if not may_be_present and not may_be_absent:
                    return
                present, absent = present | (not may_be_absent) << i, absent | (not may_be_present) << i
        undecided = next((i for i in free if not (present | absent) >> i & 1), None)
        if undecided is None:
            yield present
        else:
            yield from search(present, absent | 1 << undecided)
            yield from search(present | 1 << undecided, absent)

    always = sum(1 << i for i, state in enumerate(model.states) if state in model.real)
    for mask in search(always, 0) if all(_may_vanish(rate, always, 0) for rate in rates) else ():
        yield tuple(state for i, state in enumerate(model.states) if mask >> i & 1)


def _may_vanish(rate: Sequence[_Term], present: int, absent: int) -> bool:
    alive = [term for term in rate if not term.factors & absent]
    if not any(term.needs is not None and not term.needs & ~present for term in alive):
        return True
    return len(alive) > 1 and {term.sign for term in alive} not in ({1}, {-1})


def _terms(model: Model) -> list[list[_Term]]:
    rates, signs = generic_rates(model), generic_signs(model, model.states)
    space = Space(rates, model.states, signs, Facts(model.domain).sign if model.assume else None)
    fluxes = Fluxes(space, rates, set(model.states))

    def mask(states: set[Symbol]) -> int:
        return sum(1 << i for i, state in enumerate(model.states) if state in states)

    def term(flux: Flux, coefficient: Ratio) -> _Term:
        gens = [space.gens[v] for v, power in zip(fluxes.variables, flux.exponents, strict=True) if power]
        states = {symbol for gen in gens for symbol in symbols(gen) if symbol in model.states}
        vanishing = {s for s in states - model.real if any(on_face(model, gen, frozenset([s])) == 0 for gen in gens)}
        if any(signs(gen) != 1 for gen in gens):
            return _Term(mask(vanishing), None, None)
        own, below = (
            space.ratio_sign(space.reduced(coefficient.above) / Ratio.of(coefficient.below)),
            space.sign(flux.below),
        )
        unsure = own == 0 or own is None and space.is_piecewise(coefficient.above)
        return _Term(mask(vanishing), None if unsure else mask(states), own * below if own and below else None)

    return [[term(flux, coefficient) for flux, coefficient in row.items()] for row in fluxes.rows]
