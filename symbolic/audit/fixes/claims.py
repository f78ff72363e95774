"""The smallest fix of a failed claim."""

from collections.abc import Callable
from dataclasses import replace

from symbolic.audit.fixes.conditions import fix_statement
from symbolic.audit.fixes.formulas import fix_quantity
from symbolic.audit.scope import Scope
from symbolic.audit.statements import is_global
from symbolic.audit.verdict import Verdict
from symbolic.model.statement import Statement


def with_fixes(scope: Scope, verdict: Verdict, is_proved: Callable[[Statement], bool]) -> Verdict:
    """Add the edits after which `is_proved` accepts a refuted or vacuous claim; in a list, one of its entries."""
    says = verdict.statement.says
    if says is None:
        return replace(verdict, fixes=fix_quantity(scope, verdict, is_proved))
    fixes = fix_statement(scope, verdict, is_proved)
    # The only edit tried on a global statement adds or removes a case of equality.
    return replace(verdict, fixes=fixes, boundary_only=verdict.boundary_only or bool(fixes) and is_global(says))
