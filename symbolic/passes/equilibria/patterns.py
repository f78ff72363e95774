"""Sign patterns of an irreducible matrix that settle its stability, or most of it."""

from symbolic.algebra.signs import Signs
from symbolic.passes.equilibria.programs import Rows
from symbolic.passes.jacobian import irreducible_blocks


def is_cooperative(rows: Rows, signs: Signs) -> bool:
    """No negative entry off the diagonal. The rightmost eigenvalue is then real (Perron-Frobenius)."""
    return all(signs.is_nonnegative(entry) for i, row in enumerate(rows) for j, entry in enumerate(row) if i != j)


def has_one_feedback(rows: Rows, signs: Signs) -> bool:
    """Without one of its states, the matrix is triangular with a negative diagonal.

    If it is also cooperative, it is stable exactly when the last coefficient of its characteristic polynomial is
    positive, for then all leading principal minors of its negative are.
    """
    for k in range(len(rows)):
        kept = [i for i in range(len(rows)) if i != k]
        damped = all(signs(rows[i][i]) == -1 for i in kept)
        if damped and len(irreducible_blocks([[rows[i][j] for j in kept] for i in kept])) == len(kept):
            return True
    return False


def is_sign_stable(rows: Rows, signs: Signs) -> bool:
    """The interactions form a tree of gain-loss pairs, damped at every state or at one end of a chain.

    A weighted sum of squares then never grows, and the damping reaches every state (Quirk and Ruppert 1965; Jeffries
    1974).
    """
    size = range(len(rows))
    links = [(i, j) for i in size for j in range(i) if rows[i][j] or rows[j][i]]
    if len(links) != len(rows) - 1 or any(signs(rows[i][j] * rows[j][i]) != -1 for i, j in links):
        return False
    if not all(signs.is_nonnegative(-rows[i][i]) for i in size):
        return False
    damped = [signs(rows[i][i]) == -1 for i in size]
    degrees = [sum(i in link for link in links) for i in size]
    return all(damped) or max(degrees) <= 2 and any(damped[i] and degrees[i] == 1 for i in size)
