"""The quantities and words that claims may use, as inert SymPy objects."""

from sympy import Function, S
from sympy.core.symbol import Str
from sympy.logic.boolalg import Boolean, BooleanAtom, BooleanFunction

# Inert until a claim is judged. `trace` and `det` are applied to no argument.
ddt, divergence, trace, det, jacobian, coefficient, hurwitz, diff, r0 = (
    Function(name) for name in ("ddt", "divergence", "trace", "det", "jacobian", "coefficient", "hurwitz", "diff", "r0")
)
QUANTITIES = {f.__name__: f for f in (ddt, divergence, trace, det, jacobian, coefficient, hurwitz, diff, r0)}
STANDALONE_QUANTITIES = ("jacobian", "charpoly", "eigenvalues", "point")

COUNTING_WORDS = ("exists", "unique")
SPECTRAL_WORDS = ("stable", "unstable", "saddle", "hopf")
GLOBAL_WORDS = ("invariant", "bounded", "no_cycles", "persistent", "globally_stable", "attracts", "oscillates")
WORDS = COUNTING_WORDS + SPECTRAL_WORDS + GLOBAL_WORDS


class Word(Boolean):
    """A property such as `stable`, of the equilibrium `of` (the claim's own when empty) or of the whole system."""

    def __new__(cls, name: str | Str, of: str | Str = "") -> "Word":
        return super().__new__(cls, Str(str(name)), Str(str(of)))

    @property
    def name(self) -> str:
        return str(self.args[0].name)

    @property
    def of(self) -> str:
        return str(self.args[1].name)


class Negation(BooleanFunction):
    """`not`, kept as written.

    SymPy's `Not` turns `not a < b` into `a >= b`, which differs where a side is undefined.
    """

    @classmethod
    def eval(cls, condition: Boolean) -> Boolean | None:
        if isinstance(condition, BooleanAtom):
            return S.false if condition else S.true
        return condition.args[0] if isinstance(condition, Negation) else None
