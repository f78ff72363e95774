"""Users' text as LaTeX that prints it and does nothing else. The output is ASCII, and needs only amssymb."""

import re
import unicodedata

_LOWER_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau upsilon phi "
    "chi psi omega"
)
_UPPER_GREEK = "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P - Sigma T Upsilon Phi X Psi Omega"
_SIGNS = (
    "≤le ≥ge ≠ne ±pm ∓mp ×times ·cdot ⋅cdot ÷div ∞infty →to ←leftarrow ⇒Rightarrow ⇔Leftrightarrow ↔leftrightarrow "
    "≈approx ≡equiv ∼sim ∈in ∂partial ∇nabla ∑Sigma ∏Pi √surd ∫smallint ⊂subset ∪cup ∩cap ∀forall ∃exists ∅emptyset "
    "µmu ϵepsilon ϕphi ϑvartheta •bullet ∗ast ℓell ∆Delta"
)
MATHEMATICAL = {
    chr(first + offset): rf"\{name}" if len(name) > 1 else rf"\mathrm{{{name}}}"
    for first, names in ((ord("α"), _LOWER_GREEK), (ord("Α"), _UPPER_GREEK))
    for offset, name in enumerate(names.split())
} | {entry[0]: rf"\{entry[1:]}" for entry in _SIGNS.split()}
_IN_MATH_MODE = (
    MATHEMATICAL
    | {"<": "<", ">": ">", "|": "|", "−": "-", "°": r"{}^\circ", "′": "{}'", "ℝ": r"\mathbb{R}"}
    | {digit: f"{{}}_{value}" for value, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")}
    | {digit: f"{{}}^{value}" for value, digit in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
)
_COMMANDS = (
    r"\textbackslash ~textasciitilde ^textasciicircum …dots –textendash —textemdash §S ¶P †dag ßss æae ÆAE œoe ŒOE øo "
    r"ØO łl ŁL ıi ©copyright £pounds"
)
_SPELLED = (
    {character: rf"\{character}" for character in "&%_#${}"}
    | {entry[0]: rf"\{entry[1:]}{{}}" for entry in _COMMANDS.split()}
    | {character: f"${command}$" for character, command in _IN_MATH_MODE.items()}
    | {"[": "{[}", "]": "{]}", "`": "{`}", "‘": "{`}", "’": "'", "“": "``", "”": "''", '"': "''", "\u00a0": "~"}
)
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327", "`'^~=u.\"rHvdc", strict=True)
)
_LONGEST_WORD = 18


def escape(text: str) -> str:
    r"""The text as LaTeX. Long words may break, so that none passes the margin.

    >>> print(escape("50% & é"))
    50\% \& \'{e}
    """
    words = re.split(r"[^\S\u00a0]+", unicodedata.normalize("NFC", text))
    return " ".join(map(_word, words))


def _word(word: str) -> str:
    word = re.sub(r'(?<![^(\[])"(?=\w)', "“", word)
    letters = [_character(character) for character in word]
    if len(word) <= _LONGEST_WORD:
        return re.sub("-(?=-)", "-{}", "".join(letters))
    return "".join(
        letter + (r"\allowbreak{}" if character in "/_-.,:" else r"\penalty9000{}" if index % 6 == 5 else "")
        for index, (character, letter) in enumerate(zip(word, letters, strict=True))
    )


def _character(character: str) -> str:
    if character in _SPELLED:
        return _SPELLED[character]
    if unicodedata.category(character) in ("Cc", "Cf"):
        return ""
    if character.isascii():
        return character
    base, *marks = list(unicodedata.normalize("NFKD", character))
    if base != character and (base.isascii() or base in _SPELLED):
        result = _character(base)
        for mark in marks:
            if mark in _ACCENTS:
                result = rf"\{_ACCENTS[mark]}{{{result}}}"
            elif not unicodedata.combining(mark):
                result += _character(mark)
        return result
    return "" if unicodedata.combining(character) else f"{{[}}U+{ord(character):04X}{{]}}"
