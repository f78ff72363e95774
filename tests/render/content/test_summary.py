"""Summaries of verdicts that are made up here, so that every kind of finding occurs."""

from symbolic import Claim, Model, Paper, Section, Unchecked, Verdict, prose
from symbolic.audit.dossier import Chapter, Dossier
from symbolic.model.statement import read_claim
from symbolic.render import tex
from symbolic.render.content.report import report

MODEL = Model({"x": "a - x", "y": "y*(x - y)"}, equilibria={"E": ["xs", "ys"], "F": ["x1", 0]})


def verdict(where, status, claim, **details):
    return Verdict(read_claim(Claim(where, where=where, **claim), MODEL), status, **details)


def summary(*verdicts, **paper):
    section = Section(MODEL, derive=False)
    dossier = Dossier(Paper("Title", [section], **paper), (Chapter(section, verdicts, None),))
    text = tex.render("report.tex.j2", document=report("name", dossier, [[]]))
    return text[text.index("Summary of findings") : text.index("The model")]


def test_one_cause_is_one_finding():
    text = summary(
        verdict("Equation 1", "refuted", {"quantity": "ddt(x)", "equals": "a + x"}, severity="conclusion"),
        verdict("Theorem 2", "refuted", {"at": "E", "says": "unstable"}, severity="conclusion", cause="Equation 1"),
    )
    assert text.count(r"\item") == 1
    assert "accounts for 1 later error" in text


def test_a_gap_is_told_apart_from_the_truth_of_the_statement():
    text = summary(verdict("Theorem 1", "proved", {"says": "no_cycles"}, gap=prose("A case is missed.")))
    assert "A case is missed. The statement itself is true" in text
    assert "Errors" not in text


def test_floating_point_is_never_called_an_error():
    text = summary(verdict("Figure 1", "doubted", {"says": "oscillates", "start": [1, 1]}, severity="conclusion"))
    assert "no proof" in text
    assert "Errors" not in text
    assert "false" not in text


def test_a_finding_keeps_the_setting_of_its_claim():
    claims = [{"at": "E", "says": "unstable", "values": {"a": 2}}, {"at": "F", "says": "unstable", "on": ["x"]}]
    text = summary(*(verdict(f"Lemma {n}", "refuted", claim, severity="conclusion") for n, claim in enumerate(claims)))
    assert "for $a = 2$" in text
    assert "in the subsystem $(x)$" in text


def test_added_statements_are_not_the_papers():
    text = summary(
        verdict("Lemma 1", "refuted", {"says": "x > a"}, severity="misprint"),
        verdict("ours", "proved", {"says": "bounded", "added": True, "note": "All is bounded."}),
        notes=["Read from a text conversion."],
        unchecked=[Unchecked("Section 2", "It looks stable.", "It is qualitative.")],
    )
    assert "1 statement checked: 1 refuted. 1 other could not be checked." in text
    assert "a misprint may be the conversion's" in text
    assert text.index("not in the paper") < text.index("All is bounded.")
