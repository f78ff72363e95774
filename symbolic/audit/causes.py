"""How much each failed claim matters, and which failures only repeat an earlier one."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from sympy import Expr, ImmutableMatrix, Mul, S, expand
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symbolic.algebra.reals import Undecidable, Undefined, holds, sign, value
from symbolic.audit.decimals import exact
from symbolic.audit.scope import Scope, leaves
from symbolic.audit.verdict import Fix, Severity, Verdict
from symbolic.model.model import Model
from symbolic.model.statement import Statement
from symbolic.passes.spectrum import spectral_condition
from symbolic.proof.domain import conjuncts
from symbolic.proof.translation import Unsupported
from symbolic.syntax.vocabulary import SPECTRAL_WORDS, Word

_LOOK_BACK = 20  # earlier findings


def has_failed(verdict: Verdict) -> bool:
    return verdict.verdict in ("refuted", "vacuous", "doubted")


def causes(model: Model, verdicts: Sequence[Verdict]) -> Iterator[tuple[str, str]]:
    """Pairs of ids: a failed claim, and the first earlier one whose error accounts for it."""
    findings = [verdict for verdict in verdicts if has_failed(verdict) and not verdict.statement.added]
    for index, verdict in enumerate(findings):
        earlier = findings[max(0, index - _LOOK_BACK) : index]
        if source := next((each for each in earlier if _accounts_for(model, each, verdict)), None):
            yield verdict.id, source.id


def ranked(verdicts: Sequence[Verdict], sources: Mapping[str, str]) -> list[Verdict]:
    """The verdicts with `severity` and `cause` set. An error behind a wrong conclusion ranks as one itself."""

    def root(name: str) -> str:
        return root(sources[name]) if name in sources else name

    severities = {verdict.id: _severity(verdict) for verdict in verdicts if has_failed(verdict)}
    severities |= {root(name): severity for name, severity in severities.items() if severity == "conclusion"}
    return [replace(v, severity=severities.get(v.id), cause=root(v.id) if v.id in sources else None) for v in verdicts]


def _severity(verdict: Verdict) -> Severity:
    """A conclusion is stated in words such as `stable`. Formulas and inequalities are the steps towards one."""
    if verdict.boundary_only:
        return "boundary"
    statement = verdict.statement
    if statement.values and verdict.fixes and all(_moves_a_threshold(fix) for fix in verdict.fixes):
        return "misprint"
    return "conclusion" if _says(statement).has(Word) or _side(statement).has(Word) else "misprint"


def _moves_a_threshold(fix: Fix) -> bool:
    """The statement is right but for a number."""
    if not (isinstance(fix.old, Relational) and isinstance(fix.new, Relational)):
        return False
    changed = {*fix.old.args} ^ {*fix.new.args}
    return bool(changed) and all(side.is_number for side in changed)


def _says(statement: Statement) -> Boolean:
    return S.true if statement.says is None else statement.says


def _side(statement: Statement) -> Boolean:
    return next((part for part in (statement.when, statement.only_when, statement.iff) if part is not None), S.true)


def _accounts_for(model: Model, earlier: Verdict, later: Verdict) -> bool:
    if earlier.boundary_only:
        return False
    if _same_fix(earlier, later):
        return True
    first, second = earlier.statement, later.statement
    if first.on != second.on or first.values != second.values or first.at not in (None, second.at):
        return False
    with suppress(Unsupported, Undefined, Undecidable):
        if first.quantity == "jacobian":
            return _follows_from_jacobian(model, first, later)
        if first.says is not None and second.says is not None:
            return _same_condition(first, second) or _follows_from_inequality(model, first, second)
    return False


def _same_fix(earlier: Verdict, later: Verdict) -> bool:
    """The same edits mend all that is wrong with the later claim."""
    mended = {fix.entry for fix in later.fixes} >= set(later.wrong_entries)
    known = {fix.description for fix in earlier.fixes}
    return bool(later.fixes) and mended and all(fix.description in known for fix in later.fixes)


def _same_condition(first: Statement, second: Statement) -> bool:
    """Both make a statement in words about one equilibrium depend on the same wrong condition."""
    sides = _side(first), _side(second)
    if S.true in sides or first.at != second.at or not (_says(first).has(Word) and _says(second).has(Word)):
        return False
    return not sides[0].has(Word) and _normal(sides[0]) == _normal(sides[1])


def _normal(condition: Boolean) -> set[object]:
    return {
        (part.gts - part.lts, "=" in part.rel_op) if part.is_Relational and hasattr(part, "gts") else part
        for part in conjuncts(condition)
    }


def _follows_from_inequality(model: Model, first: Statement, second: Statement) -> bool:
    """The later inequality is about the same quantity, and holds wherever the earlier one does."""
    if any(part(statement).has(Word) for statement in (first, second) for part in (_says, _side)):
        return False
    if not _says(first).atoms(AppliedUndef) & _says(second).atoms(AppliedUndef):
        return False
    scope = Scope(model, second)
    premise, conclusion = scope.condition(first.says), scope.condition(second.says)
    hypotheses = [scope.condition(s.when) for s in (first, second) if s.when is not None]
    facts = scope.facts.given(premise, *hypotheses, scope.state_space(premise, conclusion))
    return facts.proves(conclusion) and facts.example() is not None


def _follows_from_jacobian(model: Model, printed: Statement, later: Verdict) -> bool:
    """At its own witness, the later claim would be true if the printed Jacobian were."""
    statement, witness = later.statement, later.witness
    if witness is None:
        return False
    scope = Scope(model, statement)
    if statement.says is None:  # an identity is better tested away from the special values of a witness
        witness = {**witness, **next(iter(scope.facts.samples(3)[::-1]), {})}
    point = dict(zip(scope.system.states, scope.system.point(statement.at), strict=True)) if statement.at else {}
    entries = [scope.formula(exact(e)).xreplace({} if printed.at else point) for _, e in leaves(printed.equals)]
    if any(entry.free_symbols - set(witness) for entry in entries):
        return False
    order = len(scope.system.states)
    scope.quantities.jacobian = matrix = ImmutableMatrix(order, order, [value(entry, witness) for entry in entries])
    if statement.says is None:
        return all(sign(value(gap, witness)) == 0 for gap in _gaps(scope, statement))
    says, side = scope.condition(statement.says), scope.condition(_side(statement))
    words = says.atoms(Word) | side.atoms(Word)
    if any(word.name not in SPECTRAL_WORDS or word.of != statement.at for word in words):
        return False
    meanings = {word: spectral_condition(word.name, matrix) for word in words}
    return holds(says.xreplace(meanings), witness) == holds(side.xreplace(meanings), witness)


def _gaps(scope: Scope, statement: Statement) -> list[Expr]:
    """Formulas that all vanish where a claim about a quantity is true."""
    entries = [scope.formula(exact(entry)) for _, entry in leaves(statement.equals)]
    if statement.quantity == "jacobian":
        return [entry - true for entry, true in zip(entries, scope.quantities.jacobian, strict=True)]
    if statement.quantity in ("charpoly", "eigenvalues"):
        variable = statement.variable
        polynomial = entries[0] if statement.quantity == "charpoly" else Mul(*(variable - root for root in entries))
        printed, true = expand(polynomial).as_poly(variable).all_coeffs(), scope.quantities.coefficients
        if len(printed) != len(true):
            return [S.One]
        return [a - printed[0] * b for a, b in zip(printed, true, strict=True)]
    return [S.One] if statement.quantity == "point" else [scope.formula(statement.quantity) - entries[0]]
