"""The polynomial ring of a system: its unknowns, its parameters, and what is known of their signs."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from random import Random

from flint import nmod_mpoly_ctx
from sympy import Abs, Dummy, Expr, Max, Min, Symbol

from symbolic.algebra.abbreviations import symbols
from symbolic.algebra.ratio import Ratio
from symbolic.algebra.ring import Poly, Ring, generators, occurring

PRIME = 2**31 - 1  # python-flint cannot factor modulo a larger one
_SPARE_GENERATORS = 24
_LONGEST_ASKED = 16  # terms

Sign = Callable[[Expr], int | None]


def _is_radical(gen: Expr) -> bool:
    return bool(gen.is_Pow and gen.exp.is_Rational)


def has_kink(expression: Expr) -> bool:
    """Such a formula in the parameters is not generic: `min(a, b) - a` is zero on an open set."""
    return bool(expression.has(Abs, Max, Min))


class Space(Ring):
    """The unknowns are the first generators. `evident` gives signs of generators, `proved` those of short sums."""

    def __init__(
        self, expressions: Iterable[Expr], unknowns: Sequence[Symbol], evident: Sign, proved: Sign | None = None
    ) -> None:
        gens = [*unknowns, *(gen for gen in Ring.of(expressions).gens if gen not in unknowns)]
        self.opaque = [i for i, gen in enumerate(gens) if not gen.is_Symbol]
        self.unknowns, self._used = range(len(unknowns)), len(gens)
        super().__init__([*gens, *(Dummy() for _ in range(_SPARE_GENERATORS if self.opaque else 0))])
        self.evident, self._proved = evident, proved
        self._answers: dict[str, int | None] = {}
        self.doubtful = {i for i, gen in enumerate(gens) if evident(gen) != 1}

    def ratio(self, expression: Expr) -> Ratio:
        """The expression, whose new opaque parts become generators. Raises `KeyError` when there is no room."""
        for gen in generators(expression):
            if gen not in self.index and self._used < len(self.gens):
                self.gens = (*self.gens[: self._used], gen, *self.gens[self._used + 1 :])
                self.index[gen] = self._used
                self.opaque.append(self._used)
                if self.evident(gen) != 1:
                    self.doubtful.add(self._used)
                self._used += 1
        return Ratio(*self.fraction(expression))

    def inside(self, generator: int) -> frozenset[int]:
        """The unknowns that an opaque generator is a function of."""
        return frozenset(
            self.index[symbol] for symbol in symbols(self.gens[generator]) & set(self.gens[: len(self.unknowns)])
        )

    def is_piecewise(self, polynomial: Poly) -> bool:
        return bool(self.opaque) and any(has_kink(self.gens[v]) for v in occurring(polynomial))

    def sign(self, polynomial: Poly) -> int | None:
        if polynomial.is_zero():
            return 0
        numbers = polynomial.coeffs()
        sign = 1 if numbers[0] > 0 else -1
        if all((number > 0) == (sign > 0) for number in numbers):
            doubtful = self.doubtful.intersection(occurring(polynomial)) if self.doubtful else ()
            even = all(exponents[v] % 2 == 0 for exponents in polynomial.monoms() for v in doubtful)
            if not doubtful or even and polynomial.subs(dict.fromkeys(doubtful, 0)):
                return sign
        if self._proved and len(numbers) <= _LONGEST_ASKED:
            if (key := str(polynomial)) not in self._answers:
                self._answers[key] = self._proved(self.expression(polynomial))
            return self._answers[key]
        return None

    def ratio_sign(self, value: Ratio) -> int | None:
        above = self.sign(value.above)
        below = above and self.sign(value.below)
        return None if above is None or below is None else above * below

    def reduced(self, polynomial: Poly) -> Ratio:
        """The polynomial with powers of its radicals, such as `sqrt(a)**2`, multiplied out."""
        degrees = polynomial.degrees()
        if any(degrees[v] > 1 and _is_radical(self.gens[v]) for v in self.opaque):
            try:
                return self.ratio(self.expression(polynomial))
            except KeyError:
                pass
        return Ratio.of(polynomial)

    @cached_property
    def shadow(self) -> "Shadow":
        return Shadow(self)


class Shadow:
    """The same system with random numbers for its parameters, modulo a large prime.

    A polynomial whose image is not zero is not zero. The converse fails with a probability of about its degree over
    the prime, which is how a case is seen to be empty without being solved in symbols. A radical or a function of
    the unknowns is one more unknown here, which can only add solutions.
    """

    opaque: Sequence[int] = ()

    def __init__(self, space: Space) -> None:
        self.source = space
        self.kept = [
            v
            for v, gen in enumerate(space.gens)
            if space.inside(v) or gen.is_Dummy or _is_radical(gen) or has_kink(gen)
        ]
        random = Random(1)
        self._values = {v: random.randrange(PRIME) for v in range(len(space.gens)) if v not in self.kept}
        self.context = nmod_mpoly_ctx.get(("u", max(len(self.kept), 1)), modulus=PRIME, ordering="degrevlex")
        self.variables, self.unknowns = self.context.gens(), range(len(self.kept))
        self.doubtful = {i for i, v in enumerate(self.kept) if v in space.doubtful or v not in space.unknowns}

    def is_piecewise(self, polynomial: Poly) -> bool:
        return False

    def image(self, polynomial: Poly) -> Poly:
        special = polynomial.subs(self._values) if self._values else polynomial
        return self.context.from_dict(
            {
                tuple(exponents[v] for v in self.kept or [0]): int(number.p) * pow(int(number.q), -1, PRIME) % PRIME
                for exponents, number in special.terms()
            }
        )

    def sign(self, polynomial: Poly) -> int | None:
        """All that is left of a sign: a product of positive unknowns is not zero."""
        return 1 if len(polynomial) == 1 and self.doubtful.isdisjoint(occurring(polynomial)) else None
