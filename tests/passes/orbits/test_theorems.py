from sympy import Not, symbols

from symbolic import analyze
from symbolic.proof.facts import Facts


def found(model):
    theorems = analyze(model, budget=180).theorems
    return {(theorem.word, theorem.holds): theorem for theorem in theorems}


def is_equivalent(model, first, second):
    facts = Facts(model.domain)
    return facts.given(first).proves(second) and facts.given(second).proves(first)


def test_rosenzweig_macarthur_gets_its_classical_theorems(situation):
    K, b, d, h = symbols("K b d h")
    model = situation("rosenzweig").model
    theorems = found(model)
    enriched = K * (b - d) > h * (b + d)
    assert theorems["invariant", True].condition
    assert theorems["bounded", True].condition
    assert is_equivalent(model, theorems["persistent", True].condition, b * K > d * (h + K))
    assert is_equivalent(model, theorems["no_cycles", False].condition, enriched)
    assert is_equivalent(model, theorems["no_cycles", True].condition, Not(enriched))
    assert ("globally_stable", True) in theorems


def test_failures_are_theorems_too(situation):
    expected = {("invariant", True), ("bounded", True), ("no_cycles", False), ("persistent", False)}
    assert set(found(situation("lotka-volterra").model)) == expected


def test_a_search_that_the_budget_cuts_short_is_listed(situation):
    analysis = analyze(situation("rosenzweig").model, budget=1e-9)
    assert analysis.theorems == ()
    assert any(entry.startswith("boundedness") for entry in analysis.unfinished)
