"""Results that textbooks print (Murray, Mathematical Biology; Strogatz, Nonlinear Dynamics and Chaos)."""

import pytest
from sympy import Eq, Rational, S, cancel, log, sqrt, symbols

from symbolic import InputError, Model, analyze
from symbolic.algebra.reals import holds

a, b, c, d, e, g, h, n, r, s, K, L, N, x, y, z = symbols("a b c d e g h n r s K L N x y z")
mu, xs, ys = symbols("mu xs ys")
PREDATION = {x: r * x * (1 - x / K) - a * x * y, y: e * a * x * y - d * y}


def test_logistic_predation():
    origin, prey, both = analyze(Model(PREDATION)).equilibria
    assert (origin.name, origin.point, origin.stable, origin.eigenvalues) == ("E0", (0, 0), False, (r, -d))
    assert (prey.point, prey.exists, prey.stable) == ((K, 0), True, d > K * a * e)
    assert (both.coordinates[x], both.exists, both.stable) == (d / (a * e), K * a * e > d, True)
    assert both.charpoly == (1, r * x / K, a * d * y)


def test_declared_names_and_symbols_are_used():
    analysis = analyze(Model(PREDATION, equilibria={"E1": (xs, ys), "Prey": (K, 0), "Never": (0, "y0")}))
    assert [each.name for each in analysis.equilibria] == ["E0", "Prey", "E1"]
    assert analysis.equilibrium("E1").symbols == {x: xs, y: ys}
    assert "Never" in str(analysis.notes[0])
    with pytest.raises(InputError, match="E0, Prey, E1"):
        analysis.equilibrium("Never")


def test_a_declared_value_tells_two_equilibria_of_one_face_apart():
    allee = {x: r * x * (x - a) * (K - x)}
    assert analyze(Model(allee, equilibria={"Low": [a]})).equilibrium("Low").stable == (a > K)
    assert [each.name for each in analyze(Model(allee, equilibria={"P": [xs]})).equilibria] == ["E0", "Pa", "Pb"]


def test_the_paradox_of_enrichment():
    response = a * x * y / (1 + a * h * x)
    interior = analyze(Model({x: r * x * (1 - x / K) - response, y: e * response - d * y})).equilibria[-1]
    values = {r: 1, a: 1, h: 1, e: 2, d: 1}  # x* = 1, and the Hopf point is at K = 2 x* + 1/(a h)
    for capacity, exists, stable in [(Rational(9, 10), False, None), (2, True, True), (Rational(31, 10), True, False)]:
        point = {p: S(v) for p, v in (values | {K: capacity}).items()}
        assert holds(interior.exists, point) == exists
        assert stable is None or holds(interior.stable, point) == stable


def test_an_interior_point_that_is_always_stable_shows_why():
    model = Model(
        {x: "a*(1 - x)*x - b*(y + z)*x", y: "c*x*y + g*y*z - h*y", z: "c*x*z - g*y*z - d*z"}, assume=["h > d"]
    )
    interior = analyze(model).equilibria[-1]
    assert interior.stable is S.true
    assert interior.factors[0].criteria[-1].value == a * b * c * x**2 * (y + z)


def test_an_epidemic_has_its_threshold_and_reproduction_number():
    analysis = analyze(Model({x: L - b * x * z - mu * x, y: b * x * z - (s + mu) * y, z: s * y - (g + mu) * z}))
    free, endemic = analysis.equilibria
    threshold = mu * (g + mu) * (mu + s)
    assert (free.stable, endemic.exists, endemic.stable) == (threshold > L * b * s, L * b * s > threshold, True)
    ((invaders, generation),) = analysis.reproduction_numbers[free.name]
    assert invaders == (y, z)
    assert cancel(generation.radius - L * b * s / threshold) == 0


def test_lorenz():
    field = {x: s * (y - x), y: r * x - y - x * z, z: x * y - b * z}
    origin, pair = analyze(Model(field, real=[x, y, z])).equilibria
    assert (origin.support, origin.stable, pair.coordinates[z]) == ((), r < 1, r - 1)
    hopf = Rational(470, 19)
    classic = {s: S(10), b: Rational(8, 3)}
    assert [holds(pair.stable, classic | {r: hopf + Rational(k, 1000)}) for k in (-1, 0, 1)] == [True, False, False]
    roots = {"Plus": (sqrt(b * (r - 1)), ys, r - 1)}
    assert analyze(Model(field, real=[x, y, z], equilibria=roots)).equilibrium("Plus").point[0] == sqrt(b * (r - 1))


def test_the_budworm_has_one_or_three_positive_equilibria():
    counts = analyze(Model({x: r * x * (1 - x / K) - x**2 / (1 + x**2)})).equilibria[-1].counts
    for rate, number in [(Rational(1, 5), 1), (S.Half, 3), (S.One, 1)]:
        assert [case.number for case in counts.cases if holds(case.condition, {r: rate, K: S(10)})] == [number]


def test_only_roots_below_the_carrying_capacity_are_counted():
    response = x * y / (2 + x**2)  # at d = 1/3 the predator's nullclines are x = 1 and x = 2
    counts = analyze(Model({x: x * (1 - x / K) - response, y: response - d * y})).equilibria[-1].counts
    assert counts.are_equilibria
    for capacity, numbers in [(S.Half, []), (Rational(3, 2), [1]), (S(3), [2])]:
        point = {K: capacity, d: Rational(1, 3)}
        assert [case.number for case in counts.cases if holds(case.condition, point)] == numbers


def test_a_lone_positive_root_is_written_out():
    (only,) = analyze(Model({x: a - b * x - c * x**2})).equilibria
    assert (only.exists, only.stable) == (True, True)
    assert only.point[0].subs({a: 6, b: 1, c: 1}) == 2


def test_mass_that_only_moves_is_judged_within_its_level_set():
    analysis = analyze(
        Model({x: -b * x * y + s * z, y: b * x * y - g * y, z: g * y - s * z}, equilibria={"F": (1, 0, 0)})
    )
    _, free, declared, endemic = analysis.equilibria
    assert analysis.conservation_laws == (x + y + z,)
    assert (free.free, free.stable, free.stable_in_level_set) == ((x,), False, g > b * x)
    assert (declared.name, declared.stable_in_level_set) == ("F", g > b)
    assert (len(endemic.free), endemic.stable_in_level_set) == (1, True)


def test_the_edge_of_a_continuum_keeps_its_threshold():
    incidence = b * x * y / (x + y + z)
    equilibria = analyze(Model({x: -incidence, y: incidence - g * y, z: g * y})).equilibria
    assert [each.support for each in equilibria] == [(x,), (z,), (x, z)]  # the field is undefined at the origin
    assert equilibria[0].stable_in_level_set == (g > b)


def test_logarithms_and_exponentials_are_undone():
    prey, both = analyze(Model({x: r * x * log(K / x) - a * x * y, y: a * x * y - d * y})).equilibria
    assert (prey.point, both.exists, both.stable) == ((K, 0), K * a > d, True)
    (ivlev,) = analyze(Model({x: "a*(1 - exp(-b*x)) - d"})).equilibria
    assert ivlev.exists == (a > d)
    assert ivlev.point[0].subs({a: 2, d: 1}) == log(2) / b


def test_a_hill_exponent_decides_the_origin():
    origin, positive = analyze(Model({x: b * x**n / (1 + x**n) - d * x})).equilibria
    assert origin.stable == (n > 1) | (Eq(n, 1) & (d > b))
    assert len(positive.implicit) == 1


def test_no_verdict_where_the_field_has_no_derivative():
    analysis = analyze(Model({x: x * (1 - x) - sqrt(x) * y, y: c * sqrt(x) * y - s * y}))
    assert analysis.equilibria[0].stable is None
    assert "no derivative" in analysis.unfinished[0]
    assert analysis.equilibria[-1].stable == (3 * s**2 > c**2)


def test_a_parameter_that_may_be_zero_stays_in_the_conditions():
    (only,) = analyze(Model({x: a - b * x}, nonnegative=[a, b])).equilibria
    assert [holds(only.exists, {a: S(i), b: S(j)}) for i, j in [(1, 1), (0, 1), (1, 0)]] == [True, False, False]


def test_assumed_equations_are_not_treated_as_generic():
    equilibria = analyze(Model({x: x * (1 - x - y), y: y * (a - b)}, assume=[Eq(a, b)])).equilibria
    assert len(equilibria[-1].free) == 1
    assert equilibria[-1].support == (x, y)


def test_competitors_coexist_stably_when_competition_is_weak():
    assert analyze(Model({x: x * (1 - x - a * y), y: r * y * (1 - y - b * x)})).equilibria[-1].stable == (a * b < 1)


def test_a_minimum_of_parameters_is_not_generic():
    origin, _ = analyze(Model({x: x * (a - x), y: "min(x, c) - y"})).equilibria
    assert (origin.point, origin.exists) == ((0, 0), True)
    line = analyze(Model({x: a - x, y: "y*(min(x, c) - c)"})).equilibria[-1]
    assert line.free == (y,)
    assert [holds(line.exists, {a: S(k), c: S(2), y: S.One}) for k in (1, 3)] == [False, True]
