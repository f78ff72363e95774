import pickle
import warnings

import pytest
import sympy
from sympy import And, Eq, Function, Matrix, Ne, Rational, S, Symbol, symbols

from symbolic import AmbiguityWarning, InputError, Model
from symbolic.algebra.reals import holds

x, y, r, K, a, e, d, xs, ys, t, R0 = symbols("x y r K a e d xs ys t R0")
RATES = (r * x * (1 - x / K) - a * x * y, e * a * x * y - d * y)
X, Y = Function("x")(t), Function("y")(t)
OF_TIME = [rate.subs({x: X, y: Y}) for rate in RATES]
POSITIVE = {symbol: Symbol(symbol.name, positive=True) for symbol in (x, r, K)}


def predation(**more):
    declared = {"equilibria": {"E1": (K, 0), "E2": (xs, ys)}, "let": {R0: e * a * K / d}, "assume": [e < 1]}
    return Model(dict(zip((x, y), RATES, strict=True)), **declared | more)


@pytest.mark.parametrize(
    "equations",
    [
        {"x": "r x (1 - x/K) - a x y", "y": "e a x y - d y"},
        {"dx/dt": "r x(t) (1 - x(t)/K) - a x y", "y'": "e a x y - d y"},
        {r"$\frac{dx}{dt}$": r"$rx(1 - \frac{x}{K}) - axy$", r"$\dot{y}$": "$eaxy - dy$"},
        {POSITIVE[x]: RATES[0].subs(POSITIVE), y: RATES[1]},
        {X: OF_TIME[0], Y.diff(t): OF_TIME[1]},
        [Eq(X.diff(t), OF_TIME[0]), Eq(2 * Y.diff(t), 2 * OF_TIME[1])],
        Eq(Matrix([X, Y]).diff(t), Matrix(OF_TIME)),
        ["x' = r x (1 - x/K) - a x y", "y' = e a x y - d y"],
        "dx/dt = r x (1 - x/K)\n   - a x y\ndy/dt = e a x y - d y",
        r"\begin{cases} \dfrac{dx}{dt} = rx\left(1-\dfrac{x}{K}\right) - axy, \\[2mm]"
        r"\dfrac{dy}{dt} = eaxy - dy. \end{cases}",
        r"$\begin{aligned} \dot x &= rx(1 - x/K) \\ &\quad - axy \\ \dot y &= eaxy - dy \end{aligned}$",
        {"system": r"\left\{\begin{array}{l} x'=rx(1-x/K)-axy \\ y'(t)=eaxy-dy \label{a} \end{array}\right."},
    ],
)
def test_every_form_builds_the_same_model(equations):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        model = Model(equations)
    assert (model.states, model.rates, model.parameters) == ((x, y), RATES, (K, a, d, e, r))
    assert model == Model(dict(zip((x, y), RATES, strict=True)))


def test_floats_become_the_numbers_that_were_typed():
    assert Model({x: 0.1 * 3 * x - x**2.0 / 0.3 + 1e-7}).rates == (3 * x / 10 - 10 * x**2 / 3 + Rational(1, 10**7),)


def test_the_names_of_sympy_symbols_are_spelt_plainly():
    model = Model({x: Symbol("β") * x - Symbol(r"\mu") * Symbol("q_{1}")})
    assert [parameter.name for parameter in model.parameters] == ["beta", "mu", "q1"]


def test_a_model_cannot_change_and_can_be_hashed_and_pickled():
    model = predation(values={"base": {r: 1}}, nonnegative=[d])
    for each in (model, model.fix("base"), model.restrict([x])):
        assert {pickle.loads(pickle.dumps(each))} == {each}
    with pytest.raises(AttributeError):
        model.title = "other"
    with pytest.raises(TypeError):
        model.let[R0] = 1


def test_the_domain_holds_signs_and_expanded_assumptions():
    model = predation(assume=["R0 < 2"], nonnegative=["a"], real=["r"])
    assert model.domain == And(K > 0, a >= 0, d > 0, e > 0, e * a * K / d < 2)


def test_abbreviations_use_each_other_in_any_order():
    model = Model({"x": "A - x"}, let={"A": "B + 1", "B": "a*x", "V": "c*x"})
    assert (model.rates, model.parameters) == ((a * x + 1 - x,), (a,))


def test_expanding_keeps_a_denominator_that_cancels():
    model = Model({x: a - d * x}, let={R0: a / (a - d)})
    assert model.expand(1 / R0 < 1) == And((a - d) / a < 1, Ne(a - d, 0))


def test_a_subsystem_keeps_the_parameters_and_the_equilibria_on_its_face():
    prey = predation(start=[1, 2]).restrict(["x"])
    assert (prey.rates, dict(prey.equilibria), prey.start) == ((r * x * (1 - x / K),), {"E1": (K,)}, (1,))
    assert (prey.parameters, prey.domain) == (predation().parameters, predation().domain)


def test_fixing_substitutes_everywhere():
    model = predation(values={"base": {"K": 10, "a": 0.2, "d": "2/5"}}).fix("base")
    assert (model.parameters, model.let[R0], model.equilibria["E1"]) == ((e, r), 5 * e, (10, 0))
    assert model.domain == And(e > 0, r > 0, e < 1)


def test_a_value_may_be_a_formula_in_the_other_parameters():
    assert predation().fix({"d": "2*a", "a": "e/4"}).fixed == {d: e / 2, a: e / 4}


@pytest.mark.parametrize("values", [{"e": 1}, {"r": -1}, {"K": 0}])
def test_values_that_break_the_assumptions_empty_the_domain(values):
    assert predation().fix(values).domain is S.false


def test_a_rate_left_without_a_value_is_refused():
    model = Model({x: x / (a - d), y: y * (1 - y / x)})
    with pytest.raises(InputError, match="rate of x is undefined"):
        model.fix({a: 1, d: 1})
    with pytest.raises(InputError, match="rate of y is undefined"):
        model.restrict([y])


def test_a_formula_entry_narrows_the_pick():
    model = Model({x: x * (x - a) * (K - x)}, equilibria={"top": [K]})
    (coordinate,) = model.point("top")
    assert [holds(model.at("top"), {a: S(1), K: S(2), coordinate: S(value)}) for value in (1, 2)] == [False, True]


def test_a_coordinate_need_not_be_named():
    model = predation(equilibria={"E": ["*", "y"]})
    assert model.at("E") == model.equilibrium_condition(symbols("x_E y_E"))


def test_an_entry_that_becomes_zero_still_marks_a_present_state():
    model = Model({x: x * (a - x)}, equilibria={"E": [a]}, real=[a]).fix({a: 0})
    assert not holds(model.at("E"), {model.point("E")[0]: S.Zero})


def test_no_equilibrium_lies_where_the_field_is_undefined():
    ratio_dependent = Model({x: x * (1 - x) - x * y / (x + y), y: x * y / (x + y) - d * y})
    assert ratio_dependent.equilibrium_condition((0, 0)) is S.false
    assert holds(ratio_dependent.equilibrium_condition((xs, 0)), {xs: S.One})


def test_an_equilibrium_with_real_coordinates_is_not_the_named_origin():
    model = Model({x: a * x - x**3}, real=[x], equilibria={"O": [0], "C": [xs]})
    assert [holds(model.at("C"), {a: S(4), xs: S(value)}) for value in (-2, 0, 2)] == [True, False, True]


@pytest.mark.parametrize(
    ("declared", "cause"),
    [
        ({"assume": ["a < 1", "e < 1", "e > 2"]}, "contradictory: no parameters satisfy e < 1 and e > 2 "),
        ({"assume": ["a < 0"]}, "contradictory"),
        ({"assume": ["a > d", "d > e", "e > a"]}, "contradictory"),
        ({"assume": ["x < K"]}, "only parameters"),
        ({"assume": ["stable"]}, "word or a quantity"),
        ({"let": {"A": "B", "B": "A + 1"}}, "circle"),
        ({"let": {"x": "a"}}, "defined twice"),
        ({"let": {"A": "a - d", "B": "1/(A - a + d)"}}, "division by zero"),
        ({"let": {"A0": "a + d"} | {f"A{n + 1}": f"A{n}^2 + A{n}" for n in range(30)}}, "limit"),
        ({"equilibria": {"E": [1]}}, "expected 2 entries"),
        ({"equilibria": {"E": ["2*k", 0]}}, "did you mean 'K'"),
        ({"equilibria": {"E1": ["xs", 0], "E2": ["xs", "ys"]}}, "already names a coordinate of E1"),
        ({"values": {"base": {"k": 1}}}, "did you mean 'K'"),
        ({"values": {"base": {"x": 1}}}, "start"),
        ({"values": {"base": {"r": "2*a"}}}, "expected a number"),
        ({"values": {"base": {"r": float("nan")}}}, "finite"),
        ({"values": {"r": 1}}, "named sets"),
        ({"real": ["z"]}, "unknown parameter or state"),
        ({"real": ["a"], "nonnegative": ["a"]}, "both"),
        ({"start": [1, -1]}, "below zero"),
        ({"start": [0, 5, 1, 5]}, "decimal comma"),
        ({"latex": {"x": r"\input{secret}"}}, "cannot be used"),
        ({"latex": {"x": "x^^5c"}}, "not complete"),
        ({"latex": {"x": "{x"}}, "not the LaTeX of one symbol"),
        ({"title": 3}, "title: expected text"),
    ],
)
def test_a_bad_declaration_is_refused(declared, cause):
    with pytest.raises(InputError, match=cause):
        predation(**declared)


@pytest.mark.parametrize(
    ("equations", "cause"),
    [
        ({}, "there are none"),
        ({"x": "1", "dx/dt": "2"}, "defined twice"),
        ({"x''": "-x"}, "does not name a state"),
        ({"x": "dy/dt = 1"}, "equation of y"),
        ({"x": "ddt(x)"}, "quantity"),
        ({x: sympy.I * x}, "imaginary unit"),
        ({x: sympy.floor(x)}, "not supported"),
        ({x: [1]}, "a list"),
        ([Eq(X.diff(t), t * X)], "depends on the time"),
        ([Eq(X.diff(t), X.subs(t, t - 1))], "delays"),
        ([Eq(X.diff(t, 2), -X)], "first derivatives"),
        ({f"x{n}": 0 for n in range(501)}, "limit"),
    ],
)
def test_bad_equations_are_refused(equations, cause):
    with pytest.raises(InputError, match=cause):
        Model(equations)


def test_an_assumption_on_an_unknown_symbol_is_told():
    with pytest.warns(AmbiguityWarning, match="did you mean 'K'"):
        predation(assume=["k > 1"])
