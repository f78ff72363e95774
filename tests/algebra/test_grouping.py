import os
import subprocess
import sys

from sympy import expand
from sympy.abc import a, b, m, q, r

from symbolic.algebra.grouping import brackets, compact, sides


def test_sides_keep_a_known_bracket():
    assert sides(b - b * m - q, brackets(m < 1)) == (b * (1 - m), q)


def test_compact_factors_and_orients_as_the_author_did():
    written = r * (b * (1 - m) - q) / (a * b * (1 - m) ** 2)
    assert compact(expand(written), brackets(m < 1)) == written


def test_brackets_do_not_depend_on_the_hash_seed():
    script = (
        "from sympy.abc import a, b, c, d; from symbolic.algebra.grouping import brackets;"
        "print(brackets(((a > b) | (c > d)) & ((b > a) | (d > c))))"
    )
    runs = (
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": s}) for s in "1234"
    )
    assert len(set(runs)) == 1
