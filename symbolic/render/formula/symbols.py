"""The LaTeX that an author would give to a name such as `alpha1`, `mud`, `Km` or `xstar`, and its width."""

import re
from functools import cache

from symbolic.render.escape import MATHEMATICAL, escape

_GREEK = sorted(
    {command[1:] for letter, command in MATHEMATICAL.items() if "Α" <= letter <= "ω" and "{" not in command}
    | {"varepsilon", "varphi", "vartheta", "varrho", "ell"},
    key=lambda name: (-len(name), name),
)
_LETTERS = {name: rf"\{name}" for name in _GREEK} | {"lamda": r"\lambda", "Lamda": r"\Lambda"}
_WORD_SUBSCRIPTS = ("max", "min", "cat", "deg", "tot", "off", "out", "eff", "crit")
_LONGEST_NAME = 36
_DECORATED = re.compile(r"(.+?)_?(star|hat|bar|tilde|check|breve|prime)(\d*)")
# Widths in points of the letters of 10 pt Computer Modern math italic, rounded up.
_WIDTHS = {
    letter: width
    for letters, width in (
        ("ijlt(),.|!:;'", 4.0),
        ("bcegopqrsz0123456789*", 5.0),
        ("adkvxyuhI", 5.6),
        ("fnJLS", 6.5),
        ("wACEFGOPQRTUVYZB", 7.9),
        ("mDHKNX", 9.1),
    )
    for letter in letters
}


class PlainText(str):
    """The LaTeX of a name that is no mathematics. It remembers the name, for formats that need no escapes."""

    original: str

    def __new__(cls, name: str) -> "PlainText":
        latex = super().__new__(cls, rf"\text{{{escape(name)}}}")
        latex.original = name
        return latex


def default_latex(name: str) -> str:
    r"""
    >>> print(*map(default_latex, ["alpha1", "mud", "Vmax", "xstar"]))
    \alpha_{1} \mu_{d} V_{\mathrm{max}} x^{*}
    """
    if len(name) > _LONGEST_NAME:  # such as a generated id, which no line could hold twice
        return PlainText(f"{name[:14]}…{name[-8:]}")
    if name.endswith("*") and _is_letter(name[:-1].rstrip("0123456789")):
        return starred(default_latex(name[:-1]))
    if (found := _DECORATED.fullmatch(name)) and (_is_letter(found[1].rstrip("0123456789_")) or f"_{found[2]}" in name):
        return decorated(default_latex(found[1] + found[3]), found[2])
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*", name):
        return MATHEMATICAL.get(name) or literal_latex(name)
    head, *indices = name.split("_")
    stem, tail = _stem(head)
    indices = [tail, *indices] if tail else indices
    if not _is_letter(stem) and any(len(index) > 3 for index in indices):
        return literal_latex(name)
    base = _LETTERS.get(stem) or (stem if len(stem) == 1 else rf"\mathit{{{stem}}}")
    return base + "_{" + ",".join(map(_index, indices)) + "}" if indices else base


def literal_latex(name: str) -> str:
    """The name letter for letter."""
    if re.fullmatch(r"[A-Za-z0-9_]+", name):
        return r"\mathit{" + name.replace("_", r"\_") + "}"
    return PlainText(name)


def starred(latex: str) -> str:
    return f"{{{latex}}}^{{*}}" if has_superscript(latex) else f"{latex}^{{*}}"


def decorated(latex: str, decoration: str) -> str:
    if decoration == "star":
        return starred(latex)
    if decoration == "prime":
        return f"{latex}'"
    base, underscore, index = latex.partition("_{")
    return rf"\{decoration}{{{latex}}}" if latex.startswith("{") else rf"\{decoration}{{{base}}}{underscore}{index}"


def subscripted(latex: str, index: str) -> str:
    if found := re.fullmatch(r"([^_^]+)_(?:\{([^{}]*)\}|(\w))", latex):
        return f"{found[1]}_{{{found[2] or found[3]},{index}}}"
    return f"{{{latex}}}_{{{index}}}" if "_" in latex else f"{latex}_{{{index}}}"


def has_superscript(latex: str) -> bool:
    return "^" in latex or "'" in latex


@cache
def latex_width(latex: str) -> float:
    """An estimate, in points at 10 pt, that errs on the wide side."""
    width, scales, pending = 0.0, [1.0], 1.0
    for token in re.findall(r"\\penalty\d+|\\[A-Za-z]+|\\.|\S", latex):
        if token in "_^":
            pending, width = 0.82, width + 0.5
            continue
        if token == "{":
            scales.append(scales[-1] * pending)
        elif token == "}":
            scales = scales[:-1] or scales
        elif not re.match(
            r"\\(math|text$|hat|bar|tilde|wide|overline|dot|check|vec|operatorname|penalty|allow)", token
        ):
            usual = (8.0 if token[1].isupper() else 6.2) if token.startswith("\\") else 10.8
            width += _WIDTHS.get(token, usual) * scales[-1] * pending
        pending = 1.0
    return width


def _is_letter(name: str) -> bool:
    return name in _LETTERS or (len(name) == 1 and name.isascii() and name.isalpha())


def _stem(head: str) -> tuple[str, str]:
    """A name without underscores, as its base and its subscript."""
    for letter in _LETTERS:
        tail = head.removeprefix(letter)
        if tail != head and (re.fullmatch(r"[a-z]?\d*|[A-Z0-9]\w{0,3}", tail) or tail in _WORD_SUBSCRIPTS):
            return letter, tail
    stem, tail = head[0], head[1:]
    if re.fullmatch(r"\d\w*|[a-z]\d*", tail) or tail in _WORD_SUBSCRIPTS or (tail in _LETTERS and len(tail) > 3):
        return stem, tail
    if stem.islower() and re.fullmatch(r"[A-Z]\d*", tail):
        return stem, tail
    word = head.rstrip("0123456789")
    return word, head[len(word) :]


def _index(index: str) -> str:
    if index in _LETTERS:
        return _LETTERS[index]
    return rf"\mathrm{{{index}}}" if re.search("[A-Za-z]{3}", index) else index
