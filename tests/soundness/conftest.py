"""Lets the tests in this folder import its generators, and count their verdicts."""

import sys
from collections import Counter
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parent))
TALLY = Counter()


@pytest.fixture
def tally():
    """Counts verdicts, for the line that closes a run."""
    return TALLY


def pytest_terminal_summary(terminalreporter):
    if TALLY:
        terminalreporter.write_line(f"{TALLY.total()} generated claims: {dict(TALLY.most_common())}")
