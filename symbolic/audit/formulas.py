"""Judge a claim that a `quantity` `equals` something."""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from sympy import Eq, Expr, Ne, S
from sympy.logic.boolalg import And, Boolean, Or

from symbolic.algebra.reals import canonical, value
from symbolic.audit.cases import Case
from symbolic.audit.decimals import exact, within_digits
from symbolic.audit.explanations import why_vacuous
from symbolic.audit.local import NO_RESULT, exclude
from symbolic.audit.outcome import Outcome, worst
from symbolic.audit.scope import Scope, leaves
from symbolic.audit.spectra import are_the_roots, eigenvalue_enclosures, has_rounded_entries, match_digits
from symbolic.audit.statements import never_met, with_hypothesis
from symbolic.proof.domain import compared, defined
from symbolic.proof.facts import Facts
from symbolic.proof.isolation import terms_in
from symbolic.proof.translation import Unsupported
from symbolic.syntax.vocabulary import Negation

Position = tuple[int, ...]

_MOST_EQUILIBRIA = 8


@dataclass(frozen=True)
class Comparison:
    outcome: Outcome
    wrong_entries: tuple[Position, ...] = ()


class Equation:
    """A true quantity beside its printed form, both with abbreviations and values worked out."""

    def __init__(self, scope: Scope) -> None:
        self.scope, self.kind = (
            scope,
            scope.statement.quantity if isinstance(scope.statement.quantity, str) else "formula",
        )
        self.printed = {
            position: entry if isinstance(entry, Decimal) else scope.formula(entry)
            for position, entry in leaves(scope.statement.equals)
        }

    @cached_property
    def true(self) -> Any:
        """Shaped like the printed form; for `charpoly` and `eigenvalues`, the coefficients of the monic polynomial."""
        scope = self.scope
        if self.kind == "formula":
            return scope.formula(scope.statement.quantity)
        if self.kind == "point":
            return tuple(scope.system.point(scope.statement.at or ""))
        if self.kind == "jacobian":
            return tuple(map(tuple, scope.quantities.jacobian.tolist()))
        return scope.quantities.coefficients

    @cached_property
    def facts(self) -> Facts:
        """An identity is asked for where its quantity has a value, and by continuity the open orthant is enough."""
        scope, true = self.scope, [entry for _, entry in leaves(self.true)]
        states = scope.state_space(*true, *map(exact, self.printed.values()), positive=True)
        return scope.facts.given(states, defined(*true, *scope.arguments))

    def judged(self, effort: int) -> Comparison:
        comparison = self._compared(effort)
        if comparison.outcome.status == "refuted":
            return comparison
        never = never_met(self.facts, S.true, effort)
        if never.status != "proved":
            return Comparison(with_hypothesis(comparison.outcome, never))
        if not self.scope.facts.proves(S.false, effort):
            raise Unsupported("the quantity is undefined wherever the claim applies")
        return Comparison(replace(never, status="vacuous", reason=why_vacuous(self.scope, S.true, self.scope.facts)))

    def _compared(self, effort: int) -> Comparison:
        printed = list(self.printed.values())
        if self.kind == "charpoly":
            return Comparison(self._holds(self._is_a_multiple(exact(printed[0])), effort))
        if self.kind == "eigenvalues":
            if (
                has_rounded_entries(printed)
                and not any(exact(entry).free_symbols for entry in printed)
                and self.are_numbers(self.true)
            ):
                return Comparison(self._rounded_spectrum(printed, effort))
            return Comparison(self._holds(are_the_roots([exact(entry) for entry in printed], self.true), effort))
        true = dict(leaves(self.true))
        outcomes = {at: self._holds(self.agreement(true[at], entry), effort) for at, entry in self.printed.items()}
        wrong = tuple(at for at, outcome in outcomes.items() if at and outcome.status == "refuted")
        return Comparison(worst(outcomes.values()), wrong)

    def agreement(self, true: Expr, printed: Expr | Decimal) -> Boolean:
        if isinstance(printed, Decimal) and self.are_numbers((true,)):
            return within_digits(true, printed)
        return compared(true, Eq, exact(printed))

    def are_numbers(self, quantities: tuple[Expr, ...]) -> bool:
        """Whether no parameter or state that is left free affects them."""
        scope = self.scope
        coordinates = {coordinate for name in scope.assumed for coordinate in scope.coordinates(name)}
        symbols = {symbol for quantity in quantities for symbol in quantity.free_symbols}
        if symbols & coordinates:
            symbols |= {symbol for name in scope.assumed for symbol in scope.owner(name).at(name).free_symbols}
        if symbols <= coordinates:
            return True
        point = self.facts.example()
        return point is not None and all(
            self.facts.proves(compared(quantity, Eq, canonical(value(quantity, point))), 2) for quantity in quantities
        )

    def _holds(self, condition: Boolean, effort: int) -> Outcome:
        return exclude(self.facts, Case(S.true, Negation(condition), (), {}, S.true), effort, S.true)

    def _is_a_multiple(self, printed: Expr) -> Boolean:
        """Of the characteristic polynomial, by a factor that does not vanish."""
        variable = self.scope.statement.variable
        above, below = printed.as_numer_denom()
        terms = None if below.has(variable) else terms_in(above, variable)
        if terms is None:
            raise Unsupported(f"the printed expression is no polynomial in {variable}")
        if len(terms) < len(self.true):
            return S.false
        leading, monic = terms[len(self.true) - 1], [*self.true[::-1], *[S.Zero] * len(terms)]
        equal = (compared(term, Eq, leading * a) for term, a in zip(terms, monic, strict=False))
        return And(defined(printed), compared(leading, Ne), *equal)

    def _rounded_spectrum(self, printed: list[Expr | Decimal], effort: int) -> Outcome:
        facts = self.facts
        for _ in range(_MOST_EQUILIBRIA):
            decision = facts.decide(S.false, effort)
            if decision.status == "proved":
                return Outcome("proved", "interval arithmetic")
            if decision.witness is None:
                break
            monic = [canonical(value(a, decision.witness)) for a in self.true]
            if not match_digits(
                printed, eigenvalue_enclosures(self.scope.quantities.jacobian, decision.witness), monic
            ):
                return Outcome("refuted", "interval arithmetic", witness=decision.witness, failure=self.facts.condition)
            facts = facts.given(Or(*(compared(a, Ne, number) for a, number in zip(self.true, monic, strict=True))))
        return Outcome("undecided", reason=NO_RESULT)
