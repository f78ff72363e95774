"""A file of any supported kind, as a paper."""

import os
from pathlib import Path

from symbolic.errors import InputError
from symbolic.model.paper import Paper
from symbolic.model.statement import read_claims
from symbolic.read.program import run_program
from symbolic.read.toml import read_toml
from symbolic.syntax import limits
from symbolic.syntax.messages import located

SUFFIXES = (".toml", ".py", ".xml", ".sbml")


def load(path: str | os.PathLike[str]) -> Paper:
    """Read a TOML or SBML file, or run a Python file. Every claim is checked against its model."""
    path = Path(path)
    with located(str(path)):
        suffix = path.suffix.lower()
        data = _contents(path, limits.SBML_BYTES if suffix in (".xml", ".sbml") else limits.FILE_BYTES)
        if suffix not in SUFFIXES:
            raise InputError(f"the kind of file is told by its ending, which must be one of {', '.join(SUFFIXES)}")
        if suffix == ".toml":
            paper = read_toml(data)
        elif suffix == ".py":
            paper = run_program(data, path)
        else:
            from symbolic.read.sbml import read_sbml

            paper = read_sbml(data)
        for section in paper.sections:
            read_claims(section.claims, section.model)
        return paper


def _contents(path: Path, most: int) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError("this is a folder, and not a file" if path.is_dir() else "this is not a regular file")
        with path.open("rb") as file:
            data = file.read(most + 1)
    except FileNotFoundError:
        raise InputError("no such file") from None
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > most:
        raise InputError(f"the file is larger than the limit of {most // 1_000_000} MB")
    return data
