"""Replacing output files so that a failure leaves the earlier ones whole."""

import os
import shutil
from collections.abc import Mapping
from pathlib import Path

from symbolic.errors import InputError


def check_writable(path: Path) -> None:
    """Refuse a destination that cannot be a file, before any long computation."""
    if path.is_dir():
        raise InputError(f"{path}: this is a folder; name a file to write")
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not folder.is_dir():
        raise InputError(f"{path}: cannot be written, since {folder} is not a folder")
    if not os.access(folder, os.W_OK):
        raise InputError(f"{path}: cannot be written, since {folder} is read-only")


def replace_files(contents: Mapping[Path, bytes]) -> None:
    """Write every file beside its destination, and rename them only when all have been written."""
    staged: dict[Path, Path] = {}
    path = None
    try:
        for path, content in contents.items():
            check_writable(path)
            target = path.resolve()
            if target.exists() and not target.is_file():
                raise InputError(f"{path}: this is not a regular file")
            if target.exists() and target.read_bytes() == content:
                continue
            target.parent.mkdir(parents=True, exist_ok=True)
            staged[target] = target.with_name(f".{target.name}.{os.getpid()}.part")
            staged[target].write_bytes(content)
            if target.exists():
                shutil.copymode(target, staged[target])
        for path, draft in staged.items():
            draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from error
    finally:
        for draft in staged.values():
            draft.unlink(missing_ok=True)
