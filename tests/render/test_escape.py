import pytest

from symbolic.render.escape import escape


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("& % _ # $", r"\& \% \_ \# \$"),
        (r"\input{x}", r"\textbackslash{}input\{x\}"),
        ("^^5c", r"\textasciicircum{}\textasciicircum{}5c"),
        ("Poincaré", r"Poincar\'{e}"),
        ("β ≤ 1", r"$\beta$ $\le$ 1"),
        ('"said"', "``said''"),
        ("a\n\nb", "a b"),
        ("中", "{[}U+4E2D{]}"),
    ],
)
def test_text_stays_text(text, expected):
    assert escape(text) == expected


def test_every_common_character_compiles_with_no_font_package(typeset, tmp_path):
    blocks = [range(0x250), range(0x300, 0x400), range(0x1E00, 0x1F00), range(0x2000, 0x2300), range(0xFB00, 0xFB07)]
    body = "\n".join(escape(chr(code)) for block in blocks for code in block)
    assert body.isascii()
    path = tmp_path / "a.tex"
    path.write_text(
        rf"\documentclass{{article}}\usepackage{{amssymb}}\begin{{document}}\raggedright {body}\end{{document}}"
    )
    assert "Missing character" not in typeset(path).log
