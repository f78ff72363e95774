"""Say in a sentence why a claim fails at its witness, or can never apply."""

from collections.abc import Mapping
from itertools import combinations

from flint import arb
from sympy import Expr, Float, I, ImmutableMatrix, Rational, S, Symbol
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symbolic.algebra.reals import Undecidable, Undefined, as_fmpq, canonical, holds, midpoint, value
from symbolic.algebra.ring import rational
from symbolic.audit.decimals import as_decimal, significant
from symbolic.audit.outcome import Outcome
from symbolic.audit.scope import Scope
from symbolic.audit.spectra import eigenvalue_enclosures
from symbolic.proof.domain import conjuncts
from symbolic.proof.facts import Facts
from symbolic.proof.sampling import simplest_between
from symbolic.syntax.prose import Prose, listed, prose
from symbolic.syntax.vocabulary import SPECTRAL_WORDS, Word

_LONGEST_EXACT = 14  # characters
_NUMBERS = {
    "none": "{name} does not exist",
    "some": "{name} exists",
    "one": "{name} exists and is unique",
    "several": "the face of {name} holds more than one equilibrium",
}


def number(expression: Expr, point: Mapping[Symbol, Expr], in_digits: bool = False) -> Prose:
    """The value at the point: exact if that is short, else rounded and marked so."""
    try:
        exact = canonical(value(expression, point))
        if exact.is_Rational and len(str(exact)) <= _LONGEST_EXACT:
            decimal = in_digits and as_decimal(exact) is None and not exact.is_Integer
            return prose("{exact}, about {rounded}" if decimal else "{exact}", exact=exact, rounded=_float(exact, 4))
        return prose("about {rounded}", rounded=_float(exact, 6))
    except Undefined:
        return prose("undefined")
    except Undecidable:
        return prose("of a value that could not be computed")


def _float(exact: Expr, digits: int) -> Expr:
    return exact if exact.is_Integer else Float(str(significant(exact, digits)), digits)


def rounded_eigenvalues(matrix: ImmutableMatrix, point: Mapping[Symbol, Expr]) -> tuple[Expr, ...]:
    """For display only: small fractions if all of them are such, else four digits."""

    def simplest(part: arb) -> Expr:
        middle, margin = as_fmpq(midpoint(part)), as_fmpq(Rational(1, 10**40))
        return rational(simplest_between(middle - margin, middle + margin))

    pairs = [(simplest(real), simplest(imaginary)) for real, imaginary in eigenvalue_enclosures(matrix, point)]
    if any(part.q > 100 for pair in pairs for part in pair):
        pairs = [(_float(real, 4), _float(imaginary, 4)) for real, imaginary in pairs]
    return tuple(real + I * imaginary for real, imaginary in pairs)


def eigenvalues_at(scope: Scope, name: str | None, point: Mapping[Symbol, Expr]) -> Prose:
    try:
        spectrum = rounded_eigenvalues(scope.jacobian(name) if name else scope.quantities.jacobian, point)
    except (Undecidable, Undefined):
        return Prose()
    return prose(
        "the {noun}{place} {verb} {about}{spectrum}",
        noun="eigenvalues" if len(spectrum) > 1 else "eigenvalue",
        place=prose(" at {name}", name=Symbol(name)) if name else "",
        verb="are" if len(spectrum) > 1 else "is",
        about="about " if any(entry.has(Float) for entry in spectrum) else "",
        spectrum=listed([_conjugate_pair(entry) for entry in spectrum if not entry.coeff(I) < 0]),
    )


def _conjugate_pair(eigenvalue: Expr) -> Prose:
    real, imaginary = eigenvalue.as_real_imag()
    if not imaginary:
        return prose("{real}", real=real)
    return prose("{real} ± {rest}" if real else "±{rest}", real=real, rest=imaginary * Symbol("i"))


def why_it_fails(scope: Scope, says: Boolean, says_holds: bool, side: Boolean, outcome: Outcome) -> Prose:
    """`says` and `side` are worked out; one of them holds at the witness and the other does not."""
    point, findings = outcome.witness or {}, []
    findings += [prose(_NUMBERS[count], name=Symbol(name)) for name, count in outcome.counts.items()]
    spectral = {word.of for word in says.atoms(Word) | side.atoms(Word) if word.name in SPECTRAL_WORDS}
    findings += [eigenvalues_at(scope, name, point) for name in sorted(spectral) if outcome.counts.get(name) != "none"]
    if isinstance(says, Relational) and not says_holds and says.free_symbols <= set(point):
        left, right = (number(each, point) for each in says.args)
        both = "the left side is {left} and the right side is {right}"
        findings.append(prose("the left side is {left}" if says.rhs.is_number else both, left=left, right=right))
    seen = listed(
        [finding for finding in findings if finding] or [prose("the statement " + ("holds" if says_holds else "fails"))]
    )
    if says_holds and side is S.false:
        return prose("At the witness {seen}.", seen=seen)
    if says_holds:
        return prose("The condition is not necessary: it fails at the witness, where {seen}.", seen=seen)
    if side is S.true:
        return prose("At the witness {seen}.", seen=seen)
    return prose("The condition is not sufficient: it holds at the witness, where {seen}.", seen=seen)


def why_vacuous(scope: Scope, written: Boolean, facts: Facts) -> Prose:
    """Names the smallest part of the hypothesis, as it is written, that cannot be met."""
    values = dict(scope.statement.values)
    for assumption in conjuncts(scope.model.domain):
        if assumption.free_symbols <= set(values) and not holds(assumption, values):
            return prose("The values given break the assumption {assumption}.", assumption=assumption)
    if Facts(scope.system.domain).proves(S.false, 2):
        return prose("The values given are incompatible with the assumptions on the parameters.")
    names = listed([Symbol(name) for name in scope.assumed])
    if scope.assumed and scope.facts.proves(S.false, 2):
        return prose("There are no admissible parameters at which {names} {verb}.", names=names, verb=_exist(scope))
    where = (
        prose("where {names} {verb}", names=names, verb=_exist(scope)) if scope.assumed else "for admissible parameters"
    )
    parts = [part for part in conjuncts(written) if part is not S.true and not part.has(Word)]
    for chosen in (chosen for count in (1, 2) for chosen in combinations(parts, count)):
        if not set(scope.used_by(*map(scope.condition, chosen))) & set(scope.counted) and facts.given(
            *map(scope.condition, chosen)
        ).proves(S.false):
            template = "The hypothesis {parts} never holds {where}."
            if len(chosen) > 1:
                template = "The hypotheses {parts} never hold together {where}."
            return prose(template, parts=listed(list(chosen)), where=where)
    subject = "hypothesis" if scope.statement.region is None else "region is empty, or the hypothesis"
    return prose("The {subject} never holds {where}.", subject=subject, where=where)


def _exist(scope: Scope) -> str:
    return "exists" if len(scope.assumed) == 1 else "exist together"
