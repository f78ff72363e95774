import json
from pathlib import Path

import pytest
from sympy import Rational, symbols

from symbolic.syntax.parse import parse_condition, parse_formula

x, y, r, K, a, e, d = symbols("x y r K a e d")


def analyzed(command, *arguments):
    result = command("analyze", *arguments, "--json")
    assert result.status == 0, result.err
    return json.loads(result.out)


def named(data, name):
    return next(entry for entry in data["equilibria"] if entry["name"] == name)


def test_json_gives_the_textbook_analysis(command, starter):
    data = analyzed(command, starter)
    assert (data["format"], data["states"], data["parameters"]) == (1, ["x", "y"], ["K", "a", "d", "e", "r"])
    assert (data["unfinished"], data["start"], data["values"]["base"]["a"]) == ([], None, "1/5")
    assert parse_formula(data["jacobian"][1][0]) == a * e * y
    interior = named(data, "E2")
    assert (interior["support"], interior["implicit"], interior["stable"]) == (["x", "y"], [], "true")
    assert parse_formula(interior["coordinates"]["x"]) == d / (a * e)
    assert (interior["charpoly"][0], len(interior["charpoly"])) == ("1", 3)
    exists = parse_condition(interior["exists"])
    assert [bool(exists.subs({a: 1, e: Rational(1, 2), d: 1, K: capacity})) for capacity in (2, 3)] == [False, True]
    assert named(data, "E0")["stable"] == "false"


@pytest.mark.parametrize(
    ("options", "left"),
    [
        (["--set", "r=1", "--set", "K=5/2"], ["a", "d", "e"]),
        (["--values", "base", "--set", "K=free"], ["K"]),
        (["--fix", "r,K", "--fix", "d"], ["a", "e"]),
    ],
)
def test_some_parameters_stay_symbolic(command, starter, options, left):
    assert analyzed(command, starter, *options)["parameters"] == left


def test_set_overrides_a_named_set(command, starter):
    interior = named(analyzed(command, starter, "--values", "base", "--set", "d=0.5"), "E2")
    assert interior["approximation"]["point"] == pytest.approx([5, 2.5])  # x = d/(a e), y = r (1 - x/K)/a


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--values", "bass"], "base"),
        (["--set", "k=1"], "K"),
        (["--set", "k=free"], "K"),
        (["--set", "x=1"], "x"),
        (["--set", "r"], "P=V"),
        (["--set", "r=("], "r=("),
        (["--set", "r=K"], "number"),
        (["--set", "e=2"], "e < 1"),
        (["--set", "r=-1"], "r > 0"),
        (["--fix", "q"], "q"),
        (["--model", "2"], "--model 2"),
        (["--budget", "nan"], "positive number"),
    ],
)
def test_bad_options_are_explained(command, starter, options, message):
    result = command("analyze", starter, *options)
    assert (result.status, result.out) == (2, "")
    assert message in result.err and "Traceback" not in result.err


def test_a_spent_budget_still_gives_json_and_advice(command, starter):
    result = command("analyze", starter, "--json", "--budget", "0.000001")
    data = json.loads(result.out)
    assert result.status == 0 and data["unfinished"] and data["states"] == ["x", "y"]
    assert "--budget" in result.err


def test_the_budget_covers_reading(command):
    Path("slow.py").write_text("while True: pass")
    result = command("analyze", "slow.py", "--budget", "0.1")
    assert result.status == 2 and "budget" in result.err


def test_what_a_python_file_prints_stays_out_of_the_json(command):
    Path("noisy.py").write_text('from symbolic import Model\nprint("hello")\nmodel = Model({"x": "a - x"})')
    assert analyzed(command, "noisy.py")["states"] == ["x"]


def test_global_results_come_on_request(command):
    Path("logistic.toml").write_text('[equations]\nx = "r*x*(1 - x/K)"')
    assert "theorems" not in analyzed(command, "logistic.toml")
    assert "bounded" in {theorem["word"] for theorem in analyzed(command, "logistic.toml", "--global")["theorems"]}
    assert "bounded" in command("analyze", "logistic.toml", "--global").out
