"""Whether any parameters satisfy the assumptions. If none do, every claim about the model would hold."""

from collections.abc import Sequence

from sympy import S
from sympy.logic.boolalg import Boolean

from symbolic.proof.clock import limit
from symbolic.proof.facts import Facts
from symbolic.syntax.limits import extent

_SECONDS = 1.5
_DEGREE = 12  # above this, multiplying out could take longer than any clock can stop


def contradicting(signs: Boolean, assumed: Sequence[Boolean]) -> list[int]:
    """The indices of a few assumptions that are proved not to hold together; none if there is no such proof."""

    def impossible(indices: list[int]) -> bool:
        return Facts(signs, *(assumed[index] for index in indices)).proves(S.false)

    with limit(_SECONDS):
        culprits = [index for index, condition in enumerate(assumed) if extent(condition, {}).degree <= _DEGREE]
        if not impossible(culprits):
            return []
        for index in tuple(culprits):
            if len(culprits) > 1 and impossible(fewer := [other for other in culprits if other != index]):
                culprits = fewer
        return culprits
