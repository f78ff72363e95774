import pytest
from sympy import Eq

from symbolic import Model
from symbolic.passes.reproduction import next_generation
from symbolic.proof.facts import Facts
from symbolic.syntax.parse import parse_formula

SEIR = {"S": "L - b*S*I - m*S", "E": "b*S*I - (k + m)*E", "I": "k*E - (g + m)*I"}


@pytest.mark.parametrize(
    ("equations", "infected", "gains", "textbook"),
    [
        (SEIR, "E I", None, "b*k*L/(m*(k + m)*(g + m))"),
        (SEIR, "E I", {"E": "b*S*I", "I": "k*E"}, "sqrt(b*k*L/(m*(k + m)*(g + m)))"),
        ({"S": "L - m*S - b*S*I", "I": "I*(b*S - g)"}, "I", None, "b*L/(m*g)"),
        ({"S": "1 - S - b*(S - m)*I", "I": "b*(S - m)*I - g*I"}, "I", None, "b*abs(1 - m)/g"),
        ({"I": "b*I*(1 - I - R) - g*I", "R": "g*I - m*R"}, "I", None, "b/g"),
        (
            {"S": "m - m*S - b*S*V", "I": "b*S*V - g*I", "U": "n - n*U - c*U*I", "V": "c*U*I - n*V"},
            "I V",
            None,
            "sqrt(b*c/(g*n))",
        ),
        ({"S": "1 - S - a*S*I - b*S*J", "I": "a*S*I - g*I", "J": "b*S*J - h*J"}, "I J", None, "max(a/g, b/h)"),
    ],
)
def test_textbook_reproduction_numbers(equations, infected, gains, textbook):
    model = Model(equations, equilibria={"free": [f"{s}0" if s in "SU" else 0 for s in equations]})
    gains = gains and {parse_formula(state): parse_formula(gain) for state, gain in gains.items()}
    found = next_generation(model, model.point("free"), [parse_formula(s) for s in infected.split()], gains)
    assert Facts(model.domain, model.at("free")).proves(Eq(found.radius, parse_formula(textbook)), 2)
