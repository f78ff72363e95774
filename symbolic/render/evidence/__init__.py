"""Evidence that stands without this package: SymPy scripts for witnesses, and SMT-LIB queries for proofs by z3."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from symbolic.audit.verdict import Verdict
from symbolic.model.model import Model
from symbolic.render.evidence.script import witness_script
from symbolic.render.files import replace_files

_QUERY_HEADER = (
    "; A step in the proof of the claim {id}, which holds if the answer is unsat.\n"
    "; The hypotheses and the negated claim were factored, and may have been split into cases and reparametrised.\n"
)


def write_evidence(sections: Sequence[tuple[Model, Sequence[Verdict]]], out: Path) -> list[Path]:
    """One script for each refuted claim, and one file for each query behind a proof."""
    contents: dict[Path, bytes] = {}
    taken: set[str] = set()
    for model, verdicts in sections:
        for verdict in verdicts:
            # The prefix keeps a claim called "random" from hiding Python's own module from the scripts.
            stem = "claim-" + re.sub(r"[^A-Za-z0-9.]+", "-", verdict.id)[:80]
            while stem.lower() in taken:
                stem += "_"
            taken.add(stem.lower())
            contents |= {out / (stem + ending): text.encode() for ending, text in _files(model, verdict)}
    replace_files(contents)
    return list(contents)


def _files(model: Model, verdict: Verdict) -> Iterator[tuple[str, str]]:
    if verdict.verdict == "refuted":
        yield ".py", witness_script(model, verdict)
    for number, query in enumerate(verdict.queries, 1):
        yield f"+{number}.smt2", _QUERY_HEADER.format(id=ascii(verdict.id)) + query
