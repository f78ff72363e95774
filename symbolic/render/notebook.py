"""Models, analyses, equilibria and verdicts as typeset mathematics in a notebook."""

from typing import Any

from symbolic.audit.verdict import Verdict
from symbolic.model.model import Model
from symbolic.passes.equilibrium import Equilibrium
from symbolic.render import html, tex
from symbolic.render.content import equilibria
from symbolic.render.content import model as model_text
from symbolic.render.content.claims import Claims
from symbolic.render.content.pen import Pen
from symbolic.render.content.proofs import Proofs
from symbolic.render.document import Blocks, Items
from symbolic.render.formula.notation import Notation, at_equilibrium, notation_of


def html_of(result: Any) -> str:
    """HTML with MathML, which Jupyter prefers."""
    return html.fragment(_blocks(result))


def latex_of(result: Any) -> str:
    """One formula between dollars, for front ends and converters that take no HTML."""
    return f"$\\displaystyle {tex.as_mathematics(_blocks(result))}$"


def _blocks(result: Any) -> Blocks:
    if isinstance(result, Model):
        return tuple(model_text.description(Pen(notation_of(result)), result))
    if isinstance(result, Equilibrium):
        notation = at_equilibrium(result._model, result.name, result.support) if result._model else Notation()
        return tuple(equilibria.discussion(Pen(notation, result.name), result))
    if isinstance(result, Verdict):
        pen = Pen(notation_of(result._model) if result._model else Notation())
        return (Claims(pen, result._model, {result.id: ""}, {}, Proofs()).entry(result),)
    pens = [Pen(at_equilibrium(result.model, each.name, each.support), each.name) for each in result.equilibria]
    unfinished = Items(tuple(Pen(Notation()).blocks(f"Not finished: {reason}") for reason in result.unfinished))
    return (equilibria.table(pens, result.equilibria), *([unfinished] if unfinished.items else []))
