"""The linearisation at a solution: Jacobian, factors of the characteristic polynomial, and Routh-Hurwitz quantities.

Everything stays in the coordinates unless putting in their values is simpler, since a coordinate is positive and its
formula does not look it. A block is multiplied out only while that is short; after that its parts get names.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from sympy import Expr, Mul, Pow, S, Symbol

from symbolic.algebra.abbreviations import symbols
from symbolic.algebra.berkowitz import berkowitz
from symbolic.algebra.grouping import size
from symbolic.algebra.growth import TooLong, expansion, short_form, shortest
from symbolic.algebra.ratio import Ratio
from symbolic.algebra.ring import Ring
from symbolic.passes.charpoly import Monic, irreducible_factors, matrix_ring, product, tidy_roots, written
from symbolic.passes.conservation import conservation_laws
from symbolic.passes.equilibria.neutral import dimension, zero_multiplicities
from symbolic.passes.equilibria.patterns import has_one_feedback, is_cooperative, is_sign_stable
from symbolic.passes.equilibria.programs import Rows, characteristic_program, product_program, routh_criteria
from symbolic.passes.equilibria.solution import LONGEST_SUBSTITUTED, Solution
from symbolic.passes.equilibria.systems import FaceSystem
from symbolic.passes.equilibrium import Criterion, Factor
from symbolic.passes.hurwitz import hurwitz_determinant, lienard_chipart
from symbolic.passes.jacobian import face_jacobian, irreducible_blocks
from symbolic.syntax.prose import Prose, listed, prose

# In terms.
_LONGEST_ENTRY, _LONGEST_COEFFICIENT, _LONGEST_STEP = 30, 24, 150
_LARGEST_EXPANDED = 6  # order of a block
_LARGEST_DETERMINANTS = 4  # degree up to which the criteria are Hurwitz determinants
_LONGEST_UNNAMED = 40  # size

_Polynomial = tuple[tuple[Expr, ...], tuple[Expr, ...] | None]  # its coefficients, and its roots if they are tidy


@dataclass(frozen=True)
class Linearisation:
    jacobian: Rows
    factors: tuple[Factor, ...]
    charpoly: tuple[Expr, ...] | None  # `None` if some block is not differentiable, and has no factor
    neutral: int  # zero eigenvalues that are forced
    notes: tuple[Prose, ...]


def linearised(system: FaceSystem, solution: Solution) -> Linearisation:
    return _Lineariser(system, solution).run()


def at_point(expression: Expr, solution: Solution) -> Expr:
    """The expression with the values of its coordinates, where that is simpler or leaves only parameters to judge."""
    used, signs = symbols(expression) & solution.closed.keys(), solution.names.signs
    if not used or expression.has(S.NaN):
        return expression
    if size(expression) + sum(size(solution.closed[state]) for state in used) > LONGEST_SUBSTITUTED // 2:
        return expression
    whole = short_form(solution.in_values(expression), _LONGEST_ENTRY)
    if whole is None or whole.has(S.NaN, S.ComplexInfinity) or signs(expression) and signs(whole) is None:
        return expression
    brief = all(size(solution.closed.get(state, state)) <= 2 for state in solution.support)
    doubtful = [factor for factor in Mul.make_args(expression) if signs(factor) is None]
    if doubtful and not brief and not any(symbols(factor) & used for factor in doubtful):
        return expression  # its sign already depends on the parameters alone
    settles = bool(doubtful) and symbols(whole).isdisjoint(solution.support)
    return whole if brief or size(whole) <= (size(expression) + 4 if settles else size(expression)) else expression


def singular_slopes(expression: Expr) -> set[Expr]:
    """The parts `0**(n - 1)` that a power with a symbolic exponent leaves in a derivative at zero."""
    return {power for power in expression.atoms(Pow) if power.base == 0}


class _Lineariser:
    def __init__(self, system: FaceSystem, solution: Solution) -> None:
        self.system, self.solution, self.names = system, solution, solution.names
        self.states = system.model.states
        self.rows = [[self._entry(entry) for entry in row] for row in face_jacobian(system.model, system.absent)]
        self.notes: list[Prose] = []

    def _entry(self, entry: Expr) -> Expr:
        return entry if entry is S.Zero else at_point(shortest(entry), self.solution)

    def run(self) -> Linearisation:
        neutral = max(len(conservation_laws(self.system.model)), dimension(self.system, self.solution))
        blocks = irreducible_blocks(self.rows)
        smooth = [block for block in blocks if self._is_differentiable(block)]
        complete = smooth == blocks
        factors = [
            factor
            for block, zeros in (self._with_zeros(blocks, neutral) if complete else [(block, 0) for block in smooth])
            for factor in self._factors(block, zeros)
        ]
        charpoly = self._whole([factor.coefficients for factor in factors]) if complete else None
        return Linearisation(self.rows, tuple(factors), charpoly, neutral, tuple(self.notes))

    def _block(self, block: Sequence[int]) -> list[list[Expr]]:
        return [[self.rows[i][j] for j in block] for i in block]

    def _is_differentiable(self, block: Sequence[int]) -> bool:
        """An infinite slope is let through where it can only destabilise, as an undefined criterion then says."""
        rows, signs = self._block(block), self.names.signs
        entries = [entry for row in rows for entry in row if entry is not S.Zero]
        if any(entry.has(S.NaN) for entry in entries):
            return False
        gains = [_gain(entry, part) for entry in entries for part in singular_slopes(entry)]
        return not gains or is_cooperative(rows, signs) and all(gain is not None and signs(gain) == 1 for gain in gains)

    def _with_zeros(self, blocks: list[tuple[int, ...]], neutral: int) -> list[tuple[tuple[int, ...], int]]:
        if not neutral:
            return [(block, 0) for block in blocks]
        counts = zero_multiplicities(self.system, self.solution, blocks)
        if sum(counts) >= neutral:
            return [(block, min(counts[i], max(neutral - sum(counts[:i]), 0))) for i, block in enumerate(blocks)]
        regular = [block for block in blocks if len(block) == 1 and self.names.signs(self.rows[block[0]][block[0]])]
        merged = tuple(sorted(i for block in blocks if block not in regular for i in block))
        return [(merged, neutral), *((block, 0) for block in regular)]

    def _factors(self, block: Sequence[int], zeros: int) -> Iterator[Factor]:
        states, rows = tuple(self.states[i] for i in block), self._block(block)
        yield from [Factor(states, (S.One, S.Zero), (S.Zero,), neutral=True)] * zeros
        if zeros == len(block):
            return
        if len(block) == 1:
            decay = -rows[0][0]
            yield Factor(
                states, (S.One, decay), (rows[0][0],), (Criterion(Symbol("a1"), decay, self.names.signs(decay)),)
            )
            return
        polynomials = self._expanded(rows, zeros) or self._named(block, zeros)
        for coefficients, roots in polynomials:
            criteria = self._by_pattern(rows, states, coefficients, zeros) if len(polynomials) == 1 else None
            criteria = self._criteria(coefficients) if criteria is None else criteria
            values = [at_point(criterion.value, self.solution) for criterion in criteria]
            yield Factor(
                states,
                tuple(at_point(coefficient, self.solution) for coefficient in coefficients),
                roots and tuple(at_point(root, self.solution) for root in roots),
                tuple(Criterion(c.label, v, self.names.signs(v)) for c, v in zip(criteria, values, strict=True)),
            )

    def _expanded(self, rows: Rows, zeros: int) -> list[_Polynomial]:
        """The irreducible factors with their tidy roots. Some factors and signs show only with coordinates put in."""
        brief = {state: value for state, value in self.solution.closed.items() if size(value) <= 10}
        signed = {state: value for state, value in brief.items() if self.names.signs(value)}
        found = []
        for values in [{}, *([signed] if signed else []), *([brief] if len(rows) > 2 and brief != signed else [])]:
            if split := _factorised([[entry.xreplace(values) for entry in row] for row in rows], zeros):
                ring, factors = split
                polynomials = [(tuple(written(ring, a) for a in each), tidy_roots(ring, each)) for each in factors]
                doubtful = [a for coefficients, _ in polynomials for a in coefficients if self.names.signs(a) is None]
                if sum(map(size, doubtful)) <= 2 * _LONGEST_UNNAMED:
                    found.append(((-len(factors), len(doubtful)), polynomials))
                if found and not doubtful and len(rows) == 2:
                    break
        return min(found, key=lambda option: option[0])[1] if found else []

    def _named(self, block: Sequence[int], zeros: int) -> list[_Polynomial]:
        rows = [[self._named_entry(i, j) for j in block] for i in block]
        if split := _factorised(rows, zeros):
            polynomials = [[written(split[0], coefficient) for coefficient in factor] for factor in split[1]]
        else:
            polynomials = [characteristic_program(rows, self.names)[: len(block) + 1 - zeros]]
        return [(tuple(p) if len(p) <= 3 and sum(map(size, p)) <= 8 else self._numbered(p), None) for p in polynomials]

    def _named_entry(self, i: int, j: int) -> Expr:
        """A sum of losses on the diagonal is named without its sign, as a rate of leaving."""
        entry, width = self.rows[i][j], len(str(len(self.states)))
        if i == j and entry.is_Add and self.names.signs(entry) == -1:
            return -self.names.name(-entry, "Q", 1, str(i + 1))
        return self.names.name(entry, "J", 2, f"{i + 1:0{width}}{j + 1:0{width}}")

    def _numbered(self, coefficients: Sequence[Expr]) -> tuple[Expr, ...]:
        return S.One, *self.names.numbered(coefficients[1:], "AKLMN")

    def _by_pattern(
        self, rows: Rows, states: Sequence[Symbol], coefficients: Sequence[Expr], zeros: int
    ) -> list[Criterion] | None:
        degree, signs = len(coefficients) - 1, self.names.signs
        if degree < 3:
            return None
        if is_cooperative(rows, signs):
            only_last = not zeros and has_one_feedback(rows, signs)
            text = "The block of {states} has no negative entry off its diagonal, so its rightmost eigenvalue is real"
            text += ", and the last coefficient decides." if only_last else ", and the coefficients decide."
            self.notes.append(prose(text, states=listed(list(states))))
            return [Criterion(Symbol(f"a{k}"), coefficients[k]) for k in range(degree if only_last else 1, degree + 1)]
        if degree > 3 and not zeros and len(irreducible_blocks(rows)) == 1 and is_sign_stable(rows, signs):
            text = "The block of {states} is stable by its signs alone: it is a damped tree of gain-loss pairs."
            self.notes.append(prose(text, states=listed(list(states))))
            return []
        return None

    def _criteria(self, coefficients: Sequence[Expr]) -> list[Criterion]:
        degree = len(coefficients) - 1
        if degree > _LARGEST_DETERMINANTS:
            return routh_criteria(self._numbered(coefficients), self.names)
        indices, orders = lienard_chipart(degree)
        labels = [S.One, *(Symbol(f"a{k}") for k in range(1, degree + 1))]
        criteria = [Criterion(labels[k], coefficients[k]) for k in indices]
        for order in orders:
            label = hurwitz_determinant(labels, order)
            value = short_form(
                label.xreplace(dict(zip(labels[1:], coefficients[1:], strict=True))), _LONGEST_COEFFICIENT
            )
            if value is None:
                value = label.xreplace(dict(zip(labels[1:], self._numbered(coefficients)[1:], strict=True)))
            criteria.append(Criterion(label, value))
        return criteria

    def _whole(self, polynomials: Sequence[Sequence[Expr]]) -> tuple[Expr, ...]:
        if len(polynomials) == 1:
            return tuple(polynomials[0])
        if expansion(Mul(*(sum(p[1:], Symbol("x")) for p in polynomials))) <= _LONGEST_STEP:
            ring = matrix_ring([a for polynomial in polynomials for a in polynomial])
            monics = [[Ratio(*ring.fraction(a)) for a in polynomial] for polynomial in polynomials]
            whole = tuple(written(ring, coefficient) for coefficient in product(ring, monics))
            if max(map(size, whole)) <= 2 * _LONGEST_UNNAMED:
                return whole
        return tuple(product_program(polynomials, self.names, 60 if len(self.states) <= 4 else 3))


def _gain(entry: Expr, part: Expr) -> Expr | None:
    """The coefficient of `part`, if the entry is linear in it."""
    gain = short_form(entry.xreplace({part: S.One}) - entry.xreplace({part: S.Zero}), _LONGEST_ENTRY)
    return None if gain is None or singular_slopes(gain) else gain


def _factorised(rows: Rows, zeros: int) -> tuple[Ring, list[Monic]] | None:
    """The factors of the characteristic polynomial over `lambda^zeros`, if they are short."""
    entries = [entry for row in rows for entry in row]
    if (
        len(rows) > _LARGEST_EXPANDED
        and any(map(symbols, entries))
        or max(map(expansion, entries)) > 20 * _LONGEST_ENTRY
    ):
        return None

    def bounded(step: Ratio) -> Ratio:
        if step.size > _LONGEST_STEP:
            raise TooLong
        return step

    ring = matrix_ring(entries)
    with suppress(TooLong, ZeroDivisionError):
        matrix = [[bounded(Ratio(*ring.fraction(entry))) for entry in row] for row in rows]
        polynomial = berkowitz(matrix, Ratio.of(ring.zero), Ratio.of(ring.one), bounded)
        factors = irreducible_factors(ring, polynomial[: len(rows) + 1 - zeros])
        if all(len(coefficient.above) <= _LONGEST_COEFFICIENT for factor in factors for coefficient in factor):
            return ring, factors
    return None
