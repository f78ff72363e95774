"""A Lyapunov function with the identity that shows it to decrease, and the exact check of both."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import islice

from sympy import Add, Expr, Ge, Gt, Mul, S, Symbol
from sympy.logic.boolalg import And, Boolean

from symbolic.algebra.grouping import size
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
    def pinned(self) -> set[Symbol]:
        """The states that are at the equilibrium where the function is zero."""
        return {term.states[0] for term in self.weights if len(term.states) == 1}

    @property
    def barriers(self) -> list[Expr]:
        return list(dict.fromkeys(term.barrier for term in self.weights if term.barrier is not None))

    @property
    def method(self) -> str:
        if any(loss.form.kind == "mean" for loss in self.losses):
            return "a Goh–Volterra Lyapunov function"
        kind = min((term.kind for term in self.weights), key=("Gause", "Volterra", "quadratic", "linear").index)
        return f"a {kind} Lyapunov function"

    def scaled(self, zone: Zone) -> "Certificate":
        """The positive multiple with the shortest weights."""
        below = (weight.as_numer_denom()[1] for weight in self.weights.values())
        scales = [
            *(1 / weight for weight in self.weights.values()),
            *(d for d in below if zone.target.facts.sign(d) == 1),
        ]
        scale = min(scales, key=lambda scale: sum(size(factor(scale * weight)) for weight in self.weights.values()))
        losses = tuple(replace(loss, coefficient=factor(scale * loss.coefficient)) for loss in self.losses)
        return Certificate({term: factor(scale * weight) for term, weight in self.weights.items()}, losses)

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
        means = (loss.form for loss in self.losses if loss.form.kind == "mean")
        ratios = [[zero + 1 for zero in form.zeros] for form in means]
        return (
            is_identically_zero(rate + losses)
            and all(is_identically_zero(Mul(*chain) - 1) and all(map(zone.is_positive, chain)) for chain in ratios)
            and zone.known.proves(shapes)
        )

    def vanishing(self) -> list[Expr]:
        """All are zero where the function's rate is."""
        return [loss.coefficient * loss.shape * zero for loss in self._real_losses for zero in loss.form.zeros]

    def shapes(self) -> list[Expr]:
        return [part for loss in self.losses for part in (loss.shape, loss.form.expression)]

    def explanation(self, zone: Zone, name: Symbol, where: Symbol | None = None) -> Prose:
        pieces: dict[Expr, Expr] = {}
        for term, weight in sorted(self.weights.items(), key=lambda pair: zone.moving.index(pair[0].states[0])):
            pieces[term.function] = pieces.get(term.function, S.Zero) + weight
        function = unmerged(weighted(zone.target.shortest(weight), piece) for piece, weight in pieces.items())
        multipliers = self._multipliers(zone)
        return prose(
            "Let {function:display}. {definitions}By the equilibrium equations{where}, {rate:display}.{reason}",
            function=equal(name, function),
            definitions=prose("{d} ", d=d) if (d := sum((term.definition for term in self.weights), Prose())) else "",
            where="" if where is None else prose(", on {where}", where=where),
            rate=equal(ddt(name), unmerged(weighted(m, form.expression, -1) for form, m in multipliers)),
            reason=_why_nonpositive(zone, multipliers) if multipliers else "",
        )

    def _multipliers(self, zone: Zone) -> list[tuple[Form, Expr]]:
        """The losses of one form are gathered, unless that would hide their signs."""
        shortest, found = zone.target.shortest, []
        for form in dict.fromkeys(loss.form for loss in self._real_losses):
            shapes: dict[Expr, Expr] = {}
            for loss in (loss for loss in self.losses if loss.form == form):
                shapes[loss.shape] = shapes.get(loss.shape, S.Zero) + loss.coefficient
            apart = [shortest(coefficient) * zone.target.flow.tidy(shape) for shape, coefficient in shapes.items()]
            if len(apart) > 1:
                whole = shortest(Add(*apart))
                apart = (
                    apart
                    if any(part.has(*zone.moving) and part not in _doubtful(apart) for part in _doubtful([whole]))
                    else [whole]
                )
            found += [(form, multiplier) for multiplier in apart if multiplier != 0]
        return found


def _doubtful(products: Iterable[Expr]) -> list[Expr]:
    """The factors in which something is subtracted."""
    bases = (part.as_base_exp()[0] for product in products for part in Mul.make_args(product))
    negative = (
        base for base in bases if any(term.as_coeff_Mul()[0] < 0 for add in base.atoms(Add) for term in add.args)
    )
    return list(dict.fromkeys(negative))


def _why_nonpositive(zone: Zone, multipliers: list[tuple[Form, Expr]]) -> Prose:
    signs: list[Boolean] = []
    for part in _doubtful(multiplier for _, multiplier in multipliers):
        options = (compared(side * part, relation) for relation in (Gt, Ge) for side in (1, -1))
        signs += islice(filter(zone.proves, options), 1)
    reasons = [prose("the hypotheses give {signs}", signs=listed(signs))] if signs else []
    if any(form.kind == "mean" for form, _ in multipliers):
        reasons.append(prose("positive numbers with product 1 have mean at least 1, with equality only if all are 1"))
    if not reasons:
        return prose(" No term on the right is positive.")
    return prose(" No term on the right is positive, because {reasons}.", reasons=listed(reasons, "and because"))


def weighted(multiplier: Expr, piece: Expr, sign: int = 1) -> Expr:
    """SymPy would distribute a number over a sum."""
    if multiplier.is_number and sign * multiplier != 1 and piece.is_Add:
        return Mul(sign * multiplier, piece, evaluate=False)
    return Mul(sign, multiplier, piece)


def unmerged(parts: Iterable[Expr]) -> Expr:
    """The sum, with its parts kept apart."""
    kept = list(parts)
    return Add(*kept, evaluate=len(kept) < 2)
