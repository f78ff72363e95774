import pytest

from symbolic.model.model import Model
from symbolic.passes.situation import Situation
from symbolic.proof.facts import Facts
from symbolic.syntax.parse import parse_condition, parse_formula


@pytest.fixture
def situation():
    """From equations such as `x: r*x; y: -y`. `at` lists the present states; the coordinate of `x` is `xs`."""

    def build(equations, at=None, when="true", region=None, start=None, lyapunov=None, **declarations):
        rates = {name.strip(): rate for name, rate in (line.split(":") for line in equations.split(";"))}
        named = {} if at is None else {"E": [f"{x}s" if x in at.split() else 0 for x in rates]}
        model = Model(rates, equilibria=named, **declarations)
        return Situation(
            model,
            Facts(model.domain, parse_condition(when), *map(model.at, named)),
            point=model.point("E") if named else None,
            region=None if region is None else parse_condition(region),
            start=None if start is None else tuple(parse_formula(str(entry)) for entry in start),
            lyapunov=None if lyapunov is None else parse_formula(lyapunov),
        )

    return build
