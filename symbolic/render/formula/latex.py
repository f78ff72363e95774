"""Boxes as LaTeX that needs only amsmath and amssymb. A marked part is set with `\\changed`, which reports define."""

from symbolic.render.escape import escape
from symbolic.render.formula.boxes import DIFFERENTIAL, Box

_OPERATOR_NAMES = {"ln", "exp", "min", "max", "det", "sin", "cos", "tan", "sinh", "cosh", "tanh"}


def tex(box: Box) -> str:
    parts = [] if box.kind in ("matrix", "open", "close") else [tex(part) for part in box.parts]
    match box.kind:
        case "row":
            return _spaced(box.parts, parts)
        case "fence":
            sized = (r"\left", r"\right") if box.tall else (r"\bigl", r"\bigr") if box.nesting > 1 else ("", "")
            opening, closing = (r"\lvert ", r"\rvert") if box.text == "||" else tuple(box.text)
            return f"{sized[0]}{opening}{parts[0]}{sized[1]}{closing}"
        case "open" | "close":
            if not (box.tall or box.nesting):
                return box.text
            return (r"\bigg" if box.tall else r"\big") + ("l" if box.kind == "open" else "r") + box.text
        case "fraction":
            return rf"\frac{{{parts[0]}}}{{{parts[1]}}}"
        case "power":
            return f"{parts[0]}^{{{parts[1]}}}"
        case "root":
            return rf"\sqrt{{{parts[0]}}}"
        case "integral":
            return r"\int" + "".join(f"{place}{{{end}}}" for place, end in zip("_^", parts, strict=False))
        case "marked":
            spacing = {"operator": r"\mathbin", "relation": r"\mathrel"}.get(box.parts[0].kind)
            return rf"{spacing}{{\changed{{{parts[0]}}}}}" if spacing else rf"\changed{{{parts[0]}}}"
        case "matrix":
            return _matrix(box)
        case "words" | "connective":
            return rf"\text{{{escape(box.text)}}}"
        case "function":
            return rf"\{box.text}" if box.text in _OPERATOR_NAMES else rf"\operatorname{{{box.text}}}"
    return box.text


def _spaced(boxes: tuple[Box, ...], texts: list[str]) -> str:
    """Spaces where a person would type them."""
    result = texts[0] if texts else ""
    for before, box, text in zip(boxes, boxes[1:], texts[1:], strict=False):
        tight = (
            before.kind in ("sign", "open")
            or box.kind in ("comma", "close")
            or before is DIFFERENTIAL
            or "/" in (before.text, box.text)
            or (before.kind == "function" and box.kind == "fence")
        )
        result += text if tight else f" {text}"
    return result


def _matrix(box: Box) -> str:
    rows = [" & ".join(r"\displaystyle " * entry.tall + tex(entry) for entry in entries.parts) for entries in box.parts]
    rows = [f"{{}}{text}" if text.startswith(("[", "*")) else text for text in rows]
    separator = r" \\[1.8ex] " if any(entries.tall for entries in box.parts) else r" \\ "
    columns = len(box.parts[0].parts) if box.parts else 0
    if columns > 10:  # amsmath's own limit
        return rf"\left(\begin{{array}}{{{'c' * columns}}} {separator.join(rows)} \end{{array}}\right)"
    return rf"\begin{{pmatrix}} {separator.join(rows)} \end{{pmatrix}}"
