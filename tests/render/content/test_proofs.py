import pytest
from sympy import S, symbols

from symbolic import Claim, Model, Verdict, prose
from symbolic.model.statement import read_claim
from symbolic.passes.situation import Proof, Theorem
from symbolic.render import tex
from symbolic.render.content.pen import Pen
from symbolic.render.content.proofs import Proofs
from symbolic.render.formula.notation import Notation

x, a = symbols("x a")
PEN = Pen(Notation())
MODEL = Model({"x": "a - x", "y": "y*(x - y)"}, equilibria={"E": ["xs", "ys"], "F": ["x1", 0]})
STEPS = (prose("Let {v:display}.", v=x**2), prose("So it falls."), prose("Done."))


def proofs_after(condition):
    proofs = Proofs()
    proofs.theorem(PEN, Theorem("globally_stable", prose("It attracts."), condition, Proof("a method", STEPS), "E"))
    return proofs


def proof_of(proofs, status, **claim):
    verdict = Verdict(read_claim(Claim("c", **claim), MODEL), status, steps=(prose("Its own proof."),))
    return tex.text(proofs.of_claim(PEN, verdict, ("c",))[0].text)


@pytest.mark.parametrize(
    ("status", "claim"),
    [("proved", {"says": "attracts", "start": [1, 2]}), ("refuted", {"says": "not globally_stable"})],
)
def test_a_special_case_cites_the_theorem(status, claim):
    assert "Theorem~A" in proof_of(proofs_after(S.true), status, at="E", **claim)


@pytest.mark.parametrize(
    ("condition", "status", "claim"),
    [
        (a > 1, "proved", {"at": "E", "says": "globally_stable"}),
        (S.true, "proved", {"at": "E", "says": "attracts", "start": [0, 2]}),
        (S.true, "proved", {"at": "F", "on": ["x"], "says": "globally_stable"}),
        (S.true, "proved", {"at": "E", "says": "globally_stable", "lyapunov": "x + y"}),
        (S.true, "refuted", {"at": "E", "says": "globally_stable", "only_when": "a > 1"}),
    ],
)
def test_a_theorem_that_does_not_cover_the_claim_is_not_cited(condition, status, claim):
    assert proof_of(proofs_after(condition), status, **claim) == "Its own proof."


def test_repeated_steps_are_referred_to_and_the_numbers_run_on():
    (steps,) = proofs_after(S.true).proof(PEN, (*STEPS[:2], prose("New.")), ("another",))
    assert steps.labels == ("1–2", "3")
    assert tex.text(steps.items[0][0].text).startswith("As in steps 1 to 2 of the proof of")
