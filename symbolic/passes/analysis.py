"""The analysis of a model: every pass, run when its result is first asked for."""

import math
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING

from sympy import Expr, ImmutableMatrix, Symbol

from symbolic.errors import InputError
from symbolic.model.display import Displayable
from symbolic.model.model import Model
from symbolic.numeric.check import NumericCheck
from symbolic.passes.equilibria.survey import Survey, shortfall, survey
from symbolic.passes.equilibrium import Equilibrium
from symbolic.passes.jacobian import general_jacobian
from symbolic.proof.workers import Outcome, Task, run_tasks
from symbolic.syntax.prose import Prose, prose

if TYPE_CHECKING:
    from symbolic.numeric.functions import Functions
    from symbolic.passes.bifurcation.results import Bifurcations
    from symbolic.passes.dulac import DulacPlane
    from symbolic.passes.invaders import Invasion
    from symbolic.passes.situation import Theorem


def analyze(model: Model, *, budget: float = 60) -> "Analysis":
    """The equilibria of the model, their stability, and what follows from them.

    Nothing is computed until it is asked for. All passes together take at most `budget` seconds, and `unfinished`
    says what that cut short.

    >>> analysis = analyze(Model({"x": "r*x*(1 - x/K)"}))
    >>> [(each.point, each.stable) for each in analysis.equilibria]
    [((0,), False), ((K,), True)]
    """
    if not isinstance(model, Model):
        raise InputError(f"analyze expects a Model, not {type(model).__name__}")
    if not isinstance(budget, Real) or math.isnan(budget) or budget < 0:
        raise InputError(f"the budget must be a number of seconds, not {budget!r}")
    return Analysis(model, float(budget))


class Analysis(Displayable):
    """What `analyze` returns."""

    def __init__(self, model: Model, budget: float) -> None:
        self.model = model
        self._seconds_left = budget
        self._cut_short: list[str] = []

    @property
    def jacobian(self) -> ImmutableMatrix:
        return general_jacobian(self.model)

    @cached_property
    def equilibria(self) -> tuple[Equilibrium, ...]:
        """All of them for generic parameters, if `unfinished` is empty. Those with fewer states come first."""
        return tuple(replace(equilibrium, _model=self.model) for equilibrium in self._survey.equilibria)

    def equilibrium(self, name: str) -> Equilibrium:
        found = {equilibrium.name: equilibrium for equilibrium in self.equilibria}
        if name not in found:
            raise InputError(f"no equilibrium is named {name}; the analysis found {', '.join(found) or 'none'}")
        return found[name]

    @property
    def conservation_laws(self) -> tuple[Expr, ...]:
        """Weighted sums of the states that are constant along every solution."""
        return self._survey.conservation_laws

    @property
    def numeric_check(self) -> NumericCheck:
        """How the equilibria were held against independent numerics."""
        return self._survey.check

    @property
    def unfinished(self) -> tuple[str, ...]:
        """What is missing from the equilibria, and from any other pass asked for so far, and how to get further."""
        return (*self._survey.unfinished, *self._cut_short)

    @property
    def notes(self) -> tuple[Prose, ...]:
        """Remarks on the model as a whole."""
        found = [equilibrium.name for equilibrium in self.equilibria if equilibrium.declared]
        missing = [name for name in self.model.equilibria if not any(name in (each, each[:-1]) for each in found)]
        where = "for generic parameters" if self.model.parameters else "at these parameter values"
        text = "No equilibrium that was found {where} is the declared {name}."
        return tuple(prose(text, where=where, name=Symbol(name)) for name in missing)

    def lambdify(self) -> "Functions":
        """NumPy functions for the vector field, the Jacobian, the equilibria and their conditions."""
        from symbolic.numeric.functions import Functions

        return Functions(self.model, self.equilibria)

    @cached_property
    def reproduction_numbers(self) -> Mapping[str, tuple["Invasion", ...]]:
        """By boundary equilibrium: each group of states that may invade it, with its next-generation matrices."""
        from symbolic.passes.invaders import invasions

        boundary = [each for each in self._survey.equilibria if len(each.support) < len(each.states)]
        tasks = [Task(invasions, (self.model, each), f"reproduction numbers at {each.name}") for each in boundary]
        outcomes = self._run(tasks, share=1 / 4)
        return {each.name: outcome.values for each, outcome in zip(boundary, outcomes, strict=True) if outcome.values}

    @cached_property
    def dulac(self) -> tuple["DulacPlane", ...]:
        """Dulac's criterion on each invariant coordinate plane, or on the system itself if it is planar."""
        from symbolic.passes.dulac import planes

        (outcome,) = self._run([Task(planes, (self.model,), "Dulac's criterion")], share=1 / 3)
        return outcome.values[0] if outcome.values else ()

    @cached_property
    def theorems(self) -> tuple["Theorem", ...]:
        """Global results, each with its proof."""
        from symbolic.passes.theorems import searches

        outcomes = self._run(searches(self.model, self._survey.equilibria), share=2 / 3)
        return tuple(theorem for outcome in outcomes for theorem in outcome.values)

    @cached_property
    def bifurcations(self) -> "Bifurcations":
        from symbolic.passes.bifurcation import survey as bifurcation_survey

        equilibria, numbers = self._survey.equilibria, self.reproduction_numbers
        with self._spending(2 / 3) as seconds:
            return bifurcation_survey.survey(self.model, equilibria, numbers, seconds)

    @cached_property
    def _survey(self) -> Survey:
        with self._spending(1) as seconds:
            return survey(self.model, seconds)

    @contextmanager
    def _spending(self, share: float) -> Iterator[float]:
        """The seconds that a pass may take. One that is never asked for costs the others nothing."""
        began = time.monotonic()
        try:
            yield share * self._seconds_left
        finally:
            self._seconds_left = max(0.0, self._seconds_left - (time.monotonic() - began))

    def _run(self, tasks: list[Task], share: float) -> list[Outcome]:
        with self._spending(share) as seconds:
            outcomes = run_tasks(tasks, seconds)
        pairs = zip(tasks, outcomes, strict=True)
        self._cut_short += [
            f"{task.label}: {shortfall(outcome)}" for task, outcome in pairs if outcome.status != "done"
        ]
        return outcomes
