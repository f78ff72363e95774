"""Expected equations are derived by hand from the SBML specification."""

import pytest
from sympy import Rational, Symbol, expand, log, sqrt, symbols

from symbolic import InputError, load

libsbml = pytest.importorskip("libsbml")
A, B, V, W, k, c = symbols("A B V W k c")


class Document:
    """Species A and B in a compartment V of size 2, and a constant k."""

    def __init__(self, level):
        self.document = libsbml.SBMLDocument(*level)
        self.sbml = self.document.createModel()
        self.add("Compartment", Id="V", Size=2, Constant=True)
        self.species("A", InitialConcentration=3)
        self.species("B", InitialAmount=1)
        self.constant("k", 0.1)

    def add(self, kind, parent=None, formula=None, **attributes):
        item = getattr(parent or self.sbml, f"create{kind}")()
        for name, value in attributes.items():
            getattr(item, f"set{name}")(value)
        if formula:
            item.setMath(libsbml.parseL3Formula(formula))
        return item

    def species(self, name, **attributes):
        usual = {"Compartment": "V", "HasOnlySubstanceUnits": False, "BoundaryCondition": False, "Constant": False}
        return self.add("Species", Id=name, **usual | attributes)

    def constant(self, name, value, constant=True):
        return self.add("Parameter", Id=name, Value=value, Constant=constant)

    def reaction(self, name, reactants, products, law, **local):
        reaction = self.add("Reaction", Id=name, Reversible=False, Fast=False)
        for side, counts in (("Reactant", reactants), ("Product", products)):
            for species, count in counts.items():
                self.add(side, reaction, Species=species, Stoichiometry=count, Constant=True)
        kinetics = self.add("KineticLaw", reaction, law)
        for parameter, value in local.items():
            self.add("LocalParameter" if self.sbml.getLevel() > 2 else "Parameter", kinetics, Id=parameter, Value=value)
        return reaction

    def text(self):
        return libsbml.writeSBMLToString(self.document)


@pytest.fixture(params=[(2, 4), (3, 1)], ids=["level 2", "level 3"])
def file(request):
    return Document(request.param)


@pytest.fixture
def read(tmp_path):
    def model(document):
        data = document.text().encode() if isinstance(document, Document) else document
        (tmp_path / "m.xml").write_bytes(data)
        return load(tmp_path / "m.xml").sections[0].model

    return model


def rates(model):
    return {state: expand(rate) for state, rate in zip(model.states, model.rates, strict=True)}


def test_reactions_give_concentrations_and_the_volume_cancels(file, read):
    file.constant("unused", 7)
    file.reaction("R", {"A": 2}, {"B": 1}, "V*k*A^2")
    model = read(file)
    assert rates(model) == {A: -2 * k * A**2, B: k * A**2}
    assert (model.values, model.start) == ({"default": {k: Rational(1, 10)}}, (3, Rational(1, 2)))


def test_amounts_and_a_second_compartment(file, read):
    file.add("Compartment", Id="W", Size=4, Constant=True)
    file.species("C", Compartment="W", InitialConcentration=1)
    file.species("D", HasOnlySubstanceUnits=True, InitialConcentration=5)
    file.reaction("R", {"A": 1}, {"C": 1, "D": 1}, "k*A")
    model = read(file)
    assert rates(model) == {A: -k * A / V, Symbol("C"): k * A / W, Symbol("D"): k * A}
    assert model.start == (3, 1, 10)


def test_boundary_species_and_catalysts_are_constants(file, read):
    file.species("c", BoundaryCondition=True, InitialConcentration=0)
    file.constant("drift", -2)
    file.reaction("R", {"c": 1, "B": 1}, {"A": 1, "B": 1}, "V*(c*B + drift)")
    model = read(file)
    assert rates(model) == {A: c * B + Symbol("drift")}
    assert (model.nonnegative, model.real) == ({c}, {Symbol("drift")})


def test_local_parameters_keep_their_ids_unless_they_clash(file, read):
    file.reaction("R1", {"A": 1}, {}, "V*k*c*A", k=5, c=6)
    file.reaction("R2", {"B": 1}, {}, "V*k*B")
    model = read(file)
    assert rates(model) == {A: -Symbol("R1_k") * c * A, B: -k * B}
    assert model.values["default"] == {Symbol("R1_k"): 5, c: 6, k: Rational(1, 10)}


def test_functions_rules_and_initial_assignments(file, read):
    file.add("FunctionDefinition", formula="lambda(k, A, k/(A + k))", Id="saturation")
    for name in ("total", "u", "clock"):
        file.constant(name, 1, constant=False)
    file.constant("c", 0)
    file.constant("alias", 9)
    file.add("AssignmentRule", formula="A + u", Variable="total")
    file.add("AssignmentRule", formula="sin(time)", Variable="clock")
    file.add("RateRule", formula="saturation(total, c) - alias*sqrt(u) + log(2, u)", Variable="u")
    for name, formula in (("c", "3*k"), ("alias", "k"), ("u", "c + A")):
        file.add("InitialAssignment", formula=formula, Symbol=name)
    model, u = read(file), Symbol("u")
    assert model.rates == ((A + u) / (A + u + c) - k * sqrt(u) + log(u) / log(2),)
    assert (model.values["default"][c], model.start) == (Rational(3, 10), (Rational(33, 10),))


def test_a_growing_compartment_dilutes(file, read):
    file.sbml.getCompartment("V").setConstant(False)
    file.add("RateRule", formula="k*V", Variable="V")
    file.reaction("R", {}, {"A": 1}, "1")
    assert rates(read(file)) == {A: 1 / V - k * A, B: -k * B, V: k * V}


def test_a_conversion_factor_scales_the_reactions(read):
    file = Document((3, 1))
    file.constant("c", 2)
    file.sbml.setConversionFactor("c")
    file.reaction("R", {"A": 1}, {}, "V*k*A")
    assert rates(read(file)) == {A: -c * k * A}


def test_ids_that_are_also_words_or_functions(file, read):
    names = ["lambda", "trace", "stable", "k_1", "k1", "t", "kA", "I", "or"]
    for name in names:
        file.constant(name, 1)
    law = file.reaction("R", {}, {"A": 1}, "V*k").getKineticLaw()
    product = law.getMath().deepCopy()
    for name in names:
        node = libsbml.ASTNode(libsbml.AST_NAME)
        node.setName(name)
        product.addChild(node)
    law.setMath(product)
    assert {parameter.name for parameter in read(file).parameters} == {"k", *names[:-1], "or_"}


@pytest.mark.parametrize(
    ("law", "cause"),
    [
        ("k*time", "kinetic law of R: .*explicit time"),
        ("piecewise(k, time < 1, 0)", "explicit time"),
        ("piecewise(k, A < 1, 0)", "piecewise"),
        ("delay(A, 1)", "delays"),
        ("floor(A)", "floor is not supported"),
        ("missing*A", "missing is not defined"),
        ("A/0", "division by zero"),
        ("R + 1", "through itself"),
        ("(A + B + k)^100000", "limit"),
    ],
)
def test_a_law_out_of_scope_is_refused_by_name(file, read, law, cause):
    file.reaction("R", {"A": 1}, {}, law)
    with pytest.raises(InputError, match=cause):
        read(file)


def test_events_algebraic_rules_and_fast_reactions_are_refused_by_name(file, read):
    file.reaction("R", {"A": 1}, {}, "k*A").setFast(True)
    file.add("Trigger", file.add("Event", Id="dose"), "A < 1")
    file.add("AlgebraicRule", formula="A + B - 1")
    with pytest.raises(InputError, match=r"events \(dose\) and algebraic rules and fast reactions \(R\)"):
        read(file)


def test_a_file_opens_no_other(file, read, tmp_path):
    (tmp_path / "other.txt").write_text("private")
    file.reaction("R", {"A": 1}, {}, "k*A")
    doctype = f'<!DOCTYPE sbml [<!ENTITY other SYSTEM "{(tmp_path / "other.txt").as_uri()}">]>\n<sbml'
    with pytest.raises(InputError, match="DOCTYPE"):
        read(file.text().replace("<sbml", doctype).encode())
    submodel = '<listOfExternalModelDefinitions xmlns="http://www.sbml.org/sbml/level3/version1/comp/version1"/></sbml>'
    with pytest.raises(InputError, match="submodels"):
        read(file.text().replace("</sbml>", submodel).encode())


@pytest.mark.parametrize("encoding", ["UTF-16", "ISO-8859-1"])
def test_a_declared_encoding_is_followed(file, read, encoding):
    file.sbml.setName("Modèle")
    file.reaction("R", {"A": 1}, {}, "k*A")
    assert read(file.text().replace("UTF-8", encoding).encode(encoding)).title == "Modèle"


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"", "not valid XML"), (b"<html/>", "not SBML"), (b"<sbml>" + b"<a>" * 100_000, "limit"), (b"<sbml/>", "SBML")],
    ids=["empty", "html", "deep", "bare"],
)
def test_what_is_not_sbml_is_refused(read, data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)
