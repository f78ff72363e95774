"""Try to make the prover lie. SOUNDNESS_MODELS sets the number of generated models; see docs/verdicts.md."""

import os
from collections import Counter
from dataclasses import replace
from random import Random

import numpy as np
import pytest
import sympy as sp
from generated_claims import claims_about
from generated_models import generate
from judging import first_verdict
from scipy.integrate import solve_ivp

from symbolic import Claim, Model, Verdict, analyze
from symbolic.algebra.reals import holds, sign, value
from symbolic.model.statement import read_claim
from symbolic.proof.workers import Task, run_tasks
from symbolic.render.evidence.script import witness_script

FIRST = int(os.environ.get("SOUNDNESS_FIRST", "1"))
SEEDS = range(FIRST, FIRST + int(os.environ.get("SOUNDNESS_MODELS", "3")))
BUDGET = 8  # seconds for a claim


def declared(generated, names=None, order=None):
    names, states = names or {}, order or generated.states
    points = {name: [generated.point(name)[x].xreplace(names) for x in states] for name in generated.faces}
    return Model({x.xreplace(names): generated.rates[x].xreplace(names) for x in states}, equilibria=points)


def judged(model, claims, tally):
    """As `verify`, less the corrections and fixes, which take most of its time."""
    tasks = [Task(first_verdict, (model, read_claim(claim, model)), seconds=BUDGET) for claim in claims]
    outcomes = run_tasks(tasks, 40 * BUDGET)
    assert not [outcome.error for outcome in outcomes if outcome.status == "crashed"]
    verdicts = [
        o.values[0] if o.values else Verdict(t.arguments[1], "undecided") for t, o in zip(tasks, outcomes, strict=True)
    ]
    tally.update(verdict.verdict for verdict in verdicts)
    return verdicts


@pytest.mark.parametrize("seed", SEEDS)
def test_no_wrong_verdict_and_every_witness_stands_alone(seed, tally):
    random = Random(seed)
    generated = generate(random)
    model, known = declared(generated), list(claims_about(generated, random))
    verdicts = judged(model, [Claim(str(i), **each.keys) for i, each in enumerate(known)], tally)
    for each, verdict in zip(known, verdicts, strict=True):
        forbidden = {True: ("refuted", "vacuous"), False: ("proved", "vacuous"), None: ()}[each.truth]
        assert verdict.verdict not in forbidden, each
    # SymPy's Groebner bases, which count equilibria in a script, can take too long. That is no disagreement.
    scripts = [witness_script(model, verdict) for verdict in verdicts if verdict.verdict == "refuted"]
    runs = run_tasks([Task(exec, (script, {}), seconds=BUDGET / 2) for script in scripts], 40 * BUDGET)
    assert not [(run.error, script) for run, script in zip(runs, scripts, strict=True) if run.status == "crashed"]
    assert any(run.status == "done" for run in runs)
    assert {"proved", "refuted"} <= {verdict.verdict for verdict in verdicts}


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_verdicts_survive_renaming_and_reordering(seed, tally):
    random = Random(seed)
    generated = generate(random)
    known = [each for each in claims_about(generated, random) if "jacobian" not in each.keys.get("quantity", "")]
    old = [*generated.states, *generated.parameters]
    awkward = ["S", "I", "E", "N", "Q", "beta", "gamma", "lambda", *(f"w{i}" for i in range(len(old)))]
    names = dict(zip(old, map(sp.Symbol, random.sample(awkward, len(old))), strict=True))

    def renamed(item):
        if isinstance(item, dict):
            return {renamed(key): renamed(entry) for key, entry in item.items()}
        return item.xreplace(names) if isinstance(item, sp.Basic) else item

    claims = [Claim(str(i), **each.keys) for i, each in enumerate(known)]
    twins = [replace(claim, **renamed(each.keys)) for claim, each in zip(claims, known, strict=True)]
    twin = declared(generated, names, random.sample(generated.states, len(generated.states)))
    for ours, theirs in zip(judged(declared(generated), claims, Counter()), judged(twin, twins, tally), strict=True):
        assert ours.verdict == theirs.verdict or "undecided" in (ours.verdict, theirs.verdict), ours.statement


@pytest.mark.parametrize("seed", SEEDS)
def test_the_analysis_lists_each_constructed_equilibrium_with_its_stability(seed):
    random = Random(seed)
    generated = generate(random)
    analysis = analyze(declared(generated), budget=2 * BUDGET)
    jacobian = sp.Matrix(list(generated.rates.values())).jacobian(generated.states)
    for name, face in generated.faces.items():
        entries = [e for e in analysis.equilibria if set(e.support) == set(face) and e.exists is not None]
        for exact in generated.equilibria(name, random, 2):
            at = {**exact, **{x: c.xreplace(exact) for x, c in generated.point(name).items()}}
            matches = [(entry, point) for entry in entries if (point := _on_entry(entry, at))]
            assert matches or analysis.unfinished or _is_special(jacobian.xreplace(at), entries, at)
            leading = np.linalg.eigvals(np.array(jacobian.xreplace(at), float)).real.max()
            for entry, point in matches:
                assert entry.stable is None or abs(leading) < 1e-9 or holds(entry.stable, point) == (leading < 0)


def _on_entry(entry, at):
    """The point with the entry's abbreviations, if the entry describes it."""
    point = dict(at)
    try:
        for name, definition in entry.let.items():
            point[name] = value(definition, point)
        equations = [*entry.implicit, *(x - formula for x, formula in entry.coordinates.items())]
        return point if not any(sign(value(g, point)) for g in equations) and holds(entry.exists, point) else None
    except ArithmeticError:
        return None


def _is_special(jacobian, entries, at):
    """The list is complete for generic parameters only, and small fractions sometimes hit a vanishing denominator."""
    formulas = [f for entry in entries for f in (*entry.coordinates.values(), *entry.let.values())]
    return jacobian.det() == 0 or any(formula.xreplace(at).has(sp.nan, sp.zoo) for formula in formulas)


@pytest.mark.parametrize("seed", SEEDS)
def test_global_proofs_agree_with_simulation(seed, tally):
    random = Random(seed)
    generated = generate(random)
    name = random.choice(sorted(generated.faces))
    for exact in generated.equilibria(name, random, 1):
        values = {p: exact[p] for p in generated.parameters}
        words = ("bounded", "persistent", "no_cycles", "globally_stable")
        claims = [Claim(word, says=word, values=values, at=name if word == words[-1] else None) for word in words]
        verdicts = {verdict.id: verdict.verdict for verdict in judged(declared(generated), claims, tally)}
        assert verdicts["bounded"] != "refuted"  # each family conserves or loses a weighted total, or is damped
        target = np.array([float(c.xreplace(exact)) for c in generated.point(name).values()])
        tails = [_tail(generated, values, [10 ** random.uniform(-1, 1) for _ in target]) for _ in range(3)]
        for early, late in tails:
            if verdicts["globally_stable"] == "proved":
                assert abs(late - target).max() <= max(1e-4, 0.999 * abs(early - target).max())
            if verdicts["persistent"] == "proved":
                assert (late.max(axis=0) > 1e-9).all()
            if verdicts["no_cycles"] == "proved" and len(target) == 2:
                assert np.ptp(late, axis=0).max() <= max(1e-4, 0.999 * np.ptp(early, axis=0).max())


def _tail(generated, values, start):
    """Two stretches of a solution, an early and a late one. Logarithms keep a population positive through a dip."""
    in_logs = all(rate.xreplace({x: 0}) == 0 for x, rate in generated.rates.items())
    rates = [(rate / x if in_logs else rate).xreplace(values) for x, rate in generated.rates.items()]
    field = sp.lambdify([generated.states], rates)

    def states(u):
        return np.exp(u.clip(-300)) if in_logs else u

    times, first = np.linspace(0, 3000, 6001), np.log(start) if in_logs else start
    solution = solve_ivp(lambda _, u: field(states(u)), (0, 3000), first, "LSODA", times, rtol=1e-8, atol=1e-12)
    rows = states(solution.y.T)
    return rows[600:2000], rows[-1400:]
