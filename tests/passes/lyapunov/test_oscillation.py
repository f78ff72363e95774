from symbolic.passes import oscillation

# The interior equilibrium has x = 1, and loses stability at K = 3.
HOLLING = "x: x*(1 - x/{K}) - 2*x*y/(1 + x); y: 2*x*y/(1 + x) - y"
CHAIN = "x: x*(1 - x/1000 - y); y: y*(x - 1 - z); z: z*(y - 1/2)"


def test_past_the_hopf_point_solutions_oscillate(situation):
    case = situation(HOLLING.format(K="3.01"), start=[2, 2])
    assert "Bendixson" in oscillation.prove(case).method
    assert oscillation.disprove(case) is None


def test_before_the_hopf_point_they_do_not(situation):
    case = situation(HOLLING.format(K="2.99"), start=[2, 2])
    assert oscillation.prove(case) is None
    assert oscillation.disprove(case)


def test_the_equilibrium_and_the_axes_do_not_oscillate(situation):
    for start in ([1, "3/4"], [2, 0]):
        case = situation(HOLLING.format(K=4), start=start)
        assert oscillation.prove(case) is None
        assert oscillation.disprove(case)


def test_a_weakly_damped_spiral_is_no_cycle(situation):
    assert "Lyapunov" in oscillation.disprove(situation(CHAIN, start=[2, 2, 2])).method


def test_a_cycle_on_a_face_is_not_overlooked(situation):
    """No periodic orbit is positive, since z decays, but the solution tends to one in the plane z = 0."""
    assert oscillation.disprove(situation(HOLLING.format(K=4) + "; z: -z", start=[2, 2, 2])) is None


def test_a_counterexample_picks_parameters_without_a_cycle(situation):
    case = situation(HOLLING.format(K="K"), when="K < 4", start=[2, 2])
    assert oscillation.counterexample(case).witness[case.model.parameters[0]] <= 3
