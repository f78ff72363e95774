"""The places where a formula has a second plausible reading. Each warning gives the reading taken, and the fix."""

import re

from sympy import Expr

from symbolic.syntax.cursor import Cursor
from symbolic.syntax.messages import brief
from symbolic.syntax.plain import plain
from symbolic.syntax.spelling import GREEK_NAMES
from symbolic.syntax.tokens import Token

_TIMES = ("t", "T", "tau")


def check_juxtaposition(cursor: Cursor, after_division: bool) -> None:
    """A factor is next, with no operator before it."""
    text, token, before = cursor.text, cursor.next, cursor.last
    first, second, third, fourth = cursor.coming(4)
    if before.kind == "number" and (first, second, third) == ("{", ",", "}"):
        raise text.error(f"a decimal comma; write {brief(f'{before.text}.{fourth}')} with a decimal point", token)
    if token.kind == "number" and before.kind == "number":
        raise text.error("two numbers in a row; put an operator between them", token)
    if after_division:
        text.warn("a/b c is read as (a/b)*c; write that, or a/(b*c), to say which is meant", token)
    elif token.kind == "number":
        n = first[:20]
        text.warn(f"{n} is read as a factor; write *{n}, or ^{n} for a power, or _{n} for a subscript", token)
    elif re.fullmatch(r"\([0-9.]+\)", first + second + third) and (before.kind == "name" or not fourth):
        text.warn(f"({second[:20]}) is read as a factor, and not as an index or a label; write * before it", token)


def check_divisor(cursor: Cursor) -> None:
    """`a/bc`, where neither `bc` nor its letters are known otherwise."""
    name, names = cursor.next.text, cursor.names
    two_letters = re.fullmatch("[a-z]{2}", name) and name not in (*GREEK_NAMES, "ln")
    if two_letters and name not in names.declared and not names.factors(name):
        fix = f"write /({name[0]}*{name[1]}) for a product, or /({name}) to confirm"
        cursor.text.warn(f"the divisor {name} is read as one symbol; {fix}", cursor.next)


def check_exponent(cursor: Cursor, base: Expr, first: Token, exponent: Expr) -> None:
    """An exponent that began at `first` has just been read."""
    doubtful = not base.is_number and (exponent.could_extract_minus_sign() or (str(base) == "e" and not first.latex))
    if first.kind != "sign" and doubtful and cursor.at_factor():
        cursor.text.warn(f"the exponent is read as {brief(plain(exponent))} alone; put it in brackets", cursor.next)
    elif first.latex and first.text.isdigit() and len(first.text) > 1:
        cursor.text.warn("all these digits are read as the exponent, though LaTeX raises one; use braces", first)
    elif first.text == "1" and re.fullmatch("/[0-9]+", "".join(cursor.coming(2))):
        cursor.text.warn("the exponent is read as 1 alone; put a fraction in brackets", first)
    elif exponent == 0 and base.is_Symbol:
        cursor.text.warn(f"{base}^0 is read as 1; write {base}_0 if the 0 is a label", first)


def is_exponential(cursor: Cursor, base: Token, exponent: Expr) -> bool:
    """Whether a power of `e` is the exponential function: it is, unless `e` is a symbol of the model."""
    name, names = base.text, cursor.names
    if name not in ("e", "E") or name in names.states:
        return False
    fix = f"write exp({brief(plain(exponent))}) for the exponential function, or ({name})^... for a power of {name}"
    if name not in names.known and not exponent.is_number:
        if name == "E":
            cursor.text.warn(f"E is read as Euler's number; {fix}", base)
        return True
    if not exponent.is_number or (name == "e" and name not in names.known):
        cursor.text.warn(f"{name} is read as a symbol of the model; {fix}", base)
    return False


def check_call(cursor: Cursor, token: Token) -> None:
    """A name stands before a bracket. It is a factor, or a function of time, whose `(t)` is then passed over."""
    name, names, text = token.text, cursor.names, cursor.text
    _, inside, after = cursor.coming(3)
    moving, closed = name in names.states or name in names.abbreviations, after in (")", "]")
    if closed and moving and inside in _TIMES and inside not in names.declared:
        if inside != "t":
            text.warn(f"{inside} is read as time; write {name}*{inside} for a product", token)
        cursor.at += 3
    elif inside == "t" and "t" not in names.declared and (closed or (moving and after == "-")):
        cause = "depends on time" if closed else "has a delay"
        raise text.error(f"{name} {cause}, and only autonomous ordinary equations are supported", token)
    elif closed and inside in names.states and name not in names.states and cursor.next.touching:
        text.warn(f"{name}({inside}) is read as the product {name}*{inside}; a function needs its formula", token)


def check_number(cursor: Cursor, token: Token) -> None:
    """`2e1`, where `e1` is a symbol."""
    digits = re.split("[eE]", token.text)[0]
    if (name := token.text.removeprefix(digits)) in cursor.names.known:
        cursor.text.warn(f"{token.text} is read as a number; write {digits}*{name} for the product", token)
