"""The two ways in which the package fails, and its warning."""


class InputError(ValueError):
    """Bad input. The message names the place, the cause and, where there is one, the fix."""

    def within(self, place: str) -> "InputError":
        """The same error, located inside `place` (a file, a key, a claim)."""
        return InputError(f"{place}: {self}")


class InternalError(RuntimeError):
    """Two independent computations disagree: a defect of this package, and never a verdict."""


class AmbiguityWarning(UserWarning):
    """Input that has a second plausible reading. The message gives the reading taken and the fix."""
