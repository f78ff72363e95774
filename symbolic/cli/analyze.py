"""`symbolic analyze`."""

from argparse import Namespace
from pathlib import Path

from symbolic.cli.console import Exit, output, say
from symbolic.cli.fixing import with_fixed_parameters
from symbolic.cli.loading import read_within, seconds_left
from symbolic.errors import InputError
from symbolic.model.model import Model
from symbolic.passes.analysis import analyze
from symbolic.proof.clock import limit
from symbolic.read.files import load
from symbolic.render.json import analysis_data, dumps
from symbolic.syntax.messages import located


def run(options: Namespace) -> Exit:
    model = read_within(seconds_left(options), _chosen_model, options.file, options)
    with limit(seconds_left(options)):
        analysis = analyze(model, budget=seconds_left(options))
        if options.json:
            text = dumps(analysis_data(analysis, options.with_global))
        else:
            from symbolic.render.terminal import analysis_view, for_standard_output

            text = for_standard_output(analysis_view(analysis, options.with_global))
    output(text)
    if analysis.unfinished:
        say("Not all is finished. To get further, fix parameters (--set P=V, --values NAME) or raise --budget.")
    return Exit.DONE


def _chosen_model(path: Path, options: Namespace) -> Model:
    sections = load(path).sections
    titles = "".join(f"\n  {n}: {section.title or section.model.title}" for n, section in enumerate(sections, 1))
    if (options.model or 1) > len(sections):
        raise InputError(f"{path}: --model {options.model} is not one of{titles}")
    if options.model is None and len(sections) > 1:
        say(f"{path} has {len(sections)} models. This is the first; choose another with --model N:{titles}")
    with located(str(path)):
        return with_fixed_parameters(sections[(options.model or 1) - 1].model, options.values, options.fix, options.set)
