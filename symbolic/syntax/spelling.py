"""The characters and LaTeX commands that formulas are written with, and the plain spelling of each."""

# ruff: noqa: SIM905

import unicodedata

GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho varsigma sigma tau "
    "upsilon phi chi psi omega"
).split()
# A paper may use both forms of a letter. Where it uses one, that is the letter itself.
VARIANTS = {f"var{name}": name for name in ("epsilon", "theta", "kappa", "pi", "rho", "sigma", "phi")}
GREEK_NAMES = frozenset({*GREEK, *VARIANTS, *(name.capitalize() for name in GREEK)})
LETTERS = {
    **{chr(ord("α") + index): name for index, name in enumerate(GREEK)},
    **{chr(ord("Α") + index): name.capitalize() for index, name in enumerate(GREEK) if name != "varsigma"},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "ABEZHIKMNOPTYX", strict=True)),
    **{"µ": "mu", "∆": "Delta", "ϵ": "varepsilon", "ɛ": "epsilon", "ϑ": "vartheta", "ϕ": "varphi"},
    **{"ϱ": "varrho", "ϖ": "varpi", "ϰ": "varkappa"},
}

SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ", "0123456789+-n", strict=True))
SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", "0123456789aehijklmnoprstuvx", strict=True))
COMBINING = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0305": "bar", "\u0307": "dot"}
ACCENTS = {
    **{"hat": "hat", "widehat": "hat", "bar": "bar", "overline": "bar", "tilde": "tilde", "widetilde": "tilde"},
    **{"check": "check", "breve": "breve", "dot": "dot"},
}
MARKS = ("star", "hat", "bar", "tilde", "check", "breve")

_SAME_WIDTH = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣", "-")
    | dict.fromkeys("·×⋅∙•∗⁎", "*")
    | dict.fromkeys("÷∕⁄", "/")
    | dict.fromkeys("′’", "'")
    | dict.fromkeys("\u200b\u200c\u200d\u2060\u2061\u2062\ufeff\u00ad", " ")
    | {"ˆ": "^", "∣": "|"}
    | {chr(0xFF00 + code): chr(0x20 + code) for code in range(1, 0x5F)}
)

OPERATORS = {
    **{sign: sign for sign in ("<=", ">=", "!=", *"+-*/^<>=()[]{},;|'")},
    **{"**": "^", ".^": "^", ".*": "*", "./": "/", "==": "=", "~=": "!=", "<>": "!=", "=<": "<="},
    **{"≤": "<=", "⩽": "<=", "≦": "<=", "≥": ">=", "⩾": ">=", "≧": ">=", "≠": "!="},
    **{"&&": "and", "∧": "and", "||": "or", "∨": "or", "¬": "not", "&": "&", ".": "."},
}
COMMANDS = {
    **dict.fromkeys(("cdot", "times", "ast"), "*"),
    **dict.fromkeys(("le", "leq", "leqslant", "leqq"), "<="),
    **dict.fromkeys(("ge", "geq", "geqslant", "geqq"), ">="),
    **dict.fromkeys(("frac", "dfrac", "tfrac", "cfrac"), "frac"),
    **dict.fromkeys(("vert", "lvert", "rvert"), "|"),
    **{"div": "/", "lt": "<", "gt": ">", "ne": "!=", "neq": "!=", "{": "{", "}": "}", "lbrace": "{", "rbrace": "}"},
    **{"lbrack": "[", "rbrack": "]", "land": "and", "wedge": "and", "lor": "or", "vee": "or", "neg": "not"},
    **{"lnot": "not", "\\": "row", "cr": "row", "prime": "'"},
}
FONTS = frozenset({"mathcal", "mathscr", "mathfrak", "mathbb", "mathbf", "boldsymbol", "bm", "cal", "rm", "bf", "it"})
TEXT_COMMANDS = frozenset({"mathrm", "mathit", "mathsf", "text", "textrm", "textit", "mbox", "operatorname"})
SPACING = frozenset({*",;:! \n", "quad", "qquad", "displaystyle", "textstyle", "nonumber", "notag", "limits"})
SIZES = frozenset(
    {"left", "right", *(size + side for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r"))}
)

_FUNCTIONS = "exp log sqrt min max abs sin cos tan sec csc cot sinh cosh tanh asin acos atan".split()
FUNCTIONS = {
    **{spelling: name for name in _FUNCTIONS for spelling in (name, name.capitalize())},
    **{f"{arc}{name}": f"a{name.lower()}" for arc, name in (("arc", "sin"), ("arc", "cos"), ("arc", "tan"))},
    **{"ArcSin": "asin", "ArcCos": "acos", "ArcTan": "atan", "ln": "log", "Ln": "log"},
    **{"log10": "log10", "Log10": "log10", "log2": "log2", "pow": "pow", "power": "pow", "Power": "pow"},
}
LATEX_COMMANDS = frozenset({"begin", "end", "label", "tag", "det", "ell"}).union(
    GREEK_NAMES, ACCENTS, COMMANDS, FONTS, TEXT_COMMANDS, SPACING, SIZES, FUNCTIONS
)


def regular(text: str) -> str:
    """The text with look-alike signs made plain. Every character keeps its position, for the caret."""
    return text.translate(_SAME_WIDTH)


def lone_letter(character: str) -> str | None:
    """The name of a Greek or mathematical-italic letter, which is a symbol by itself even among other letters."""
    if character.isascii() or character in SUBSCRIPTS or character in SUPERSCRIPTS:
        return None
    if character in LETTERS:
        return LETTERS[character]
    base = unicodedata.normalize("NFKC", character)
    return LETTERS.get(base, base if len(base) == 1 and base.isascii() and base.isalpha() else None)
