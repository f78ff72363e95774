from pathlib import Path

import nbformat
from nbclient import NotebookClient

from symbolic import Model

NOTEBOOK = Path(__file__).parents[2] / "examples" / "predator_prey.ipynb"


def test_the_example_notebook_runs_and_shows_mathematics(typeset, tmp_path):
    notebook = NotebookClient(nbformat.read(NOTEBOOK, as_version=4), timeout=300).execute()
    *results, figure = (cell.outputs[-1].data for cell in notebook.cells if cell.cell_type == "code")
    assert "image/png" in figure
    assert all("<math" in result["text/html"] for result in results)
    assert 'class="changed"' in results[-1]["text/html"]
    body = "\n\n".join(result["text/latex"] for result in results)
    path = tmp_path / "a.tex"
    path.write_text(rf"\documentclass{{article}}\usepackage{{amsmath,amssymb}}\begin{{document}}{body}\end{{document}}")
    assert "refuted" in typeset(path).text


def test_a_model_shows_its_equations_as_typed():
    latex = Model({"x": "-d*x + x*r*(1 - x/K) + Lambda"})._repr_latex_()
    assert r"= -d x + x r \left(1 - \frac{x}{K}\right) + \Lambda" in latex
