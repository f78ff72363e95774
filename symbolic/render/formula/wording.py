"""The words of the claim language, in English."""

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
