"""Textbook models, whose behaviour is known independently of this package."""

import pytest

from symbolic import Model
from symbolic.passes.situation import Situation
from symbolic.proof.facts import Facts
from symbolic.syntax.parse import parse_condition

MODELS = {
    "lotka-volterra": {"x": "a*x - b*x*y", "y": "c*x*y - d*y"},
    "logistic prey": {"x": "r*x*(1 - x/K) - a*x*y", "y": "e*a*x*y - d*y"},
    "rosenzweig": {"x": "r*x*(1 - x/K) - a*x*y/(h + x)", "y": "b*x*y/(h + x) - d*y"},
    "ivlev": {"x": "r*x*(1 - x/K) - a*y*(1 - exp(-b*x))", "y": "e*y*(1 - exp(-b*x)) - d*y"},
    "ratio-dependent": {"x": "r*x*(1 - x) - a*x*y/(x + y)", "y": "f*x*y/(x + y) - d*y"},
    "leslie-gower": {"x": "r*x*(1 - x/K) - a*x*y", "y": "s*y*(1 - y/(n*x))"},
    "modified leslie": {"x": "x*(r - b*x - a*y/(x + k))", "y": "y*(s - c*y/(x + j))"},
    "two patches": {"x": "r*x*(1 - x) - m*x + n*y - a*x*z", "y": "s*y*(1 - y) + m*x - n*y", "z": "e*x*z - d*z"},
    "hill": {"x": "r*x*(1 - x) - a*x^n*y/(h + x^n)", "y": "e*x^n*y/(h + x^n) - d*y"},
    "vector": {
        "S": "A - b*S*V/(S + I) - m*S",
        "I": "b*S*V/(S + I) - g*I",
        "U": "B - c*U*I/(S + I) - n*U",
        "V": "c*U*I/(S + I) - n*V",
    },
    "allee": {"x": "r*x*(x - A)*(1 - x) - x*y", "y": "e*x*y - d*y"},
    "refuge": {"x": "r*x*(1 - x) - a*max(0, x - m)*y", "y": "e*max(0, x - m)*y - d*y"},
    "herd": {"x": "r*x*(1 - x) - a*sqrt(x)*y", "y": "e*sqrt(x)*y - d*y"},
    "gompertz": {"x": "r*x*log(K/x) - a*x*y", "y": "e*x*y - d*y"},
    "competition": {"x": "r*x*(1 - x - a*y)", "y": "s*y*(1 - y - b*x)"},
    "mutualism": {"x": "r*x*(1 - x + a*y)", "y": "s*y*(1 - y + b*x)"},
    "harvest": {"x": "r*x*(1 - x/K) - h"},
    "food chain": {"x": "x*(1 - x) - a*x*y", "y": "b*x*y - c*y*z - d*y", "z": "e*y*z - f*z"},
    "omnivory": {"x": "x*(5 - a*x - y - z)", "y": "y*(-1 + x - z)", "z": "z*(-6/5 + c*x + y)"},
    "may-leonard": {"x": "x*(1 - x - a*y - b*z)", "y": "y*(1 - y - a*z - b*x)", "z": "z*(1 - z - a*x - b*y)"},
    "chemostat": {"S": "D*(1 - S) - m*S*x/(K + S)", "x": "m*S*x/(K + S) - D*x"},
    "closed sirs": {"S": "-b*S*I + w*R", "I": "b*S*I - g*I", "R": "g*I - w*R"},
    "sirs": {"S": "A - m*S - b*S*I/(S + I + R) + w*R", "I": "b*S*I/(S + I + R) - (g + m)*I", "R": "g*I - (w + m)*R"},
    "seir": {"S": "A - m*S - b*S*I", "E": "b*S*I - (k + m)*E", "I": "k*E - (g + m)*I", "R": "g*I - m*R"},
    "virus": {"X": "A - d*X - b*X*V", "Y": "b*X*V - a*Y - p*Y*Z", "V": "k*Y - u*V", "Z": "c*X*Y*Z - s*Z"},
    "brusselator": {"x": "a - (b + 1)*x + x^2*y", "y": "b*x - x^2*y"},
}


@pytest.fixture
def situation():
    """A function from a model's name, or its equations, and a hypothesis to what the global passes are asked."""

    def build(model, hypothesis="true", **options):
        model = Model(MODELS[model] if isinstance(model, str) else model, **options)
        return Situation(model, Facts(model.domain, parse_condition(hypothesis, [p.name for p in model.parameters])))

    return build
