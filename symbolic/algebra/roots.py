"""Real numbers that are known only as roots."""

from collections.abc import Sequence
from functools import lru_cache

from flint import arb, ctx, fmpz_poly
from sympy import Expr, Float, Integer, Rational, S, Symbol, Tuple


def midpoint(enclosure: arb) -> Rational:
    mantissa, exponent = enclosure.mid().man_exp()
    return Integer(int(mantissa)) * Integer(2) ** int(exponent)


class Root(Expr):
    """A constant whose arguments describe it, and are not parts of its value."""

    is_number = True
    is_real = True
    is_commutative = True

    @property
    def free_symbols(self) -> set[Symbol]:
        return set()

    def enclosure(self, bits: int) -> arb:
        raise NotImplementedError

    def annuls(self, constant: Expr) -> bool:
        """Whether the constant is seen to be zero from this root's own equation."""
        return False

    def _eval_evalf(self, prec: int) -> Float:
        return Float(midpoint(self.enclosure(prec + 16)), precision=prec)

    def _eval_derivative(self, symbol: Symbol) -> Expr:
        return S.Zero


class RealRoot(Root):
    """The `index`-th smallest real root, from 0, of an irreducible integer polynomial (constant term first)."""

    def __new__(cls, coefficients: Sequence[int], index: int) -> "RealRoot":
        return super().__new__(cls, Tuple(*map(Integer, coefficients)), Integer(index))

    @property
    def coefficients(self) -> tuple[int, ...]:
        return tuple(map(int, self.args[0]))

    @property
    def index(self) -> int:
        return int(self.args[1])

    def enclosure(self, bits: int) -> arb:
        return root_balls(self.coefficients, bits)[self.index]


@lru_cache(maxsize=1024)
def root_balls(coefficients: tuple[int, ...], bits: int) -> list[arb]:
    """Disjoint enclosures of the real roots, ascending."""
    with ctx.workprec(bits):
        roots = fmpz_poly(list(coefficients)).complex_roots()
    return sorted((root.real for root, _ in roots if root.imag.is_zero()), key=midpoint)
