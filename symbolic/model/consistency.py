"""Whether any parameters satisfy the assumptions. If none do, every claim about the model would hold."""

from collections.abc import Sequence

from sympy import S
from sympy.logic.boolalg import Boolean

from symbolic.proof.clock import limit
from symbolic.proof.facts import Facts

_SECONDS = 1.5


def contradicting(signs: Boolean, assumed: Sequence[Boolean]) -> list[int]:
    """The indices of a few assumptions that are proved not to hold together; none if there is no such proof."""

    def impossible(indices: list[int]) -> bool:
        facts = Facts(signs, *(assumed[index] for index in indices))
        return not facts.samples(1) and facts.proves(S.false)

    with limit(_SECONDS):
        culprits = list(range(len(assumed)))
        if not impossible(culprits):
            return []
        for index in range(len(assumed)):
            if len(culprits) > 1 and impossible(fewer := [other for other in culprits if other != index]):
                culprits = fewer
        return culprits
