"""The rows finished so far, kept in the user's cache folder until the run is complete."""

import contextlib
import hashlib
import json
import os
from collections.abc import Sequence
from pathlib import Path

from symbolic import __version__
from symbolic.cli.console import say
from symbolic.cli.screen.rows import Row


class Journal:
    """One for each set of arguments. A row is recalled only while its file is unchanged."""

    def __init__(self, paths: Sequence[Path], budget: float) -> None:
        run = json.dumps([__version__, budget, sorted(str(path.resolve()) for path in paths)])
        cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
        self._path = Path(cache, "symbolic-stability", f"screen-{hashlib.sha256(run.encode()).hexdigest()[:16]}.jsonl")
        self._fingerprints: dict[Path, str | None] = {}
        self._writable = True

    def recall(self, files: Sequence[Path]) -> dict[Path, list[Row]]:
        """Also notes what the files hold now, in case they are edited while they are being analysed."""
        self._fingerprints = {file: _fingerprint(file) for file in files}
        known: dict[str | None, list[Row]] = {}
        with contextlib.suppress(OSError):
            for line in self._path.read_bytes().splitlines():
                with contextlib.suppress(ValueError, TypeError):  # the interruption may have cut a line short
                    known.update(json.loads(line))
        return {
            file: [row | {"file": str(file)} for row in known[fingerprint]]
            for file, fingerprint in self._fingerprints.items()
            if fingerprint in known
        }

    def record(self, file: Path, rows: list[Row]) -> None:
        """A failure may be the machine's, so it is tried again."""
        fingerprint = self._fingerprints[file]
        if not self._writable or fingerprint is None or any(row["status"] == "failed" for row in rows):
            return
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with self._path.open("a", encoding="ascii") as journal:
                journal.write(f"\n{json.dumps({fingerprint: rows})}")
        except OSError as error:
            self._writable = False
            say(f"warning: if interrupted, this run cannot resume: {error}")

    def discard(self) -> None:
        with contextlib.suppress(OSError):
            self._path.unlink()


def _fingerprint(file: Path) -> str | None:
    try:
        with file.open("rb") as content:
            return f"{file.resolve()} {hashlib.file_digest(content, 'sha256').hexdigest()}"
    except OSError:
        return None
