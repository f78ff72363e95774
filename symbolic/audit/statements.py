"""Judge a claim that `says` something, always or under a condition."""

from collections.abc import Iterator
from dataclasses import replace

from sympy import S
from sympy.logic.boolalg import Boolean

from symbolic.audit.cases import cases
from symbolic.audit.explanations import why_it_fails, why_vacuous
from symbolic.audit.global_words import exclude_global
from symbolic.audit.local import exclude
from symbolic.audit.outcome import Outcome, worst
from symbolic.audit.scope import Scope
from symbolic.proof.facts import Facts
from symbolic.syntax.prose import prose
from symbolic.syntax.vocabulary import GLOBAL_WORDS, Word


def is_global(*conditions: Boolean) -> bool:
    return any(word.name in GLOBAL_WORDS for condition in conditions for word in condition.atoms(Word))


class Implications:
    """The two directions between what a claim says and its side condition."""

    def __init__(self, scope: Scope, says: Boolean, side: Boolean) -> None:
        """Both conditions are as written."""
        self.scope, self.written_side = scope, side
        self.says, self.side = scope.condition(says), scope.condition(side)
        local = [part for part in (self.says, self.side) if not is_global(part)]
        self.facts = scope.facts.given(scope.state_space(*local))

    def sufficient(self, effort: int) -> Outcome:
        """Whether the side condition implies the statement."""
        return self._unless_vacuous(self.side, self._searched(False, True, effort, self.side), effort)

    def necessary(self, effort: int) -> Outcome:
        return self._unless_vacuous(S.true, self._searched(True, False, effort, S.true), effort)

    def _searched(self, says_holds: bool, side_holds: bool, effort: int, given: Boolean) -> Iterator[Outcome]:
        """Every case gets a quick look before any gets a long one."""
        pending = [(case, 1) for case in cases(self.scope, self.says, says_holds, self.side, side_holds)]
        for case, level in pending:
            if is_global(case.condition):
                yield exclude_global(self.scope, self.facts, case)
                continue
            outcome = exclude(self.facts, case, level, case.condition if says_holds else given)
            if outcome.status == "undecided" and level < effort:
                pending.append((case, level + 1))
            elif outcome.status == "refuted":
                yield replace(outcome, reason=why_it_fails(self.scope, self.says, says_holds, self.side, outcome))
            else:
                yield outcome

    def _unless_vacuous(self, hypothesis: Boolean, outcomes: Iterator[Outcome], effort: int) -> Outcome:
        if is_global(self.says, self.side):  # a long search is wasted on an impossible hypothesis
            never = self._never_met(hypothesis, effort)
            return (
                self._vacuous(hypothesis, never)
                if never.status == "proved"
                else with_hypothesis(worst(outcomes), never)
            )
        outcome = worst(outcomes)
        if outcome.status == "refuted":
            return outcome
        never = self._never_met(hypothesis, effort)
        return self._vacuous(hypothesis, never) if never.status == "proved" else with_hypothesis(outcome, never)

    def _never_met(self, hypothesis: Boolean, effort: int) -> Outcome:
        scope, facts = self.scope, self.facts
        if scope.statement.region is not None:
            region = scope.condition(scope.statement.region)
            facts = facts.given(region, scope.state_space(region, positive=True))
        if not hypothesis.has(Word) and not set(scope.used_by(hypothesis)) & set(scope.counted):
            return never_met(facts, hypothesis, effort)
        return worst(
            exclude_global(scope, facts, case) if is_global(case.condition) else exclude(facts, case, effort)
            for case in cases(scope, self.says, None, hypothesis, True)
        )

    def _vacuous(self, hypothesis: Boolean, never: Outcome) -> Outcome:
        written = S.true if hypothesis is S.true else self.written_side
        return replace(never, status="vacuous", reason=why_vacuous(self.scope, written, self.facts))


def never_met(facts: Facts, hypothesis: Boolean, effort: int) -> Outcome:
    decision = facts.given(hypothesis).decide(S.false, effort, small=False)
    return Outcome(
        "undecided" if decision.status == "unknown" else decision.status, decision.method, queries=decision.queries
    )


def with_hypothesis(outcome: Outcome, never: Outcome) -> Outcome:
    """`vacuous` outranks `proved`, so a proof stands only once the hypothesis is known to be possible."""
    if outcome.status == "proved" and never.status not in ("refuted", "doubted"):
        reason = "The conclusion follows from the hypothesis, but it was not settled whether that can ever be met."
        return Outcome("undecided", reason=prose(reason))
    return outcome
