"""Direct lower bounds on states, which keep solutions away from a singularity of the field."""

from collections.abc import Collection

from sympy import Add, Expr, Ge, Mul, Pow, S, Symbol

from symbolic.passes.boundedness import Absorbing
from symbolic.passes.orbits.flow import Flow, nonnegative, positive
from symbolic.passes.orbits.terms import bound_of_sum, terms
from symbolic.syntax.prose import Prose, prose
from symbolic.syntax.vocabulary import ddt


def sustained_states(flow: Flow, region: Absorbing) -> dict[Symbol, Prose]:
    """The states that a direct estimate keeps away from zero, which lets the rest of the proof avoid a singularity."""
    found: dict[Symbol, Prose] = {}
    while new := next(((x, s) for x in flow.states if x not in found and (s := _floor(flow, x, region, found))), None):
        found[new[0]] = new[1]
    return found


def _floor(flow: Flow, x: Symbol, region: Absorbing, earlier: Collection[Symbol]) -> Prose | None:
    own, lower, constant = terms(flow, flow.rate[x]), dict.fromkeys(earlier, S.One), flow.fresh("L")

    totals = _replenished_totals(flow)

    def is_of_order(power: int, term: Expr) -> bool:
        rest = Mul(*(part for part in Mul.make_args(term) if not (part.is_Pow and part.base in totals)))
        return bound_of_sum(flow, -rest / x**power, region.limits, lower) is not None

    source, rest = own.get(S.One, S.Zero), [c * shape for shape, c in own.items() if shape != 1]
    if positive(flow.facts, source) and all(is_of_order(1, term) for term in rest):
        estimate = source - constant * x
    else:
        linear = [c * shape for shape, c in own.items() if shape != x and not is_of_order(2, c * shape)]
        loss = bound_of_sum(flow, -Add(*linear) / x, region.limits)
        if loss is None or not positive(flow.facts, margin := own.get(x, S.Zero) - loss, 1):
            return None
        estimate = x * (flow.tidy(margin / 2) - constant * x)
    used = (step for total, step in totals.items() if flow.rate[x].has(total) and not set(total.args) & set(earlier))
    return sum(used, Prose()) + prose(
        "By these bounds there is a constant {constant} such that eventually {estimate}. So the lower limit of {x} has"
        " a positive bound that does not depend on the start.",
        constant=constant,
        estimate=Ge(ddt(x), estimate, evaluate=False),
        x=x,
    )


def _replenished_totals(flow: Flow) -> dict[Expr, Prose]:
    """The sums of states in denominators, as in standard incidence, that a constant inflow keeps away from zero."""
    found = {}
    bases = {p.base for rate in flow.rates for p in rate.atoms(Pow) if p.exp.is_negative and p.base.is_Add}
    for total in sorted((base for base in bases if set(base.args) <= set(flow.states)), key=str):
        net = terms(flow, flow.along(total))
        source = net.pop(S.One, S.Zero)
        if positive(flow.facts, source) and all(
            s in total.args or nonnegative(flow.inside, c * s) for s, c in net.items()
        ):
            found[total] = prose(
                "For some constant {constant} we have {estimate}, so {total} stays away from zero.",
                constant=flow.fresh("L"),
                estimate=Ge(ddt(total), source - flow.fresh("L") * total, evaluate=False),
                total=total,
            )
    return found
