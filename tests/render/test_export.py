import re

import pytest

from symbolic import InputError, Model, Paper, Section, load
from symbolic.audit.dossier import derive
from symbolic.render.export import export, write_export

KEYS = ["point", "x", "y", "exists", "jacobian", "charpoly", "stable"]
CLASSES = ["{article}", "[preprint,12pt]{elsarticle}", "[5p]{elsarticle}", "[twocolumn]{article}"]
WIDE = Model(
    {
        "S": "Lambda - beta*S*I - (mu + vaccination_rate)*S",
        "E": "beta*S*I - (mu + sigma)*E",
        "I": "sigma*E - (mu + gamma + delta)*I",
    },
    equilibria={"disease free & 100%": ("S0", 0, 0), "E_1": ("Ss", "Es", "Is")},
)


@pytest.fixture(scope="module")
def paper(tmp_path_factory, lotka):
    path = tmp_path_factory.mktemp("model") / "m.toml"
    path.write_text(lotka)
    return load(path)


@pytest.fixture(scope="module")
def exports(paper):
    """The analysis section of one model, and the macros of another under a prefix."""
    return export(derive([paper.sections[0].model], 300), section=True), export(
        derive([WIDE], 300, local_only=True), "seir"
    )


def macros(text):
    return dict(re.findall(r"^\\defineresult\{(.*?)\}\{(.*)", text, re.MULTILINE))


def manuscript(folder, document_class, body, **files):
    for name, text in files.items():
        (folder / f"{name}.tex").write_text(text)
    preamble = rf"\documentclass{document_class}\usepackage{{amsmath,amssymb}}\input{{results}}"
    (folder / "paper.tex").write_text(f"{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}")
    return folder / "paper.tex"


def test_the_keys_and_their_values(exports):
    found = macros(exports[0])
    wanted = {f"{name}.{key}" for name in ("E1", "E2") for key in KEYS}
    assert wanted | {"equations", "jacobian"} <= set(found)
    assert found["E1.point"] == "(K, 0)}"
    assert found["E1.stable"] == "R_{0} < 1}"
    assert found["E2.exists"] == "R_{0} > 1}"
    assert found["E2.stable"] == r"\text{always}}"
    assert found["E2.x"] in (r"\frac{d}{a e}}", r"\frac{d}{e a}}")


@pytest.mark.parametrize("document_class", CLASSES)
def test_two_models_fit_in_one_manuscript(document_class, exports, typeset, tex_file, tmp_path):
    tex_file(re.search(r"\{(\w+)\}", document_class)[1] + ".cls")
    uses = "\n".join(rf"It is \[\result{{{key}}}\]" for text in exports for key in macros(text))
    body = rf"\section{{$\result{{seir.E_1.S}}$}} \input{{analysis}} {uses}"
    path = manuscript(tmp_path, document_class, body, results=exports[1], analysis=exports[0])
    result = typeset(path)
    assert result.overfull < 1
    assert all(word in result.text for word in ("Analysis", "Exists", "Theorem 1", "Proof"))


def test_the_manuscripts_own_theorem_environment_is_used(exports, typeset, tmp_path):
    path = manuscript(
        tmp_path, "{amsart}", r"\newtheorem{theorem}{Satz} \input{analysis}", results="", analysis=exports[0]
    )
    assert "Satz 1" in typeset(path).text


def test_an_unknown_key_is_a_latex_error(exports, typeset, tmp_path):
    path = manuscript(tmp_path, "{article}", r"$\result{E9.stable}$", results=exports[1])
    assert "Unknown result `E9.stable'" in typeset(path, succeeds=False).log


def test_conditions_solved_for_a_parameter(tmp_path):
    model = Model(
        {"x": "r*x*(1 - x) - (1 - m)*x*z", "z": "b*(1 - m)*x*z - q2*z"}, assume=["m < 1"], equilibria={"P": (1, 0)}
    )
    write_export(Paper("", [Section(model)]), tmp_path / "r.tex", solve_for="m")
    assert macros((tmp_path / "r.tex").read_text())["P.stable"] == r"m > 1 - \frac{q_{2}}{b}}"


@pytest.mark.parametrize(("options", "cause"), [({"solve_for": "KK"}, "did you mean K"), ({"prefix": "a%"}, "prefix")])
def test_bad_options_leave_the_file_alone(paper, tmp_path, options, cause):
    (tmp_path / "r.tex").write_text("earlier")
    with pytest.raises(InputError, match=cause):
        write_export(paper, tmp_path / "r.tex", **options)
    assert (tmp_path / "r.tex").read_text() == "earlier"
