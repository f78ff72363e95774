"""Claims whose truth is known from plain SymPy and NumPy: true ones rearranged, and false ones with a planted fault."""

from dataclasses import dataclass

import numpy as np
import sympy as sp


@dataclass
class Known:
    keys: dict
    truth: bool | None  # None: no counterexample is known, so only a refutation can be checked


def claims_about(model, random):
    for name in model.faces:
        points = model.equilibria(name, random, 4)
        if points:
            jacobian = sp.Matrix(list(model.rates.values())).jacobian(model.states).xreplace(model.point(name))
            yield from _formulas(model, name, jacobian, points, random)
            yield from _stability(model, name, jacobian, points, random)
            yield from _existence(model, name, points, random)


def _determinant(matrix):
    """By cofactors. SymPy's own tries to simplify, which can take minutes."""
    if matrix.rows == 1:
        return matrix[0]
    return sum((-1) ** j * matrix[0, j] * _determinant(matrix.minor_submatrix(0, j)) for j in range(matrix.cols))


def _rearranged(formula, model, name, random):
    """The same value at the equilibrium."""
    rate = random.choice([model.rates[x] for x in model.faces[name]]).xreplace(model.point(name))
    formula += random.choice([0, 1, random.choice(model.parameters)]) * rate
    return random.choice([lambda e: e, sp.expand_mul, sp.together, sp.factor_terms])(formula)


def _misprinted(formula, model, random):
    """With one occurrence of a part negated, doubled, dropped or swapped for a parameter."""
    if formula.is_Pow:
        return formula.func(_misprinted(formula.base, model, random), formula.exp)
    if formula.args and random.random() < 0.8:
        parts = list(formula.args)
        index = random.randrange(len(parts))
        parts[index] = _misprinted(parts[index], model, random)
        return formula.func(*parts)
    return random.choice([-formula, 2 * formula, sp.S.One, random.choice(model.parameters)])


def _formulas(model, name, jacobian, points, random):
    size = jacobian.rows
    i, j = random.randrange(size), random.randrange(size)
    quantities = {f"jacobian({i + 1}, {j + 1})": jacobian[i, j], "trace": jacobian.trace()}
    if size <= 3:
        quantities["det"] = _determinant(jacobian)
    for quantity, true in quantities.items():
        keys = {"at": name, "quantity": quantity}
        yield Known({**keys, "equals": _rearranged(true, model, name, random)}, True)
        wrong = _misprinted(true, model, random)
        if not wrong.has(sp.nan, sp.zoo):
            differs = any(wrong.xreplace(point) != true.xreplace(point) for point in points)
            yield Known({**keys, "equals": wrong}, False if differs else None)
    # False only where a denominator vanishes, and only in a tiny region.
    parameter, true = random.choice(model.parameters), jacobian.trace()
    gap = parameter - points[0][parameter]
    yield Known({"at": name, "quantity": "trace", "equals": true + sp.expand(gap**2) / gap - gap}, False)
    near = sum((p - points[0][p]) ** 2 for p in model.parameters[:2])
    yield Known({"at": name, "says": near > sp.Rational(1, 10**16)}, False)


def _leading(jacobian, point):
    return np.linalg.eigvals(np.array(jacobian.xreplace(point), float)).real.max()


def _stability(model, name, jacobian, points, random):
    size = jacobian.rows
    minors = " and ".join(f"hurwitz({k}) > 0" for k in range(1, size + 1))
    if size == 2:
        minors = (_rearranged(jacobian.trace(), model, name, random) < 0) & (_determinant(jacobian) > 0)
    if size <= 3:
        yield Known({"at": name, "says": "stable", "iff": minors}, True)
    leading = [_leading(jacobian, point) for point in points]
    for word, side in (("stable", 1), ("unstable", -1)):
        yield Known({"at": name, "says": word}, False if any(side * value > 1e-9 for value in leading) else None)
    entry = jacobian[size - 1, size - 1]
    if entry.free_symbols:
        broken = any(entry.xreplace(p) < 0 and value > 1e-9 for p, value in zip(points, leading, strict=True))
        yield Known({"at": name, "says": "stable", "when": entry < 0}, False if broken else None)
    # With every parameter fixed, the coordinates pick out the one equilibrium whose eigenvalues are known.
    values = {p: points[0][p] for p in model.parameters}
    here = sp.And(*(sp.Eq(s, value) for s, value in points[0].items() if s not in values))
    if abs(leading[0]) > 1e-9:
        yield Known({"at": name, "values": values, "says": "stable", "when": here}, bool(leading[0] < 0))


def _existence(model, name, points, random):
    values, free = {p: points[0][p] for p in model.parameters}, random.choice(model.parameters)
    yield Known({"at": name, "values": values, "says": "exists"}, True)
    one_free = {"at": name, "values": {p: value for p, value in values.items() if p != free}}
    yield Known({**one_free, "says": "exists", "only_when": sp.Ne(free, values[free])}, False)
    yield Known({**one_free, "says": "exists", "when": sp.Eq(free, values[free])}, True)
    yield Known({**one_free, "says": "exists", "when": free > values[free]}, None)
    present, point = model.faces[name], model.point(name)
    per_capita = [sp.expand(model.rates[x].xreplace(point) / point[x]) for x in present]
    unknowns = [point[x] for x in present]
    if len(present) <= 3 and all(g.is_polynomial(*unknowns) and sp.total_degree(g, *unknowns) <= 1 for g in per_capita):
        matrix, right = sp.linear_eq_to_matrix(per_capita, unknowns)
        cramer = sp.And(*(sp.expand(entry * matrix.det()) > 0 for entry in matrix.adjugate() * right))
        if cramer is not sp.false:  # by Cramer's rule; where the determinant vanishes there is none or a line of them
            yield Known({"at": name, "says": "unique", "iff": cramer}, True)
