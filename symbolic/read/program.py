"""A Python file: a program that leaves a `paper`, or a `model` and its `claims`."""

import contextlib
import re
import sys
import traceback
import types
from collections.abc import Iterator
from pathlib import Path

from symbolic.errors import InputError
from symbolic.model.model import Model
from symbolic.model.paper import Paper, Section
from symbolic.read.decoding import decode
from symbolic.syntax.messages import pointed

_CODING = re.compile(rb"(?:.*\n)??[ \t]*#.*?coding[:=][ \t]*([-\w.]+)")


def run_program(data: bytes, path: Path) -> Paper:
    declared = _CODING.match(data[:400])
    source, module = decode(data, declared[1].decode() if declared else None), types.ModuleType("__symbolic__")
    module.__file__ = str(path)
    try:
        # Standard output is for results, so whatever the program prints goes with the warnings.
        with _beside(path, module), contextlib.redirect_stdout(sys.stderr):
            exec(compile(source, path, "exec"), vars(module))
    except SyntaxError as error:
        line = (error.text or "").rstrip()
        raise InputError(pointed(f"line {error.lineno}: {error.msg}", line, (error.offset or 1) - 1)) from None
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {str(error)[:300]}"
        raise InputError(f"line {lines[-1]}: {cause}" if lines else cause) from None
    return _paper(vars(module))


@contextlib.contextmanager
def _beside(path: Path, module: types.ModuleType) -> Iterator[None]:
    """Let the program import its neighbours, and forget them after: another folder may use the same names."""
    folder, before = path.resolve().parent, set(sys.modules)
    sys.path.insert(0, str(folder))
    sys.modules[module.__name__] = module
    try:
        yield
    finally:
        sys.path.remove(str(folder))
        for name in set(sys.modules) - before:
            file = vars(sys.modules[name]).get("__file__") if sys.modules[name] else None
            if name == module.__name__ or (file and Path(file).parent == folder):
                del sys.modules[name]


def _paper(names: dict[str, object]) -> Paper:
    if isinstance(paper := names.get("paper"), Paper):
        return paper
    models = [value for value in names.values() if isinstance(value, Model)]
    model = names.get("model", models[0] if len(models) == 1 else None)
    if not isinstance(model, Model):
        raise InputError(
            "the program must leave a Model in `model`, with any claims in `claims`, or a Paper in `paper`"
        )
    return Paper(model.title, [Section(model, names.get("claims", ()))], source=model.source)  # type: ignore[arg-type]
