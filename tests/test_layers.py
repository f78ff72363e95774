"""A folder imports only from those before it."""

import ast
from pathlib import Path

import symbolic

PACKAGE = Path(symbolic.__file__).parent
LAYERS = ["errors", "algebra", "syntax", "proof", "model", "numeric", "passes", "audit", "read", "render", "cli"]
DISPLAY_METHODS = {"__str__", "__repr__", "_repr_latex_", "_repr_html_", "_repr_pretty_"}


def imports(node, in_display_method=False):
    """Each layer imported under the node, with its line, and whether a display method imports it."""
    if isinstance(node, ast.Import | ast.ImportFrom):
        assert not getattr(node, "level", 0), f"line {node.lineno}: imports are absolute"
        prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
        for alias in node.names:
            package, _, rest = (prefix + alias.name).partition(".")
            if package == "symbolic":
                yield rest.partition(".")[0], node.lineno, in_display_method
    displays = isinstance(node, ast.FunctionDef) and node.name in DISPLAY_METHODS
    for child in ast.iter_child_nodes(node):
        yield from imports(child, in_display_method or displays)


def upward_imports(layer, source):
    allowed = [*LAYERS[: LAYERS.index(layer) + 1], "__version__"]
    return [
        (line, target)
        for target, line, displays in imports(ast.parse(source))
        if target not in allowed and not (displays and target == "render")
    ]


def test_no_import_goes_against_the_layers():
    found = {
        str(file.relative_to(PACKAGE)): upward_imports(file.relative_to(PACKAGE).parts[0], file.read_bytes())
        for file in PACKAGE.glob("*/**/*.py")
    }
    assert {file: lines for file, lines in found.items() if lines} == {}


def test_only_a_display_method_may_look_up_and_only_to_render():
    assert upward_imports("model", "def __repr__(self):\n  from symbolic.render.terminal import as_text") == []
    assert upward_imports("model", "def f():\n  from symbolic.render import terminal") == [(2, "render")]
    assert upward_imports("model", "def __repr__(self):\n  import symbolic.passes") == [(2, "passes")]
    assert upward_imports("model", "from symbolic import analyze") == [(1, "analyze")]


def test_every_export_resolves():
    assert all(getattr(symbolic, name) is not None for name in symbolic.__all__)
    assert not hasattr(symbolic, "analyse")
