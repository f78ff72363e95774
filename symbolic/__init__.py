"""Derive, verify and typeset results about ODE models. These names are the whole public API.

Each is imported on first use, so that the command line starts quickly.
"""

import importlib
from typing import TYPE_CHECKING, Any

from symbolic.errors import AmbiguityWarning, InputError, InternalError

if TYPE_CHECKING:
    from symbolic.audit.verdict import Verdict
    from symbolic.audit.verify import verify
    from symbolic.model.claim import Claim
    from symbolic.model.model import Model
    from symbolic.model.paper import Figure, Paper, Section, Unchecked
    from symbolic.passes.analysis import Analysis, analyze
    from symbolic.passes.equilibrium import Equilibrium
    from symbolic.passes.sweep import sweep
    from symbolic.read.files import load
    from symbolic.render.figures.api import (
        plot_bifurcation,
        plot_phase_portrait,
        plot_stability_map,
        plot_time_series,
        plot_witness,
        save_figure,
    )
    from symbolic.syntax.prose import prose
    from symbolic.syntax.vocabulary import coefficient, ddt, det, diff, divergence, hurwitz, jacobian, r0, trace

__version__ = "0.1.0"

_NAMES_BY_MODULE = {
    "audit.verdict": "Verdict",
    "audit.verify": "verify",
    "model.claim": "Claim",
    "model.model": "Model",
    "model.paper": "Figure Paper Section Unchecked",
    "passes.analysis": "Analysis analyze",
    "passes.equilibrium": "Equilibrium",
    "passes.sweep": "sweep",
    "read.files": "load",
    "render.figures.api": (
        "plot_bifurcation plot_phase_portrait plot_stability_map plot_time_series plot_witness save_figure"
    ),
    "syntax.prose": "prose",
    "syntax.vocabulary": "coefficient ddt det diff divergence hurwitz jacobian r0 trace",
}

__all__ = [
    "AmbiguityWarning",
    "Analysis",
    "Claim",
    "Equilibrium",
    "Figure",
    "InputError",
    "InternalError",
    "Model",
    "Paper",
    "Section",
    "Unchecked",
    "Verdict",
    "analyze",
    "coefficient",
    "ddt",
    "det",
    "diff",
    "divergence",
    "hurwitz",
    "jacobian",
    "load",
    "plot_bifurcation",
    "plot_phase_portrait",
    "plot_stability_map",
    "plot_time_series",
    "plot_witness",
    "prose",
    "r0",
    "save_figure",
    "sweep",
    "trace",
    "verify",
]

if not TYPE_CHECKING:  # a type checker would take any misspelt name for an export

    def __getattr__(name: str) -> Any:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names.split():
                return getattr(importlib.import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
