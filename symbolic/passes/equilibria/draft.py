"""An equilibrium in the making: a solution, to which stability and tidying are added."""

from collections.abc import Iterator
from dataclasses import replace

from sympy import Add, Basic, Gt, ImmutableMatrix, Lt, S
from sympy.logic.boolalg import And, Boolean

from symbolic.algebra.abbreviations import symbols
from symbolic.algebra.reals import Undecidable, Undefined
from symbolic.passes.conservation import conservation_laws
from symbolic.passes.equilibria.certified import Point
from symbolic.passes.equilibria.classification import classified, enclosed
from symbolic.passes.equilibria.counts import counted
from symbolic.passes.equilibria.editor import Editor
from symbolic.passes.equilibria.naming import declared_name
from symbolic.passes.equilibria.neutral import dimension
from symbolic.passes.equilibria.solution import Solution, positive
from symbolic.passes.equilibria.stability import Linearisation, linearised, singular_slopes
from symbolic.passes.equilibria.systems import FaceSystem
from symbolic.passes.equilibrium import Approximation, Counts, Equilibrium
from symbolic.passes.jacobian import face_jacobian
from symbolic.proof.domain import compared
from symbolic.syntax.prose import Prose, listed, prose


class Draft:
    def __init__(self, system: FaceSystem, found: Solution | Point) -> None:
        self.system, self.model = system, system.model
        self.solution = found.solution if isinstance(found, Point) else found
        self.point = found if isinstance(found, Point) else None
        self.linear: Linearisation | None = None
        self.counts: Counts | None = None
        self.settles: Boolean | None = None  # all eigenvalues but the neutral ones are stable
        self.approximation: Approximation | None = None

    def linearise(self) -> None:
        self.linear = linearised(self.system, self.solution)
        self._judge(None)
        self._classify()

    def tidy(self, editor: Editor) -> None:
        assert self.linear
        if self.point and not self.linear.neutral:
            return
        self.solution = editor.existence(self.solution)
        if self.solution.exists is S.false:
            return
        self.solution, self.counts = counted(self.solution, editor)
        self.linear = replace(
            self.linear,
            jacobian=[[editor.formula(entry) for entry in row] for row in self.linear.jacobian],
            factors=editor.factors(self.linear.factors, self.solution),
            charpoly=self.linear.charpoly and tuple(map(editor.formula, self.linear.charpoly)),
        )
        self._judge(editor)
        if self.settles is S.true:
            factors = (replace(f, criteria=tuple(replace(c, sign=1) for c in f.criteria)) for f in self.linear.factors)
            self.linear = replace(self.linear, factors=tuple(factors))
        self._classify()

    def _judge(self, editor: Editor | None) -> None:
        assert self.linear
        criteria = [criterion for factor in self.linear.factors for criterion in factor.criteria]
        complete = self.linear.charpoly is not None
        if any(criterion.sign in (0, -1) for criterion in criteria) and (complete or not self.linear.neutral):
            self.settles = S.false
        elif complete:
            open_criteria = [criterion for criterion in criteria if criterion.sign is None]
            if editor:
                self.settles = editor.stability(open_criteria, self.solution)
            else:
                self.settles = And(*(positive(criterion.value, self.solution.names) for criterion in open_criteria))

    def _classify(self) -> None:
        """With no symbol left, the point has decimals and a type."""
        assert self.linear
        if self.approximation or not (point := self.point or self._constant_point()):
            return
        jacobian = face_jacobian(self.model, self.system.absent)
        self.approximation, stable = classified(self.model.states, jacobian, point.enclosures, point.values)
        if stable is not None and not self.linear.neutral:
            self.settles = S(stable)

    def _constant_point(self) -> Point | None:
        """The solution of a model with no parameters that is not rational, if it is in closed form."""
        solution = self.solution
        if self.model.parameters or solution.exists is not S.true or solution.implicit or solution.free:
            return None
        values = {state: solution.names.expand(value) for state, value in solution.coordinates.items()}
        while any(map(symbols, values.values())):
            values = {state: value.xreplace(values) for state, value in values.items()}
        try:
            return Point(solution, enclosed(values), values)
        except (Undefined, Undecidable):
            return None

    def equilibrium(self) -> Equilibrium:
        model, solution, linear = self.model, self.solution, self.linear
        coordinates = {
            s: solution.coordinates.get(s, S.Zero)
            for s in model.states
            if s in solution.coordinates or s in self.system.absent
        }
        name, own_symbols = declared_name(model, solution)
        equilibrium = Equilibrium(
            name=name,
            states=model.states,
            support=tuple(state for state in solution.support if coordinates.get(state) != 0),
            coordinates=coordinates,
            implicit=tuple(equation for _, equation in solution.implicit),
            free=solution.free,
            exists=_balanced(solution.exists),
            symbols=own_symbols,
            declared=bool(name),
            counts=self.counts,
            approximation=self.approximation,
        )
        if linear:
            settles = None if self.settles is None else _balanced(self.settles)
            equilibrium = replace(
                equilibrium,
                jacobian=ImmutableMatrix(linear.jacobian),
                charpoly=linear.charpoly,
                factors=linear.factors if linear.charpoly else (),
                stable=S.false if linear.neutral else settles,
                stable_in_level_set=settles if linear.neutral else None,
                notes=(*self._notes(linear), *linear.notes),
            )
        return replace(equilibrium, let=solution.names.used_by(_formulas(equilibrium)))

    def _notes(self, linear: Linearisation) -> Iterator[Prose]:
        free, laws = list(self.solution.free), len(conservation_laws(self.model))
        if free:
            verb = "is" if len(free) == 1 else "are"
            yield prose("This is a continuum of equilibria: {free} {verb} free.", free=listed(free), verb=verb)
        elif dimension(self.system, self.solution):
            yield prose("This point belongs to a continuum of equilibria.")
        if linear.neutral > laws:
            yield prose(
                "A solution can drift along the continuum, so no point of it is asymptotically stable. The further "
                "condition says where the continuum attracts nearby solutions."
            )
        elif laws:
            yield prose(
                "Each conservation law gives a zero eigenvalue. The other eigenvalues decide whether the equilibrium "
                "is stable within its level set."
            )
        if any(entry.has(S.NaN) for row in linear.jacobian for entry in row):
            yield prose("The field is not differentiable here.")
        exponents = {part.exp + 1 for row in linear.jacobian for entry in row for part in singular_slopes(entry)}
        if exponents:
            conditions = listed([exponent >= 1 for exponent in sorted(exponents, key=str)])
            yield prose("The field is differentiable here only if {conditions}.", conditions=conditions)


def _balanced(condition: Boolean) -> Boolean:
    """Each `a - b > 0` as `a > b`."""
    if isinstance(condition, And):
        return And(*map(_balanced, condition.args))
    if not isinstance(condition, Gt) or condition.rhs != 0:
        return condition
    losses = [term for term in Add.make_args(condition.lhs) if term.as_coeff_Mul()[0] < 0]
    gain, loss = condition.lhs - Add(*losses), -Add(*losses)
    return compared(loss, Lt, gain) if gain.is_number else compared(gain, Gt, loss)


def _formulas(equilibrium: Equilibrium) -> Iterator[Basic]:
    conditions = (equilibrium.exists, equilibrium.stable, equilibrium.stable_in_level_set)
    yield from (condition for condition in conditions if condition is not None)
    yield from (*equilibrium.coordinates.values(), *equilibrium.implicit, *(equilibrium.charpoly or ()))
    for factor in equilibrium.factors:
        yield from (*factor.coefficients, *(criterion.value for criterion in factor.criteria))
    if equilibrium.counts:
        yield from (case.condition for case in equilibrium.counts.cases)
