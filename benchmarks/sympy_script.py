"""The usual script: solve, substitute, characteristic polynomial, Hurwitz minors. `compare.py` runs it."""

import pickle
import sys
from pathlib import Path

from sympy import Matrix, solve

states, rates = pickle.loads(Path(sys.argv[1]).read_bytes())
size = len(states)
jacobian = Matrix(rates).jacobian(states)
for point in solve(rates, states, dict=True):
    a = jacobian.subs(point).charpoly().all_coeffs()
    hurwitz = Matrix(size, size, lambda i, j, a=a: a[2 * j - i + 1] if 0 <= 2 * j - i + 1 <= size else 0)
    minors = [hurwitz[:k, :k].det(method="berkowitz") for k in range(1, size + 1)]
print("finished")
