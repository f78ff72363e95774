from symbolic import Claim, Model, Paper, Section
from symbolic.audit.dossier import derive, gather

LOGISTIC = Model({"x": "r*x*(1 - x/K)"}, equilibria={"E": ["K"]})


def test_verdicts_return_to_their_sections_and_a_shared_model_is_derived_once():
    first = Paper("A", [Section(LOGISTIC, [Claim("a", at="E", says="stable")]), Section(LOGISTIC, derive=False)])
    second = Paper("B", [Section(LOGISTIC, [Claim("b", at="E", says="unstable")])])
    one, two = gather([first, second], 300)
    assert [(verdict.id, verdict.verdict) for verdict in (*one.verdicts, *two.verdicts)] == [
        ("a", "proved"),
        ("b", "refuted"),
    ]
    assert one.chapters[0].derivation is two.chapters[0].derivation
    assert one.chapters[1].derivation is None


def test_local_results_alone():
    (derivation,) = derive([LOGISTIC], 300, local_only=True)
    assert [bool(each.stable) for each in derivation.equilibria] == [False, True]
    assert (derivation.theorems, derivation.unfinished) == ((), ())
