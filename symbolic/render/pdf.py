"""Running a TeX engine on a report."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

from symbolic.errors import InputError

_BATCH = ("-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape")
_ENGINES = {"pdflatex": _BATCH, "lualatex": _BATCH, "xelatex": _BATCH, "tectonic": ("--untrusted",)}
_SECONDS = 300


def engine() -> list[str]:
    """The command of the first engine on PATH."""
    for name, options in _ENGINES.items():
        if path := shutil.which(name):
            return [path, *options]
    raise InputError(
        "--format pdf needs pdflatex, and no TeX engine is on PATH. Install TeX Live (Debian and Ubuntu: "
        "apt install texlive-latex-recommended lmodern), MacTeX or MiKTeX; or use --format html, which needs no TeX."
    )


def compiled(name: str, source: bytes, figures: Mapping[Path, bytes]) -> bytes:
    """The PDF, with no date in it. One run is enough, since a report numbers its own parts."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for path, content in {Path("report.tex"): source, **figures}.items():
            (folder / path).parent.mkdir(exist_ok=True)
            (folder / path).write_bytes(content)
        try:
            run = subprocess.run(
                [*engine(), "report.tex"],
                cwd=folder,
                env={**os.environ, "SOURCE_DATE_EPOCH": "0"},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=_SECONDS,
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            raise InputError(f"{name}: the TeX engine could not be run: {error}") from error
        if run.returncode or not (folder / "report.pdf").exists():
            log = (run.stdout + run.stderr).decode(errors="replace").splitlines()
            cause = next((line for line in log if line.startswith(("!", "error"))), "it gave no reason")
            raise InputError(f"{name}: the TeX engine failed ({cause.strip('! .')}); --format html needs no TeX")
        return (folder / "report.pdf").read_bytes()
