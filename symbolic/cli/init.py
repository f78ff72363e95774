"""`symbolic init`."""

from argparse import Namespace
from importlib.resources import files

from symbolic.cli.console import Exit, output, say
from symbolic.errors import InputError


def run(options: Namespace) -> Exit:
    path = options.file / "model.toml" if options.file.is_dir() else options.file
    path = path if path.suffix else path.with_suffix(".toml")
    if path.suffix.lower() != ".toml":
        raise InputError(f"{path}: the starter is a TOML file, so its name must end in .toml")
    try:
        with path.open("xb") as file:
            file.write(files(__package__).joinpath("starter.toml").read_bytes())
    except FileExistsError:
        raise InputError(f"{path} already exists; choose another name: symbolic init other.toml") from None
    output(path)
    say(f"Edit it, then run `symbolic analyze {path}` or `symbolic verify {path}`.")
    return Exit.DONE
