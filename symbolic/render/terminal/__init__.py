"""Compact tables for a terminal, which are also the `str` and `repr` of results."""

from typing import Any

from symbolic.audit.verdict import Verdict
from symbolic.model.model import Model
from symbolic.passes.equilibrium import Equilibrium
from symbolic.render.terminal.analysis import analysis_view, equilibrium_view, model_view
from symbolic.render.terminal.layout import for_standard_output, unstyled
from symbolic.render.terminal.screen import screen_view
from symbolic.render.terminal.verdicts import paper_view, verdict_view

__all__ = ["analysis_view", "as_text", "for_standard_output", "paper_view", "screen_view"]


def as_text(result: Any) -> str:
    match result:
        case Model():
            return unstyled(model_view(result))
        case Equilibrium():
            return unstyled(equilibrium_view(result))
        case Verdict():
            return unstyled(verdict_view(result))
    return unstyled(analysis_view(result))
