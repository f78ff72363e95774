import pickle
import subprocess
import sys

import matplotlib
import numpy as np
import pytest
from matplotlib.path import Path
from sympy import Rational, S, Symbol

import symbolic
from symbolic import Claim, Figure, Model
from symbolic.errors import InputError
from symbolic.render.figures.compute import figure_data, witness_data
from symbolic.render.figures.data import Axis, FigureData, Label, Panel
from symbolic.render.figures.draw import draw, rendered
from symbolic.syntax.prose import Prose

# The interior point (x, (1 + x)(1 - x/K)) has x = d/(1 - d). It exists for K > x and is stable for K < 1 + 2x.
PREDATION = Model(
    {"x": "x*(1 - x/K) - x*y/(1 + x)", "y": "y*(x/(1 + x) - d)"},
    equilibria={"O": [0, 0], "P": ["K", 0], "Q": ["xs", "ys"]},
    values={"base": {"K": 2, "d": "1/2"}},
)
LOGISTIC = Model({"x": "x*(1 - x)"})


def lines(data, role, panel=0):
    return [line for line in data.panels[panel].lines if line.role == role]


@pytest.fixture(scope="module")
def diagram():
    return figure_data(PREDATION, Figure("bifurcation", values="base", vary={"K": (0, 4)}, marks=["2.8"]))


def test_a_time_series_is_the_solution_until_it_settles():
    (line,) = lines(figure_data(LOGISTIC, Figure("time_series", starts=[["0.01"]])), "series")
    np.testing.assert_allclose(line.y, 1 / (1 + 99 * np.exp(-line.x)), rtol=1e-5)
    assert 9 < line.x[-1] < 20


def test_a_phase_portrait_has_nullclines_and_equilibria():
    data = figure_data(PREDATION, Figure("phase_portrait", values="base"))
    prey, predator = lines(data, "nullcline")
    np.testing.assert_allclose(prey.y, (1 + prey.x) * (1 - prey.x / 2), atol=1e-3)
    np.testing.assert_allclose(predator.x, 1, atol=1e-3)
    dots = {dot.label.text: (dot.role, dot.x, dot.y) for dot in data.panels[0].dots if dot.label}
    assert dots == {"O": ("unstable", 0, 0), "P": ("unstable", 2, 0), "Q": ("stable", 1, 1)}


def test_a_diagram_marks_exact_and_printed_thresholds(diagram):
    assert [(rule.x, rule.printed) for rule in diagram.rules] == [(1, False), (3, False), (2.8, True)]
    assert [label.text for _, label in diagram.headings] == ["P", "Q"]
    _, interior = lines(diagram, "stable", 1)
    assert (interior.x[0], interior.x[-1]) == pytest.approx((1, 3), abs=1e-5)
    np.testing.assert_allclose(interior.y, 2 * (1 - 1 / interior.x), atol=1e-9)


def test_cycles_are_drawn_only_past_the_hopf_point(diagram):
    extremes = lines(diagram, "extreme")
    assert extremes
    assert all(line.x[0] > 3 and line.y[0] < 1 < line.y[1] for line in extremes)


def test_a_stability_map_follows_the_known_curves():
    data = figure_data(PREDATION, Figure("stability_map", vary={"K": (0, 6), "d": (0, 0.9)}))
    regions = {region.label.text: region for region in data.panels[0].regions}
    assert set(regions) == {"P", "Q", "none"}
    for K, name in [(0.98, "P"), (1.02, "Q"), (2.98, "Q"), (3.02, "none")]:
        inside = [key for key, each in regions.items() if any(Path(o).contains_point((K, 0.5)) for o in each.outlines)]
        assert inside == [name]


def test_the_solution_at_a_witness_leaves_an_unstable_equilibrium():
    witness = {Symbol("K"): S(5), Symbol("d"): S.Half}
    data = witness_data(PREDATION, witness, (S.One, Rational(8, 5)))
    prey = lines(data, "series")[0]
    assert abs(prey.y[0] - 1) < 0.1 and prey.y.max() > 3
    assert [line.y[0] for line in lines(data, "level")] == [1, 1.6]


def test_drawing_is_grey_vector_and_leaves_no_trace(diagram):
    settings = dict(matplotlib.rcParams)
    svg = rendered(pickle.loads(pickle.dumps(diagram)), "svg").decode()
    colours = {part[:6] for prefix in ("stroke: #", "fill: #") for part in svg.split(prefix)[1:]}
    assert colours and all(colour[:2] == colour[2:4] == colour[4:] for colour in colours)
    assert "<image" not in svg
    assert dict(matplotlib.rcParams) == settings


def test_files_are_the_same_in_another_process_with_other_settings(diagram, tmp_path):
    (tmp_path / "data").write_bytes(pickle.dumps(diagram))
    (tmp_path / "matplotlibrc").write_text("lines.linewidth: 9\nfont.size: 20\nsavefig.bbox: tight\n")
    script = (
        "import pickle, sys; from symbolic.render.figures.draw import rendered\n"
        "data = pickle.load(open('data', 'rb'))\n"
        "sys.stdout.buffer.write(rendered(data, 'pdf') + rendered(data, 'svg'))\n"
        "assert 'matplotlib.pyplot' not in sys.modules"
    )
    other = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, check=True)
    assert other.stdout == rendered(diagram, "pdf") + rendered(diagram, "svg")


def test_latex_that_matplotlib_cannot_set_falls_back_on_the_name():
    data = FigureData(Axis(Label("$5", r"\mathstrut x"), (0, 1)), (Panel(Axis(Label("y", "y_1"), (0, 1))),), Prose())
    (ax,) = draw(data).axes
    assert (ax.get_xlabel(), ax.get_ylabel()) == (r"\$5", "$y_1$")


def test_the_public_functions(tmp_path):
    figure = symbolic.plot_time_series(PREDATION, "base", starts=[[1, 2]], until=50)
    assert figure.axes[0].get_xlim() == (0, 50)
    assert len(symbolic.plot_phase_portrait(PREDATION, "base").axes) == 1
    assert len(symbolic.plot_bifurcation(PREDATION, "base", vary={"K": (0, 2)}, states=["y"]).axes) == 1
    assert len(symbolic.plot_stability_map(PREDATION, vary={"K": (0, 2), "d": (0, 1)}).axes[0].patches) == 3
    symbolic.save_figure(figure, tmp_path / "series.pdf")
    assert (tmp_path / "series.pdf").read_bytes().startswith(b"%PDF")
    with pytest.raises(InputError, match=r"\.pdf"):
        symbolic.save_figure(figure, tmp_path / "series.doc")


def test_plotting_a_witness():
    claims = [Claim("wrong", at="Q", says="stable"), Claim("right", at="O", says="unstable")]
    wrong, right = symbolic.verify(PREDATION, claims)
    assert "equilibrium" in [line.get_label() for line in symbolic.plot_witness(PREDATION, wrong).axes[0].lines]
    with pytest.raises(InputError, match="no witness"):
        symbolic.plot_witness(PREDATION, right)


@pytest.mark.parametrize(
    "kind, keys, message",
    [
        ("time_series", {}, "starts"),
        ("time_series", {"starts": [[1]]}, "starts"),
        ("time_series", {"starts": [[1, 1]], "until": 0}, "until"),
        ("time_series", {"starts": [[1, 1]], "values": {"K": 1}}, "no value is given for d"),
        ("time_series", {"starts": [[1, 1]], "set": {"K": -1}}, "assumptions"),
        ("phase_portrait", {"states": ["x"]}, "two states"),
        ("phase_portrait", {"states": ["x", "w"]}, "states"),
        ("bifurcation", {}, "vary"),
        ("bifurcation", {"vary": {"K": (2, 1)}}, "range of K"),
        ("bifurcation", {"vary": {"K": (-2, -1)}}, "assumptions"),
        ("stability_map", {"vary": {"K": (0, 1), "x": (0, 1)}}, "vary"),
    ],
)
def test_bad_specifications_name_the_key(kind, keys, message):
    with pytest.raises(InputError, match=message):
        figure_data(PREDATION, Figure(kind, **{"values": "base"} | keys))
