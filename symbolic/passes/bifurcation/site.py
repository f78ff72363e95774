"""One equilibrium as the symbolic bifurcation passes see it."""

from collections.abc import Iterator, Sequence
from itertools import islice

from sympy import Add, Eq, Expr, ImmutableMatrix, Mul, S
from sympy.core.relational import Relational
from sympy.logic.boolalg import And, Boolean

from symbolic.algebra.grouping import compact, size
from symbolic.algebra.growth import TooLong, expansion
from symbolic.algebra.ratio import Ratio
from symbolic.algebra.ring import Ring, coefficients, factors, occurring
from symbolic.model.brackets import brackets_of
from symbolic.model.model import Model
from symbolic.numeric.recipe import definitions, spelled_out
from symbolic.passes.equilibrium import Equilibrium
from symbolic.passes.faces import on_face
from symbolic.passes.jacobian import jacobian_at
from symbolic.proof.domain import compared
from symbolic.proof.facts import Facts
from symbolic.proof.isolation import isolated
from symbolic.proof.shorten import shorten

TIDY = 70  # symbols and numbers in a formula that is worth printing
_MOST_ELIMINATIONS = 60
_LARGEST_RATIO = 1000  # terms
_LARGEST_PROVED = 400
_LARGEST_DETERMINANT = 10**5  # by a crude bound


class Site:
    """Each present state stands for its coordinate. `alone` says that no other equilibrium shares the face."""

    def __init__(self, model: Model, equilibrium: Equilibrium, alone: bool) -> None:
        self.model, self.equilibrium, self.name = model, equilibrium, equilibrium.name
        self.point = tuple(state if state in equilibrium.support else S.Zero for state in model.states)
        self.absent = frozenset(model.states) - set(equilibrium.support)
        self.jacobian: ImmutableMatrix = jacobian_at(model, self.point)
        self.known = brackets_of(model)
        self.equations = [self.on_face(rate) for rate in model.rates]
        self._table = definitions(equilibrium)
        self.facts = Facts(model.domain, model.equilibrium_condition(self.point), S.true if alone else self._pick())
        self.is_explicit = not (equilibrium.implicit or equilibrium.free) and equilibrium.exists is not None

    def _pick(self) -> Boolean:
        """What tells this equilibrium from the others on its face."""
        own = self.equilibrium
        zeros = [*own.implicit, *(state - own.coordinates[state] for state in own.support if state in own.coordinates)]
        exists = S.true if own.exists is None else own.exists
        return spelled_out(And(exists, *(compared(zero, Eq) for zero in zeros)), own.let)

    def on_face(self, formula: Expr) -> Expr:
        return on_face(self.model, formula, self.absent)

    def in_parameters(self, formula: Expr) -> Expr:
        return spelled_out(formula, self._table)

    def block(self, indices: Sequence[int]) -> ImmutableMatrix:
        """A diagonal block of the Jacobian. Raises `TooLong` if its determinant would be."""
        matrix = self.jacobian.extract(list(indices), list(indices))
        if expansion(Mul(*(Add(*matrix.row(i)) for i in range(matrix.rows)))) > _LARGEST_DETERMINANT:
            raise TooLong
        return matrix

    def refuse_if_long(self, condition: Boolean, margin: int = 1) -> None:
        """By a count of terms, so that what is attempted does not depend on a clock."""
        if any(margin * expansion(relation.lhs) > _LARGEST_PROVED for relation in condition.atoms(Relational)):
            raise TooLong

    def stated(self, condition: Boolean) -> Boolean:
        """The condition, short: on the parameters alone where that is tidy, else with the coordinates."""
        if self.is_explicit:
            facts = Facts(self.model.domain, self.in_parameters(self.equilibrium.exists))
            explicit = self._solved(shorten(self.in_parameters(condition), facts, known=self.known), facts)
            if size(explicit) <= TIDY:
                return explicit
        return shorten(condition, self.facts, known=self.known)

    def _solved(self, condition: Boolean, facts: Facts) -> Boolean:
        """An equation solved for a parameter, where that is much shorter."""
        best = condition
        for parameter in self.model.parameters if isinstance(condition, Eq) else ():
            found = isolated(condition.lhs - condition.rhs, parameter)
            if found and found.is_linear and (facts.sign(found.constant) or facts.sign(found.slope)):
                solved = Eq(parameter, self.tidied(found.replacements[parameter]), evaluate=False)
                best = solved if size(solved) < min(size(best), 0.75 * size(condition)) else best
        return best

    def tidied(self, formula: Expr) -> Expr:
        """Factored, with each factor turned so that it is positive where that is evident."""
        result, parts = S.One, []
        for part in Mul.make_args(compact(formula, self.known)):
            base, power = part.as_base_exp()
            all_minus = all(term.as_coeff_Mul()[0] < 0 for term in Add.make_args(base))
            if base.is_Add and power.is_Integer and (all_minus or self.facts.sign(base) == -1):
                result, base = result * (-1) ** abs(power), -base
            parts.append(base**power)
        return Mul(result, *parts)

    def reduced(self, formula: Expr, zeros: Sequence[Expr]) -> Expr:
        """The shortest form found that equals the formula wherever the equilibrium's equations and `zeros` vanish.

        It is wanted for its sign, so factors whose terms all have one sign cost little.
        """
        zeros = [zero for zero in (*self.equations, *zeros) if zero != 0]
        ring = Ring.of([formula, *zeros])
        start = [Ratio(*ring.fraction(each)) for each in (formula, *zeros)]
        forms = list(islice(self._eliminations(ring, start[0], start[1:]), _MOST_ELIMINATIONS))
        forms = [form for form in forms if form.size <= _LARGEST_RATIO]
        states = {ring.index[state] for state in self.model.states if state in ring.index}

        def cost(form: Ratio) -> tuple[int, int, int]:
            parts = [part for side in (form.above, form.below) for part, _ in factors(side)[1]]
            mixed = [part for part in parts if len({number > 0 for number in part.coeffs()}) > 1]
            return sum(map(len, mixed)), sum(len(states.intersection(occurring(part))) for part in mixed), form.size

        best = min(forms, key=cost, default=None)
        if best is None:
            return formula
        short = self.tidied(ring.factored(best.above, best.below))
        if not self.is_explicit or expansion(self.in_parameters(short)) > _LARGEST_PROVED:
            return short
        explicit = self.tidied(self.in_parameters(short))
        return explicit if size(explicit) <= size(short) + 2 else short

    def _eliminations(self, ring: Ring, formula: Ratio, zeros: list[Ratio]) -> Iterator[Ratio]:
        yield formula
        if not zeros or formula.size > _LARGEST_RATIO:
            return
        zero, *rest = sorted(zeros, key=lambda each: each.size)
        inside = {symbol for gen in ring.gens if not gen.is_Symbol for symbol in gen.free_symbols}
        options = []
        for variable in occurring(zero.above):
            if zero.above.degrees()[variable] == 1 and ring.gens[variable] not in inside:
                constant, slope = coefficients(zero.above, variable)
                if constant and ring.gens[variable].is_Symbol and self.facts.sign(ring.factored(slope)):
                    solution = Ratio.of(-constant, slope)
                    try:
                        options.append([each.at(variable, solution) for each in (formula, *rest)])
                    except ZeroDivisionError:
                        continue
        options.sort(key=lambda option: sum(each.size for each in option))
        for first, *others in options[:4] or [[formula, *rest]]:
            yield from self._eliminations(ring, first, others)

    def sign(self, formula: Expr, given: Boolean) -> int | None:
        """The sign that the formula has wherever the equilibrium exists and `given` holds."""
        facts = self.facts.given(given)
        if (evident := self.facts.sign(formula)) is not None:
            return evident
        return next((side for side in (-1, 1) if facts.proves(compared(side * formula))), None)
