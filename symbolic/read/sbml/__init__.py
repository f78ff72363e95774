"""SBML Levels 2 and 3, as a model with the file's ids, its numbers as the set `default`, and its initial state."""

from importlib.util import find_spec

from symbolic.errors import InputError
from symbolic.model.paper import Paper, Section


def read_sbml(data: bytes) -> Paper:
    if find_spec("libsbml") is None:
        raise InputError('reading SBML needs python-libsbml: pip install "symbolic-stability[sbml]"')
    from symbolic.read.sbml.document import checked_document
    from symbolic.read.sbml.network import Network

    document = checked_document(data)  # owns the memory of everything read from it
    network = Network(document.getModel())
    model = network.model()
    return Paper(model.title, [Section(model)], source=model.source, notes=network.notes)
