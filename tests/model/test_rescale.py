"""Expected forms are those of Murray's Mathematical Biology and Strogatz's Nonlinear Dynamics, or derived by hand."""

import pytest
from sympy import Rational, exp, simplify, symbols

from symbolic import InputError, Model

N, P, u, v, x, y, r, K, a, b, c, d, e, alpha, gamma = symbols("N P u v x y r K a b c d e alpha gamma")


def assert_rates(model, *expected):
    assert [simplify(rate - wanted) for rate, wanted in zip(model.rates, expected, strict=True)] == [0] * len(expected)


def test_lotka_volterra_has_one_parameter():
    model = Model({N: N * (a - b * P), P: P * (c * N - d)}, values={"set": {a: 2, b: 1, c: 1, d: 3}})
    scaled = model.rescale({u: c * N / d, v: b * P / a}, time=a, parameters={alpha: d / a, b: b, c: c})
    assert_rates(scaled, u * (1 - v), alpha * v * (u - 1))
    assert scaled.parameters == (alpha,)
    assert scaled.values["set"] == {alpha: Rational(3, 2)}


def test_spruce_budworm():
    model = Model({"N": "R*N*(1 - N/K) - B*N^2/(A^2 + N^2)"})
    scaled = model.rescale({"x": "N/A"}, time="B/A", parameters={"r": "R*A/B", "k": "K/A"})
    assert_rates(scaled, r * x * (1 - x / symbols("k")) - x**2 / (1 + x**2))


def test_names_can_be_reused():
    scaled = Model({x: r * x * (1 - x / K) - a * x**2}).rescale({x: x / K}, time=r, parameters={a: a * K / r})
    assert_rates(scaled, x * (1 - x) - a * x**2)


def test_the_authors_brackets_survive():
    scaled = Model({N: r * N * (1 - N / K) - a * (1 - e) * N}).rescale({x: N / K}, time=r, parameters={alpha: a / r})
    assert scaled.rates == (x * (1 - x) - alpha * (1 - e) * x,)


def test_a_sum_as_a_new_state():
    model = Model({x: a - b * x * y - d * x, y: b * x * y - d * y})
    assert_rates(model.rescale({N: x + y, y: y}), a - d * N, b * (N - y) * y - d * y)


def test_a_logarithm_is_a_real_state():
    scaled = Model({x: r * x * (1 - x)}).rescale({u: "log(x)"})
    assert_rates(scaled, r * (1 - exp(u)))
    assert scaled.real == {u}


def test_a_time_that_depends_on_the_state_clears_a_denominator():
    scaled = Model({x: x * (1 - x) - a * x / (1 + x)}).rescale({x: x}, time=1 / (1 + x))
    assert_rates(scaled, x * (1 - x) * (1 + x) - a * x)


def test_a_square_root_in_a_scale():
    scaled = Model({x: a - b * x**2}).rescale({u: "x*sqrt(b/a)"}, time="sqrt(a*b)")
    assert_rates(scaled, 1 - u**2)


def test_assumptions_and_signs_carry_over():
    model = Model({x: r * x - d * x - a * x**2 + e}, assume=[d < r], nonnegative=[e])
    scaled = model.rescale({x: a * x / r}, time=r, parameters={alpha: d / r, gamma: a * e / r**2})
    assert scaled.nonnegative == {gamma}
    admitted = [bool(scaled.domain.subs({alpha: value, gamma: 0})) for value in (Rational(1, 2), 1, 2)]
    assert admitted == [True, False, False]


def test_a_difference_may_have_either_sign():
    scaled = Model({x: (r - d) * x - x**2}).rescale({x: x}, parameters={alpha: r - d})
    assert scaled.real == {alpha}
    assert scaled.domain.subs(alpha, -5)


def test_a_ratio_keeps_its_range():
    scaled = Model({x: a * x - (a + b) * x**2}).rescale({x: x}, time=a + b, parameters={alpha: a / (a + b)})
    assert_rates(scaled, alpha * x - x**2)
    assert [bool(scaled.domain.subs(alpha, value)) for value in (Rational(1, 2), 2)] == [True, False]


@pytest.mark.parametrize(
    ("states", "keywords", "message"),
    [
        ({u: x / K, v: y}, {"time": r, "parameters": {alpha: a / r}}, "do not absorb"),
        ({u: x}, {}, "expected 2 new states"),
        ({u: x + y, v: 2 * x + 2 * y}, {}, "not independent"),
        ({u: x, v: y}, {"time": r - d}, "must be positive"),
        ({u: x, v: y}, {"parameters": {alpha: a * x}}, "depends on the state x"),
        ({u: x, v: y}, {"parameters": {alpha: a / r, gamma: r / a}}, "cannot be solved"),
        ({u: x, v: y}, {"parameters": {d: a / r}}, "already the name"),
        ({u: x / c, v: y}, {}, "c, which is no state"),
    ],
)
def test_a_faulty_change_is_refused(states, keywords, message):
    model = Model({x: r * x * (1 - x / K) - a * x * y, y: x * y - d * y})
    with pytest.raises(InputError, match=message):
        model.rescale(states, **keywords)


def test_an_assumption_on_a_parameter_that_drops_out_binds_only_what_remains():
    model = Model({x: r * x - d * x**2 - e * x}, assume=[e < d, d < 2 * r])
    scaled = model.rescale({u: d * x / r}, time=r, parameters={alpha: e / r})
    assert_rates(scaled, u - u**2 - alpha * u)
    assert [bool(scaled.domain.subs(alpha, value)) for value in (1, Rational(3, 2), 2)] == [True, True, False]


def test_renaming_is_simultaneous():
    model = Model({x: a * x - b * x**2}, assume=[a > b], equilibria={"E": [a / b]}, values={"set": {a: 2, b: 1}})
    renamed = model.rename({x: y, a: b, b: a})
    assert renamed.rates == (b * y - a * y**2,)
    assert renamed.equilibria["E"] == (b / a,)
    assert renamed.values["set"] == {b: 2, a: 1}
    assert renamed.domain.subs({a: 1, b: 2}) and not renamed.domain.subs({a: 2, b: 1})


@pytest.mark.parametrize(("names", "message"), [({"q": "z"}, "no symbol q"), ({"a": "b"}, "both be called b")])
def test_a_faulty_renaming_is_refused(names, message):
    with pytest.raises(InputError, match=message):
        Model({x: a * x - b * x**2}).rename(names)
