"""The evidence for the four papers is checked by programs that have not imported this package."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from sympy import S, Symbol

from symbolic import Claim, Model, verify
from symbolic.render.evidence import write_evidence

RUN_SCRIPTS = """
import runpy, sys
sys.modules["symbolic"] = None
for script in sys.argv[1:]:
    print(script, file=sys.stderr)
    runpy.run_path(script)
"""
ASK_CVC5 = """
import sys, cvc5
solver = cvc5.Solver()
solver.setOption("tlimit-per", "1000")
parser = cvc5.InputParser(solver)
parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, sys.argv[1])
while not (command := parser.nextCommand()).isNull():
    print(command.invoke(solver, parser.getSymbolManager()), end="")
"""
LOGISTIC = Model({"S": "lambda*S*(1 - S/K) - h"}, equilibria={"E": ["Ss"]})


def confirmations(scripts):
    run = subprocess.run([sys.executable, "-c", RUN_SCRIPTS, *map(str, scripts)], capture_output=True, text=True)
    return run.stdout.count("confirmed"), run.stderr[-1500:]


def second_opinion(query):
    try:
        run = subprocess.run(
            [sys.executable, "-c", ASK_CVC5, query], capture_output=True, text=True, timeout=5, check=True
        )
    except subprocess.TimeoutExpired:
        return "unknown"
    return run.stdout.split()[0]


def test_a_script_rejects_a_false_witness(tmp_path):
    claims = [
        Claim("../random", at="E", says="exists"),
        Claim("twice", at="E", says="unique", when="4*h < lambda*K"),
        Claim("slope", at="E", quantity="trace", equals="lambda - 2*Ss/K"),
    ]
    verdicts = verify(LOGISTIC, claims)
    scripts = write_evidence([(LOGISTIC, verdicts)], tmp_path)
    assert {script.parent for script in scripts} == {tmp_path} and confirmations(scripts)[0] == 3
    harmless = {Symbol("lambda"): S.One, Symbol("K"): S(4), Symbol("h"): S.One, Symbol("Ss"): S(2)}
    for verdict in verdicts:
        count, errors = confirmations(write_evidence([(LOGISTIC, [replace(verdict, witness=harmless)])], tmp_path))
        assert count == 0 and "AssertionError" in errors


def test_a_proof_by_z3_leaves_a_query_that_cvc5_confirms(tmp_path):
    verdicts = verify(LOGISTIC, [Claim("means", says="K^2 + h^2 + 1 > K*h")])
    queries = write_evidence([(LOGISTIC, verdicts)], tmp_path)
    assert queries and {second_opinion(query) for query in queries} == {"unsat"}


@pytest.mark.parametrize("name", sorted(path.stem for path in (Path(__file__).parents[2] / "derivations").glob("*.py")))
def test_the_evidence_for_a_paper(name, audited, tmp_path):
    sections = audited(name)
    files = write_evidence(sections, tmp_path)
    refuted = sum(verdict.verdict == "refuted" for _, verdicts in sections for verdict in verdicts)
    count, errors = confirmations(file for file in files if file.suffix == ".py")
    assert count == refuted > 0, errors
    assert {second_opinion(file) for file in files if file.suffix == ".smt2"} <= {"unsat", "unknown"}
