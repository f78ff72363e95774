"""The smallest fix of a failed claim."""

from collections.abc import Callable

from symbolic.audit.fixes.conditions import fix_statement
from symbolic.audit.fixes.formulas import fix_quantity
from symbolic.audit.scope import Scope
from symbolic.audit.verdict import Fix, Verdict
from symbolic.model.statement import Statement


def fixes_of(scope: Scope, verdict: Verdict, is_proved: Callable[[Statement], bool]) -> tuple[Fix, ...]:
    """The edits after which `is_proved` accepts a refuted or vacuous claim; in a list, one of its entries."""
    fix = fix_quantity if verdict.statement.says is None else fix_statement
    return fix(scope, verdict, is_proved)
