"""From bytes to an SBML document that is safe to read and within scope."""

import re
from typing import Any, NoReturn
from xml.parsers import expat

import libsbml

from symbolic.errors import InputError
from symbolic.read.decoding import decode
from symbolic.syntax.messages import brief

OUT_OF_SCOPE = "only autonomous ordinary differential equations are supported"
_DEPTH = 300
_DECLARATION = re.compile(r"\s*<\?xml[^>]*\?>")
_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""")
_PACKAGE = re.compile(r"http://www\.sbml\.org/sbml/level3/version\d+/(\w+)/version\d+")
_FOREIGN_PACKAGES = {
    "comp": "submodels (the comp package; flatten the model first)",
    "arrays": "the arrays package",
    "distrib": "random values (the distrib package)",
    "fbc": "flux balance constraints (the fbc package)",
    "multi": "the multi package",
    "qual": "a qualitative model (the qual package)",
    "spatial": "spatial dependence (the spatial package)",
}


def checked_document(data: bytes) -> Any:
    declared = _ENCODING.match(data[:200])
    encoding = declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None
    text = decode(data, encoding)
    if found := _DECLARATION.match(text):
        text = "\n" * found[0].count("\n") + text[found.end() :]
    obstacles = _screen(text)
    document = libsbml.readSBMLFromString('<?xml version="1.0" encoding="UTF-8"?>' + text)
    if (model := document.getModel()) is not None:
        obstacles += _obstacles(model)
    if obstacles:
        raise InputError(f"the model has {' and '.join(obstacles)}; {OUT_OF_SCOPE}")
    for error in map(document.getError, range(document.getNumErrors())):
        # A bad annotation or unit does not touch the equations.
        if error.isFatal() or (error.isError() and (model is None or 10200 <= error.getErrorId() < 10300)):
            raise InputError(f"line {error.getLine()}: not valid SBML: {error.getShortMessage()}")
    if model is None:
        raise InputError("the SBML file holds no model")
    return document


def _screen(text: str) -> list[str]:
    """Check the XML before libSBML sees it, and list the features out of scope that its elements show."""
    parser, depth, found = expat.ParserCreate(namespace_separator=" "), 0, set[str]()

    def refuse(cause: str) -> NoReturn:
        raise InputError(f"line {parser.CurrentLineNumber}: {cause}")

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        namespace, _, tag = name.rpartition(" ")
        if (depth := depth + 1) > _DEPTH:
            refuse(f"elements are nested more than {_DEPTH} deep, which is the limit")
        if depth == 1 and tag != "sbml":
            refuse(f"this is XML, but not SBML: its root element is <{brief(tag)}>")
        if depth == 1 and attributes.get("level") == "1":
            refuse("SBML Level 1 is not supported; convert the file to Level 2 or 3")
        if tag == "csymbol" and attributes.get("definitionURL", "").endswith("/delay"):
            found.add("delays")
        package = _PACKAGE.fullmatch(namespace)
        if package and package[1] in _FOREIGN_PACKAGES and tag not in ("port", "listOfPorts"):
            found.add(_FOREIGN_PACKAGES[package[1]])

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.StartDoctypeDeclHandler = lambda *_: refuse(
        "a DOCTYPE is not allowed: its entities could open other files, and SBML needs none"
    )
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise InputError(f"line {error.lineno}: not valid XML: {expat.ErrorString(error.code)}") from None
    return sorted(found)


def _obstacles(model: Any) -> list[str]:
    features = {
        "events": [event.getId() for event in model.getListOfEvents()],
        "algebraic rules": ["" for rule in model.getListOfRules() if rule.isAlgebraic()],
        "fast reactions": [r.getId() for r in model.getListOfReactions() if r.isSetFast() and r.getFast()],
    }
    return [name + (f" ({brief(', '.join(ids))})" if all(ids) else "") for name, ids in features.items() if ids]
