"""A Lyapunov function with the identity that shows it to decrease, and the exact check of both."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from sympy import Add, Expr, Ge, Mul, S, Symbol
from sympy.logic.boolalg import And, Boolean

from symbolic.algebra.ring import factor, is_identically_zero
from symbolic.passes.lyapunov.forms import Form
from symbolic.passes.lyapunov.target import equal
from symbolic.passes.lyapunov.terms import Term
from symbolic.passes.lyapunov.zone import Zone
from symbolic.proof.domain import compared
from symbolic.syntax.prose import Prose, listed, prose
from symbolic.syntax.vocabulary import ddt


@dataclass(frozen=True)
class Loss:
    """`coefficient * shape * form`, one summand of the decrease. The coefficient is free of the states."""

    coefficient: Expr
    shape: Expr
    form: Form


@dataclass(frozen=True)
class Certificate:
    """The sum of the weighted terms has as its rate minus the sum of the losses."""

    weights: Mapping[Term, Expr]
    losses: tuple[Loss, ...]

    def __add__(self, other: "Certificate") -> "Certificate":
        weights = {
            t: factor(self.weights.get(t, S.Zero) + other.weights.get(t, S.Zero))
            for t in (*self.weights, *other.weights)
        }
        return Certificate(weights, self.losses + other.losses)

    @property
    def states(self) -> set[Symbol]:
        return {x for term in self.weights for x in term.states}

    @property
    def barriers(self) -> list[Expr]:
        return list(dict.fromkeys(term.barrier for term in self.weights if term.barrier is not None))

    @property
    def method(self) -> str:
        kinds = {term.kind for term in self.weights}
        if any(loss.form.kind == "mean" for loss in self.losses):
            return "a Goh–Volterra Lyapunov function"
        return f"a {next(kind for kind in ('Gause', 'Volterra', 'quadratic', 'linear') if kind in kinds)} Lyapunov function"

    @property
    def _real_losses(self) -> list[Loss]:
        return [loss for loss in self.losses if loss.form.kind != "level"]

    @property
    def condition(self) -> Boolean:
        """What the parameters and coordinates must satisfy."""
        signs = (compared(loss.coefficient, Ge) for loss in self._real_losses)
        return And(*map(compared, self.weights.values()), *signs)

    def is_identity(self, zone: Zone) -> bool:
        """The check of everything but `condition`."""
        rate = Add(*(weight * term.rate for term, weight in self.weights.items()))
        losses = Add(*(loss.coefficient * loss.shape * loss.form.expression for loss in self.losses))
        shapes = And(*(compared(loss.shape, Ge) for loss in self._real_losses))
        return is_identically_zero(rate + losses) and zone.known.proves(shapes)

    def vanishing(self) -> list[Expr]:
        """All are zero where the function's rate is."""
        return [loss.coefficient * loss.shape * zero for loss in self._real_losses for zero in loss.form.zeros]

    def shapes(self) -> list[Expr]:
        return [part for loss in self.losses for part in (loss.shape, loss.form.expression)]

    def explanation(self, zone: Zone, name: Symbol, where: Prose = Prose()) -> Prose:
        target = zone.target
        pieces: dict[Expr, Expr] = {}
        for term, weight in sorted(self.weights.items(), key=lambda pair: zone.moving.index(pair[0].states[0])):
            pieces[term.function] = pieces.get(term.function, S.Zero) + weight
        function = _sum(_product(target.shortest(weight), piece) for piece, weight in pieces.items())
        text = prose("Let{function:display}", function=equal(name, function))
        definitions = sum((term.definition for term in self.weights), Prose())
        multipliers: dict[Form, Expr] = {}
        for loss in self._real_losses:
            multipliers[loss.form] = multipliers.get(loss.form, S.Zero) + loss.coefficient * loss.shape
        shown = {form: m for form, total in multipliers.items() if (m := target.shortest(total)) != 0}
        text = prose(
            "{text}{definitions}By the equilibrium equations,{where}{rate:display}",
            text=text,
            definitions=definitions and prose("{d} ", d=definitions),
            where=where and prose(" {w},", w=where),
            rate=equal(ddt(name), _sum(_product(-m, form.expression) for form, m in shown.items())),
        )
        return prose("{text}{why}", text=text, why=_why_nonpositive(zone, shown)) if shown else text


def _why_nonpositive(zone: Zone, multipliers: Mapping[Form, Expr]) -> Prose:
    parts = (part for multiplier in multipliers.values() for part in Mul.make_args(multiplier))
    doubtful = [p for p in parts if p.is_Add and any(t.could_extract_minus_sign() for t in p.args)]
    signs = [
        compared(side * part, Ge) if zone.known.sign(part) is None else compared(side * part)
        for part in dict.fromkeys(doubtful)
        for side in (1, -1)
        if zone.known.proves(compared(side * part, Ge))
    ]
    reasons = [prose("the hypotheses give {signs}", signs=listed(signs))] if signs else []
    if any(form.kind == "mean" for form in multipliers):
        reasons.append(prose("positive numbers with product 1 have mean at least 1, with equality only if all are 1"))
    if not reasons:
        return prose("No term on the right is positive.")
    return prose("No term on the right is positive, because {reasons}.", reasons=listed(reasons, "and because"))


def _product(multiplier: Expr, piece: Expr) -> Expr:
    """SymPy would distribute a number over a sum."""
    if multiplier != 1 and multiplier.is_number and piece.is_Add:
        return Mul(multiplier, piece, evaluate=False)
    return multiplier * piece


def _sum(parts: Iterable[Expr]) -> Expr:
    kept = list(parts)
    return Add(*kept, evaluate=len(kept) < 2)
