import re
from itertools import count

import pytest
from sympy import And, Matrix, Symbol, exp, expand, sqrt, symbols

from symbolic.render import tex as documents
from symbolic.render.content.pen import Pen
from symbolic.render.document import Display, Table
from symbolic.render.formula.boxes import symbol
from symbolic.render.formula.latex import tex
from symbolic.render.formula.lines import lines
from symbolic.render.formula.naming import named
from symbolic.render.formula.notation import Notation
from symbolic.render.formula.printer import Printer

a, b, W, M, name = symbols("alpha1 b W M receptor_binding_Rate")
LONG, LONGER = expand((a + b + W) ** 4), expand((a + M + name) ** 3)
AWKWARD = [
    LONG,
    LONG / LONGER,
    sqrt(LONG) + exp(LONGER),
    (LONG * LONGER) ** 2,
    b**LONG,
    And(LONG > LONGER, a < 1),
    Symbol("x") * 7**200,
    (LONG, LONGER),
]


def test_the_estimate_of_a_width_is_close_and_never_much_too_small(typeset, tmp_path):
    boxes = [
        Printer()(formula) for formula in (LONG, LONGER, a / (b + W), sqrt(M**2 + a), Matrix([[a, b / W], [M, 1]]))
    ]
    measures = "".join(rf"\setbox0\hbox{{$\displaystyle {tex(box)}$}}\typeout{{width \the\wd0}}" for box in boxes)
    (tmp_path / "a.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{measures}.\end{{document}}"
    )
    measured = [float(width) for width in re.findall(r"width ([\d.]+)pt", typeset(tmp_path / "a.tex").log)]
    for box, width in zip(boxes, measured, strict=True):
        assert 0.98 * width <= box.width <= 1.25 * width


def test_nothing_passes_the_margin_of_a_narrow_column(typeset, tmp_path):
    displays = [documents.display(Display((Printer()(formula),)), 220) for formula in AWKWARD]
    sentences = [documents.inline(Printer(stacked=False)(formula)) for formula in AWKWARD]
    preamble = r"\documentclass[twocolumn]{article}\usepackage{amsmath}\emergencystretch=12em\begin{document}"
    (tmp_path / "a.tex").write_text("\n\n".join([preamble, *displays, *sentences, r"\end{document}"]))
    assert typeset(tmp_path / "a.tex").overfull == 0


def test_a_broken_sum_loses_no_term():
    broken = lines(Printer()(LONG), 200)
    assert len(broken) > 2
    assert "".join(map(tex, broken)).replace(" ", "") == tex(Printer()(LONG)).replace(" ", "")


def test_a_condition_breaks_between_its_clauses():
    first, second = lines(Printer()(And(a + b + W > M**2 + 1, a * b + W * M > a + b + 2 * W)), 200)
    assert tex(second).startswith(r"\text{ and }")


@pytest.mark.parametrize("formula", [LONG / LONGER, sqrt(LONG) + b * LONG])
def test_named_sums_substitute_back(formula):
    short, definitions = named(formula, Printer(), 300, (Symbol(f"P{n}") for n in count(1)))
    assert Printer()(short).width < 300
    assert short.xreplace(definitions) == formula


def test_a_wide_matrix_is_listed_entry_by_entry():
    display = Pen(Notation()).matrix(symbol("J"), Matrix([[LONG, 0], [a, LONGER]]))
    written = documents.display(display, 400)
    assert "pmatrix" not in written
    assert re.findall(r"J_\{(\d+)\}", written) == ["11", "21", "22"]


def test_a_huge_formula_is_said_to_be_too_long():
    assert "too long" in tex(Pen(Notation()).box(expand((a + b + W + M) ** 12)))


def test_a_table_with_a_name_too_wide_for_its_column_becomes_a_list():
    table = Table.fitted(("Point", "Exists", "Stable"), [((Printer()(name),), ("always",), ("never",))])
    assert documents.fits(table, 450)
    assert not documents.fits(table, 200)
    assert documents.text(documents.as_list(table).items[0][0].text).endswith("Exists: always. Stable: never.")
