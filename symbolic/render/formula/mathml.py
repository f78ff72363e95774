"""Boxes as MathML Core, which browsers set with no script and no font to fetch."""

import re
from functools import cache
from html import escape, unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from symbolic.render.formula.boxes import Box
from symbolic.render.formula.symbols import PlainText

_SIGNS = {
    "-": "−",
    r"\le": "≤",
    r"\ge": "≥",
    r"\ne": "≠",
    r"\approx": "≈",
    r"\propto": "∝",
    r"\cdot": "⋅",
    r"\times": "×",
}
_SIGNS |= {r"\uparrow": "↑"}
_BARS = ("\u00af", "\u2015", "\u203e")
_THIN = '<mspace width="0.17em"></mspace>'
_ACCENTS = {"^": "\u02c6", "~": "\u02dc"}


def mathml(box: Box) -> str:
    parts = [] if box.kind in ("matrix", "open", "close") else [mathml(part) for part in box.parts]
    match box.kind:
        case "row":
            # A function's name is followed by a thin space, unless a bracket follows.
            following = (*box.parts[1:], box)
            gaps = [a.kind == "function" and b.kind == "symbol" for a, b in zip(box.parts, following, strict=False)]
            return _tag("mrow", *(part + _THIN * gap for part, gap in zip(parts, gaps, strict=True)))
        case "fence":
            return _tag("mrow", _bracket(box.text[0], box.tall), parts[0], _bracket(box.text[1], box.tall))
        case "open" | "close":
            return _bracket(box.text, False)
        case "fraction":
            return _tag("mfrac", *parts)
        case "power" if (
            box.parts[0].kind == "symbol" and parts[0].startswith("<msub>") and parts[0].endswith("</msub>")
        ):
            return _tag("msubsup", parts[0].removeprefix("<msub>").removesuffix("</msub>"), parts[1])
        case "power":
            return _tag("msup", *parts)
        case "root":
            return _tag("msqrt", *parts)
        case "integral":
            return _tag({0: "mrow", 1: "msub", 2: "msubsup"}[len(parts)], "<mo>∫</mo>", *parts)
        case "marked":
            return f'<mrow class="changed">{parts[0]}</mrow>'
        case "matrix":
            rows = [_tag("mtr", *(_tag("mtd", mathml(entry)) for entry in entries.parts)) for entries in box.parts]
            return _tag(
                "mrow",
                _bracket("(", True),
                f'<mtable displaystyle="true">{"".join(rows)}</mtable>',
                _bracket(")", True),
            )
        case "symbol":
            return _tag("mtext", escape(box.text.original)) if isinstance(box.text, PlainText) else _symbol(box.text)
        case "number":
            return _tag("mn", box.text)
        case "function":
            return f'<mi class="function">{escape(box.text)}</mi>'
        case "words" | "connective":
            return _tag("mtext", escape(box.text).replace(" ", "\u00a0"))
    if box.text == r"\,":
        return _THIN
    if box.text == r"\quad":
        return '<mspace width="1em"></mspace>'
    if box.text in ("/", "."):
        return _bracket(box.text, False)
    return f'<mo form="{"prefix" if box.kind == "sign" else "infix"}">{escape(_SIGNS.get(box.text, box.text))}</mo>'


def _tag(name: str, *content: str) -> str:
    return f"<{name}>{''.join(content)}</{name}>"


def _bracket(character: str, stretchy: bool) -> str:
    return f'<mo lspace="0" rspace="0" stretchy="{str(stretchy).lower()}">{character}</mo>'


@cache
def _symbol(latex: str) -> str:
    """The converter does not escape what it passes through, so its tree is written out here."""
    words = re.split(r"\\mathit\{((?:\w|\\_)+)\}", latex)
    if len(words) == 3 and not words[0]:
        name = f'<mi class="word">{escape(words[1].replace(chr(92), ""))}</mi>'
        return _symbol("Q" + words[2]).replace("<mi>Q</mi>", name, 1)
    try:
        return _written(convert_to_element(re.sub(r"(\\math[a-z]+) +(\w)", r"\1{\2}", latex))[0])
    except Exception:  # the converter's errors have no common base
        return _tag("mtext", escape(latex))


def _written(element: Element, accent: bool = False) -> str:
    text = unescape(element.text or "")
    if element.tag == "mover" and unescape(element[1].text or "") in _BARS:  # few fonts have a bar that can be placed
        return f'<mrow class="bar">{_written(element[0])}</mrow>'
    if element.tag == "mover":
        return f'<mover accent="true">{_written(element[0])}{_written(element[1], accent=True)}</mover>'
    if accent:
        return f'<mo stretchy="false">{escape(_ACCENTS.get(text, text))}</mo>'
    if element.tag == "mo":
        return f'<mo lspace="0" rspace="0" stretchy="false">{escape("∗" if text == "*" else text)}</mo>'
    if element.tag == "mrow" and len(element) == 1:
        return _written(element[0])
    upright = element.get("mathvariant") == "normal" or (len(text) == 1 and "Α" <= text <= "Ω")
    opening = element.tag + ' mathvariant="normal"' * (upright and element.tag == "mi")
    return f"<{opening}>{escape(text)}{''.join(map(_written, element))}</{element.tag}>"
