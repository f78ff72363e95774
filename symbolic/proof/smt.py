"""Queries to z3, run as a child process so that it can always be stopped.

Work is limited by z3's own step count, which makes answers reproducible. That count does not bound time, so a clock
stands behind it.
"""

import contextlib
import importlib.metadata
import math
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, Literal

from sympy import Expr, Rational, Symbol
from sympy import Poly as SympyPoly

from symbolic.algebra.reals import real_roots
from symbolic.algebra.ring import Poly, Ring, occurring
from symbolic.errors import InternalError
from symbolic.proof import clock
from symbolic.proof.formula import NONZERO, RELATION_OF_MASK, Atom, Formula, Junction, atoms

_STEPS_PER_SECOND = 1_500_000  # roughly, on a laptop
_MEMORY_MB = 700
_LONGEST_QUERY = 2_000_000
STRATEGIES = (
    "qfnra-nlsat",
    "(using-params qfnra-nlsat :variable_ordering_strategy 1)",
    "(using-params qfnra-nlsat :shuffle_vars true :reorder false :seed 1)",
    "(using-params qfnra-nlsat :shuffle_vars true :reorder false :seed 2)",
)


@dataclass(frozen=True)
class Answer:
    status: Literal["sat", "unsat", "unknown"]
    query: str = ""
    values: dict[int, Expr] = field(default_factory=dict)  # by variable; those that do not matter may be missing


@cache
def _executable() -> str:
    beside_python = Path(sys.executable).with_name("z3.exe" if sys.platform == "win32" else "z3")
    if beside_python.is_file():
        return str(beside_python)
    installed = [
        file.locate() for file in importlib.metadata.files("z3-solver") or () if file.name == beside_python.name
    ]
    found = next((str(path) for path in installed if Path(path).is_file()), None) or shutil.which("z3")
    if found is None:
        raise InternalError("the z3 executable is missing: reinstall the package z3-solver")
    return found


def solve(
    ring: Ring,
    formula: Formula,
    seconds: float,
    strategy: str = STRATEGIES[0],
    excluded: Sequence[tuple[Sequence[int], Formula]] = (),
) -> Answer:
    """Look for a point of `formula` at which no value of the given variables satisfies any `excluded` formula."""
    query = _query(ring, formula, excluded)
    patience = min(clock.remaining(), 2 + 12 * seconds)
    if patience <= 0 or len(query) > _LONGEST_QUERY:
        return Answer("unknown")
    check = f"(check-sat-using {'(then simplify nlqsat)' if excluded else strategy})\n(get-model)\n"
    limits = [f"-T:{math.ceil(patience)}", f"-memory:{_MEMORY_MB}", f"rlimit={int(seconds * _STEPS_PER_SECOND)}"]
    with subprocess.Popen(
        [_executable(), "-in", *limits], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        try:
            _limit_processor_time(process.pid, math.ceil(2 * seconds))
            output = process.communicate((query + check).encode(), timeout=patience)[0].decode()
        except subprocess.TimeoutExpired:
            return Answer("unknown")
        finally:
            process.kill()
    status, _, model = output.replace("\r", "").partition("\n")
    if status == "unsat":
        return Answer("unsat", query + "(check-sat)\n")
    if status == "sat" and model.count("(") == model.count(")") > 0:
        return Answer("sat", values=_values(model))
    return Answer("unknown")


def _limit_processor_time(pid: int, seconds: int) -> None:
    """Unlike wall time, this limit gives the same answers on a busy machine."""
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(OSError):
            resource.prlimit(pid, resource.RLIMIT_CPU, (seconds, seconds))


def _query(ring: Ring, formula: Formula, excluded: Sequence[tuple[Sequence[int], Formula]]) -> str:
    formulas = [formula, *(body for _, body in excluded)]
    used = {v for each in formulas for atom in atoms(each) for factor in atom.factors for v in occurring(factor)}
    lines = [f"(set-logic {'NRA' if excluded else 'QF_NRA'})"]
    for v in sorted(used - {v for bound, _ in excluded for v in bound}):
        meaning = "a slack variable" if ring.gens[v].is_Dummy else " ".join(str(ring.gens[v]).split())
        lines.append(f"(declare-const v{v} Real) ; {meaning}")
    lines.append(f"(assert {_term(formula)})")
    for bound, body in excluded:
        lines.append(f"(assert (forall ({' '.join(f'(v{v} Real)' for v in bound)}) (not {_term(body)})))")
    return "\n".join(lines) + "\n"


def _term(formula: Formula) -> str:
    if isinstance(formula, Junction):
        return _applied("and" if formula.conjunctive else "or", [_term(part) for part in formula.parts], "\n  ")
    if not isinstance(formula, Atom):
        return str(formula).lower()
    product = _applied("*", [_polynomial(factor) for factor in formula.factors])
    if formula.allowed == NONZERO:
        return f"(not (= {product} 0))"
    return f"({RELATION_OF_MASK[formula.allowed].replace('==', '=')} {product} 0)"


def _polynomial(polynomial: Poly) -> str:
    terms, used = [], occurring(polynomial)
    for exponents, number in polynomial.terms():
        size = f"{abs(number.p)}" if number.q == 1 else f"(/ {abs(number.p)} {number.q})"
        powers = [f"v{v}" for v in used for _ in range(exponents[v])]
        terms.append(
            _applied("*", ([] if number == 1 and powers else [size if number > 0 else f"(- {size})"]) + powers)
        )
    return _applied("+", terms or ["0"])


def _applied(operator: str, operands: list[str], separator: str = " ") -> str:
    return operands[0] if len(operands) == 1 else f"({operator} {separator.join(operands)})"


def _values(model: str) -> dict[int, Expr]:
    stack: list[list[Any]] = [[]]
    for token in re.findall(r"[()]|[^\s()]+", model):
        if token == "(":
            stack.append([])
        else:
            finished = stack.pop() if token == ")" else token
            stack[-1].append(finished)
    entries = (entry for entry in stack[0][0] if isinstance(entry, list) and re.fullmatch(r"v\d+", str(entry[1])))
    return {int(entry[1][1:]): _number(entry[4]) for entry in entries}


def _number(term: Any) -> Expr:
    if isinstance(term, str):
        return Symbol("x") if term == "x" else Rational(term)
    operator, operands = term[0], [_number(operand) for operand in term[1:]]
    if operator == "root-obj":
        return real_roots(SympyPoly(operands[0], Symbol("x")).all_coeffs()[::-1])[int(operands[1]) - 1]
    if operator == "-":
        return -operands[0] if len(operands) == 1 else operands[0] - sum(operands[1:])
    if operator in ("/", "^"):
        return operands[0] / operands[1] if operator == "/" else operands[0] ** operands[1]
    return sum(operands) if operator == "+" else math.prod(operands)
