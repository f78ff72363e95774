"""Systems on which a careless elimination loses or invents solutions, and systems too long to multiply out."""

from random import Random

import pytest
from sympy import symbols

from symbolic import Model, analyze
from symbolic.passes.equilibria.supports import supports

a, b, x, y, z = symbols("a b x y z")


def food_chain(length):
    gain = {i: f"e{i}*x{i - 1} - d{i}" if i > 1 else "r - c*x1" for i in range(1, length + 1)}
    return Model({f"x{i}": f"x{i}*({gain[i]}" + (f" - a{i}*x{i + 1})" if i < length else ")") for i in gain})


def staged_epidemic(stages):
    force = "(" + " + ".join(f"b{i}*I{i}" for i in range(1, stages + 1)) + ")"
    inflow = {i: f"g{i - 1}*I{i - 1}" if i > 1 else f"S*{force}" for i in range(1, stages + 1)}
    return Model({"S": f"9*L - mu*S - S*{force}"} | {f"I{i}": f"{inflow[i]} - (g{i} + mu)*I{i}" for i in inflow})


def interior_points(field):
    return {each.point for each in analyze(Model(field)).equilibria if len(each.support) == len(field)}


def test_a_solution_is_kept_where_a_leading_coefficient_vanishes():
    field = {x: (y - a) * x - (z - b), y: (y - a) * (x + y + 1), z: x - 1}
    assert interior_points(field) == {(1, a, b)}
    assert interior_points({x: (y - 1) * x + z - 2, y: (y - 1) * x**2 + (z - 2) * (x + 1) ** 2, z: x * y * z - 6}) == {
        (3, 1, 2)
    }


def test_a_zero_of_a_denominator_is_no_equilibrium():
    assert interior_points({x: (x - a) / (y - a), y: x - y}) == set()


def test_an_overdetermined_face_is_empty():
    assert interior_points({x: x * (a - x - y), y: y * (b - x - y)}) == set()


def test_only_the_faces_that_can_hold_an_equilibrium_are_visited():
    assert sorted(map(len, supports(food_chain(30)))) == list(range(31))
    assert sorted(map(len, supports(staged_epidemic(29)))) == [1, 30]


def test_a_food_chain_is_stable_whenever_it_is_complete():
    equilibria = analyze(food_chain(6)).equilibria
    assert (len(equilibria), equilibria[-1].stable) == (7, True)


def test_a_long_staged_epidemic_is_named_and_not_expanded(agrees_with_numerics):
    analysis = analyze(staged_epidemic(9))
    assert not analysis.equilibria[-1].implicit
    assert agrees_with_numerics(analysis, faces=[[True] + [False] * 9, [True] * 10])


def test_a_goodwin_oscillator_is_stable_only_for_some_values(agrees_with_numerics):
    field = {"x1": "30*a/(1 + x6^4) - d1*x1"} | {f"x{i}": f"k{i}*x{i - 1} - d{i}*x{i}" for i in range(2, 7)}
    assert set(agrees_with_numerics(analyze(Model(field)), draws=8, faces=[[True] * 6])) == {True, False}


@pytest.mark.parametrize(
    "field",
    [
        {
            "C": "vi - vd*X*C/(Kd + C) - kd*C",
            "M": "V1*C/(Kc + C)*(1 - M)/(K1 + 1 - M) - V2*M/(K2 + M)",
            "X": "V3*M*(1 - X)/(K3 + 1 - X) - V4*X/(K4 + X)",
        },
        {"x": "a1 + b1*x^2/(K1 + x^2 + c1*y^2) - d1*x", "y": "a2 + b2*y^2/(K2 + y^2 + c2*x^2) - d2*y"},
        {"x": "a/(1 + y^n) - x", "y": "b/(1 + x^m) - y + c*exp(-x)", "z": "x + y - z"},
    ],
    ids=["cascade", "switch", "hill"],
)
def test_saturating_networks(field, agrees_with_numerics):
    assert agrees_with_numerics(analyze(Model(field)), faces=[[True] * len(field)])


@pytest.mark.parametrize("seed", range(4))
def test_generated_communities(seed, agrees_with_numerics):
    random, names = Random(seed), "xyz"
    terms = {name: [f"{random.choice('+-') if name != 'x' else '+'} r{name} - c{name}*{name}"] for name in names}
    for prey, predator in ("xy", "yz", "xz"):
        saturation = random.choice(["1", f"(1 + h{prey}{predator}*{prey})"] if prey + predator == "xy" else ["1"])
        terms[prey].append(f"- a{prey}{predator}*{predator}/{saturation}")
        terms[predator].append(f"{random.choice('++-')} b{prey}{predator}*{prey}/{saturation}")
    analysis = analyze(Model({name: f"{name}*(0 {' '.join(parts)})" for name, parts in terms.items()}))
    agrees_with_numerics(analysis)
    assert analysis.numeric_check.spectra
