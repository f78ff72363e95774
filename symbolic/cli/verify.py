"""`symbolic verify`."""

from argparse import Namespace

from symbolic.audit.verify import verify_all
from symbolic.cli.console import Exit, output, say
from symbolic.cli.loading import read_within, seconds_left
from symbolic.read.files import load
from symbolic.render.json import dumps, verdicts_data

_FINDINGS = ("refuted", "vacuous", "doubted")


def run(options: Namespace) -> Exit:
    paper = read_within(seconds_left(options), load, options.file)
    jobs = [(section.model, section.claims) for section in paper.sections]
    verdicts = verify_all(jobs, budget=seconds_left(options))
    if not any(verdicts):
        say(f"warning: {options.file} has no claims; `symbolic analyze` derives results without any")
    if options.json:
        output(dumps(verdicts_data(paper, verdicts)))
    else:
        from symbolic.render.terminal import for_standard_output, paper_view

        output(for_standard_output(paper_view(paper, verdicts, options.proofs)))
    if options.evidence:
        from symbolic.render.evidence import write_evidence

        write_evidence([(model, found) for (model, _), found in zip(jobs, verdicts, strict=True)], options.evidence)
    return Exit.FINDINGS if any(v.verdict in _FINDINGS for found in verdicts for v in found) else Exit.DONE
