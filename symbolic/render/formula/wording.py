"""The words of the claim language, in English."""

import re
from itertools import pairwise

from symbolic.render.formula.boxes import Box, row, words

# What is said of an equilibrium, and its denial.
_OF_EQUILIBRIUM = {
    "exists": ("exists", "does not exist"),
    "unique": ("exists and is unique", "is absent or not unique"),
    "stable": ("is stable", "is not stable"),
    "unstable": ("is unstable", "is not unstable"),
    "saddle": ("is a saddle", "is not a saddle"),
    "hopf": ("is at a Hopf point", "is not at a Hopf point"),
    "globally_stable": ("is globally stable", "is not globally stable"),
    "attracts": ("attracts the solution", "does not attract the solution"),
}
_OF_SYSTEM = {
    "invariant": ("the nonnegative orthant is invariant", "the nonnegative orthant is not invariant"),
    "bounded": ("all positive solutions are bounded", "not all positive solutions are bounded"),
    "no_cycles": ("there is no positive periodic orbit", "there is a positive periodic orbit"),
    "persistent": ("the system is uniformly persistent", "the system is not uniformly persistent"),
    "oscillates": ("the solution tends to a periodic orbit", "the solution does not tend to a periodic orbit"),
}


def phrase(word: str, subject: Box | None, negated: bool) -> Box:
    if word in _OF_SYSTEM:
        return words(_OF_SYSTEM[word][negated])
    return row(subject or words("the equilibrium"), words(" " + _OF_EQUILIBRIUM[word][negated]))


def without_repeated_subjects(clauses: list[Box]) -> list[Box]:
    """Of a conjunction: `E exists and is stable`."""
    result = list(clauses)
    for index, (before, clause) in enumerate(pairwise(clauses), 1):
        are_phrases = all(len(box.parts) == 2 and box.parts[1].kind == "words" for box in (before, clause))
        if are_phrases and before.parts[0] == clause.parts[0]:
            predicate = clause.parts[1].text.strip()
            is_present = clauses[0].parts == (clause.parts[0], words(" exists"))
            result[index] = words(re.sub("exists and |absent or ", "", predicate) if is_present else predicate)
    return result
