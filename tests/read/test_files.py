import codecs
from decimal import Decimal

import pytest
from sympy import Rational, symbols

from symbolic import AmbiguityWarning, InputError, Model, load
from symbolic.model.statement import read_claim

x, r, mu = symbols("x r mu")
TOML = """title = "Modèle"
assume = ["r > µ"]

[equations]
"dx/dt" = "r·x – µ x²"

[equilibria]
E = ["xs"]

[values.base]
r = 0.30
mu = 0.1

[[claim]]
id = "level"
at = "E"
values = "base"
quantity = "xs"
equals = 3.00
"""
MODEL = Model(
    {x: r * x - mu * x**2},
    assume=[r > mu],
    equilibria={"E": ["xs"]},
    values={"base": {r: Rational(3, 10), mu: 0.1}},
    title="Modèle",
)
HEAD = '[equations]\nx = "r*x"\n'


@pytest.fixture
def loaded(tmp_path):
    def write_and_load(contents, name="mon modèle.toml"):
        (tmp_path / name).write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return load(tmp_path / name)

    return write_and_load


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "data",
    [
        TOML.encode(),
        codecs.BOM_UTF8 + TOML.replace("\n", "\r\n").encode(),
        TOML.encode("utf-16"),
        TOML.encode("utf-16-be"),
        TOML.replace(" = ", "\u00a0= ").encode(),
    ],
    ids=["utf-8", "mark and CRLF", "utf-16", "unmarked utf-16", "non-breaking spaces"],
)
def test_a_file_gives_the_same_objects_as_python_however_it_was_saved(loaded, data):
    (section,) = loaded(data).sections
    assert section.model == MODEL
    assert read_claim(section.claims[0], section.model).equals.as_tuple() == Decimal("3.00").as_tuple()


def test_code_page_1252_is_read_and_told(loaded):
    with pytest.warns(AmbiguityWarning, match="1252"):
        assert loaded(TOML.encode("cp1252")).sections[0].model == MODEL


def test_a_block_of_latex_is_a_model(loaded):
    paper = loaded("equations = '''\n\\begin{cases}\n\\frac{dx}{dt} = rx - \\mu x^2\n\\end{cases}\n'''")
    assert paper.sections[0].model.rates == MODEL.rates


def test_figures_notes_and_unchecked_statements(loaded):
    paper = loaded(
        f'format = 1\nnotes = ["A reading."]\n{HEAD}[[figure]]\nkind = "time_series"\nstarts = [[1]]\n'
        '[[unchecked]]\nwhere = "(3)"\nstatement = "It is nice."\nreason = "Not mathematics."'
    )
    assert (paper.notes, paper.unchecked[0].where) == (("A reading.",), "(3)")
    assert paper.sections[0].figures[0].starts == ((1,),)


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        ("", r"no \[equations\]"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        ('asume = ["r < 1"]\n' + HEAD, "unknown key 'asume'; did you mean 'assume'"),
        (HEAD + 'assume = ["r < 1"]', "before the first"),
        (HEAD + '[[claim]]\nid = "c"\nsays = "bounded"\nassume = ["r < 1"]', "before the first"),
        (HEAD + '[[claim]]\nid = "c"\nsay = "bounded"', "claim 'c': unknown key 'say'; did you mean 'says'"),
        (HEAD + '[[claim]]\nsays = "bounded"', "claim 1: the key `id` is missing"),
        (HEAD + '[claim]\nid = "c"', "double brackets"),
        (HEAD + '[[claim]]\nid = "c"\nsays = "r >"', "claim 'c': says: the formula ends"),
        (HEAD + '[[figure]]\nkind = "timeseries"', "did you mean 'time_series'"),
        ("format = 2\n" + HEAD, "reads format 1"),
        ('[equations]\nx = "$\\beta x$"', "line 2, key x: .*single quotes"),
        ('[equations]\nx = "$\\alpha x$"', "line 2, key x: .*single quotes"),
        ('[equations]\nx = """$x \\nu$"""', "single quotes"),
        ("[equations]\nx = r*x", "line 2: .*goes in quotes"),
        ('[equations]\ndx/dt = "x"', "put the key in quotes"),
        ("[equations]\nx = “r*x”", "straight quotes"),
        (HEAD + "[values.base]\nr = 0,5", "line 4: .*decimal comma"),
        (HEAD + "[values.base]\nr = inf", "finite"),
        (HEAD + "[values.base]\nr = 1e999999999", "limit"),
        (HEAD + "[values.base]\nr = 2020-01-01", "values.base.r: expected a formula"),
        pytest.param(HEAD + "y = " + "[" * 100_000, "limit", id="brackets"),
        pytest.param(HEAD + "y = " + "9" * 5000, "limit", id="digits"),
        pytest.param(HEAD + "#" * 2_000_000, "limit of 2 MB", id="size"),
    ],
)
def test_a_bad_file_is_refused_by_name(loaded, contents, cause):
    with pytest.raises(InputError, match=f"mon modèle.toml: .*{cause}"):
        loaded(contents)


def test_a_warning_names_the_file_and_the_key(loaded):
    with pytest.warns(AmbiguityWarning, match="mon modèle.toml: equations.x: a/b c"):
        loaded('[equations]\nx = "r/K x"')


def test_what_is_no_model_file_is_refused(loaded, tmp_path):
    for path, cause in ((tmp_path / "absent.toml", "no such file"), (tmp_path, "folder")):
        with pytest.raises(InputError, match=cause):
            load(path)
    with pytest.raises(InputError, match="ending"):
        loaded(HEAD, "model.txt")


def test_a_program_may_import_its_neighbours_and_print(tmp_path, capsys):
    for folder, rate in (("one", "r*x"), ("two", "mu*x")):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "shared_rates.py").write_text(f"RATE = '{rate}'")
        (tmp_path / folder / "m.py").write_text(
            "from symbolic import Claim, Model\nfrom shared_rates import RATE\nprint('hello')\n"
            "model = Model({'x': RATE})\nclaims = [Claim('c', says='bounded')]"
        )
    sections = [load(tmp_path / folder / "m.py").sections[0] for folder in ("one", "two")]
    assert [(section.model.rates, len(section.claims)) for section in sections] == [((r * x,), 1), ((mu * x,), 1)]
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("x = 1", "must leave a Model"),
        ("\nx = (", "line 2"),
        ("\n\nundefined", "line 3: NameError"),
        ("raise SystemExit(0)", "line 1: SystemExit"),
        ("from symbolic import Model\nmodel = Model({'x': 'x +'})", "line 2: equations.x: the formula ends"),
    ],
)
def test_a_failing_program_is_bad_input(loaded, source, cause):
    with pytest.raises(InputError, match=f"m.py: .*{cause}"):
        loaded(source, "m.py")
