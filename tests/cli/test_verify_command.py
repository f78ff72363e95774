import json
from fractions import Fraction
from pathlib import Path

CUBIC = """
[equations]
x = "a + x - x^3"
[equilibria]
E = ["xs"]
[[claim]]
id = "small"
at = "E"
set = {a = 1}
says = "xs < 1"
"""


def test_status_is_0_when_all_is_proved(command, starter):
    result = command("verify", starter)
    assert (result.status, result.err) == (0, "")
    assert result.out.endswith("3 claims: 3 proved\n")


def test_a_refutation_has_status_1_a_witness_and_a_correction(command, starter):
    starter.write_text(starter.read_text().replace('iff = "R0 < 1"', 'iff = "R0 > 1"'))
    result = command("verify", starter, "--json")
    claim = json.loads(result.out)["claims"][1]
    assert (result.status, claim["id"], claim["verdict"]) == (1, "prey-only-stable", "refuted")
    assert claim["directions"] == {"when": "refuted", "only_when": "refuted"}
    witness = {name: Fraction(value) for name, value in claim["witness"].items()}
    assert set(witness) >= set("rKaed") and 0 < witness["e"] < 1
    shown = command("verify", starter).out
    assert claim["correction"] in shown and "at E1: stable iff R0 > 1" in shown


def test_an_algebraic_witness_has_40_digits_and_its_exact_value(command):
    Path("cubic.toml").write_text(CUBIC)
    (claim,) = json.loads(command("verify", "cubic.toml", "--json").out)["claims"]
    assert claim["witness"]["xs"].startswith("1.32471795724474602596090885447809734073")  # the plastic number
    assert claim["witness_exact"]["xs"] == "root(t^3 - t - 1, 1)"


def test_a_spent_budget_is_undecided_not_an_error(command, starter):
    result = command("verify", starter, "--json", "--budget", "0.000001")
    assert result.status == 0
    assert {claim["verdict"] for claim in json.loads(result.out)["claims"]} == {"undecided"}


def test_users_text_is_neither_markup_nor_a_terminal_code(command, starter):
    starter.write_text(starter.read_text().replace("Logistic prey", r"[/b] [red] :smile: \u001b[2J"))
    assert "[/b] [red] :smile: ?[2J" in command("verify", starter).out
